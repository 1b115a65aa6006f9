// One packed state for each orbit of a Symmetry: that in which each class's blocks ascend.
#pragma once

#include "compile/reduce/symmetry.hpp"
#include "engine/explicit/sparse/packed_system.hpp"

namespace stabcheck {

class Orbits {
 public:
  Orbits(const PackedSystem& packed, Symmetry symmetry);

  /// Whether each state is an orbit of its own.
  [[nodiscard]] bool trivial() const { return symmetry_.classes.empty(); }
  /// Whether every orbit stands for System::dropped configurations.
  [[nodiscard]] bool unweighted() const { return trivial() && weighted_.empty(); }

  /// By process of a representative: the process whose values it has taken.
  using Origin = std::uint8_t;

  /// Turns `state` into the one that stands for its orbit. Sets `origins`, unless it is null.
  void represent(Word* state, Origin* origins = nullptr) const;
  /// How many times System::dropped configurations the orbit of a representative has.
  [[nodiscard]] Count weight(const Word* state) const;
  /// Visits the representatives in which `condition` holds, in a fixed order.
  void for_each(Diagram condition, const std::function<void(const Word*)>& visit) const;

 private:
  [[nodiscard]] Word key_of(const Symmetry::Block& block, const Word* state) const;

  const PackedSystem& packed_;
  Symmetry symmetry_;
  std::vector<DigitId> weighted_;
  /// By digit: the block that ends with it, if that follows another in its class.
  std::vector<const Symmetry::Block*> ending_;
};

}  // namespace stabcheck
