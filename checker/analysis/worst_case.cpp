#include "analysis/worst_case.hpp"

#include "analysis/lifting.hpp"
#include "analysis/stabilization.hpp"

namespace stabcheck {
namespace {

Schedule attaining(const Question& question, const Run& run) {
  Schedule schedule = lift(question, run);
  const auto objection = objection_to_run(*question.system.program, *question.property, schedule);
  if (!objection.empty()) {
    throw std::logic_error("the interpreter rejects the worst case: " + objection);
  }
  return schedule;
}

}  // namespace

Set unfinished_states(Engine& engine, const Question& question,
                      const std::optional<RoundCounter>& counter) {
  return question.claim().must_end ? engine.all() - terminal_states(engine, counter)
                                   : illegal_states(engine, question);
}

WorstCase worst_case_on(Attempt& attempt, Measure measure, const Set& unfinished,
                        const OnLowerBound& reached, const std::optional<RoundCounter>& counter) {
  Engine& engine = attempt.engine();
  const Question& question = attempt.question();
  const Set start = engine.where(question.start);
  const auto layers =
      first_layer(attempt, measure, counter, unfinished, DistanceLayers::Keep::Affordable);
  while (start.meets(layers->top())) {
    reached(layers->height() + 1);
    attempt.options().budget.progress("measuring the worst case");
    if (!layers->extend()) return {measure};
  }
  const std::size_t bound = layers->height();
  if (start.empty()) return {measure, bound};

  attempt.arrive(Answer::Own);
  const State first{engine.pick(bound == 0 ? start : start & layers->layer(bound - 1))};
  return {measure, bound, attaining(question, layers->slowest_run(first, bound))};
}

WorstCase worst_case_of(const Question& question, Measure measure, const Converged& found) {
  if (!found.slowest) return {measure, found.bound};
  return {measure, found.bound, attaining(question, *found.slowest)};
}

WorstCase worst_case_afresh(const Question& posed, Measure measure, const CheckOptions& options,
                            const OnLowerBound& reached) {
  std::array<WorstCase, depth_first_lane + 1> by_lane;
  const auto depth_first = [&](const Question& question, DepthFirstSearch search,
                               Workers& workers) {
    search.on_lower_bound = reached;
    const std::optional<Converged> found = converge_depth_first(question.system, search, workers);
    if (found) by_lane[depth_first_lane] = worst_case_of(question, measure, *found);
    return found.has_value();
  };
  const Effort effort{.either_way = !counts_steps(posed.system, measure) &&
                                    has_forward_layers(posed, measure) &&
                                    suits_forward_search(posed),
                      .dense_factor = dense_factor_of_layers(posed.system, measure),
                      .depth_first = depth_first,
                      .measure = measure};
  return by_lane[with_some_engine(posed, options, effort, [&](Attempt& attempt) {
    const std::optional<RoundCounter> counter = add_counter(attempt, measure);
    const Set unfinished = unfinished_states(attempt.engine(), attempt.question(), counter);
    by_lane[attempt.lane()] = worst_case_on(attempt, measure, unfinished, reached, counter);
  })];
}

}  // namespace stabcheck
