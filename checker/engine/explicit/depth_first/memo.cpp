#include "engine/explicit/depth_first/memo.hpp"

#include <fmt/format.h>

#include "engine/explicit/bitmap/bitmap.hpp"

namespace stabcheck {

Memo::Memo(const PackedSystem& packed, bool has_notes, bool ranked, Workers& workers)
    : width_(packed.words()),
      has_notes_(has_notes),
      ranked_(ranked && width_ == 1),
      workers_(workers),
      table_(width_, 16 * counted_together * workers.size()) {
  if (!ranked_) {
    allocate(table_.capacity());
    return;
  }
  const System& system = packed.system();
  const double states = approximate_state_count(system);
  workers.budget().require(states * static_cast<double>(bytes_of_entry()),
                           fmt::format("the explicit engine, on {:.3g} states,", states));
  ranks_.resize((64 / piece_bits + 1) * piece_size);
  std::size_t stride = 1;
  for (auto d = static_cast<DigitId>(system.digits.size()); d-- > 0;) {
    const PackedSystem::Field& field = packed.field(d);
    for_each_bit(field.mask, [&](std::size_t bit) {
      const std::size_t position = field.position + bit;
      for (std::size_t value = 0; value < piece_size; ++value) {
        if ((value >> (position % piece_bits) & 1U) == 0) continue;
        ranks_[position / piece_bits * piece_size + value] += stride << bit;
      }
    });
    stride *= system.digits[d].radix;
  }
  allocate(stride);
}

void Memo::allocate(std::size_t entries) {
  cells_ = MappedArray<Cell>(entries);
  notes_ = MappedArray<Note>(has_notes_ ? entries : 0);
}

void Memo::grow() {
  constexpr std::size_t stretch = std::size_t{1} << 16U;
  const std::size_t old_capacity = table_.capacity();
  const std::size_t capacity = old_capacity * (old_capacity < (1U << 22U) ? 4 : 2);
  workers_.budget().require(
      static_cast<double>((old_capacity + capacity) * (width_ * sizeof(Word) + bytes_of_entry())),
      fmt::format("the explicit engine, after {} states,", size_.load()));
  const StateTable old = std::exchange(table_, StateTable(width_, capacity));
  const MappedArray<Cell> cells = std::move(cells_);
  const MappedArray<Note> notes = std::move(notes_);
  allocate(capacity);
  size_ = 0;
  workers_.for_each((old_capacity + stretch - 1) / stretch, [&](std::size_t item, unsigned) {
    std::vector<Word> key(width_);
    std::size_t moved = 0;
    for (auto slot = item * stretch; slot < std::min(old_capacity, (item + 1) * stretch); ++slot) {
      if (!old.read(slot, key.data())) continue;
      const std::size_t to = table_.place<0>(key.data(), table_.home_of<0>(key.data())).first;
      cells_[to] = cells[slot];
      if (has_notes_) notes_[to] = notes[slot];
      ++moved;
    }
    size_ += moved;
  });
}

std::uint64_t Memo::states() const {
  if (ranked_) return cells_.size();
  std::vector<Word> key(width_);
  std::uint64_t count = 0;
  for (std::size_t slot = 0; slot < table_.capacity(); ++slot) {
    count += table_.read(slot, key.data()) ? 1 : 0;
  }
  return count;
}

}  // namespace stabcheck
