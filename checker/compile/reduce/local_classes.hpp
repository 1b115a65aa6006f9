// Merges the private states of one process that nothing can tell apart.
//
// Two valuations of the private digits are in one class if, whatever the other digits hold, they
// give each predicate the same value and offer moves with the same public assignments and letters,
// leading to the same classes. That is a bisimulation which keeps who moves and who is enabled, so
// it preserves every property under every daemon and fairness, with all distances. Classes are
// found by refining a partition (Moore 1956), after setting aside digits that are dead.
#pragma once

#include <optional>

#include "compile/system.hpp"

namespace stabcheck {

struct LocalClasses {
  /// The digits replaced, ascending, so the counter is the first if it is among them.
  std::vector<DigitId> members;
  /// The digit that replaces them.
  Digit digit;
  /// For each class, the values of `members` in one of its states.
  std::vector<Digits> representatives;
  /// For each class, the process's step. Its effects assign the next class to `members[0]`, and
  /// nothing to the other members.
  std::vector<Diagram> steps;
};

/// `members` are digits of `process` that no other process's step depends on. Returns nothing if
/// they have too many live valuations to list, or if plainly nothing would change. Adds effects to
/// `system`.
std::optional<LocalClasses> merge_local_states(System& system, NodeId process,
                                               const std::vector<DigitId>& members);

/// An argument for Diagrams::restrict that gives `members` the `values`.
Digits fixing(const std::vector<DigitId>& members, const Digits& values);

}  // namespace stabcheck
