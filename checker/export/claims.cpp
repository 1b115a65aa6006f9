// Properties as claims about states. The targets' logics cannot speak of steps, so an event or a
// failed assertion sets a step flag: a variable that is true in just the state after that step.
#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "export/execution.hpp"
#include "export/system.hpp"

namespace stabcheck::exporting {
namespace {

using Form = Claim::Form;

/// An action, and whether it is part of the step at hand.
struct PossibleMove {
  const Action* action;
  Term taken;
};
using Monitor = std::function<Effect(const std::vector<PossibleMove>&)>;

/// The events of `part` that `trigger` names, by ascending register.
std::vector<Access> events_of(Terms& terms, const Trigger& trigger, const PossibleMove& part) {
  const Action& action = *part.action;
  if (trigger.process != action.process) return {};
  const auto named = [&](std::uint32_t subject) {
    return std::count(trigger.subjects.begin(), trigger.subjects.end(), subject) != 0;
  };
  const bool fires = trigger.kind == Trigger::Kind::Fires;
  if (trigger.kind == Trigger::Kind::Moves || (fires && action.rule && named(*action.rule))) {
    return {{0, part.taken, terms.number(0)}};
  }
  if (fires) return {};
  std::vector<Access> events;
  for (const Access& access : trigger.kind == Trigger::Kind::Reads ? action.reads : action.writes) {
    if (!named(access.variable)) continue;
    events.push_back({access.variable, terms.both(part.taken, access.when), access.value});
  }
  return events;
}

/// "0 1" for "a = 0, b = 1": enough to tell the instances of an observer or a property apart.
std::string values_in(std::string_view bindings) {
  std::string values;
  for (std::size_t at = bindings.find('='); at != std::string_view::npos;
       at = bindings.find('=', at + 1)) {
    values += bindings.substr(at + 1, bindings.find(',', at) - at - 1);
  }
  return values;
}

class ClaimBuilder {
 public:
  ClaimBuilder(System& system, Claim& claim) : system_(system), claim_(claim) {}

  void build(ExportTarget target) {
    terms_.set_place(property_.where);
    if (property_.start == Property::Start::Where) {
      const Evaluation start = evaluate(system_, property_.start_predicate);
      claim_.start = define(system_, name("start"), terms_.as_boolean(start.value));
      claim_.start_error = start.error;
    }
    switch (property_.kind) {
      case Property::Kind::Stabilizes:
        claim_.form = Form::Stabilization;
        return add_specification(target == ExportTarget::Smv);
      case Property::Kind::Always: return add_specification(false);
      case Property::Kind::Closed: return add_closure();
      case Property::Kind::Eventually: return add_instances(Form::Eventuality);
      case Property::Kind::Reachable: return add_instances(Form::Reachability);
      case Property::Kind::InfinitelyOften: return add_instances(Form::Response);
      case Property::Kind::LeadsTo: return add_instances(Form::Response, true);
      case Property::Kind::Silent:
        claim_.form = Form::Eventuality;
        claim_.instances.push_back({.goal = system_.terminal});
    }
  }

 private:
  std::string name(std::string_view prefix, std::string_view bindings = {},
                   std::string_view detail = {}) {
    return system_.names.fresh(
        prefix, fmt::format("{} {} {}", property_.name, detail, values_in(bindings)));
  }

  Term predicate(ExprId expression, std::string_view prefix, std::string_view bindings = {}) {
    terms_.set_place(property_.where);
    const Evaluation result = evaluate(system_, expression);
    claim_.error = terms_.either(claim_.error, result.error);
    return define(system_, name(prefix, bindings), terms_.as_boolean(result.value));
  }

  /// Adds to the last effect if that has the same condition. Different monitors read and write
  /// different variables, but for a step flag that several observers set.
  void append(std::vector<Effect>& effects, Effect effect) {
    std::erase_if(effect.updates, [&](const auto& update) {
      return terms_[update.first].kind == SymbolKind::StepFlag && update.second == never;
    });
    if (effect.updates.empty() && effect.errors.empty()) return;
    if (effects.empty() || effects.back().condition != effect.condition) {
      effects.push_back({effect.condition});
    }
    Effect& last = effects.back();
    last.errors.insert(last.errors.end(), effect.errors.begin(), effect.errors.end());
    for (const auto& [id, value] : effect.updates) {
      const auto [entry, added] = last.updates.emplace(id, value);
      if (!added) entry->second = terms_.either(entry->second, value);
    }
  }

  /// Shows `monitor` the steps of `processes`. Of simultaneous moves, the reads come first.
  void install(const std::set<NodeId>& processes, const Monitor& monitor) {
    std::vector<PossibleMove> parts;
    for (const NodeId process : processes) {
      for (Action& action : actions_of(system_, process)) {
        if (is_interleaved(system_)) {
          append(action.monitors, monitor({{&action, always}}));
        } else {
          parts.push_back({&action, action.taken});
        }
      }
    }
    if (parts.empty()) return;
    std::stable_partition(parts.begin(), parts.end(),
                          [](const PossibleMove& part) { return !part.action->reads.empty(); });
    append(system_.monitors, monitor(parts));
  }

  /// Whether `state` held before the last step.
  Term delayed(Term state, std::string identifier, std::string comment) {
    const SymbolId flag =
        declare_flag(system_, std::move(identifier), SymbolKind::StepFlag, std::move(comment));
    append(system_.every_step, {claim_.selected, {}, {{flag, state}}});
    return terms_.variable(flag);
  }

  /// Whether the last step had one of `events`.
  Term happened(const std::vector<Trigger>& events, std::string identifier) {
    if (events.empty()) return never;
    const SymbolId flag = declare_flag(system_, std::move(identifier), SymbolKind::StepFlag,
                                       "the last step had the event");
    std::set<NodeId> processes;
    for (const Trigger& trigger : events) processes.insert(trigger.process);
    install(processes, [&](const std::vector<PossibleMove>& parts) {
      Term any = never;
      for (const PossibleMove& part : parts) {
        for (const Trigger& trigger : events) {
          for (const Access& event : events_of(terms_, trigger, part)) {
            any = terms_.either(any, event.when);
          }
        }
      }
      return Effect{claim_.selected, {}, {{flag, any}}};
    });
    return terms_.variable(flag);
  }

  void add_observer(const Observer& observer, Term awake, SymbolId violated) {
    std::vector<SymbolId> memory;
    for (const Variable& variable : observer.memory) {
      std::string identifier = name("obs", observer.name, variable.name);
      memory.push_back(declare(system_, variable, std::move(identifier), SymbolKind::Monitor));
    }
    std::set<NodeId> processes;
    for (const Handler& handler : observer.handlers) processes.insert(handler.trigger.process);
    install(processes, [&](const std::vector<PossibleMove>& parts) {
      ObserverStep observing{observer, memory, {awake}};
      for (const PossibleMove& part : parts) {
        for (const Handler& handler : observer.handlers) {
          for (const Access& event : events_of(terms_, handler.trigger, part)) {
            execute(system_, handler, event.when, event.value, observing);
          }
        }
      }
      observing.effect.updates[violated] = observing.violated;
      return observing.effect;
    });
  }

  /// Whether the observers see this step.
  Term add_alarm() {
    claim_.watching = declare_flag(system_, name("watching"), SymbolKind::Monitor,
                                   "its observers have been woken");
    const SymbolId wake =
        declare_flag(system_, name("wake"), SymbolKind::Input, "wakes its observers");
    const Term awake = terms_.either(terms_.variable(*claim_.watching), terms_.variable(wake));
    append(system_.every_step, {claim_.selected, {}, {{*claim_.watching, awake}}});
    return define(system_, name("awake"), terms_.both(claim_.selected, awake));
  }

  void add_specification(bool asleep_at_first) {
    claim_.unviolated = predicate(property_.predicate, "predicate");
    if (property_.observers.empty()) return;
    const Term awake = asleep_at_first ? add_alarm() : claim_.selected;
    const SymbolId violated = declare_flag(system_, name("violated"), SymbolKind::StepFlag,
                                           "the last step failed an assertion");
    for (const Observer& observer : property_.observers) add_observer(observer, awake, violated);
    claim_.unviolated = terms_.both(claim_.unviolated, terms_.negation(terms_.variable(violated)));
  }

  void add_closure() {
    for (const Obligation& obligation : property_.obligations) {
      const Term holds = predicate(obligation.goal.state, "predicate", obligation.bindings);
      const Term held = delayed(holds, name("held", obligation.bindings),
                                "the predicate held before the last step");
      claim_.unviolated = terms_.both(claim_.unviolated, terms_.implies(held, holds));
    }
  }

  /// An event answers only the premises that were met before its step. Its step flag comes one
  /// state late, so a premise that waits for an event is put off by one state too.
  Term trigger_of(const Obligation& obligation, Term goal_state) {
    const std::string& bindings = obligation.bindings;
    const Term state = predicate(obligation.premise.state, "premise", bindings);
    const Term premise =
        terms_.either(state, happened(obligation.premise.events, name("caused", bindings)));
    if (obligation.goal.events.empty()) return premise;
    return delayed(terms_.both(premise, terms_.negation(goal_state)), name("waited", bindings),
                   "the premise, and not the goal, was met before the last step");
  }

  void add_instances(Form form, bool has_premise = false) {
    claim_.form = form;
    for (const Obligation& obligation : property_.obligations) {
      const Term state = predicate(obligation.goal.state, "goal", obligation.bindings);
      const Term event = happened(obligation.goal.events, name("met", obligation.bindings));
      claim_.instances.push_back({values_in(obligation.bindings),
                                  has_premise ? trigger_of(obligation, state) : always,
                                  terms_.either(state, event)});
    }
  }

  System& system_;
  Claim& claim_;
  Terms& terms_ = system_.terms;
  const Property& property_ = *claim_.property;
};

/// Each run is about one property, so that it pays for the monitors and the starts of that alone.
/// The value 0 is left for "not picked yet".
void add_selector(System& system) {
  Symbol selector{.name = "checking",
                  .kind = SymbolKind::Selector,
                  .comment = "the property that this run is about"};
  for (const Claim& claim : system.claims) {
    const auto value = static_cast<Value>(selector.domain.size() + 1);
    selector.domain.push_back(value);
    selector.labels[value] = system.names.fresh("property", claim.property->name);
    system.constants[selector.labels[value]] = value;
  }
  system.selector = system.terms.declare(std::move(selector));
  Value value = 0;
  for (Claim& claim : system.claims) claim.selected = system.terms.is(*system.selector, ++value);
}

}  // namespace

void add_claims(System& system, ExportTarget target) {
  for (const Property& property : system.program.properties) {
    system.claims.push_back({&property, system.names.fresh("claim", property.name)});
  }
  if (system.claims.size() > 1) add_selector(system);
  for (Claim& claim : system.claims) ClaimBuilder(system, claim).build(target);
  system.terms.set_place({});
}

}  // namespace stabcheck::exporting
