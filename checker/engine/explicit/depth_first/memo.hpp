// Two bytes for each state that a search meets, which all threads share. Where most states are met
// they lie in an array, by the state's rank, and otherwise beside a hash table of exact states.
#pragma once

#include "engine/explicit/sparse/state_table.hpp"
#include "engine/mapped_array.hpp"

namespace stabcheck {

class Memo {
 public:
  /// 0 until it is written.
  using Cell = std::uint16_t;
  /// Thrown by `hashed_cell`. Cells that were handed out are lost in `grow`, but not what they
  /// hold.
  struct Full {};

  /// What rounds need beside a cell. It is written first.
  using Note = std::uint64_t;

  Memo(const PackedSystem& packed, bool has_notes, bool ranked, Workers& workers);

  template <typename T>
  static T read(T* place) {
    return std::atomic_ref(*place).load(std::memory_order_acquire);
  }
  template <typename T>
  static void write(T* place, std::type_identity_t<T> value) {
    std::atomic_ref(*place).store(value, std::memory_order_release);
  }

  /// Only if it has notes.
  [[nodiscard]] Note* note_of(const Cell* cell) const { return &notes_[cell - &cells_[0]]; }

  /// Starts to fetch the cell of `key`, and returns it if it is in the array.
  [[nodiscard]] Cell* prefetch(const Word* key) const {
    if (!ranked_) {
      const std::size_t home = table_.home_of<0>(key);
      table_.prefetch<0>(home);
      __builtin_prefetch(&cells_[home]);
      return nullptr;
    }
    std::size_t rank = 0;
    const std::size_t* part = ranks_.data();
    for (Word bits = key[0]; bits != 0; bits >>= piece_bits, part += piece_size) {
      rank += part[bits % piece_size];
    }
    __builtin_prefetch(&cells_[rank]);
    return &cells_[rank];
  }

  /// The cell of a key for which `prefetch` has none. `added` is the calling thread's own count.
  Cell* hashed_cell(const Word* key, std::size_t& added) {
    if (size_.load(std::memory_order_relaxed) > table_.capacity() / 4 * 3) throw Full{};
    const auto [slot, is_new] = width_ == 1 ? table_.place<1>(key, table_.home_of<1>(key))
                                            : table_.place<0>(key, table_.home_of<0>(key));
    if (is_new && ++added % counted_together == 0) size_ += counted_together;
    return &cells_[slot];
  }

  /// While no thread searches.
  void grow();
  /// The states that have been met, or all if they are ranked.
  [[nodiscard]] std::uint64_t states() const;

 private:
  static constexpr unsigned piece_bits = 10;
  static constexpr std::size_t piece_size = std::size_t{1} << piece_bits;
  static constexpr std::size_t counted_together = 64;

  [[nodiscard]] std::size_t bytes_of_entry() const {
    return sizeof(Cell) + (has_notes_ ? sizeof(Note) : 0);
  }
  void allocate(std::size_t entries);

  std::size_t width_;
  bool has_notes_;
  bool ranked_;
  Workers& workers_;
  /// A rank is linear in the bits of a state. This has each piece's share, for each of its values.
  std::vector<std::size_t> ranks_;
  StateTable table_;
  /// By rank, or else by slot of the table.
  MappedArray<Cell> cells_{0};
  MappedArray<Note> notes_{0};
  alignas(64) std::atomic<std::size_t> size_ = 0;
};

}  // namespace stabcheck
