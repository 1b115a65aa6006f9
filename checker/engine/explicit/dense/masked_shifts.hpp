// The moves of one process, in the form that bitmaps take them.
//
// A state's position in a bitmap is its mixed-radix rank, so a move that changes a digit from 2 to
// 5 shifts every state that makes it by the same distance. One shift of the bitmap, masked by the
// states that make that move, therefore takes the step for a whole block of states at once.
#pragma once

#include <map>
#include <unordered_map>

#include "engine/explicit/dense/layout.hpp"

namespace stabcheck {

/// Masked shifts, with the masks that they point to.
class ShiftSet {
 public:
  ShiftSet() = default;
  ShiftSet(ShiftSet&&) noexcept = default;
  ShiftSet& operator=(ShiftSet&&) noexcept = default;
  ~ShiftSet() = default;

  /// Bits must come in ascending order.
  void add(std::size_t bit, std::int64_t shift);

  [[nodiscard]] std::span<const MaskedShift> shifts() const { return shifts_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  std::vector<MaskedShift> shifts_;
  std::vector<std::vector<Word>> masks_;
  std::unordered_map<std::int64_t, std::size_t> index_of_shift_;
  /// Of the shift last added, which is often the next too.
  std::size_t latest_ = 0;
};

/// Masked shifts that agree on what they do to the outer digits and to the monitors, and on what
/// they permute.
struct ShiftGroup {
  struct Jump {
    DigitId digit;
    std::int64_t stride;
    std::int64_t value;
    const Digits* table = nullptr;  ///< If set, it gives the value.
  };

  std::vector<Jump> jumps;
  /// One of the group's effects, for its letters.
  EffectId effect = 0;
  ShiftSet assigning;
  /// Follow `assigning`, each for one inner digit. Together they would take a masked shift for
  /// every combination of their distances.
  std::vector<const ShiftSet*> permuting;

  /// How many blocks away the masked shifts end, from the block with these outer digits.
  [[nodiscard]] std::int64_t distance(const Digits& digits) const {
    std::int64_t blocks = 0;
    for (const Jump& jump : jumps) {
      const std::uint32_t from = digits[jump.digit];
      blocks += ((jump.table != nullptr ? (*jump.table)[from] : jump.value) - from) * jump.stride;
    }
    return blocks;
  }
};

struct BlockMoves {
  std::vector<ShiftGroup> groups;
  /// The states in which the process is not enabled.
  std::vector<Word> disabled;
};

/// The masked shifts that take an inner digit through one of System::permutations.
using PermutingShifts = std::map<std::pair<DigitId, std::uint32_t>, ShiftSet>;

class ProcessShifts {
 public:
  /// `steps` is one of System::steps, or like one.
  ProcessShifts(const System& system, const Layout& layout, Diagram steps, Workers& workers);

  [[nodiscard]] const BlockMoves& in_block(const Digits& outer_digits) const {
    return moves_[tree_.remainder_at(outer_digits)];
  }

 private:
  OuterTree tree_;
  PermutingShifts permuting_;
  std::vector<BlockMoves> moves_;
};

}  // namespace stabcheck
