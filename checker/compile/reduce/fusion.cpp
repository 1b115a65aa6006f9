#include "compile/reduce/fusion.hpp"

#include <algorithm>

namespace stabcheck {
namespace {

/// Fusing any number of steps is sound, and local steps may form a cycle.
constexpr int most_fused = 4;

class Fusion {
 public:
  Fusion(System& system, DigitId counter)
      : system_(system), diagrams_(*system.diagrams), counter_(counter) {
    const NodeId process = system.digits[counter].owner;
    Digits fixed(counter + 1, Diagrams::open);
    for (fixed.back() = 0; fixed.back() < diagrams_.radix(counter); ++fixed.back()) {
      const Diagram step = diagrams_.restrict(system.steps[process], fixed);
      local_.push_back(is_local(step, process) ? std::optional(step) : std::nullopt);
    }
  }

  /// `step`, with each move followed by the next if that one is local.
  Diagram extended(Diagram step) {
    Diagram result = step;
    for (const Value leaf : diagrams_.values(step)) {
      std::vector<Diagram> parts;
      for (const EffectId effect : system_.moves_at(leaf)) parts.push_back(continued(effect));
      const Diagram replacement = unite_steps(system_, parts);
      if (replacement == diagrams_.leaf(leaf)) continue;
      result =
          diagrams_.select(diagrams_.where_is(step, diagrams_.leaf(leaf)), replacement, result);
    }
    return result;
  }

 private:
  [[nodiscard]] bool is_local(Diagram step, NodeId process) const {
    const auto is_own = [&](DigitId d) { return system_.digits[d].owner == process; };
    const auto only_counts = [&](EffectId id) {
      const Effect& effect = system_.effects[id];
      return effect.letters.empty() && effect.assignments.size() == 1 &&
             effect.assignments[0].first == counter_;
    };
    return diagrams_.values(step).front() != 0 &&
           std::ranges::all_of(diagrams_.support(step), is_own) &&
           std::ranges::all_of(effects_in(system_, step), only_counts);
  }

  Diagram continued(EffectId id) {
    const Effect& first = system_.effects[id];
    Digits fixed(system_.digits.size(), Diagrams::open);
    for (const auto& [d, value] : first.assignments) fixed[d] = value;
    const auto next = fixed[counter_] == Diagrams::open ? std::nullopt : local_[fixed[counter_]];
    if (!next) return diagrams_.leaf(system_.intern_moves({id}));
    return map_effects(system_, diagrams_.restrict(*next, fixed), system_,
                       [&](const Effect& second) {
                         Effect both = first;
                         for (auto& [d, value] : both.assignments) {
                           if (d == counter_) value = second.assignments[0].second;
                         }
                         return both;
                       });
  }

  System& system_;
  Diagrams& diagrams_;
  DigitId counter_;
  std::vector<std::optional<Diagram>> local_;  ///< The step at each value of the counter, if local.
};

/// Whether the invariant or another process, through an observer, looks at `digit`.
bool is_product(const System& system, Diagram invariant, DigitId digit) {
  const auto depends = [&](Diagram f) {
    return std::ranges::binary_search(system.diagrams->support(f), digit);
  };
  for (NodeId process = 0; process < system.process_count(); ++process) {
    if (process != system.digits[digit].owner && depends(system.steps[process])) return true;
  }
  return depends(invariant);
}

}  // namespace

System fuse_local_steps(System system, Diagram invariant) {
  constexpr std::uint32_t most_local_states = 4096;
  if (!system.daemon().moves_one()) return system;
  for (DigitId d = 0; d < system.digits.size(); ++d) {
    const Digit& digit = system.digits[d];
    if (!digit.holds_counter || digit.radix > most_local_states) continue;
    if (is_product(system, invariant, d)) continue;
    Fusion fusion(system, d);
    Diagram& step = system.steps[digit.owner];
    for (int fused = 0; fused < most_fused; ++fused) {
      const Diagram longer = fusion.extended(step);
      if (std::exchange(step, longer) == longer) break;
    }
  }
  return system;
}

}  // namespace stabcheck
