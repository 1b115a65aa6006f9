#include "compile/system.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

namespace stabcheck {

Digit bookkeeping_digit(std::uint32_t radix, NodeId owner) {
  return {.radix = radix,
          .owner = owner,
          .encode = [](const Configuration&) { return 0U; },
          .decode = [](std::uint32_t, Configuration&) {}};
}

std::uint32_t Effect::letter_for(MonitorId monitor) const {
  for (const auto& [seer, letter] : letters) {
    if (seer == monitor) return letter;
  }
  return 0;
}

Value System::intern_moves(Moves list) {
  std::ranges::sort(list);
  list.erase(std::unique(list.begin(), list.end()), list.end());
  return moves.intern(std::move(list));
}

Diagram disabled(const System& system, NodeId process) {
  if (system.split) return system.split->disabled[process];
  return system.diagrams->where_is(system.steps[process], Diagram::Zero);
}

std::vector<EffectId> effects_in(const System& system, Diagram step) {
  std::set<EffectId> found;
  for (const Value leaf : system.diagrams->values(step)) {
    found.insert(system.moves_at(leaf).begin(), system.moves_at(leaf).end());
  }
  return {found.begin(), found.end()};
}

std::vector<DigitId> digits_used(const System& system, NodeId process) {
  const std::vector<DigitId> read = system.diagrams->support(system.steps[process]);
  std::set<DigitId> used(read.begin(), read.end());
  for (const EffectId id : effects_in(system, system.steps[process])) {
    for (const auto& assignment : system.effects[id].assignments) used.insert(assignment.first);
  }
  return {used.begin(), used.end()};
}

Diagram map_effects(const System& system, Diagram step, System& target,
                    const std::function<Effect(const Effect&)>& replace) {
  std::unordered_map<EffectId, EffectId> known;
  return system.diagrams->map(step, [&](Value leaf) {
    Moves moves = system.moves_at(leaf);
    for (EffectId& effect : moves) {
      const auto [entry, is_new] = known.try_emplace(effect);
      if (is_new) entry->second = target.effects.intern(replace(system.effects[effect]));
      effect = entry->second;
    }
    return target.intern_moves(std::move(moves));
  });
}

// Many alternatives are united by halves, so as not to take quadratic time. A few are added one by
// one, since two large diagrams have far more pairs of nodes than a large and a small one.
Diagram unite_steps(System& system, std::span<const Diagram> parts) {
  if (parts.size() <= 1) return parts.empty() ? Diagram::Zero : parts[0];
  Diagrams& diagrams = *system.diagrams;
  const std::size_t cut = parts.size() <= 16 ? parts.size() - 1 : parts.size() / 2;
  const Diagram front = unite_steps(system, parts.first(cut));
  const Diagram back = unite_steps(system, parts.subspan(cut));
  std::map<std::pair<Diagram, Diagram>, Diagram> known;
  return diagrams.combine(front, back, [&](Diagram left, Diagram right) {
    if (left == Diagram::Zero || right == Diagram::Zero) {
      return left == Diagram::Zero ? right : left;
    }
    const auto [entry, is_new] = known.try_emplace({left, right});
    if (!is_new) return entry->second;
    Moves moves = system.moves_at(diagrams.value(left));
    const Moves& more = system.moves_at(diagrams.value(right));
    moves.insert(moves.end(), more.begin(), more.end());
    return entry->second = diagrams.leaf(system.intern_moves(std::move(moves)));
  });
}

Count state_count(const System& system) {
  Count count(1);
  for (const Digit& digit : system.digits) count = count * Count(digit.radix);
  return count;
}

double approximate_state_count(const System& system) {
  double count = 1;
  for (const Digit& digit : system.digits) count *= digit.radix;
  return count;
}

Digits encode(const System& system, const Configuration& configuration) {
  Digits digits;
  for (const Digit& digit : system.digits) digits.push_back(digit.encode(configuration));
  return digits;
}

Configuration decode(const System& system, const Digits& digits) {
  Configuration configuration = initial_configuration(*system.program);
  for (DigitId d = 0; d < digits.size(); ++d) system.digits[d].decode(digits[d], configuration);
  return configuration;
}

Digits least_state(const System& system, Diagram condition) {
  const Diagrams& diagrams = *system.diagrams;
  Digits digits(system.digits.size());
  while (!diagrams.is_leaf(condition)) {
    const DigitId d = diagrams.digit(condition);
    while (diagrams.child(condition, d, digits[d]) == Diagram::Zero) ++digits[d];
    condition = diagrams.child(condition, d, digits[d]);
  }
  return digits;
}

}  // namespace stabcheck
