// Where no node is marked, a line follows a pattern. That is how one end knows about the other.
#include <algorithm>

#include "proof/guess/vocabulary.hpp"
#include "proof/lines/guessers.hpp"
#include "proof/words/spelling.hpp"

namespace stabcheck::proof {
namespace {

using logic::Terms;

/// One end of a line, and the way from it.
struct Outset {
  const logic::System& system;
  bool is_start;

  [[nodiscard]] logic::Term depth(logic::Term node) const {
    return mirrored(system.networks.position(node));
  }
  [[nodiscard]] logic::Term at(logic::Term depth) const {
    return system.networks.at(mirrored(depth));
  }
  [[nodiscard]] logic::Term mirrored(logic::Term place) const {
    return is_start ? place : system.networks.n - 1 - place;
  }
};

/// The first two letters of a stretch, its last two, and the parity of its length.
using Stretch = std::pair<std::vector<Windows::Letter>, bool>;

/// Runs the windows that have no mark as an automaton.
logic::Term pattern(const Outset& from, const Windows& windows, bool counts_parity) {
  const logic::System& system = from.system;
  const std::size_t back = from.is_start ? 0 : 2;
  std::vector<Stretch> stretches;
  std::vector<std::vector<Windows::Letter>> pairs;
  for (const Windows::Window& window : windows.all) {
    const int room = from.is_start ? window.behind : window.ahead;
    const std::vector pair{window.letters[back], window.letters[1]};
    if (room == 1) add_once(stretches, {{pair[0], pair[1], pair[0], pair[1]}, true});
    if (room > 0) add_once(pairs, pair);
  }
  const std::vector<Stretch> starts = stretches;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const auto [letters, is_odd] = stretches[i];
    for (const Windows::Window& window : windows.all) {
      if (window.is_marked || window.behind == 0 || window.ahead == 0 ||
          window.letters[back] != letters[2] || window.letters[1] != letters[3])
        continue;
      add_once(stretches, {{letters[0], letters[1], letters[3], window.letters[2 - back]},
                           !counts_parity || !is_odd});
    }
  }
  const auto view = [&](const std::vector<Windows::Letter>& letters, logic::Term is_odd) {
    Terms parts = windows.view(letters, true);
    if (counts_parity) parts.push_back(is_odd);
    return parts;
  };
  std::vector<Terms> seen;
  Cases cases;
  const auto note = [&](const Stretch& stretch, bool occurs) {
    const Terms key = view(stretch.first, logic::truth(stretch.second));
    if (add_once(seen, key)) cases.emplace_back(key, logic::truth(occurs));
  };
  for (const Stretch& stretch : stretches) note(stretch, true);
  for (const auto& [letters, ignored] : starts) {
    for (const auto& pair : pairs) {
      for (const bool is_odd : {false, true})
        note({{letters[0], letters[1], pair[0], pair[1]}, is_odd}, false);
    }
  }
  const logic::Term p = system.p;
  std::vector<Windows::Letter> letters;
  for (const logic::Term node :
       {from.at(0), from.at(1),
        from.is_start ? system.networks.previous(p) : system.networks.next(p), p}) {
    letters.push_back(letter_at(system, windows, node));
  }
  return decision_tree(view(letters, logic::equal(logic::modulo(from.depth(p), 2), 1)), cases);
}

/// What holds from each end up to `mark`, which is the only one. If it is unset, there is none.
std::vector<logic::Fact> stretch_facts(Search& search, logic::Context& context, const Marks& marks,
                                       logic::Term mark) {
  const logic::System& system = search.system;
  const std::optional<Windows> windows = windows_of(search, marks);
  constexpr std::size_t most_windows = 6 * 9 * 9 * 9;
  logic::Lemmas lemmas;
  for (const bool is_start : {true, false}) {
    const Outset from{system, is_start};
    const logic::Term depth = from.depth(system.p);
    const auto accept = [&](logic::Term limit, logic::Term claim) {
      logic::Term is_clear = !system.somewhere(marks.here);
      if (mark.is_set())
        is_clear = is_clear || logic::equal(from.depth(mark), 0) ||
                   logic::at_most(limit, from.depth(mark));
      // The node at the far end may follow a rule of its own.
      for (const logic::Term is_within :
           {logic::truth(true), logic::less(depth, system.networks.n - 1)}) {
        const logic::Fact fact{
            logic::implies(logic::less(0, depth) && is_within && is_clear, claim), {depth}};
        search.summaries[fact.claim] =
            "By induction along the line, nodes without a mark follow a fixed pattern.";
        if (search.accept({fact}, context, lemmas, Search::Effort::Brief)) break;
      }
    };
    if (windows && windows->all.size() <= most_windows) {
      bool counts_parity = false;
      for_each_part(system.network_is_admitted, [&](logic::Term part) {
        counts_parity = counts_parity || part->op == logic::Op::Modulo;
      });
      accept(depth, pattern(from, *windows, counts_parity && !mark.is_set()));
      if (!mark.is_set()) break;
      continue;
    }
    // Large numbers are most often copied, from either side.
    for (const logic::Term counter : counters(system)) {
      accept(depth + 1, logic::equal(counter, system.at(counter, from.at(0))));
      accept(depth, logic::equal(counter, system.at(counter, from.at(1))));
    }
  }
  std::vector<logic::Fact> facts;
  for (const logic::Lemma& lemma : lemmas) facts.push_back(std::get<logic::Fact>(lemma));
  return facts;
}

}  // namespace

std::optional<logic::Fact> some_mark(Search& search, const logic::Context& context,
                                     const Marks& marks) {
  logic::Context scratch = context;
  const logic::Fact fact{
      search.system.somewhere(marks.here), {}, stretch_facts(search, scratch, marks, {})};
  search.summaries[fact.claim] =
      "That pattern cannot fill the whole network, so some node has a mark.";
  scratch = context;
  return search.proves(logic::apply(search.system, scratch, fact)) ? std::optional(fact)
                                                                   : std::nullopt;
}

std::optional<logic::Lemmas> around_the_mark(Search& search, logic::Context context,
                                             const Marks& marks) {
  const logic::System& system = search.system;
  const logic::Term mark = logic::least(system.networks.nodes(system.p), marks.here);
  const logic::Fact single{logic::implies(marks.here, logic::equal(system.p, mark))};
  search.summaries[single.claim] =
      "Say that a node p has a mark if " + spell(system, marks.here) + ".";
  logic::Lemmas lemmas;
  if (!search.accept({single}, context, lemmas)) return std::nullopt;
  for (const logic::Fact& fact : stretch_facts(search, context, marks, mark))
    lemmas.emplace_back(fact);
  return lemmas;
}

std::optional<logic::Lemmas> mark_is_passed_on(Search& search, logic::Context context,
                                               const Marks& marks) {
  const logic::System& system = search.system;
  const logic::Networks& line = system.networks;
  const logic::Term p = system.p;
  const logic::Term mark = logic::least(line.nodes(p), marks.here);
  const auto gets = [&](logic::Term node) {
    return line.is_node(node) && system.at(logic::primed(marks.here), node);
  };
  const logic::Term left = gets(line.previous(p));
  const logic::Term right = gets(line.next(p));
  const logic::Term own = logic::primed(marks.here);
  const logic::Term is_near = logic::equal(p, mark) || logic::equal(p, line.previous(mark)) ||
                              logic::equal(p, line.next(mark));
  logic::Lemmas lemmas;
  const logic::Fact single{logic::equal(marks.here, logic::equal(p, mark)) && line.is_node(mark)};
  const logic::Fact near{logic::implies(own, is_near)};
  search.summaries[single.claim] =
      "Say that a node p has a mark if " + spell(system, marks.here) + ".";
  search.summaries[near.claim] = "";
  if (!search.accept({single}, context, lemmas)) return std::nullopt;
  logic::Fact passing{logic::implies(
      logic::equal(p, mark), logic::choose(own, !left && !right, !logic::equal(left, right)))};
  search.summaries[passing.claim] =
      "A step leaves a single mark where it is, or passes it to one neighbour.";
  if (!search.accept({passing}, context, lemmas, Search::Effort::Middling)) {
    logic::Context scratch = context;
    passing.steps = stretch_facts(search, scratch, marks, mark);
    if (!search.accept({passing}, context, lemmas)) return std::nullopt;
  }
  if (!search.accept({near}, context, lemmas)) return std::nullopt;
  return lemmas;
}

}  // namespace stabcheck::proof
