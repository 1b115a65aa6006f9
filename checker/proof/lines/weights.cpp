// Guesses a weight for each window of three nodes, by linear programming. A step may raise one
// window's weight if it lowers another's, so each link gets a flow that carries the difference
// along the line. What is left to show is then about one node at a time.
#include <algorithm>

#include "proof/guess/vocabulary.hpp"
#include "proof/lines/guessers.hpp"
#include "proof/lines/linear_program.hpp"

namespace stabcheck::proof {
namespace {

using logic::Terms;
using Letter = Windows::Letter;
using Window = Windows::Window;

/// What a weight may depend on, besides its window.
struct Form {
  bool uses_differences;
  bool sees_marks;  ///< Whether there is a mark before it, and after it.
  bool sees_ends;   ///< How far it is from each end.
};

/// A window in one configuration.
struct Sight {
  const Window* window;
  bool earlier, later;
};

/// A window in a step.
struct Passage {
  std::array<Sight, 2> sights;  ///< Before and after.
  bool moves;
};

Numbers key_of(int behind, int ahead, const std::vector<Letter>& letters) {
  Numbers key{behind, ahead};
  for (const Letter& letter : letters) {
    for (const logic::Term digit : letter) key.push_back(digit->value);
  }
  return key;
}

/// The most that the daemon lets move among three nodes in a row.
bool daemon_allows(Daemon daemon, bool left, bool own, bool right, bool is_enabled) {
  switch (daemon) {
    case Daemon::Central: return int{left} + int{own} + int{right} <= 1;
    case Daemon::LocallyCentral: return !own || (!left && !right);
    case Daemon::Synchronous: return own == is_enabled;
    case Daemon::Distributed: break;
  }
  return true;
}

std::vector<Passage> passages(const logic::System& system, const Windows& windows,
                              const Marks& marks) {
  std::map<Numbers, const Window*> by_letters;
  // What a node may change to, given its own letter and that of its neighbour on one side.
  std::array<std::map<Numbers, std::vector<Letter>>, 2> changes;
  for (const Window& window : windows.all) {
    const auto& [left, own, right] = window.letters;
    by_letters[key_of(window.behind, window.ahead, {left, own, right})] = &window;
    for (const std::vector<Letter>& moves : window.moves) {
      for (const Letter& after : moves) {
        if (after == own) continue;
        add_once(changes[0][key_of(std::min(window.behind, 1), window.ahead, {own, right})], after);
        add_once(changes[1][key_of(window.behind, std::min(window.ahead, 1), {left, own})], after);
      }
    }
  }
  const auto is_illegal = [&](const Sight& sight) {
    const Window& window = *sight.window;
    if ((sight.earlier && window.behind == 0) || (sight.later && window.ahead == 0)) return false;
    return sight.earlier || sight.later ||
           (!marks.has_some && window.is_marked != marks.allows_one);
  };
  std::vector<Passage> found;
  for (const Window& window : windows.all) {
    const auto& [left, own, right] = window.letters;
    const int behind = window.behind;
    const int ahead = window.ahead;
    const bool wraps = !system.networks.is_tree();
    std::vector<Letter> lefts;
    std::vector<Letter> rights;
    if (behind > 0 || wraps)
      lefts = changes[0][key_of(behind == 1 ? 0 : 1, behind == 0 ? 0 : std::min(ahead + 1, 2),
                                {left, own})];
    if (ahead > 0 || wraps)
      rights = changes[1][key_of(ahead == 0 ? 0 : std::min(behind + 1, 2), ahead == 1 ? 0 : 1,
                                 {own, right})];
    lefts.push_back(left);
    rights.push_back(right);
    for (unsigned bits = 0; bits < 16; ++bits) {
      const Sight before{&window, (bits & 1U) != 0, (bits & 2U) != 0};
      std::vector<Letter> owns = window.moves[before.earlier ? 1 : 0];
      owns.push_back(own);
      for (std::size_t i = 0; i < lefts.size() * owns.size() * rights.size() && is_illegal(before);
           ++i) {
        const std::size_t turn = i / lefts.size() / rights.size();
        const Letter& l = lefts[i % lefts.size()];
        const Letter& r = rights[i / lefts.size() % rights.size()];
        const bool moves = turn + 1 < owns.size();
        const auto next = by_letters.find(key_of(behind, ahead, {l, owns[turn], r}));
        // A neighbour that moves is marked, if the marks are the enabled nodes.
        const bool hides_a_mark = (l != left && behind > 0 && !before.earlier) ||
                                  (r != right && ahead > 0 && !before.later);
        if (hides_a_mark && marks.here == system.enabled) continue;
        if (next == by_letters.end() || !daemon_allows(system.scheduling.daemon, l != left, moves,
                                                       r != right, window.is_enabled))
          continue;
        const Sight after{next->second, (bits & 4U) != 0, (bits & 8U) != 0};
        if (is_illegal(after)) found.push_back({{before, after}, moves});
      }
    }
  }
  return found;
}

/// One linear program, and the ranking that its solution stands for.
class Weigher {
 public:
  Weigher(const logic::System& system, const Windows& windows, const Marks& marks, Form form)
      : system_(system), windows_(windows), marks_(marks), form_(form) {}

  /// Takes the passages that the ranking rules out from `left`.
  std::optional<logic::Ranking> rank(std::vector<Passage>& left, const Budget& budget) {
    Inequalities rows;
    std::vector<LinearForm> rises;
    for (const Passage& passage : left) {
      Rise rise = rise_in(passage);
      for (LinearForm& part : rise)
        std::erase_if(part, [](const auto& entry) { return entry.second == 0; });
      for (std::size_t i = 0; i < rise.size(); ++i) {
        if (!rise[i].empty()) rows[rise[i]] |= i == 0 && passage.moves;
      }
      rises.push_back(std::move(rise[0]));
    }
    const auto solution = solve(rows, unknowns_, budget);
    if (!solution) return std::nullopt;
    values_ = *solution;
    std::size_t index = 0;
    std::erase_if(left, [&](const Passage&) {
      std::int64_t total = 0;
      for (const auto& [unknown, coefficient] : rises[index++])
        total += coefficient * values_[unknown];
      return total < 0;
    });
    return ranking();
  }

 private:
  /// A number is a + b * u + c * v, where u and v count the nodes beyond the two behind and ahead.
  using Rise = std::array<LinearForm, 3>;
  using Amount = std::array<std::int64_t, 3>;
  /// The first of the unknowns of each view: its constant, then its two slopes.
  using Table = std::map<Numbers, std::uint32_t>;

  [[nodiscard]] std::uint32_t parts() const { return form_.sees_ends ? 3 : 1; }

  [[nodiscard]] Terms view(Terms place, const std::vector<Letter>& letters,
                           const Terms& marks) const {
    for (const logic::Term digit : windows_.view(letters, form_.uses_differences))
      place.push_back(digit);
    if (form_.sees_marks) place.insert(place.end(), marks.begin(), marks.end());
    return place;
  }

  /// A flow may be negative, so it is the difference of two unknowns.
  void add(Rise& rise, Table& table, const Terms& view, int sign, const Amount& behind,
           const Amount& ahead) {
    Numbers key;
    for (const logic::Term part : view) key.push_back(part->value);
    const std::uint32_t signs = &table == &flows_ ? 2 : 1;
    const auto [entry, is_new] = table.emplace(key, unknowns_);
    if (is_new) unknowns_ += signs * parts();
    const std::array<Amount, 3> factors{Amount{1, 0, 0}, behind, ahead};
    for (std::uint32_t i = 0; i < signs * parts(); ++i) {
      for (std::size_t j = 0; j < rise.size(); ++j)
        rise[j][entry->second + i] += (i < parts() ? sign : -sign) * factors[i % parts()][j];
    }
  }

  Rise rise_in(const Passage& passage) {
    using logic::truth;
    const Sight& before = passage.sights[0];
    const Sight& after = passage.sights[1];
    const int behind = before.window->behind;
    const int ahead = before.window->ahead;
    const Amount i{behind, behind / 2, 0};
    const Amount j{ahead, 0, ahead / 2};
    Rise rise;
    for (const Sight& sight : passage.sights) {
      const auto& [left, own, right] = sight.window->letters;
      add(rise, weights_,
          view({truth(behind == 0), truth(ahead == 0)}, {own, left, right},
               {truth(sight.earlier), truth(sight.later)}),
          &sight == &before ? -1 : 1, i, j);
    }
    // The link on one side, as the node to its left sees it.
    const auto link = [&](std::size_t side, bool is_first, int room) {
      Terms marks;
      for (const Sight& sight : passage.sights) {
        marks.push_back(
            truth(room > 0 && (sight.earlier || (side == 1 && sight.window->is_marked))));
        marks.push_back(truth(room > 0 && (sight.later || (side == 0 && sight.window->is_marked))));
      }
      const auto& old = before.window->letters;
      const auto& now = after.window->letters;
      return view({truth(is_first), truth(room == 0), truth(room == 1)},
                  {old[side], old[side + 1], now[side], now[side + 1]}, marks);
    };
    const bool wraps = !system_.networks.is_tree();
    if (ahead > 0 || wraps) add(rise, flows_, link(1, behind == 0, ahead), 1, i, j);
    if (behind > 0)
      add(rise, flows_, link(0, behind == 1, ahead + 1), -1, {i[0] - 1, i[1], 0},
          {j[0] + 1, 0, j[2]});
    if (behind == 0 && wraps) add(rise, flows_, link(0, false, 0), -1, j, {});
    return rise;
  }

  [[nodiscard]] logic::Term tree(const Table& table, const Terms& view) const {
    const logic::Term position = system_.networks.position(system_.p);
    const Terms factors{1, position, system_.networks.n - 1 - position};
    Cases cases;
    for (const auto& [key, first] : table) {
      auto& [constants, result] = cases.emplace_back(Terms{}, 0);
      for (std::size_t i = 0; i < key.size(); ++i)
        constants.push_back(view[i]->is_bool ? logic::truth(key[i] != 0) : logic::Term(key[i]));
      for (std::uint32_t i = 0; i < parts(); ++i) {
        result =
            result + (values_[first + i] - (&table == &flows_ ? values_[first + parts() + i] : 0)) *
                         factors[i];
      }
    }
    return decision_tree(view, cases);
  }

  [[nodiscard]] logic::Ranking ranking() const {
    const logic::Networks& line = system_.networks;
    const logic::Term p = system_.p;
    const logic::Term q = system_.q;
    const auto is_at = [&](logic::Term position) {
      return logic::equal(line.position(p), position);
    };
    const auto primed = [](Terms terms) {
      for (logic::Term& term : terms) term = logic::primed(term);
      return terms;
    };
    const Letter own = letter_at(system_, windows_, p);
    const Letter right = letter_at(system_, windows_, line.next(p));
    const logic::Term is_last = is_at(line.n - 1);
    Terms marks{!is_last && system_.at(marks_.earlier, line.next(p)), marks_.later};
    for (const logic::Term later : primed(marks)) marks.push_back(later);
    const logic::Term flow =
        logic::define("flow", tree(flows_, view({is_at(0), is_last, is_at(line.n - 2)},
                                                {own, right, primed(own), primed(right)}, marks)));
    logic::Ranking result;
    result.node = tree(weights_, view({is_at(0), is_last},
                                      {own, letter_at(system_, windows_, line.previous(p)), right},
                                      {marks_.earlier, marks_.later}));
    result.share = logic::choose(logic::equal(q, line.next(p)), flow, 0 - system_.at(flow, q));
    result.struck = strikes_where_it_falls(system_, result);
    return result;
  }

  const logic::System& system_;
  const Windows& windows_;
  const Marks& marks_;
  Form form_;
  Table weights_, flows_;
  std::uint32_t unknowns_ = 0;
  std::vector<std::int64_t> values_;
};

/// How the marks around one node follow from those around the next, in an illegal configuration.
logic::Lemmas how_marks_pass(Search& search, const Marks& marks) {
  const logic::System& system = search.system;
  const logic::Networks& line = system.networks;
  const logic::Term position = line.position(system.p);
  const auto passes = [&](logic::Term side, logic::Term from, logic::Term to,
                          logic::Term neighbour) {
    return logic::implies(logic::equal(position, from), !side) &&
           (logic::equal(position, to) ||
            logic::equal(system.at(side, neighbour), side || marks.here));
  };
  const logic::Term is_alone_illegal = marks.has_some     ? logic::truth(false)
                                       : marks.allows_one ? !marks.here
                                                          : marks.here;
  Terms claims{passes(marks.earlier, 0, line.n - 1, line.next(system.p)),
               passes(marks.later, line.n - 1, 0, line.previous(system.p)),
               marks.earlier || marks.later || is_alone_illegal};
  if (marks.here == system.enabled) {
    claims.push_back(
        logic::implies(logic::less(0, position) && system.at(system.moves, line.previous(system.p)),
                       marks.earlier) &&
        logic::implies(
            logic::less(position, line.n - 1) && system.at(system.moves, line.next(system.p)),
            marks.later));
  }
  logic::Lemmas facts;
  for (const logic::Term claim : claims) {
    facts.emplace_back(logic::Fact{claim});
    search.summaries[claim] = "";
  }
  return facts;
}

}  // namespace

bool weigh_windows(Search& search, logic::Context& context, logic::Lemmas& lemmas,
                   const Marks& marks, const Policy& policy) {
  const logic::System& system = search.system;
  const std::optional<Windows> windows = windows_of(search, marks, policy);
  if (!windows) return false;
  std::vector<Passage> left = passages(system, *windows, marks);
  std::vector<Form> forms{{true, false, false}, {true, true, false}, {true, true, true}};
  const auto is_relative = [](const Windows::Digit& digit) { return digit.is_relative; };
  if (policy[0].empty() && std::any_of(windows->digits.begin(), windows->digits.end(), is_relative))
    forms.push_back({false, true, true});

  logic::Lemmas found = how_marks_pass(search, marks);
  if (!policy[0].empty()) {
    logic::Luck luck;
    for (std::size_t i = 0; i < policy[0].size(); ++i)
      luck.preferred.push_back(logic::choose(marks.earlier, policy[1][i], policy[0][i]));
    found.emplace_back(luck);
  }
  constexpr std::size_t most_lemmas = 10;
  constexpr std::size_t most_passages = 30'000;
  for (auto form = forms.begin();
       std::any_of(left.begin(), left.end(), [](const Passage& one) { return one.moves; });) {
    if (form == forms.end() || search.is_late() || found.size() == most_lemmas ||
        (form->sees_marks && left.size() > most_passages))
      return false;
    const std::optional<logic::Ranking> ranking =
        Weigher(system, *windows, marks, *form).rank(left, search.budget);
    if (ranking) found.emplace_back(*ranking);
    // Without slopes, one program finds all that its form can.
    if (!ranking || !form->sees_ends) ++form;
  }
  return search.accept(found, context, lemmas);
}

}  // namespace stabcheck::proof
