#include "compile/transitions.hpp"

#include <algorithm>

namespace stabcheck {
namespace {

class TransitionSearch {
 public:
  TransitionSearch(const System& system, const State& from, const Steps& steps,
                   const std::function<bool(const Transition&)>& wanted)
      : system_(system), steps_(steps), wanted_(wanted), found_{from, from, {}, steps.monitor} {
    for (NodeId process = 0; process < system.process_count(); ++process) {
      Moves moves = system.moves_at(system.diagrams->evaluate(system.steps[process], from.digits));
      if (moves.empty()) continue;
      // Without memory, a move that is marked alone is marked in any company.
      if (steps.marks == Marks::None && steps.monitor &&
          system.monitors[*steps.monitor].size() == 1) {
        std::erase_if(moves, [&](EffectId id) {
          return react(system, *steps.monitor, 0, {&id, 1}).marked;
        });
      }
      if (moves.empty() && !system.daemon().moves_all) continue;
      enabled_.emplace_back(process, std::move(moves));
    }
  }

  std::optional<Transition> run() && {
    const DaemonTraits daemon = system_.daemon();
    const std::size_t fewest = daemon.moves_all ? enabled_.size() : 1;
    const std::size_t most = daemon.moves_one() ? 1 : enabled_.size();
    for (std::size_t size = std::max<std::size_t>(fewest, 1); size <= most; ++size) {
      if (choose(0, size)) return std::move(found_);
    }
    return std::nullopt;
  }

 private:
  /// Tries each way to add `missing` movers from `enabled_[next]` on.
  bool choose(std::size_t next, std::size_t missing) {
    if (missing == 0) return accept();
    if (next + missing > enabled_.size()) return false;
    if (system_.excludes(enabled_[next].first, found_.movers)) {
      return choose(next + 1, missing);
    }
    found_.movers.push_back(enabled_[next].first);
    for (const EffectId effect : enabled_[next].second) {
      effects_.push_back(effect);
      if (choose(next + 1, missing - 1)) return true;
      effects_.pop_back();
    }
    found_.movers.pop_back();
    return choose(next + 1, missing);
  }

  bool accept() {
    system_.diagrams->charge(0);
    if (!std::ranges::includes(found_.movers, steps_.movers)) return false;
    take_moves(system_, effects_, found_);
    return steps_.allows_mark(found_.marked) && wanted_(found_);
  }

  const System& system_;
  const Steps& steps_;
  const std::function<bool(const Transition&)>& wanted_;
  std::vector<std::pair<NodeId, Moves>> enabled_;
  std::vector<EffectId> effects_;
  Transition found_;
};

}  // namespace

Reaction react(const System& system, MonitorId monitor, std::uint32_t memory,
               std::span<const EffectId> effects) {
  Reaction total{memory};
  for (const bool early : {true, false}) {
    for (const EffectId id : effects) {
      const Effect& effect = system.effects[id];
      if (effect.early != early) continue;
      const Reaction& one =
          system.monitors[monitor].letters[effect.letter_for(monitor)][total.next];
      total = {one.next, total.marked || one.marked};
    }
  }
  return total;
}

void take_moves(const System& system, std::span<const EffectId> effects, Transition& step) {
  step.to = step.from;
  Digits& digits = step.to.digits;
  for (const EffectId effect : effects) {
    for (const auto& [d, value] : system.effects[effect].assignments) digits[d] = value;
  }
  for (const EffectId effect : effects) {
    for (const auto& [d, permutation] : system.effects[effect].permuted) {
      digits[d] = system.permutations[permutation][digits[d]];
    }
  }
  if (!step.monitor) return;
  const Reaction reaction = react(system, *step.monitor, step.from.memory, effects);
  step.to.memory = reaction.next;
  step.marked = reaction.marked;
}

std::optional<Transition> find_transition(const System& system, const State& from,
                                          const Steps& steps,
                                          const std::function<bool(const Transition&)>& wanted) {
  return TransitionSearch(system, from, steps, wanted).run();
}

}  // namespace stabcheck
