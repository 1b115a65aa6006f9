#include "analysis/evaluation_errors.hpp"

#include <algorithm>

#include "analysis/lifting.hpp"
#include "analysis/safety.hpp"

namespace stabcheck {
namespace {

std::vector<ExprId> predicates_of(const Property& property) {
  std::vector<ExprId> predicates{property.predicate};
  for (const Obligation& obligation : property.obligations) {
    predicates.insert(predicates.end(), {obligation.premise.state, obligation.goal.state});
  }
  return predicates;
}

[[noreturn]] void unconfirmed() {
  throw std::logic_error("the engine found an evaluation error that the interpreter does not");
}

Configuration least_configuration(Compiler& compiler, Diagram condition) {
  const System whole = compiler.system({}, {});
  return decode(whole, least_state(whole, condition));
}

/// A run on which an observer, started fresh anywhere along it, meets an evaluation error.
std::optional<Run> find_late_mark(Engine& engine, const Question& question) {
  for (MonitorId monitor = 0; monitor < question.system.monitors.size(); ++monitor) {
    const Set exposed = can_mark(engine, monitor);
    if (!is_reachable(engine, question, exposed)) continue;
    Run run = find_route(engine, engine.where(question.start), exposed, engine.all(), {}).value();
    run.append(route_to_mark(engine, run.last(), monitor, Length::Short));
    return run;
  }
  return std::nullopt;
}

}  // namespace

void meet_evaluation_error(const Program& program, const Property& property,
                           const Configuration& configuration) {
  for (const ExprId predicate : predicates_of(property))
    evaluate(program, predicate, configuration);
  for (NodeId process = 0; process < program.processes.size(); ++process) {
    moves_of(program, configuration, process);
  }
}

std::optional<Configuration> find_evaluation_error(Compiler& compiler, const Property& property,
                                                   const CheckOptions& options, bool limited) {
  Diagrams& diagrams = compiler.diagrams();
  Diagram errors = compiler.step_errors();
  for (const ExprId predicate : predicates_of(property)) {
    errors = diagrams.either(errors, compiler.errors_of(predicate));
  }
  if (errors == Diagram::Zero) return std::nullopt;
  if (property.start == Property::Start::Any) return least_configuration(compiler, errors);
  const Question question = pose(compiler, property, {diagrams.negate(errors)}, {}, options);
  std::array<std::optional<Configuration>, 2> by_lane;
  const Effort effort{.limited = limited, .either_way = true};
  return by_lane.at(with_some_engine(question, options, effort, [&](Attempt& attempt) {
    const std::optional<Run> run = find_violation(attempt);
    if (!run) return attempt.arrive(Answer::Common);
    const Schedule schedule = lift(attempt.question(), *run);
    by_lane[attempt.lane()] = configuration_after(schedule, schedule.steps.size());
  }));
}

void reject_evaluation_errors(Compiler& compiler, const Property& property,
                              const CheckOptions& options) {
  const Program& program = compiler.program();
  if (property.start == Property::Start::Where) {
    if (const Diagram errors = compiler.errors_of(property.start_predicate);
        errors != Diagram::Zero) {
      evaluate(program, property.start_predicate, least_configuration(compiler, errors));
      unconfirmed();
    }
  }
  if (const auto erring = find_evaluation_error(compiler, property, options)) {
    meet_evaluation_error(program, property, *erring);
    unconfirmed();
  }
}

void reject_observer_errors(const Question& question, const CheckOptions& options) {
  const auto erring = [](const Monitor& monitor) {
    return std::ranges::any_of(monitor.letters, [](const Letter& letter) {
      return std::ranges::any_of(letter, &Reaction::erring);
    });
  };
  if (std::ranges::none_of(question.system.monitors, erring)) return;

  // The same question, but with only the evaluation errors marked.
  Question probe = question;
  probe.system.predicates[0] = Diagram::One;
  for (Monitor& monitor : probe.system.monitors) {
    monitor.marks_errors_only = true;
    for (Letter& letter : monitor.letters) {
      for (Reaction& reaction : letter) reaction.marked = reaction.erring;
    }
  }
  with_some_engine(probe, options, {}, [&](Attempt& attempt) {
    const std::optional<Run> run = probe.claim().specification_throughout
                                       ? find_violation(attempt)
                                       : find_late_mark(attempt.engine(), attempt.question());
    if (!run) return;
    // Lifting shows each step to the observer, which throws at the last.
    lift(attempt.question(), *run);
    unconfirmed();
  });
}

}  // namespace stabcheck
