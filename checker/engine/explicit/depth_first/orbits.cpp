#include "engine/explicit/depth_first/orbits.hpp"

#include <array>
#include <bit>
#include <numeric>

namespace stabcheck {

Orbits::Orbits(const PackedSystem& packed, Symmetry symmetry)
    : packed_(packed), symmetry_(std::move(symmetry)), ending_(packed.system().digits.size()) {
  for (DigitId d = 0; d < ending_.size(); ++d) {
    if (!packed.system().digits[d].weights.empty()) weighted_.push_back(d);
  }
  for (const std::vector<Symmetry::Block>& blocks : symmetry_.classes) {
    for (std::size_t i = 1; i < blocks.size(); ++i) ending_[blocks[i].back()] = &blocks[i];
  }
}

Word Orbits::key_of(const Symmetry::Block& block, const Word* state) const {
  Word key = 0;
  for (const DigitId d : block) {
    const PackedSystem::Field& field = packed_.field(d);
    key = key * (field.mask + 1) + field.get(state);
  }
  return key;
}

void Orbits::represent(Word* state, Origin* origins) const {
  const System& system = packed_.system();
  if (origins != nullptr) std::iota(origins, origins + system.process_count(), 0);
  std::array<Word, 64> keys;
  std::array<std::uint8_t, 64> sources;
  for (const std::vector<Symmetry::Block>& blocks : symmetry_.classes) {
    // A step leaves the blocks nearly in order, which suits an insertion sort.
    std::size_t first_moved = blocks.size();
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const Word key = key_of(blocks[i], state);
      std::size_t at = i;
      for (; at > 0 && keys[at - 1] > key; --at) {
        keys[at] = keys[at - 1];
        sources[at] = sources[at - 1];
      }
      keys[at] = key;
      sources[at] = static_cast<std::uint8_t>(i);
      if (at != i) first_moved = std::min(first_moved, at);
    }
    for (std::size_t i = first_moved; i < blocks.size(); ++i) {
      if (origins != nullptr) {
        origins[system.digits[blocks[i][0]].owner] =
            static_cast<Origin>(system.digits[blocks[sources[i]][0]].owner);
      }
      for (auto d = blocks[i].rbegin(); d != blocks[i].rend(); ++d) {
        const PackedSystem::Field& field = packed_.field(*d);
        field.set(state, static_cast<std::uint32_t>(keys[i] & field.mask));
        keys[i] >>= std::bit_width(field.mask);
      }
    }
  }
}

Count Orbits::weight(const Word* state) const {
  Count weight(1);
  for (const DigitId d : weighted_) {
    weight = weight * packed_.system().digits[d].weight(packed_.field(d).get(state));
  }
  // Each run of equal blocks chooses its places among those of the blocks up to its end.
  for (const std::vector<Symmetry::Block>& blocks : symmetry_.classes) {
    __extension__ unsigned __int128 places = 1;
    for (std::size_t i = 0, run = 1; i < blocks.size(); ++i, ++run) {
      places = places * (i + 1) / run;
      if (i + 1 < blocks.size() && key_of(blocks[i + 1], state) == key_of(blocks[i], state))
        continue;
      weight = weight * Count(static_cast<std::uint64_t>(std::exchange(places, 1)));
      run = 0;
    }
  }
  return weight;
}

void Orbits::for_each(Diagram condition, const std::function<void(const Word*)>& visit) const {
  const Diagrams& diagrams = *packed_.system().diagrams;
  std::vector<Word> state(packed_.words());
  std::size_t tried = 0;
  const auto extend = [&](const auto& self, Diagram f, DigitId d) -> void {
    if (d == ending_.size()) return visit(state.data());
    if (++tried % 65536 == 0) diagrams.budget().poll();
    const Symmetry::Block* const block = ending_[d];
    for (std::uint32_t value = 0; value < diagrams.radix(d); ++value) {
      const Diagram rest = diagrams.child(f, d, value);
      if (rest == Diagram::Zero) continue;
      packed_.field(d).set(state.data(), value);
      if (block == nullptr || key_of(block[-1], state.data()) <= key_of(*block, state.data())) {
        self(self, rest, d + 1);
      }
    }
  };
  if (condition != Diagram::Zero) extend(extend, condition, 0);
}

}  // namespace stabcheck
