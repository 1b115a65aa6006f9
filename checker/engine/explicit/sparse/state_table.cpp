#include "engine/explicit/sparse/state_table.hpp"

namespace stabcheck {

std::optional<std::size_t> StateTable::slot_of(const Word* state) const {
  for (std::size_t slot = home_of<0>(state);; slot = slot + 1 == capacity_ ? 0 : slot + 1) {
    const Word* stored = slots_.data() + slot * words_;
    if (stored[0] == 0) return std::nullopt;
    if (stored[0] == (state[0] | present) && std::equal(state + 1, state + words_, stored + 1)) {
      return slot;
    }
  }
}

template <std::size_t Words>
void StateTable::take_from(const Word* slots, std::size_t count) {
  std::vector<Word> state(words_);
  for (const Word* stored = slots; count-- > 0; stored += width<Words>()) {
    if (stored[0] == 0) continue;
    std::copy_n(stored, width<Words>(), state.data());
    state[0] &= ~present;
    insert<Words>(state.data(), home_of<Words>(state.data()));
  }
}

void StateTable::grow(std::size_t capacity, Workers& workers) {
  // A state's place is in proportion to its hash, so both tables are walked in order.
  constexpr std::size_t stretch = std::size_t{1} << 18U;
  StateTable larger(words_, capacity);
  workers.for_each((capacity_ + stretch - 1) / stretch, [&](std::size_t item, unsigned) {
    const std::size_t first = item * stretch;
    const std::size_t count = std::min(stretch, capacity_ - first);
    if (words_ == 1) {
      larger.take_from<1>(slots_.data() + first, count);
    } else {
      larger.take_from<0>(slots_.data() + first * words_, count);
    }
    slots_.discard(first * words_, (first + count) * words_);
  });
  *this = std::move(larger);
}

}  // namespace stabcheck
