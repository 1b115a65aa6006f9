// Extends a System with what it takes to count its moves or its rounds, so that every engine can
// count them with its ordinary operations. Digits, monitors and predicates keep their positions.
#pragma once

#include <array>

#include "compile/transitions.hpp"

namespace stabcheck {

/// Whether `process` loses messages, which takes a step but is nobody's move.
bool is_loss(const System& system, NodeId process);

/// The most losses that can follow one another. They happen only under the central daemon.
std::size_t most_losses_in_a_row(const System& system);

/// Adds a last monitor, whose state is the number of moves that it has seen, up to the most that
/// one step can have.
System counting_moves(System system);

/// A round is over once every process has moved or has been disabled. So each process gets a bit,
/// which it sets to the round's parity when it moves. While it is disabled it may set the bit in a
/// move that does nothing else. A round is over when all the bits have its parity, and the next
/// needs no resetting, since it has the other one.
///
/// Nothing forces a disabled process to set its bit at once, so a run may pass for fewer rounds
/// than it has, but never for more. The greatest number is therefore exact.
struct RoundCounter {
  System system;
  /// By parity: the steps of such a round, and where all the bits have it.
  std::array<Steps, 2> steps;
  std::array<Diagram, 2> complete{};
  /// By process: where it is disabled in the original system.
  std::vector<Diagram> disabled;
  /// The bits come after this many digits.
  DigitId original_digits = 0;
};

RoundCounter counting_rounds(const System& original);

/// `f`, a diagram of `source`, in the store of `target`, which has at least the same digits.
Diagram copy_diagram(const System& source, Diagram f, const System& target);

}  // namespace stabcheck
