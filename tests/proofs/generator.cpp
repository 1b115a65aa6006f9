// Uniform protocols, which often end, and often have a test that only a larger network sets off.
#include <fmt/format.h>

#include <array>

#include "proofs/trials.hpp"
#include "support/plain_text.hpp"

namespace stabcheck::proof::trials {
namespace {

using reporting::join;

class RuleWriter {
 public:
  RuleWriter(Dice& dice, std::string family)
      : dice_(dice),
        family_(std::move(family)),
        on_line_(family_ != "connected"),
        top_(1 + dice.below(2)),
        has_pointer_(dice.percent(on_line_ ? 10 : 25)),
        has_flag_(!has_pointer_ && !on_line_ && dice.percent(10)),
        order_(dice.percent(20) ? dice.word({"id", on_line_ ? "id" : "uid"}) : ""),
        has_root_(dice.percent(20)) {
    if (!has_pointer_ && !has_flag_) return;
    // The neighbourhoods would take seconds to list.
    top_ = 1;
    order_.clear();
  }

  std::string protocol() {
    std::string text = fmt::format("daemon {}\nfairness none\n",
                                   dice_.word({"central", "central", "central", "locally-central",
                                               "distributed", "distributed", "synchronous"}));
    if (order_ == "uid") text += "input uid: 1 .. n per node distinct\n";
    text += fmt::format("process {{\n  register x: 0 .. {}\n", top_);
    if (has_pointer_) text += "  register to: neighbour or none\n";
    if (has_flag_) text += "  register flag[neighbours]: bool\n";
    std::vector<std::string> idle;
    for (std::uint32_t rule = 0, rules = 1 + dice_.below(3); rule < rules; ++rule) {
      text += this->rule(rule);
      if (dice_.percent(75)) idle.push_back(fmt::format("not p.wants_{}", rule));
    }
    text += fmt::format("  def fine = {}\n}}\n", condition());
    idle.emplace_back(
        dice_.word({"true", "true", "p.fine", "(p.fine or some q in p.neighbours: q.fine)",
                    "(p.x == 0 or all q in p.neighbours: q.fine or not q.wants_0)"}));
    const std::string legal = "all p in nodes: " + join(idle, " and ");
    return text + "property ends: silent\nproperty legal: stabilizes to " + legal +
           "\nproperty stays: closed " + legal + "\n";
  }

 private:
  std::uint32_t value() { return dice_.below(top_ + 1); }

  std::string of_neighbour(const std::string& j) {
    std::vector<std::string> tests{
        fmt::format("{}.x {} {}", j, dice_.word({"==", "==", "!="}), value()),
        fmt::format("{}.x {} x", j, dice_.word({"==", "!=", "<", ">"}))};
    if (has_pointer_) {
      tests.push_back(
          fmt::format("{}.to {} {}", j, dice_.word({"==", "!="}), dice_.word({"self", "none"})));
      tests.push_back(fmt::format("to {} {}", dice_.word({"==", "!="}), j));
    }
    if (has_flag_) tests.push_back(dice_.percent(50) ? j + ".flag[self]" : "not flag[" + j + "]");
    if (has_root_) tests.push_back(j + ".id == 0");
    std::string test = dice_.one_of(tests);
    if (!order_.empty() && dice_.percent(60)) test += fmt::format(" and {0}.{1} < {1}", j, order_);
    return test;
  }

  std::string of_side() {
    const std::string side = dice_.word({"previous", "next"});
    if (family_ == "ring") return "(" + of_neighbour(side) + ")";
    return fmt::format(fmt::runtime(dice_.word({"({} != none and {})", "({} == none or {})"})),
                       side, of_neighbour(side));
  }

  /// A small network hides it.
  std::string trap() {
    if (on_line_) {
      return dice_.word({"n > 13", "id == 5", "id == 2", "id >= 3", "id == n - 3", "id mod 7 == 6",
                         "distance(node(0), self) > 6", "degree == 1",
                         "(first j in neighbours: true).x == 0"});
    }
    return dice_.word(
        {"n > 4", "id == 3", "degree >= 4", "degree == 3", "distance(node(0), self) > 2",
         "(count j in neighbours: j.x == 1) >= 3", "(count j in neighbours: j.x == 0) == 2",
         "(count j in neighbours: j.x == x) mod 4 == 3", "(sum j in neighbours: j.x) > 3",
         "(some j in neighbours, k in neighbours: j != k and j.x == k.x)",
         "(some j in neighbours, k in neighbours: j.id < k.id and j.x < k.x)",
         "(some j in neighbours: j.x == 0 and j.id == min k in neighbours: k.id)",
         "(some j in neighbours: j.degree > 2)", "(first j in neighbours: true).x == 0"});
  }

  std::string condition() {
    std::vector<std::string> parts;
    for (std::uint32_t count = 1 + dice_.below(2); parts.size() < count;) {
      if (dice_.percent(12)) {
        parts.push_back(trap());
      } else if (has_root_ && dice_.percent(25)) {
        parts.emplace_back(dice_.word({"id == 0", "id != 0"}));
      } else if (on_line_ && dice_.percent(80)) {
        parts.push_back(of_side());
      } else {
        parts.push_back(fmt::format("({} k in neighbours: {})",
                                    dice_.word({"some", "all", "not some"}), of_neighbour("k")));
      }
    }
    return "(" + join(parts, dice_.percent(80) ? " and " : " or ") + ")";
  }

  std::string rule(std::uint32_t number) {
    const std::uint32_t from = value();
    std::string guard = fmt::format("x == {} and {}", from, condition());
    std::string body = dice_.percent(15)
                           ? fmt::format("x := any v in 0 .. {}: v != x", top_)
                           : fmt::format("x := {}", (from + 1 + dice_.below(top_)) % (top_ + 1));
    std::string binder;
    if ((has_pointer_ || has_flag_) && dice_.percent(65)) {
      binder = " for j in neighbours";
      const bool sets = dice_.percent(60);
      const std::string test = has_flag_
                                   ? (sets ? "not flag[j]" : "flag[j]")
                                   : (sets ? dice_.word({"to == none", "to != j"}) : "to == j");
      const std::string change = has_flag_ ? "flag[j] := not flag[j]"
                                 : sets    ? "to := j"
                                           : "to := none";
      const bool moves_x = dice_.percent(30);
      guard = fmt::format("{} and {}{}", test, of_neighbour("j"), moves_x ? " and " + guard : "");
      body = moves_x ? change + ", " + body : change;
    }
    return fmt::format("  def wants_{0} = {1}{2}\n  rule r{0}{3}: {2} -> {4}\n", number,
                       binder.empty() ? "" : "some j in neighbours: ", guard, binder, body);
  }

  Dice& dice_;
  std::string family_;
  bool on_line_;
  std::uint32_t top_;
  bool has_pointer_;
  bool has_flag_;
  std::string order_;
  bool has_root_;
};

/// An echo protocol, with a few statements and tests changed at random.
std::string loop_protocol(Dice& dice) {
  const auto test = [&] {
    return dice.word({"shared", "not shared", "degree > 2", "n > 3", "id == 2", "i.id < id",
                      "any bool", "got[i]", "got[i] != mine[i]"});
  };
  const auto turn = [&](std::vector<std::string> statements) {
    for (std::uint32_t edits = dice.weighted({5, 4, 2}); edits > 0; --edits) {
      const auto place = statements.begin() + dice.below(statements.size());
      const std::string extra =
          dice.word({"shared := got[i]", "shared := not shared", "got[i] := shared",
                     "mine[i] := true", "shared := read(i.Out[self])", "write(Back[i], shared)",
                     "write(Out[i], mine[i])", "write(Out[i], true)", "got[i] := read(i.Out[self])",
                     "repeat { got[i] := read(i.Back[self]) } until got[i] == mine[i]"});
      switch (dice.below(3)) {
        case 0: statements.insert(place, extra); break;
        case 1: statements.insert(place + 1, extra); break;
        default: statements.insert(place + 1, fmt::format("if {} {{ {} }}", test(), extra));
      }
    }
    return "for i in neighbours { " + join(statements, "; ") + " }";
  };
  const std::string send = turn({dice.word(
      {"write(Out[i], not mine[i])", "write(Out[i], any bool)", "write(Out[i], mine[i])"})});
  const std::string wait = turn({"got[i] := read(i.Out[self])", "write(Back[i], got[i])",
                                 "mine[i] := read(Out[i])", "got[i] := read(i.Back[self])"});
  const std::string until = fmt::format(
      "({} i in neighbours: got[i] == mine[i]){}", dice.word({"all", "all", "all", "some"}),
      dice.word({"", "", "", "", " or degree > 2", " and n < 4", " and shared",
                 " or (count i in neighbours: got[i]) > 2"}));
  return fmt::format(
      R"(import "ordering"
daemon {}
process {{
  register Out[neighbours], Back[neighbours]: bool
  var mine[neighbours], got[neighbours], shared: bool
  loop {{
    {}
    waiting: repeat {{ {} }} until {}
  }}
}}
observer prompt for (a, b) in links {{
  var steps: 0 .. {}
  on a moves {{ assert steps < {}; steps := min(steps + 1, {}) }}
  on a writes Out[b] or a writes Back[b] {{ steps := 0 }}
}}
property progress: all (a, b) in links: infinitely often a writes Out[b]
property clean: always {}
property settles: stabilizes to {}
property leaves: all (a, b) in links: a at waiting leads to b.Back[a] == a.Out[b] or not (a at waiting)
)",
      dice.word({"central", "central", "distributed"}), send, wait, until, 5, 5, 5,
      dice.word({"read_between_changes(Out)", "read_between_writes(Out)", "prompt",
                 "all (a, b) in links: not a.Out[b]", "all a in nodes: not a.shared"}),
      dice.word({"read_between_changes(Out)", "all (a, b) in links: b.Back[a] == a.Out[b]"}));
}

/// A bundled protocol with one word of its process changed.
Sample mutant(Dice& dice) {
  const std::string name =
      dice.word({"maximal_independent_set", "hsu_huang_matching", "grundy_colouring",
                 "turau_independent_set", "read_checking", "round_robin"});
  std::string text = load_protocol(name).files.front()->text;
  const std::size_t begin = text.find("\nprocess");
  const std::size_t end = text.find("\nproperty");
  constexpr std::array<std::pair<std::string_view, std::string_view>, 14> edits{
      {{" == ", " != "},
       {" != ", " == "},
       {" and ", " or "},
       {"not ", ""},
       {"some ", "all "},
       {"all ", "some "},
       {" < ", " > "},
       {"true", "false"},
       {"self", "none"},
       {" -> ", " and degree < 3 -> "},
       {" -> ", " or n > 4 -> "},
       {"inside", "waiting"},
       {"r[i])", "s[i])"},
       {"i.Read[self]", "Read[i]"}}};
  std::vector<std::pair<std::size_t, std::size_t>> places;
  for (std::size_t edit = 0; edit < edits.size(); ++edit) {
    for (std::size_t at = begin; (at = text.find(edits[edit].first, at + 1)) < end;) {
      places.emplace_back(at, edit);
    }
  }
  const auto [at, edit] = dice.one_of(places);
  text.replace(at, edits[edit].first.size(), edits[edit].second);
  const bool on_line = name == "grundy_colouring" || dice.percent(20);
  return {"mutant", text, on_line ? dice.word({"ring:3..", "path:2.."}) : "connected:2.."};
}

}  // namespace

Sample generate(Dice& dice) {
  if (dice.percent(40)) return hard_construct(dice);
  switch (dice.weighted({8, 4, 3, 3, 2})) {
    case 0: return {"graph", RuleWriter(dice, "connected").protocol(), "connected:2.."};
    case 1: return {"line", RuleWriter(dice, "ring").protocol(), "ring:3.."};
    case 2: return {"line", RuleWriter(dice, "path").protocol(), "path:3.."};
    case 3: return {"link", loop_protocol(dice), "connected:2.."};
    default: return mutant(dice);
  }
}

}  // namespace stabcheck::proof::trials
