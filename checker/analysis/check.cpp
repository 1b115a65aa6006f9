#include "analysis/check.hpp"

#include <algorithm>
#include <array>
#include <chrono>

#include "analysis/ceilings.hpp"
#include "analysis/evaluation_errors.hpp"
#include "analysis/expected_time.hpp"
#include "analysis/fair_runs.hpp"
#include "analysis/falsification/falsification.hpp"
#include "analysis/lifting.hpp"
#include "analysis/liveness.hpp"
#include "analysis/local_closure.hpp"
#include "analysis/narrowing.hpp"
#include "analysis/partial_result.hpp"
#include "analysis/recovery/recovery.hpp"
#include "analysis/safety.hpp"
#include "analysis/stabilization.hpp"
#include "analysis/time_bound.hpp"
#include "analysis/traps.hpp"
#include "analysis/vacuity.hpp"
#include "analysis/waiting_time.hpp"
#include "analysis/worst_case.hpp"
#include "compile/decisions.hpp"
#include "runs/work.hpp"
#include "semantics/evaluation_error.hpp"

namespace stabcheck {
namespace {

/// Whether the search for the verdict finds this worst case too.
bool comes_with_verdict(const Question& posed, Measure measure) {
  return posed.claim().has_worst_cases() && counts_steps(posed.system, measure) &&
         !needs_traps(posed);
}

OnLowerBound recording_in(PartialResult& partial, Measure measure) {
  return [&partial, measure](std::uint64_t bound) { partial.record_lower_bound(measure, bound); };
}

void decide(Attempt& attempt, PartialResult& partial, PropertyResult& result) {
  if (needs_traps(attempt.posed())) tell_draws_apart(attempt);
  const Question& question = attempt.question();
  const auto refute_by = [&](const std::optional<Run>& run) {
    if (!run) return;
    result.counterexample =
        confirmed(*question.system.program, *question.property, lift(question, *run));
  };
  std::optional<Set> unfinished;
  using enum PropertyKind;
  switch (question.property->kind) {
    case Stabilizes: unfinished = decide_stabilization(attempt, result); break;
    case Always: refute_by(find_violation(attempt)); break;
    case Closed: refute_by(find_exit(attempt.engine(), question)); break;
    case InfinitelyOften:
    case Eventually:
    case LeadsTo: result.counterexample = find_starvation(attempt.engine(), question); break;
    case Reachable: result.counterexample = find_hopeless_start(attempt.engine(), question); break;
    case Silent:
      unfinished = attempt.engine().all() - terminal_states(attempt.engine());
      result.counterexample = find_endless_run(attempt.engine(), question, *unfinished);
      break;
  }
  result.states = attempt.states().value().decimal();
  result.worst_cases.clear();
  if (!question.claim().is_liveness()) return;
  if (!result.counterexample) {
    if (question.claim().specification_in_the_end) result.stabilization = Stabilization::Self;
    partial.record_verdict(result, partial.options().worst_cases);
  }
  for (const Measure measure : partial.options().worst_cases) {
    WorstCase& worst = result.worst_cases.emplace_back(WorstCase{measure});
    if (result.counterexample || !comes_with_verdict(attempt.posed(), measure)) continue;
    worst = worst_case_on(attempt, measure, unfinished.value(), recording_in(partial, measure));
    partial.record(worst);
  }
  const auto has_schedule = [](const WorstCase& worst) { return worst.schedule.has_value(); };
  if (!result.counterexample && std::ranges::none_of(result.worst_cases, has_schedule)) {
    attempt.arrive(Answer::Common);
  }
}

Effort effort_for(const Question& question, const CheckOptions& options) {
  if (needs_traps(question)) return {.dense_factor = growth_by_splitting(question.system)};
  const bool has_layers = question.claim().has_worst_cases() &&
                          std::ranges::any_of(options.worst_cases, [&](Measure measure) {
                            return counts_steps(question.system, measure);
                          });
  const bool has_cycles = question.claim().is_liveness() && !question.system.terminates;
  return {.either_way = (has_layers || has_cycles) && suits_forward_search(question),
          .dense_factor = has_layers ? dense_factor_of_layers(question.system, Measure::Steps) : 1};
}

/// The measure that a depth-first search for the verdict takes along.
std::optional<Measure> measure_with_verdict(const Question& question, const CheckOptions& options) {
  const std::vector<Measure>& asked = options.worst_cases;
  if (std::ranges::any_of(asked, [&](Measure one) { return comes_with_verdict(question, one); })) {
    return Measure::Steps;
  }
  return std::nullopt;
}

bool decide_depth_first(const Question& question, const DepthFirstSearch& search, Workers& workers,
                        PartialResult& partial, PropertyResult& result) {
  const std::optional<Converged> found = converge_depth_first(question.system, search, workers);
  if (!found) return false;
  result.engine = "explicit";
  result.representation = search.ranked ? "dense" : "sparse";
  result.states = std::to_string(found->states);
  result.worst_cases.clear();
  if (question.claim().specification_in_the_end) {
    result.stabilization = Stabilization::Self;
    if (question.property->start == Property::Start::Any || question.property->from_any) {
      result.legal = found->legal.decimal();
    }
  }
  partial.record_verdict(result, partial.options().worst_cases);
  for (const Measure measure : partial.options().worst_cases) {
    WorstCase& worst = result.worst_cases.emplace_back(WorstCase{measure});
    if (!comes_with_verdict(question, measure)) continue;
    worst = worst_case_of(question, measure, *found);
    partial.record(worst);
  }
  return true;
}

void search(const Question& question, const CheckOptions& options, PartialResult& partial,
            PropertyResult& result) {
  std::array by_lane{result, result, result};
  const auto answer = [&](Attempt& attempt) {
    PropertyResult& mine = by_lane[attempt.lane()];
    const Form form = attempt.form();
    mine.engine = form == Form::Symbolic ? "symbolic" : "explicit";
    mine.representation = form == Form::Symbolic ? "bdd" : form == Form::Dense ? "dense" : "sparse";
    decide(attempt, partial, mine);
  };
  Effort effort = effort_for(question, options);
  if (question.claim().has_worst_cases()) {
    effort.measure = measure_with_verdict(question, options);
    effort.depth_first = [&](const Question& chosen, const DepthFirstSearch& how,
                             Workers& workers) {
      return decide_depth_first(chosen, how, workers, partial, by_lane[depth_first_lane]);
    };
  }
  try {
    result = std::move(by_lane[with_some_engine(question, options, effort, answer)]);
  } catch (...) {
    // A counterexample stands, even if a limit then stopped the counting.
    result = by_lane[!by_lane[0].counterexample && by_lane[1].counterexample ? 1 : 0];
    throw;
  }
}

/// Finds the worst cases that did not come with the verdict. One that runs out of memory does not
/// keep the others from being tried.
void measure_afresh(const Question& question, const CheckOptions& options, PartialResult& partial,
                    PropertyResult& result) {
  std::optional<std::string> out_of_room;
  for (WorstCase& worst : result.worst_cases) {
    const Measure measure = worst.measure;
    if (comes_with_verdict(question, measure) || is_probabilistic(measure)) continue;
    try {
      const auto find = question.claim().has_worst_cases() ? worst_case_afresh : longest_wait;
      worst = find(question, measure, options, recording_in(partial, measure));
      partial.record(worst);
    } catch (const OutOfRoom& limit) {
      out_of_room = limit.what();
    }
  }
  estimate_worst_cases(question, options, partial, result);
  if (out_of_room) throw OutOfRoom(*out_of_room);
}

/// Whether its starts include those of every other property.
bool has_every_start(const Program& program, const Property& property) {
  return property.start == Property::Start::Any ||
         (property.from_any &&
          evaluate(program, property.start_predicate, initial_configuration(program)) != 0);
}

/// Sets the verdict Holds only once all that was asked for is done.
void check(const Program& program, const Property& property, CheckOptions options,
           PartialResult& partial, PropertyResult& result) {
  Bands bands;
  options.bands = &bands;
  // The mere diagram of a predicate over a large network can be too large to build.
  const bool large = program.variables.size() >= 64 || options.walk_quota;
  if (options.quick && options.reduce && large &&
      is_closed_locally(program, property, options.budget)) {
    result.engine = "local-proof";
    result.verdict = Verdict::Holds;
    return;
  }
  options.budget.progress("compiling");
  NarrowCompiler narrow(program, property, options);
  Compiler& compiler = narrow.compiler();
  if (!narrow.is_narrowed()) reject_evaluation_errors(compiler, property, options);
  Question question = pose(compiler, property, options);
  reject_observer_errors(question, options);
  question.symmetry = useful_symmetry(question, options);
  question.system.terminates = question.system.has_chances
                                   ? known_to_terminate_by_luck(question, options)
                                   : known_to_terminate(question, options);
  if (question.system.has_chances && options.reduce) {
    question = with_digits_lumped(std::move(question));
  }
  search(question, options, partial, result);
  if (result.counterexample) return;
  measure_afresh(question, options, partial, result);
  result.verdict = Verdict::Holds;
  partial.record_verdict(result, {});
  if (options.known_unused != nullptr && has_every_start(program, property)) {
    *options.known_unused = idle_code(compiler, property, options);
  }
  result.warnings = vacuity_warnings(compiler, question, options);
  if (!question.claim().specification_in_the_end) return;
  for (Diagnostic& warning : endless_failure_warnings(question, options)) {
    result.warnings.push_back(std::move(warning));
  }
}

void check_under_ceilings(const Program& program, const Property& property,
                          const CheckOptions& options, PartialResult& partial,
                          PropertyResult& result) {
  try {
    with_ceilings(program, {&property}, options.budget, [&](const Program& finite) {
      check(finite, property, options, partial, result);
    });
  } catch (const CeilingMet&) {
    // Random walks need no ceiling.
    std::optional<PropertyResult> failure =
        refute_by_walks(program, property, options, 50 * runs::millisecond);
    if (!failure) throw;
    result = std::move(*failure);
  }
}

}  // namespace

PropertyResult check_property(const Program& program, const Property& property,
                              const CheckOptions& options) {
  if (is_about_recovery(program, options)) return check_recovery(program, property, options);
  if (property.within) return check_within(program, property, options);
  const auto began = std::chrono::steady_clock::now();
  PropertyResult result{property.name, property.where};
  result.engine = options.engine == EngineChoice::Symbolic ? "symbolic" : "explicit";
  std::string reason;
  CheckOptions suited = options;
  std::erase_if(suited.worst_cases, [&](Measure one) { return !has_measure(property.kind, one); });
  PartialResult partial(suited);
  try {
    search_with_walks(program, property, partial.options(), result,
                      [&](const CheckOptions& watched) {
                        check_under_ceilings(program, property, watched, partial, result);
                      });
  } catch (const Incomplete& stop) {
    reason = stop.what();
  } catch (const std::bad_alloc&) {
    reason = "the system refused more memory";
  }
  if (result.counterexample) result.verdict = Verdict::Fails;
  if (result.verdict == Verdict::Incomplete) {
    result.worst_cases.clear();
    result.stabilization.reset();
    result.legal.reset();
    if (std::optional<PropertyResult> known = partial.result()) result = std::move(*known);
    result.reason = std::move(reason);
  } else if (result.verdict == Verdict::Holds && !reason.empty()) {
    result.warnings.push_back(vacuity_unknown(property.name, property.where, reason));
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

std::string count_configurations(const Program& program) {
  Count count(1);
  for (const Variable& variable : program.variables) count = count * Count(variable.domain.size());
  return count.decimal();
}

}  // namespace stabcheck
