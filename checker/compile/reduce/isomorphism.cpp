#include "compile/reduce/isomorphism.hpp"

#include <algorithm>

namespace stabcheck {

Isomorphism::Isomorphism(const System& source, const System& target, const Renaming& renaming)
    : source_(source), target_(target), renaming_(renaming) {
  if (source.diagrams != target.diagrams || !renaming.values.empty()) return;
  first_kept_ = static_cast<DigitId>(renaming.digits.size());
  while (first_kept_ > 0 && renaming.digits[first_kept_ - 1] == first_kept_ - 1) --first_kept_;
}

std::uint32_t Isomorphism::value_of(DigitId digit, std::uint32_t value) const {
  const std::vector<Digits>& tables = renaming_.values;
  return tables.empty() || tables[digit].empty() ? value : tables[digit][value];
}

bool Isomorphism::keeps_digits() const {
  for (DigitId d = 0; d < source_.digits.size(); ++d) {
    const Digit& digit = source_.digits[d];
    const Digit& image = target_.digits[renaming_.digits[d]];
    if (digit.radix != image.radix || renaming_.processes[digit.owner] != image.owner) return false;
    for (std::uint32_t value = 0; value < digit.radix; ++value) {
      if (digit.weights.empty() && image.weights.empty()) break;
      if (digit.weight(value) != image.weight(value_of(d, value))) return false;
    }
  }
  return true;
}

Diagram Isomorphism::renamed(Diagram f) {
  const Diagrams& from = *source_.diagrams;
  const DigitId d = from.digit(f);
  if (f == Diagram::Error) return f;
  if (from.is_leaf(f)) return target_.diagrams->leaf(from.value(f));
  if (d >= first_kept_) return f;
  if (const auto known = renamed_.find(f); known != renamed_.end()) return known->second;
  std::vector<Diagram> cases(from.radix(d));
  for (std::uint32_t v = 0; v < cases.size(); ++v) {
    cases[value_of(d, v)] = renamed(from.child(f, d, v));
  }
  return renamed_[f] = target_.diagrams->branch(renaming_.digits[d], cases);
}

bool Isomorphism::keeps_predicates() {
  return std::ranges::equal(source_.predicates, target_.predicates,
                            [&](Diagram f, Diagram image) { return maps(f, image); });
}

// The two systems number their moves apart, so both steps get leaves that number lists of effects.
bool Isomorphism::keeps_steps_of(NodeId process) {
  Interner<Effect> effects;
  Interner<Moves> lists;
  const auto numbered = [&](Diagram step, bool is_source) {
    const System& system = is_source ? source_ : target_;
    std::unordered_map<EffectId, EffectId> known;
    return target_.diagrams->map(step, [&](Value leaf) {
      Moves list = system.moves_at(leaf);
      for (EffectId& id : list) {
        const auto [entry, is_new] = known.try_emplace(id);
        if (is_new) {
          Effect effect = system.effects[id];
          for (auto& assignment : effect.assignments) {
            const auto [d, value] = assignment;
            if (is_source) assignment = {renaming_.digits[d], value_of(d, value)};
          }
          std::ranges::sort(effect.assignments);
          entry->second = effects.intern(std::move(effect));
        }
        id = entry->second;
      }
      std::ranges::sort(list);
      return lists.intern(std::move(list));
    });
  };
  const Diagram image = numbered(renamed(source_.steps[process]), true);
  return image == numbered(target_.steps[renaming_.processes[process]], false);
}

}  // namespace stabcheck
