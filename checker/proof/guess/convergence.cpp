// Rules out recurrent steps, a kind at a time, until none is left.
#include <algorithm>

#include "proof/guess/guessers.hpp"
#include "proof/guess/vocabulary.hpp"
#include "proof/lines/guessers.hpp"

namespace stabcheck::proof {
namespace {

using logic::Terms;

/// A proof in the making that no step recurs.
struct Descent {
  Search& search;
  logic::Context start;
  logic::Context context = start;
  logic::Lemmas lemmas;

  [[nodiscard]] logic::Obligation last() const {
    return {"a run takes each step only finitely often", context.all(), logic::truth(false)};
  }
  bool is_done(Search::Effort effort = Search::Effort::Brief) {
    return bool(search.prove(last(), effort));
  }
  logic::Lemmas result() { return search.needed(start, lemmas, logic::truth(false)); }

  bool by_ranks() {
    for (const logic::Suggestion& suggestion : search.suggestions) {
      if (!suggestion.rank.empty()) rank_as_suggested(search, context, lemmas, suggestion);
    }
    const std::vector<logic::Slot>& slots = search.system.variables;
    const bool has_arrays = std::any_of(slots.begin(), slots.end(), [](const logic::Slot& slot) {
      return slot.indices.size() > 1;
    });
    bool may_flush = search.system.networks.is_line();
    while (lemmas.empty() || !is_done()) {
      if (has_arrays && rank_links(search, context, lemmas)) continue;
      if (rank_locally(search, context, lemmas) ||
          (!has_arrays && rank_links(search, context, lemmas)))
        continue;
      if (!std::exchange(may_flush, false) || !flush_counter(search, context, lemmas)) break;
    }
    if (is_done(Search::Effort::Middling)) return true;
    search.failure = {
        last(),
        "add a ranking function that this step lowers, as in `lemma rank: decreases …`, or a stair "
        "that leaves it behind, as in `lemma settles: stabilizes to …`"};
    return false;
  }
};

/// Lists with an outcome for each draw: an end of its range, a variable's value or its opposite, a
/// value that no neighbour has, or a neighbour on a line.
std::vector<Terms> outcomes(Search& search, logic::Lemmas& facts) {
  const logic::System& system = search.system;
  std::vector<Terms> lists;
  bool is_first = true;
  for (const logic::Slot& draw : system.choices) {
    if (!draw.is_draw) continue;
    const auto& [v, low, high] = draw.values;
    Terms values{low, high};
    if (draw.symbol->is_node && system.networks.is_line())
      values = {system.networks.previous(system.p), system.networks.next(system.p)};
    for (const logic::Slot& slot : system.variables) {
      if (slot.indices.size() != 1 || slot.symbol->is_node != draw.symbol->is_node) continue;
      const logic::Term theirs = system.at(slot.value(), system.q);
      const bool is_coin = high - low == 1 || draw.is_bool;
      values.push_back(slot.value());
      const logic::Term is_free =
          !system.networks.some_neighbour(system.p, system.q, logic::equal(theirs, v));
      values.push_back(is_coin ? low + high - slot.value()
                               : logic::least(draw.values, is_free, {v}));
      if (is_coin || !is_first) continue;
      facts.emplace_back(logic::Fact{logic::exists(draw.values, is_free), {}});
      for (const logic::Axiom& axiom : pigeonholes(system))
        search.remind(logic::exists(draw.values, is_free), axiom);
    }
    if (std::exchange(is_first, false)) lists.resize(values.size());
    for (std::size_t i = 0; i < lists.size(); ++i) lists[i].push_back(values[i % values.size()]);
  }
  return lists;
}

/// Whether runs on small networks reach `set` with these draws, if all nodes move that may.
bool is_promising(Search& search, const Terms& preferred, logic::Term set) {
  constexpr std::uint32_t runs = 24;
  for (std::uint32_t run = 0; run < runs; ++run) {
    search.budget.poll();
    std::optional<Sample> sample = search.random_start(run % 4);
    for (Number step = 0; sample && !sample->holds(set) &&
                          sample->move_at_random(std::array{1.0, 0.0, 0.3}[run % 3]);
         ++step) {
      if (step > 4 * sample->size() * sample->size()) return false;
      sample->prefer(preferred);
      sample->advance();
    }
  }
  return true;
}

}  // namespace

std::optional<logic::Lemmas> converge(Search& search, const logic::Context& known,
                                      logic::Term set) {
  const logic::System& system = search.system;
  Descent plain{search, logic::recurrent_steps(system, known, set)};
  logic::Lemmas facts;
  const std::vector<Terms> lists = outcomes(search, facts);
  std::vector<Policy> policies;
  for (const Terms& one : lists) {
    for (const Terms& others : lists) add_once(policies, {one, others});
  }
  std::optional<Marks> marks = marks_of(search, set);
  const auto by_windows = [&]() -> std::optional<logic::Lemmas> {
    Descent common = plain;
    if (marks->allows_one && !marks->has_some && marks->here != system.enabled) {
      const std::optional<logic::Fact> fact = some_mark(search, plain.context, *marks);
      marks->has_some = fact && search.accept({*fact}, common.context, common.lemmas);
    }
    for (const Policy& policy : policies.empty() ? std::vector<Policy>(1) : policies) {
      if (search.is_late()) break;
      Descent descent = common;
      if (weigh_windows(search, descent.context, descent.lemmas, *marks, policy) &&
          descent.is_done(Search::Effort::Full))
        return descent.lemmas;
    }
    return std::nullopt;
  };
  // Ranks are easier to read than weights, but a token that goes round and round has none.
  if (marks && marks->allows_one) {
    if (auto lemmas = by_windows()) return lemmas;
  }
  // One node that moves is singled out, to break the symmetry that the draws are there for.
  int attempts = 3;
  for (const auto& [one, others] : policies) {
    logic::Luck luck;
    for (std::size_t i = 0; i < one.size(); ++i)
      luck.preferred.push_back(
          logic::choose(logic::equal(system.p, system.mover), one[i], others[i]));
    if (attempts == 0 || search.is_late() || !is_promising(search, luck.preferred, set)) continue;
    --attempts;
    Descent descent{search, plain.start};
    search.accept(facts, descent.context, descent.lemmas);
    if (search.accept({luck}, descent.context, descent.lemmas) && descent.by_ranks())
      return descent.result();
  }
  if (Descent descent = plain; descent.by_ranks()) return descent.result();
  if (marks && !marks->allows_one) {
    if (auto lemmas = by_windows()) return lemmas;
  }
  return std::nullopt;
}

}  // namespace stabcheck::proof
