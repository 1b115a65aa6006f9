#include "analysis/fair_runs.hpp"

#include <algorithm>

#include "analysis/sampling.hpp"
#include "analysis/traps.hpp"

namespace stabcheck {

Set terminal_states(Engine& engine) {
  Set terminal = engine.all();
  for (NodeId process = 0; process < engine.system().process_count(); ++process) {
    terminal = terminal & engine.where(disabled(engine.system(), process));
  }
  return terminal;
}

bool are_terminal(Engine& engine, const Set& states) {
  const System& system = engine.system();
  for (NodeId process = 0; process < system.process_count(); ++process) {
    if (!(states - engine.where(disabled(system, process))).empty()) return false;
  }
  return true;
}

FairRuns::FairRuns(Engine& engine, Set within, Steps steps, std::optional<Acceptance> extra)
    : engine_(engine), steps_(std::move(steps)), states_(std::move(within)), core_(states_) {
  if (states_.empty()) return;
  const System& system = engine.system();
  // Between the parts of a step a process may be enabled, and strong fairness would count that.
  for (NodeId process = 0; process < system.process_count(); ++process) {
    if (!traits_of(fairness_of(*system.program, process)).is_met_by_turns) steps_.in_parts = false;
  }
  if (system.terminates) {
    const Set terminal = with_monitor(terminal_states(engine));
    conditions_.push_back({extra ? terminal & extra->states : terminal});
    core_ = states_ = engine.can_reach(states_ & conditions_[0].states, states_, steps_);
    return;
  }
  if (extra) conditions_.push_back(std::move(*extra));
  global_ = !traits_of(system.program->scheduling.fairness).shows_in_loop;
  if (global_) {
    core_ = trap_within(states_);
    states_ = engine.can_reach(core_, states_, steps_);
    return;
  }
  const bool all_owed = add_fairness_conditions();
  if (system.split) {
    keep_fair_traps(all_owed);
    return;
  }
  const bool streett = std::ranges::any_of(
      conditions_, [](const Acceptance& condition) { return condition.requests.has_value(); });
  // What no fair cycle leads to is not on one, so trimming forwards keeps all the fair cycles.
  if (engine.prefers_forwards()) core_ = narrowed(core_, all_owed, true);
  core_ = narrowed(core_, all_owed, false);
  // Both kinds of trimming also drop states from which a fair cycle can still be reached.
  states_ = streett || engine.prefers_forwards() ? engine.can_reach(core_, states_, steps_) : core_;
  if (!streett) core_ = states_;
}

void FairRuns::keep_fair_traps(bool all_owed) {
  const bool only_goes_on = !all_owed && conditions_.size() == 1;
  core_ = greatest_trap(engine_, core_, steps_);
  while (!only_goes_on) {
    const Set fair = narrowed(core_, all_owed, false);
    if (fair == core_) break;
    core_ = greatest_trap(engine_, fair, steps_);
  }
  states_ = engine_.can_reach(core_, states_, steps_);
  // A loop must hold a whole step, even if one state of it meets all the other conditions.
  const Diagram deciding = engine_.system().split.value().deciding;
  conditions_.push_back({with_monitor(engine_.where(deciding))});
}

Set FairRuns::with_monitor(const Set& plain) const {
  return steps_.monitor ? engine_.product(plain, *steps_.monitor) : plain;
}

/// Returns whether every process is owed its moves, which alone keeps a run from stopping early.
/// If not, the last condition does.
bool FairRuns::add_fairness_conditions() {
  const System& system = engine_.system();
  bool all_owed = true;
  for (NodeId process = 0; process < system.process_count(); ++process) {
    const FairnessTraits owed = traits_of(fairness_of(*system.program, process));
    // The synchronous daemon moves every enabled process, so all its runs are fair.
    if (owed.allows_starving || traits_of(system.program->scheduling.daemon).moves_all) {
      all_owed = false;
      continue;
    }
    const Diagram resting = disabled(system, process);
    const auto where = [&](Diagram f) { return with_monitor(engine_.where(f)); };
    Acceptance served = system.split && !system.split->moving.empty()
                            ? Acceptance{where(system.split->moving[process])}
                            : Acceptance{where(Diagram::Zero), steps_.moving({process})};
    // To a process that is always enabled, the two kinds of fairness are the same.
    if (owed.is_met_by_turns || resting == Diagram::Zero) {
      served.states = served.states | where(resting);
    } else {
      served.requests = where(system.diagrams->negate(resting));
    }
    conditions_.push_back(std::move(served));
  }
  if (!all_owed) conditions_.push_back({with_monitor(terminal_states(engine_)), steps_});
  return all_owed;
}

/// The states from which no run leaves `within` or takes a step outside `steps_`, and every run can
/// still meet the conditions.
Set FairRuns::trap_within(const Set& within) const {
  const Steps any{steps_.monitor};
  const Set all = with_monitor(engine_.all());
  Set leaving = all - within;
  if (steps_.marks == Marks::None) {
    leaving = leaving | engine_.pre(all, within, {steps_.monitor, Marks::Only});
  }
  Set trap = all - engine_.can_reach(leaving, all, any);
  for (const Acceptance& condition : conditions_) {
    const Set hopeless = trap - engine_.can_reach(sites_of(condition, trap), trap, any);
    trap = trap - engine_.can_reach(hopeless, trap, any);
  }
  return trap;
}

/// The greatest subset of `states` within which every state can go on to meet every condition, or
/// every one that it requests.
Set FairRuns::narrowed(Set states, bool all_owed, bool reversed) const {
  const auto directed = [&](const Steps& steps) { return reversed ? steps.opposite() : steps; };
  // A loop needs several steps to read and then write, so each process is given all that it can
  // use before the next has its turn. For those, from the last to the first has proved the quicker.
  const bool has_loops = std::ranges::any_of(engine_.system().digits, &Digit::holds_counter);
  const std::size_t count = conditions_.size();
  for (std::size_t turn = 0, settled = 0; settled < count && !states.empty();) {
    const std::size_t i = has_loops && all_owed ? count - 1 - turn % count : turn % count;
    Acceptance acceptance = conditions_[i];
    if (acceptance.steps) acceptance.steps = directed(*acceptance.steps);
    // The same limit as the general case, in one operation that leaves this condition settled.
    const bool only_goes_on = !all_owed && i + 1 == count;
    Set kept = only_goes_on
                   ? engine_.can_stay(states, acceptance.states, directed(steps_))
                   : engine_.can_reach(sites_of(acceptance, states), states, directed(steps_));
    if (acceptance.requests) kept = kept | (states - *acceptance.requests);
    const bool is_same = kept == states;
    settled = is_same ? settled + 1 : only_goes_on ? 1 : 0;
    if (is_same || only_goes_on || !has_loops) ++turn;
    states = std::move(kept);
  }
  return states;
}

/// The states of `region` at which a run can meet `acceptance` at once and stay in `region`.
Set FairRuns::sites_of(const Acceptance& acceptance, const Set& region) const {
  const Set there = region & acceptance.states;
  return acceptance.steps ? there | engine_.pre(region, region, *acceptance.steps) : there;
}

bool FairRuns::met_in(const Run& run, const Acceptance& acceptance) const {
  return engine_.contains(acceptance.states, run.start, steps_.monitor) ||
         std::ranges::any_of(run.steps, [&](const Transition& step) {
           return engine_.contains(acceptance.states, step.to, steps_.monitor) ||
                  (acceptance.steps && acceptance.steps->allows_mark(step.marked) &&
                   std::ranges::includes(step.movers, acceptance.steps->movers));
         });
}

/// The first condition that a run which repeats `cycle` for ever would break, or null.
const Acceptance* FairRuns::first_unmet(const Run& cycle) const {
  const auto unmet = std::ranges::find_if(conditions_, [&](const Acceptance& acceptance) {
    return !met_in(cycle, acceptance) &&
           (!acceptance.requests || met_in(cycle, {*acceptance.requests}));
  });
  return unmet == conditions_.end() ? nullptr : &*unmet;
}

/// Extends `run` within `region` until it meets `acceptance`, if it can.
bool FairRuns::go_meet(Run& run, const Acceptance& acceptance, const Set& region) const {
  const auto way = find_route(engine_, run.last(), sites_of(acceptance, region), region, steps_);
  if (!way) return false;
  run.append(*way);
  if (!met_in(run, acceptance)) step_into(engine_, run, region, acceptance.steps.value());
  return true;
}

std::optional<Run> FairRuns::sampled_lasso(const Origin& origin) const {
  const State start = origin_in(engine_, origin, states_, steps_.monitor).value();
  return sample_run(engine_, start, states_, steps_, [&](const Run& run) {
    if (!run.loop) {
      const auto any = [](const Transition& /*step*/) { return true; };
      return !find_transition(engine_.system(), run.last(), {}, any) &&
             first_unmet({run.last()}) == nullptr;
    }
    const auto loop = std::span(run.steps).subspan(*run.loop);
    const Run cycle{run.last(), {loop.begin(), loop.end()}};
    return first_unmet(cycle) == nullptr;
  });
}

/// Extends `cycle` to a fair loop within `returning`, the states that can reach its start. If its
/// component is unfair, this returns false with `cycle` ending in a lower one.
bool FairRuns::complete_cycle(Run& cycle, const Set& returning) const {
  const Set start = engine_.only(cycle.start, steps_.monitor);
  while (true) {
    const Acceptance* unmet = first_unmet(cycle);
    if (unmet == nullptr) {
      // The way back can enable a process that was owed nothing so far.
      Run closed = cycle;
      closed.append(find_route(engine_, cycle.last(), start, returning, steps_).value());
      unmet = first_unmet(closed);
      if (unmet == nullptr) {
        cycle = std::move(closed);
        return true;
      }
    }
    if (go_meet(cycle, *unmet, returning)) continue;
    if (!go_meet(cycle, *unmet, core_)) throw std::logic_error("a fair run that is not there");
    return false;
  }
}

/// Fewer runs go on from deep in a trap, so the validator is more likely to list them all.
Origin FairRuns::deepened(const Origin& origin) const {
  const Set* starts = std::get_if<Set>(&origin);
  const std::optional<State> inside = origin_in(engine_, origin, core_, steps_.monitor);
  if (starts == nullptr || !inside) return origin;
  const State deep{after_random_steps(engine_.system(), inside->digits)};
  const bool serves =
      engine_.contains(*starts, deep, {}) && engine_.contains(core_, deep, steps_.monitor);
  return serves ? deep : *inside;
}

Run FairRuns::run_into_trap(const Origin& origin) const {
  // A terminal state is the plainest evidence, since no run goes on from it.
  const Set terminal = core_ & with_monitor(terminal_states(engine_));
  if (auto run = find_route(engine_, origin, terminal, states_, steps_)) return std::move(*run);

  Run run = find_route(engine_, deepened(origin), core_, states_, steps_).value();
  for (const Acceptance& condition : conditions_) {
    Run further{run.last()};
    go_meet(further, condition, core_);
    run.append(further);
  }
  return run;
}

Run FairRuns::lasso(const Origin& given) const {
  if (global_) return run_into_trap(given);
  const bool has_draws = engine_.system().split.has_value();
  const Origin origin = has_draws ? deepened(given) : given;
  if (!has_draws && worth_sampling(engine_)) {
    if (std::optional<Run> run = sampled_lasso(origin)) return std::move(*run);
  }
  const Acceptance& first = conditions_.at(0);
  const Set anchors = first.requests ? core_ : sites_of(first, core_);
  State anchor = find_route(engine_, origin, anchors, states_, steps_).value().last();
  while (true) {
    const Set target = engine_.only(anchor, steps_.monitor);
    // What the anchor reaches within this set is its strongly connected component.
    const Set returning = engine_.can_reach(target, core_, steps_);
    // With draws, the loop is to lie where runs come back with probability 1: a bottom component.
    if (const auto away = has_draws ? find_route(engine_, anchor, core_ - returning, core_, steps_)
                                    : std::nullopt) {
      anchor = find_route(engine_, away->last(), anchors, core_, steps_).value().last();
      continue;
    }
    Run cycle{anchor};
    if (!complete_cycle(cycle, returning)) {
      anchor = find_route(engine_, cycle.last(), anchors, core_, steps_).value().last();
      continue;
    }
    if (!cycle.steps.empty()) cycle.loop = 0;
    Run run =
        find_route(engine_, origin, target, core_ == states_ ? returning : states_, steps_).value();
    run.append(cycle);
    return run;
  }
}

}  // namespace stabcheck
