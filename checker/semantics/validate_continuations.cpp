// Validates liveness under global fairness. A globally fair run reaches whatever stays within its
// reach, so a property fails exactly when some run gets to where its goal is out of reach. The
// evidence is such a run, and the validator lists what can follow it.
#include <fmt/format.h>

#include <algorithm>

#include "semantics/continuations.hpp"
#include "semantics/validated_run.hpp"

namespace stabcheck::validating {
namespace {

std::string last_configuration(const Run& run) {
  return run.end() == 0 ? "the start" : "the configuration " + moment(run.end());
}

/// `violation`, with how much of it the interpreter has checked.
Validation as_far_as_listed(Violation violation, const Continuations& future, bool complete) {
  const std::size_t count = future.graph().size();
  if (!complete && future.edges().empty()) {
    violation.explanation += " (by the engine's search: too many runs follow to replay)";
  } else if (!complete) {
    violation.explanation += fmt::format(
        " (by the engine's search: too many runs follow to replay, and only the nearest {} "
        "configurations were checked again)",
        count);
  } else if (count == 1) {
    violation.explanation += " (no step changes that configuration)";
  } else {
    violation.explanation += fmt::format(" (those runs stay within {} configurations)", count);
  }
  return {.violation = std::move(violation), .partial = !complete};
}

Validation never_legal(const Run& run, const Continuations& future) {
  std::vector<Memory> memories;
  for (const Observer& observer : run.property.observers) {
    Memory& memory = memories.emplace_back(fresh_memory(observer));
    for (std::size_t i = 0; i < run.end(); ++i) {
      observe(run.program, observer, memory, run.configurations[i], run.step(i));
    }
  }
  const Continuations::Violations violations =
      future.violations(memories, Continuations::Unlisted::Violating);
  if (std::find(violations.illegal.begin(), violations.illegal.end(), false) !=
      violations.illegal.end()) {
    return {{}, fmt::format("some run from {} reaches the legal set", last_configuration(run))};
  }
  Violation violation = validate_always(run).violation.value_or(Violation{{}, run.property.where});
  violation.explanation +=
      fmt::format("{}no run from {} reaches the legal set",
                  violation.explanation.empty() ? "" : ", and ", last_configuration(run));
  violation.stabilization = violations.endless ? Stabilization::Not : Stabilization::Pseudo;
  return as_far_as_listed(std::move(violation), future, violations.complete);
}

Validation never_silent(const Run& run, const Continuations& future) {
  if (std::ranges::any_of(future.edges(), [](const auto& edges) { return edges.empty(); })) {
    return {{}, fmt::format("some run from {} ends", last_configuration(run))};
  }
  return as_far_as_listed({fmt::format("no run from {} ever falls silent", last_configuration(run)),
                           run.property.where},
                          future, future.complete());
}

bool can_meet(const Program& program, const Continuations& future, const Goal& goal) {
  for (std::size_t vertex = 0; vertex < future.graph().size(); ++vertex) {
    if (evaluate(program, goal.state, future.graph().configuration(vertex)) != 0) return true;
  }
  const auto happens = [&](const Continuations::Edge& edge) {
    return matches(goal.events, edge.step);
  };
  return std::ranges::any_of(
      future.edges(), [&](const auto& edges) { return std::ranges::any_of(edges, happens); });
}

Validation never_met(const Run& run, const Continuations& future) {
  for (const Obligation& obligation : run.property.obligations) {
    const std::optional<std::string> premise = unmet_because(run, obligation);
    if (!premise || can_meet(run.program, future, obligation.goal)) continue;
    // The nearest configurations cannot tell which of several bindings the engine refuted.
    const std::string what = future.complete() || run.property.obligations.size() == 1
                                 ? fmt::format("{}no run from {} has a point at which {}", *premise,
                                               last_configuration(run), meeting(run, obligation))
                                 : fmt::format(
                                       "for one of its bindings, no run from {} meets the "
                                       "goal of {}",
                                       last_configuration(run), run.property.name);
    return as_far_as_listed({what, run.property.where}, future, future.complete());
  }
  return {{}, fmt::format("every goal that is due can be met from {}", last_configuration(run))};
}

}  // namespace

Validation validate_continuations(const Run& run) {
  const Schedule steps_only{run.schedule.start, run.schedule.steps};
  Run finite{run.program, run.property, steps_only, run.configurations};
  finite.configurations.resize(run.end() + 1);
  const Continuations future(run.program, run.property, finite.configurations.back());
  const PropertyTraits claim = traits_of(run.property.kind);
  if (claim.has_obligations()) return never_met(finite, future);
  return claim.must_end ? never_silent(finite, future) : never_legal(finite, future);
}

}  // namespace stabcheck::validating
