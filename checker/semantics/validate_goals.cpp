// Validates the properties that are stated by goals: what a run must keep, or must meet.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "semantics/describe.hpp"
#include "semantics/validated_run.hpp"

namespace stabcheck::validating {
namespace {

using Due = PropertyTraits::Due;

std::string bindings_of(const Obligation& obligation) {
  return obligation.bindings.empty() ? "" : fmt::format(" (for {})", obligation.bindings);
}

/// Whether the run meets `goal` at or after `position`. A loop brings its earlier part back.
bool meets(const Run& run, const Goal& goal, std::size_t position) {
  for (std::size_t i = std::min(position, run.schedule.loop.value_or(position)); i < run.end();
       ++i) {
    if (run.holds(goal.state, i) || matches(goal.events, run.step(i))) return true;
  }
  return run.holds(goal.state, run.end());
}

/// How the first premise that no goal follows came about, or nothing if there is none.
std::string unanswered_premise(const Run& run, const Obligation& obligation) {
  if (meets(run, obligation.goal, run.end())) return {};
  std::string pending;
  for (std::size_t i = 0; i <= run.end(); ++i) {
    if (pending.empty() && run.holds(obligation.premise.state, i)) {
      pending = fmt::format("the premise of {} holds {}", run.property.name, moment(i));
    }
    if (run.holds(obligation.goal.state, i)) pending.clear();
    if (i == run.end()) break;
    if (matches(obligation.goal.events, run.step(i))) pending.clear();
    for (const Trigger& event : obligation.premise.events) {
      if (pending.empty() && matches({event}, run.step(i))) {
        pending = fmt::format("{} at step {}", describe_trigger(run.program, event), i + 1);
      }
    }
  }
  return pending;
}

Validation refuted(const Run& run, std::string explanation, std::optional<std::size_t> step = {}) {
  return {Violation{std::move(explanation), run.property.where, step}};
}

}  // namespace

std::string meeting(const Run& run, const Obligation& obligation) {
  const Expression& state = run.program[obligation.goal.state];
  if (obligation.goal.events.empty() || state.op != Op::Constant) {
    return fmt::format("the goal of {}{} is met", run.property.name, bindings_of(obligation));
  }
  std::string events;
  std::set<std::string> seen;  // One event at a node is also one at each delivery to it.
  for (const Trigger& event : obligation.goal.events) {
    const std::string text = describe_trigger(run.program, event);
    if (seen.insert(text).second) events += (events.empty() ? "" : " or ") + text;
  }
  return events;
}

std::optional<std::string> unmet_because(const Run& run, const Obligation& obligation) {
  const Due due = traits_of(run.property.kind).due;
  if (due == Due::AfterPremise) {
    const std::string premise = unanswered_premise(run, obligation);
    return premise.empty() ? std::nullopt : std::optional(premise + ", but ");
  }
  const std::size_t from = due == Due::AtStart ? 0 : run.end();
  return meets(run, obligation.goal, from) ? std::nullopt : std::optional(std::string());
}

Validation validate_closed(const Run& run) {
  for (std::size_t i = 0; i < run.end(); ++i) {
    for (const Obligation& obligation : run.property.obligations) {
      if (!run.holds(obligation.goal.state, i) || run.holds(obligation.goal.state, i + 1)) continue;
      return refuted(run,
                     fmt::format("the predicate of {}{} is true {} and false {}", run.property.name,
                                 bindings_of(obligation), moment(i), moment(i + 1)),
                     i + 1);
    }
  }
  return {{}, "no step makes the predicate false"};
}

Validation validate_reachable(const Run& run) {
  std::vector<const Obligation*> open;
  for (const Obligation& obligation : run.property.obligations) {
    if (!run.holds(obligation.goal.state, 0)) open.push_back(&obligation);
  }
  if (open.empty()) return {{}, "the goal is met at the start"};
  if (open.size() > 1) {
    return refuted(run, fmt::format("for one of its bindings, no run from this start meets the "
                                    "goal of {}",
                                    run.property.name));
  }
  return refuted(run, "no run from this start has a point at which " + meeting(run, *open.front()));
}

Validation validate_progress(const Run& run) {
  const char* stretch = "in the run";
  switch (traits_of(run.property.kind).due) {
    case Due::AgainAndAgain: stretch = run.schedule.loop ? "in the loop" : "from then on"; break;
    case Due::AfterPremise: stretch = "after the premise"; break;
    case Due::AtStart:
    case Due::Never: break;
  }
  for (const Obligation& obligation : run.property.obligations) {
    const std::optional<std::string> premise = unmet_because(run, obligation);
    if (!premise) continue;
    return refuted(run, fmt::format("{}{}, and there is no point {} at which {}", *premise,
                                    ending(run), stretch, meeting(run, obligation)));
  }
  return {{}, "the run meets every goal"};
}

Validation validate_silent(const Run& run) {
  if (!run.schedule.loop) return {{}, "the run ends"};
  return refuted(run, ending(run) + ", so the protocol never falls silent");
}

}  // namespace stabcheck::validating
