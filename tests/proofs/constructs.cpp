// Small protocols, each built round one construct that a prover can easily misjudge. Some of each
// kind are right on every member. The others go wrong only on members that the sample names.
#include <fmt/format.h>

#include "proofs/trials.hpp"

namespace stabcheck::proof::trials {
namespace {

constexpr const char* draining_rule = "register x: 0 .. 1; rule x == 1 -> x := 0";
constexpr const char* draining_loop = "register x: 0 .. 1; loop { write(x, 0) }";

/// Comparing two sets of nodes counts neighbours, with no `count` to show it.
Sample compared_sets(Dice& dice) {
  const bool holds_two = dice.percent(30);
  const std::string test = fmt::format(
      "(some i in neighbours{}: {})", holds_two ? ", j in neighbours" : "",
      fmt::format(
          fmt::runtime(dice.word({"{0} == {1}", "{0} subset {1}", "{0} minus {1} == {{}}",
                                  "{0} union {1} == {1}", "{1} subset {0}"})),
          dice.word({"neighbours", "neighbours", "neighbours", "{k in neighbours: k.x == 0}",
                     "{k : k in neighbours where k.x == x}"}),
          holds_two ? "{i, j}" : "{i}"));
  return {"compared sets",
          fmt::format(R"(fairness none
process {{
  register x: 0 .. 1
  def few = {}
  rule x == 1 -> x := 0
  rule x == 0 and {} -> x := 1
}}
property ends: silent
property legal: stabilizes to all p in nodes: p.few{}
)",
                      test, dice.word({"false", "not few"}), dice.word({"", " or p.x == 0"})),
          "connected:2..", "star:2..6"};
}

/// One move picks several neighbours. It is undone if another is left over.
Sample repeated_choice(Dice& dice) {
  const std::uint32_t turns = 1 + dice.below(4);
  const auto repeated = [&, is_loop = dice.percent(80)](const std::string& turn) {
    if (is_loop) return fmt::format("for k in 1 .. {} {{ {} }}", turns, turn);
    return fmt::format("{}", fmt::join(std::vector(std::min(turns, 2U), turn), "; "));
  };
  const std::string mark =
      repeated("if open { last := any j in neighbours: not done[j]; done[last] := true }");
  const std::string undo = repeated("last := any j in neighbours: done[j]; done[last] := false");
  return {"repeated choice",
          fmt::format(R"(fairness none
process when id == 0 {{
  var done[neighbours]: bool
  var last: neighbour
  def open = some j in neighbours: not done[j]
  rule open -> {{ {}; if {} {{ {} }} }}
}}
process {{ register x: 0 .. 0 }}
property ends: silent
)",
                      mark, dice.word({"open", "open", "false"}), undo),
          "connected:2..", "star:2..7"};
}

/// A definition is asked of a node that a quantifier picks, and may use that quantifier's name.
Sample nested_names(Dice& dice) {
  const std::string side = dice.word({"next", "previous"});
  return {"nested names",
          fmt::format(R"(fairness none
process {{
  register x: 0 .. 1
  def beside = first j in neighbours: j == {0}
  def calm = {1} {2} in {{{0}}}: x == {3} or {2}.x == 0
  rule x == 1 and {4} -> x := 0
}}
property legal: stabilizes to all p in nodes: p.beside.calm
)",
                      side, dice.word({"all", "some"}), dice.word({"j", "j", "k"}), dice.below(2),
                      dice.word({"true", "previous.x == 0", "next.x == 1"})),
          "ring:12..", "ring:12..13"};
}

/// A parameter may turn off a label, which may have a name that a prover likes to use itself.
Sample optional_label(Dice& dice) {
  const std::string label = dice.word({"start", "start", "lap", "loop_1", "mine"});
  return {"optional label",
          fmt::format(R"(param shown = {1}
process {{
  register x: 0 .. 1
  var seen: 0 .. 1
  loop {{
    write(x, 0)
    {2}
    if shown == 1 {{ {0}: write(x, 1) }}
  }}
}}
property visits from {3}: all p in nodes: {4} p at {0}
)",
                      label, dice.percent(35) ? 1 : 0,
                      dice.word({"skip", "repeat { seen := read(x) } until seen == 0 or n > 9"}),
                      dice.word({"initial", "initial", "any"}),
                      dice.word({"eventually", "infinitely often"})),
          "ring:4..", "ring:4"};
}

/// A search among neighbours meets an evaluation error only if they come in a certain order.
Sample partial_search(Dice& dice) {
  const std::uint32_t safe = dice.below(2);
  const std::string body = fmt::format(
      "{} == 1", dice.percent(30)
                     ? "2 / (j.x + 2)"
                     : fmt::format(fmt::runtime(dice.word({"1 / (1 - abs(j.x - {}))",
                                                           "1 - (0 mod (1 - abs(j.x - {})))"})),
                                   safe));
  const std::string search = fmt::format(
      fmt::runtime(dice.word({"(some j in neighbours: {})", "not (all j in neighbours: not {})"})),
      body);
  const bool in_rule = dice.percent(60);
  return {"partial search",
          fmt::format(R"(fairness none
process {{
  register x: 0 .. 1
  def found = (some j in neighbours: j.x == {}) and {}
  rule x == 1 and {} -> x := 0
}}
property ends: {}
)",
                      safe, search, in_rule ? "found" : "true",
                      in_rule ? "silent" : "stabilizes to all p in nodes: p.found or p.x == 0"),
          "connected:2..", "star:2..4"};
}

/// A test of node `p` that may divide by zero at a node of one high degree.
std::string test_of_degree(Dice& dice) {
  if (dice.percent(30)) return dice.word({"1 / p.degree < 2", "p.id mod 3 < 3"});
  return fmt::format("1 / ({} - p.degree) < 2", 4 + dice.below(4));
}

Sample partial_premise(Dice& dice) {
  return {
      "partial premise",
      fmt::format("process {{ {} }}\nproperty drains: all p in nodes: {} leads to p.x == 0\n",
                  dice.word({draining_rule, draining_rule, draining_loop}), test_of_degree(dice)),
      "connected:2..", "star:2..8"};
}

/// The evaluation error is in a term whose value a proof does not need.
Sample partial_side_term(Dice& dice) {
  const std::string test = "(all p in nodes: " + test_of_degree(dice) + ")";
  const std::string members = dice.word({draining_rule, draining_loop});
  std::string declaration;
  std::string start;
  switch (dice.below(4)) {
    case 0: start = " from " + test; break;
    case 1: declaration = "require " + test; break;
    case 2: declaration = "param unused = if " + test + " then 1 else 0"; break;
    default:
      declaration =
          fmt::format("process when id == 5 and 1 / {} == 1 {{ {} }}", dice.below(2), members);
  }
  return {
      "partial side term",
      fmt::format("{}\nprocess {{ {} }}\nproperty drains{}: all p in nodes: eventually p.x == 0\n",
                  declaration, members, start),
      "connected:2..", "star:2..8"};
}

}  // namespace

Sample hard_construct(Dice& dice) {
  return dice.one_of(std::vector{compared_sets, repeated_choice, nested_names, optional_label,
                                 partial_search, partial_premise, partial_side_term})(dice);
}

}  // namespace stabcheck::proof::trials
