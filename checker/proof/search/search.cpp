#include "proof/search/search.hpp"

#include <algorithm>

namespace stabcheck::proof {
namespace {

std::vector<std::uint32_t> key_of(const logic::Obligation& obligation) {
  std::vector<std::uint32_t> key{obligation.goal->id};
  for (const logic::Term fact : obligation.facts) key.push_back(fact->id);
  return key;
}

}  // namespace

bool Search::is_late() const {
  return budget.deadline &&
         4 * (std::chrono::steady_clock::now() - start_) > 3 * (*budget.deadline - start_);
}

Answer Search::prove(const logic::Obligation& obligation, Effort effort) {
  const auto known = proofs_.find(key_of(obligation));
  if (known != proofs_.end()) return {Answer::Is::Proved, known->second};
  Answer answer{Answer::Is::Refuted};
  for (int depth = 1; depth <= static_cast<int>(effort) && answer.is == Answer::Is::Refuted;
       ++depth) {
    Solver fresh = solver(depth);
    for (auto [one, end] = reminders_.equal_range(obligation.goal); one != end; ++one)
      fresh.remind(one->second);
    answer = fresh.prove(obligation, {}, effort == Effort::Brief ? 1 : 10);
  }
  remember(obligation, answer);
  return answer;
}

void Search::remember(const logic::Obligation& obligation, const Answer& answer) {
  if (answer) proofs_[key_of(obligation)] = answer.hints;
}

logic::Term Search::name(const std::string& word, logic::Term term, logic::Term plainly) {
  return named.emplace(logic::define(word, term, term->is_node), plainly.is_set() ? plainly : term)
      .first->first;
}

bool Search::proves(const logic::Obligations& obligations, Effort effort) {
  return std::all_of(
      obligations.begin(), obligations.end(),
      [&](const logic::Obligation& obligation) { return bool(prove(obligation, effort)); });
}

bool Search::accept(const logic::Lemmas& guesses, logic::Context& context, logic::Lemmas& lemmas,
                    Effort effort) {
  logic::Context stronger = context;
  for (const logic::Lemma& guess : guesses) {
    if (!proves(logic::apply(system, stronger, guess), effort)) return false;
  }
  context = std::move(stronger);
  lemmas.insert(lemmas.end(), guesses.begin(), guesses.end());
  return true;
}

logic::Lemmas Search::needed(const logic::Context& start, const logic::Lemmas& lemmas,
                             logic::Term goal) {
  // For each lemma, and at the end for the goal: its obligations, and the facts that it adds.
  const auto unfolded = [&](const logic::Lemmas& list) {
    std::vector<std::pair<logic::Obligations, logic::Term>> steps;
    logic::Context context = start;
    for (const logic::Lemma& lemma : list) {
      logic::Obligations obligations = logic::apply(system, context, lemma);
      steps.emplace_back(std::move(obligations), context.facts.back());
    }
    steps.push_back({{{"", context.all(), goal}}, logic::truth(true)});
    return steps;
  };
  const auto steps = unfolded(lemmas);
  std::set<logic::Term, logic::Term::Less> used;
  logic::Lemmas kept;
  for (std::size_t i = steps.size(); i-- > 0;) {
    const auto& [obligations, fact] = steps[i];
    if (i < lemmas.size()) {
      // A later lemma may mention the constant of a Recurring without using its claim.
      const bool is_used =
          used.contains(fact) || std::holds_alternative<logic::Recurring>(lemmas[i]) ||
          (fact->stage == logic::Stage::State && used.contains(logic::primed(fact)));
      if (!is_used) continue;
      kept.insert(kept.begin(), lemmas[i]);
    }
    for (const logic::Obligation& obligation : obligations) {
      const Answer answer = prove(obligation);
      if (!answer) return lemmas;
      for (const std::size_t index : answer.hints.facts) used.insert(obligation.facts[index]);
    }
  }
  if (kept.size() == lemmas.size()) return lemmas;
  for (const auto& [obligations, fact] : unfolded(kept)) {
    if (!proves(obligations)) return lemmas;
  }
  return kept;
}

std::optional<Sample> Search::random_start(std::uint32_t more) {
  constexpr std::uint32_t small = 12;
  const Network network =
      random_member(system, std::min(system.networks.least, small) + more, random_);
  constexpr int attempts = 30;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    Sample sample(system, network, random_());
    if (!sample.holds(system.network_is_admitted)) break;
    // Late attempts lean to the lowest values, which a start predicate most often asks for.
    for (const logic::Slot& slot : system.variables) {
      for (const Numbers& cell : sample.cells(slot)) {
        const std::vector<Number> values = sample.options(slot, cell);
        if (values.empty()) return std::nullopt;
        const bool is_lowest = static_cast<int>(random_() % (attempts - 1)) < attempt;
        sample.set(*slot.symbol, cell, values[is_lowest ? 0 : random_() % values.size()]);
      }
    }
    if (sample.holds(system.inputs_are_admitted && system.start)) return sample;
  }
  return std::nullopt;
}

void Search::run_samples() {
  if (std::exchange(has_samples_, true)) return;
  constexpr std::uint32_t runs = 80;
  for (std::uint32_t run = 0; run < runs; ++run) {
    budget.poll();
    std::optional<Sample> sample = random_start(run % 5);
    if (!sample) continue;
    const std::uint32_t nodes = sample->network().size();
    const double chance = std::array{0.0, 0.3, 0.9}[run % 3];
    for (std::uint32_t step = 0; step < 25 * nodes && sample->move_at_random(chance); ++step) {
      if (step < 2 * nodes || step % 16 == 0) steps_.push_back(*sample);
      sample->advance();
    }
    ends_.push_back(std::move(*sample));
  }
}

std::vector<Sample>& Search::steps() {
  run_samples();
  return steps_;
}

std::vector<Sample>& Search::ends() {
  run_samples();
  return ends_;
}

std::vector<Sample*> Search::samples_of(const logic::Context& context) {
  std::vector<Sample*> found;
  const logic::Terms facts = context.all();
  for (std::vector<Sample>* samples : {&steps(), &ends()}) {
    budget.poll();
    for (Sample& sample : *samples) {
      const auto fails = [&](logic::Term fact) { return sample.value(fact) == 0; };
      if (std::none_of(facts.begin(), facts.end(), fails)) found.push_back(&sample);
    }
  }
  return found;
}

}  // namespace stabcheck::proof
