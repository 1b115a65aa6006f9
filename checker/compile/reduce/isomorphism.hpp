// Checks whether a renaming of processes, digits and values turns one system into another, or into
// itself. The diagrams are compared whole, so whatever the protocol makes of an identifier or of
// the order of its neighbours is taken into account.
#pragma once

#include <unordered_map>

#include "compile/system.hpp"

namespace stabcheck {

/// Each part is a bijection.
struct Renaming {
  std::vector<NodeId> processes;
  std::vector<DigitId> digits;
  /// By digit, before it is renamed. An empty table, or none, keeps the values.
  std::vector<Digits> values;
};

class Isomorphism {
 public:
  /// The systems have no monitors, chances or permutations. All three must outlive this.
  Isomorphism(const System& source, const System& target, const Renaming& renaming);

  /// Whether the digits have the same sizes and weights. The rest may be asked only if so.
  [[nodiscard]] bool keeps_digits() const;
  /// Whether a condition of the source becomes this one of the target.
  bool maps(Diagram condition, Diagram image) { return renamed(condition) == image; }
  bool keeps_predicates();
  bool keeps_steps_of(NodeId process);

 private:
  [[nodiscard]] std::uint32_t value_of(DigitId digit, std::uint32_t value) const;
  /// A diagram of the source, as one of the target. Its leaves keep their numbers.
  Diagram renamed(Diagram f);

  const System& source_;
  const System& target_;
  const Renaming& renaming_;
  /// Within one store, what tests only digits from this one on stays as it is.
  DigitId first_kept_ = Diagrams::no_digit;
  std::unordered_map<Diagram, Diagram> renamed_;
};

}  // namespace stabcheck
