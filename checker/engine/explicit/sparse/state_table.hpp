// The set of visited states: open addressing over exact packed states, with no fingerprints.
//
// A state of one word goes in with one compare-and-swap, so the table is lock-free. A wider one
// claims its slot with its first word and a busy bit, and only a thread looking for a state with
// the same first word waits for the rest (after Laarman, van de Pol and Weber 2010).
#pragma once

#include <atomic>

#include "engine/explicit/sparse/packed_system.hpp"
#include "engine/workers.hpp"
#include "platform/mapped_buffer.hpp"

namespace stabcheck {

class StateTable {
 public:
  StateTable(std::size_t words, std::size_t capacity)
      : words_(words), capacity_(capacity), slots_(words * capacity) {}

  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] std::size_t bytes() const { return capacity_ * words_ * sizeof(Word); }

  /// Where the search for `state` starts. `Words` is the width of a state, or 0 for any.
  template <std::size_t Words>
  [[nodiscard]] std::size_t home_of(const Word* state) const {
    Word hash = 0;
    for (std::size_t w = 0; w < width<Words>(); ++w) {
      hash = (hash ^ state[w]) * 0x9e3779b97f4a7c15ULL;
      hash ^= hash >> 32U;
    }
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::size_t>((Wide{hash * 0xd6e8feb86659fd93ULL} * capacity_) >> 64U);
  }

  template <std::size_t Words>
  void prefetch(std::size_t slot) const {
    __builtin_prefetch(slots_.data() + slot * width<Words>());
  }

  /// Returns whether the state is new. Thread-safe. The table must have a free slot.
  template <std::size_t Words>
  bool insert(const Word* state, std::size_t home) {
    return place<Words>(state, home).second;
  }

  /// The same, after the state's slot.
  template <std::size_t Words>
  std::pair<std::size_t, bool> place(const Word* state, std::size_t home) {
    const std::size_t words = width<Words>();
    const Word head = state[0] | present;
    for (std::size_t slot = home;; slot = slot + 1 == capacity_ ? 0 : slot + 1) {
      Word* stored = slots_.data() + slot * words;
      const std::atomic_ref first(stored[0]);
      Word seen = first.load(std::memory_order_acquire);
      if (seen == 0 && first.compare_exchange_strong(seen, words == 1 ? head : head | busy)) {
        if (words == 1) return {slot, true};
        std::copy(state + 1, state + words, stored + 1);
        first.store(head, std::memory_order_release);
        return {slot, true};
      }
      if ((seen & ~busy) != head) continue;
      if (words == 1) return {slot, false};
      while (seen != head) seen = first.load(std::memory_order_acquire);
      // The predicate keeps this from becoming a call to memcmp.
      if (std::equal(state + 1, state + words, stored + 1, std::equal_to())) return {slot, false};
    }
  }

  /// Copies out the state in `slot`, if there is one, while no thread inserts.
  bool read(std::size_t slot, Word* state) const {
    const Word* stored = slots_.data() + slot * words_;
    if (stored[0] == 0) return false;
    std::copy_n(stored, words_, state);
    state[0] &= ~present;
    return true;
  }

  /// The slot of a state, if it is in the table, while no thread inserts.
  [[nodiscard]] std::optional<std::size_t> slot_of(const Word* state) const;

  /// Moves to a larger table, giving back the old one's memory as it goes.
  void grow(std::size_t capacity, Workers& workers);

 private:
  static constexpr Word present = Word{1} << 63U;
  static constexpr Word busy = Word{1} << 62U;

  template <std::size_t Words>
  [[nodiscard]] std::size_t width() const {
    return Words != 0 ? Words : words_;
  }

  template <std::size_t Words>
  void take_from(const Word* slots, std::size_t count);

  std::size_t words_;
  std::size_t capacity_;
  MappedBuffer slots_;
};

}  // namespace stabcheck
