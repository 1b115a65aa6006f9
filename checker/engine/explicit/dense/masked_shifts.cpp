#include "engine/explicit/dense/masked_shifts.hpp"

#include <atomic>

namespace stabcheck {
namespace {

/// Sorts the moves of one block's states into groups and masked shifts. States come in ascending
/// order.
class ShiftSorter {
 public:
  ShiftSorter(const System& system, const Layout& layout, PermutingShifts& permuting)
      : system_(system), layout_(layout), permuting_(permuting) {}

  void add(std::size_t bit, const Digits& digits, EffectId effect) {
    const Split& split = split_of(effect);
    std::int64_t shift = 0;
    for (const auto& [d, value] : split.inner) {
      shift += (std::int64_t{value} - digits[d]) * layout_.stride(d);
    }
    groups_[split.group].assigning.add(bit, shift);
  }

  std::vector<ShiftGroup> finish() && { return std::move(groups_); }

 private:
  struct Split {
    std::uint32_t group = 0;
    std::vector<std::pair<DigitId, std::uint32_t>> inner;
  };

  const Split& split_of(EffectId id) {
    const auto [entry, is_new] = splits_.try_emplace(id);
    if (!is_new) return entry->second;
    const Effect& effect = system_.effects[id];
    Effect outer{{}, effect.letters, effect.early, effect.permuted};
    ShiftGroup group{{}, id};
    for (const auto& [d, value] : effect.assignments) {
      (layout_.is_inner(d) ? entry->second.inner : outer.assignments).emplace_back(d, value);
      if (!layout_.is_inner(d)) group.jumps.push_back({d, layout_.stride(d), value});
    }
    entry->second.group = outer_effects_.intern(std::move(outer));
    if (entry->second.group < groups_.size()) return entry->second;
    for (const auto& [d, permutation] : effect.permuted) {
      if (layout_.is_inner(d)) {
        group.permuting.push_back(&shifts_permuting(d, permutation));
      } else {
        group.jumps.push_back({d, layout_.stride(d), 0, &system_.permutations[permutation]});
      }
    }
    groups_.push_back(std::move(group));
    return entry->second;
  }

  const ShiftSet& shifts_permuting(DigitId d, std::uint32_t permutation) {
    const auto [entry, is_new] = permuting_.try_emplace({d, permutation});
    ShiftSet& shifts = entry->second;
    if (!is_new) return shifts;
    const Digits& table = system_.permutations[permutation];
    layout_.for_each_bit_of_block([&](std::size_t bit, const Digits& digits) {
      shifts.add(bit, (std::int64_t{table[digits[d]]} - digits[d]) * layout_.stride(d));
    });
    return shifts;
  }

  const System& system_;
  const Layout& layout_;
  PermutingShifts& permuting_;
  std::unordered_map<EffectId, Split> splits_;
  Interner<Effect> outer_effects_;
  std::vector<ShiftGroup> groups_;
};

std::size_t bytes_of(const BlockMoves& moves) {
  std::size_t bytes = moves.disabled.size() * sizeof(Word);
  for (const ShiftGroup& group : moves.groups) bytes += group.assigning.bytes();
  return bytes;
}

}  // namespace

void ShiftSet::add(std::size_t bit, std::int64_t shift) {
  const auto vector_start = static_cast<std::uint32_t>(bit / 64 / vector_words * vector_words);
  if (shifts_.empty() || shifts_[latest_].shift != shift) {
    latest_ = index_of_shift_.try_emplace(shift, shifts_.size()).first->second;
  }
  if (latest_ == shifts_.size()) {
    shifts_.push_back({nullptr, vector_start, 0, static_cast<std::int32_t>(shift)});
    masks_.emplace_back();
  }
  MaskedShift& masked = shifts_[latest_];
  std::vector<Word>& mask = masks_[latest_];
  masked.end = vector_start + vector_words;
  mask.resize(masked.end - masked.begin);
  masked.mask = mask.data();
  set_bit(mask.data(), bit - std::size_t{masked.begin} * 64);
}

std::size_t ShiftSet::bytes() const {
  std::size_t bytes = 0;
  for (const auto& mask : masks_) bytes += mask.capacity() * sizeof(Word) + 128;
  return bytes;
}

ProcessShifts::ProcessShifts(const System& system, const Layout& layout, Diagram steps,
                             Workers& workers)
    : tree_(*system.diagrams, layout, steps), moves_(tree_.remainders().size()) {
  std::atomic<std::size_t> bytes = 0;
  const auto sort = [&](std::size_t item, unsigned /*worker*/) {
    const Diagram step = tree_.remainders()[item];
    ShiftSorter sorter(system, layout, permuting_);
    std::vector<Word> disabled(ChunkStore::words_for(layout.states_in_block()));
    layout.for_each_bit_of_block([&](std::size_t bit, const Digits& digits) {
      const Moves& moves = system.moves_at(system.diagrams->evaluate(step, digits));
      if (moves.empty()) set_bit(disabled.data(), bit);
      for (const EffectId effect : moves) sorter.add(bit, digits, effect);
    });
    moves_[item] = {std::move(sorter).finish(), std::move(disabled)};
    const std::size_t so_far = bytes += bytes_of(moves_[item]);
    workers.budget().require(static_cast<double>(so_far * system.process_count()),
                             "compiling the protocol's steps and predicates");
  };
  // The remainders share their permuting shifts, and a few states do not repay a thread.
  if (system.permutations.size() == 0 && moves_.size() * layout.states_in_block() > 50'000) {
    workers.for_each(moves_.size(), sort);
    return;
  }
  for (std::size_t item = 0; item < moves_.size(); ++item) {
    workers.budget().poll();
    sort(item, 0);
  }
}

}  // namespace stabcheck
