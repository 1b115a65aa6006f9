// Guesses facts about each node from samples, and keeps those that hold by induction along an
// order of the nodes (after Flanagan and Leino's Houdini).
#include <algorithm>

#include "proof/guess/guessers.hpp"
#include "proof/guess/vocabulary.hpp"

namespace stabcheck::proof {
namespace {

using logic::Terms;

/// The tightest bounds `a <= b + c` that the samples allow, between a counter and another number.
Terms mined_bounds(Search& search, const std::vector<Sample*>& samples) {
  const logic::System& system = search.system;
  const Terms own = counters(system);
  Terms others = own;
  others.insert(others.end(), {0, system.networks.n});
  for (const logic::Term order : fixed_orders(system)) {
    if (order == system.p ||
        (order->symbol != nullptr && order->symbol->kind == logic::Symbol::Kind::Free))
      add_once(others, order);
  }
  for (const logic::Term root : landmarks(system)) {
    add_once(others, system.networks.distance(root, system.p));
    for (const logic::Term counter : own) {
      if (!system.at(is_defined(system, counter), root).is(false))
        others.push_back(system.at(counter, root));
    }
  }
  for (const logic::Term target : targets(system)) add_once(others, target);
  Terms bounds;
  const auto bound = [&](logic::Term a, logic::Term b) {
    // A node that lacks the variable, such as a root, says nothing about it.
    const logic::Term applies = is_defined(system, a - b);
    Number slack = -1;
    for (Sample* sample : samples) {
      for (Number node = 0; node < sample->size() && slack <= 1; ++node) {
        if (sample->at(applies, node) == 1) slack = std::max(slack, sample->at(a - b, node));
      }
    }
    // One that holds in every configuration says nothing.
    const logic::Term claim = logic::implies(applies, logic::at_most(a, b + slack));
    const logic::Term always = system.everywhere(claim);
    if (slack <= 1 && std::any_of(search.steps().begin(), search.steps().end(),
                                  [&](Sample& one) { return !one.holds(always); }))
      bounds.push_back(claim);
  };
  for (std::size_t i = 0; i < own.size(); ++i) {
    for (std::size_t j = i + 1; j < others.size(); ++j) {
      bound(own[i], others[j]);
      bound(others[j], own[i]);
    }
  }
  return bounds;
}

/// The greatest part of `claims` that holds by induction along `key`.
Terms inductive(Search& search, const logic::Context& context, Terms claims, const Terms& key) {
  Solver solver = search.solver();
  while (!claims.empty()) {
    logic::Context scratch = context;
    const logic::Obligation asked =
        logic::apply(search.system, scratch, logic::Fact{logic::all_of(claims), key})[0];
    const Answer answer = solver.prove(asked, claims, 1);
    search.remember(asked, answer);
    if (answer) break;
    if (answer.is == Answer::Is::Unknown) {
      // Fewer claims bring in fewer nodes.
      if (claims.size() == 1) return {};
      const auto middle = claims.begin() + std::ssize(claims) / 2;
      const Terms first = inductive(search, context, {claims.begin(), middle}, key);
      return first.empty() ? inductive(search, context, {middle, claims.end()}, key) : first;
    }
    std::size_t index = 0;
    std::erase_if(claims, [&](logic::Term) { return answer.watched[index++] == 0; });
  }
  return claims;
}

/// Shortens each fact to the parts that the rest of the proof needs, from the last to the first.
logic::Lemmas shortened(Search& search, const logic::Context& start, logic::Lemmas lemmas,
                        logic::Term goal) {
  lemmas = search.needed(start, lemmas, goal);
  const auto works = [&](const logic::Lemmas& trial, std::size_t changed) {
    logic::Context context = start;
    logic::Obligations all;
    for (std::size_t i = 0; i < trial.size(); ++i) {
      const logic::Obligations more = logic::apply(search.system, context, trial[i]);
      if (i >= changed) all.insert(all.end(), more.begin(), more.end());
    }
    all.push_back({"", context.all(), goal});
    return std::all_of(all.rbegin(), all.rend(), [&](const logic::Obligation& asked) {
      const Answer answer = search.solver().prove(asked, {}, 0.5);
      search.remember(asked, answer);
      return bool(answer);
    });
  };
  for (std::size_t i = lemmas.size(); i-- > 0;) {
    logic::Term& claim = std::get<logic::Fact>(lemmas[i]).claim;
    claim = logic::all_of(shrunk(conjuncts(claim), [&](const Terms& fewer) {
      logic::Lemmas trial = lemmas;
      std::get<logic::Fact>(trial[i]).claim = logic::all_of(fewer);
      return works(trial, i);
    }));
  }
  std::erase_if(lemmas, [](const logic::Lemma& lemma) {
    return std::get<logic::Fact>(lemma).claim.is(true);
  });
  return lemmas;
}

}  // namespace

std::optional<logic::Lemmas> derive(Search& search, logic::Context context, logic::Term goal,
                                    const Task& task) {
  const logic::System& system = search.system;
  const logic::Context start = context;
  const std::string& title = task.title;
  const logic::Obligation direct{title, context.all(), goal};
  const std::vector<Sample*> samples = search.samples_of(start);
  if (std::any_of(samples.begin(), samples.end(),
                  [&](Sample* sample) { return sample->value(goal) == 0; })) {
    search.failure = {direct, task.advice};
    return std::nullopt;
  }
  if (search.prove(direct, Search::Effort::Brief)) return logic::Lemmas{};

  logic::Lemmas lemmas;
  Terms claims = claims_about_p(system, goal);
  for (const logic::Suggestion& suggestion : search.suggestions) {
    if (!suggestion.claim.is_set() || suggestion.rounds.is_set()) continue;
    for (const logic::Term claim : claims_about_p(system, suggestion.claim))
      add_once(claims, claim);
  }
  for (const logic::Term bound : mined_bounds(search, samples)) add_once(claims, bound);
  std::vector<Terms> keys{{}};
  for (const logic::Term order : fixed_orders(system)) keys.push_back({order});
  for (const logic::Term counter : counters(system))
    keys.insert(keys.end(), {{counter}, {0 - counter}});

  for (std::size_t turn = 0, idle = 0; !search.is_late() && idle < keys.size() && !claims.empty();
       ++turn, ++idle) {
    const Terms& key = keys[turn % keys.size()];
    const Terms proved = inductive(search, context, claims, key);
    if (proved.empty() ||
        !search.accept({logic::Fact{logic::all_of(proved), key}}, context, lemmas))
      continue;
    if (search.prove({title, context.all(), goal}, Search::Effort::Brief))
      return shortened(search, start, lemmas, goal);
    std::erase_if(claims, [&](logic::Term claim) {
      return std::count(proved.begin(), proved.end(), claim) != 0;
    });
    idle = 0;
  }
  // A rule may wait for a value that no neighbour has, and there always is one.
  const logic::Fact whole{logic::all_of(claims_about_p(system, goal))};
  for (const logic::Axiom& axiom : pigeonholes(system)) search.remind(whole.claim, axiom);
  if (!pigeonholes(system).empty() &&
      search.accept({whole}, context, lemmas, Search::Effort::Brief) &&
      search.prove({title, context.all(), goal}, Search::Effort::Brief)) {
    return lemmas;
  }
  if (search.prove(direct)) return logic::Lemmas{};
  search.failure = {direct, task.advice};
  return std::nullopt;
}

}  // namespace stabcheck::proof
