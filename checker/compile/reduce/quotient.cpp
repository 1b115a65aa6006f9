#include "compile/reduce/quotient.hpp"

#include <numeric>

#include "compile/reduce/rotations.hpp"

namespace stabcheck {
namespace {

Digits inverse_of(const Digits& table) {
  Digits inverse(table.size());
  for (std::uint32_t value = 0; value < table.size(); ++value) inverse[table[value]] = value;
  return inverse;
}

class Quotient {
 public:
  Quotient(const System& whole, const std::vector<Rotation>& rotations)
      : whole_(whole),
        quotient_{whole.program, std::make_shared<Diagrams>(whole.diagrams->budget()), whole.digits,
                  whole.dropped} {
    for (const Rotation& rotation : rotations) {
      for (const auto& [d, table] : rotation.moved) {
        rotate_encoding(d, rotation.pivot, back_[rotation.pivot][d] = inverse_of(table));
      }
      Digit& pivot = quotient_.digits[rotation.pivot];
      pivot.weights = {pivot.weight(0) * Count(pivot.radix)};
      pivot.radix = 1;
    }
    for (const Digit& digit : quotient_.digits) quotient_.diagrams->add_digit(digit.radix);
  }

  System finish() && {
    const auto copy = [&](Diagram f, const std::function<Value(Value)>& replace) {
      return quotient_.diagrams->transcribe(
          *whole_.diagrams, f, [](DigitId, std::uint32_t value) { return value; }, replace);
    };
    quotient_.monitors = whole_.monitors;
    quotient_.terminates = whole_.terminates;
    quotient_.has_chances = whole_.has_chances;
    for (const Diagram f : whole_.predicates) {
      quotient_.predicates.push_back(copy(f, [](Value truth) { return truth; }));
    }
    for (const Diagram step : whole_.steps) {
      quotient_.steps.push_back(copy(step, [&](Value leaf) {
        Moves moves = whole_.moves_at(leaf);
        for (EffectId& id : moves) id = quotient_.effects.intern(rotated_back(whole_.effects[id]));
        return quotient_.intern_moves(std::move(moves));
      }));
    }
    return std::move(quotient_);
  }

 private:
  /// Some pivots, and how far each has gone.
  using Offsets = std::vector<std::pair<DigitId, std::uint32_t>>;

  void rotate_encoding(DigitId d, DigitId pivot, const Digits& back) {
    auto& encode = quotient_.digits[d].encode;
    encode = [before = encode, offsets = whole_.digits[pivot].encode,
              back](const Configuration& configuration) {
      std::uint32_t value = before(configuration);
      for (std::uint32_t left = offsets(configuration); left > 0; --left) value = back[value];
      return value;
    };
  }

  /// For each digit that they move, the number of the permutation that undoes `offsets`.
  const std::map<DigitId, std::uint32_t>& undoing(const Offsets& offsets) {
    const auto [entry, is_new] = undoings_.try_emplace(offsets);
    if (!is_new) return entry->second;
    std::map<DigitId, Digits> tables;
    for (const auto& [pivot, count] : offsets) {
      for (const auto& [d, back] : back_.at(pivot)) {
        Digits& table = tables[d];
        if (table.empty()) {
          table.resize(back.size());
          std::iota(table.begin(), table.end(), 0);
        }
        for (std::uint32_t& value : table) {
          for (std::uint32_t left = count; left > 0; --left) value = back[value];
        }
      }
    }
    for (auto& [d, table] : tables) {
      if (!back_.contains(d)) entry->second[d] = quotient_.permutations.intern(std::move(table));
    }
    return entry->second;
  }

  Effect rotated_back(Effect effect) {
    Offsets offsets;
    std::erase_if(effect.assignments, [&](const auto& assignment) {
      const bool is_pivot = back_.contains(assignment.first);
      if (is_pivot && assignment.second != 0) offsets.push_back(assignment);
      return is_pivot;
    });
    std::map<DigitId, std::uint32_t> pending = undoing(offsets);
    for (auto& [d, value] : effect.assignments) {
      if (auto entry = pending.extract(d)) value = quotient_.permutations[entry.mapped()][value];
    }
    effect.permuted.assign(pending.begin(), pending.end());
    return effect;
  }

  const System& whole_;
  System quotient_;
  /// For each pivot, one rotation backwards of the digits that go with it.
  std::map<DigitId, std::map<DigitId, Digits>> back_;
  std::map<Offsets, std::map<DigitId, std::uint32_t>> undoings_;
};

}  // namespace

std::optional<System> modulo_rotations(System& system) {
  std::vector<Rotation> rotations = find_rotations(system);
  if (rotations.empty()) return std::nullopt;
  if (!system.daemon().moves_one()) {
    const NodeId permuting = system.digits[rotations[0].pivot].owner;
    std::erase_if(rotations, [&](const Rotation& rotation) {
      return system.digits[rotation.pivot].owner != permuting;
    });
  }
  return Quotient(system, rotations).finish();
}

}  // namespace stabcheck
