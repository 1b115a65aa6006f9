// The daemons that drive a walk. A uniformly random daemon is a poor adversary: it keeps processes
// at one speed, and under it most faulty protocols converge. So each walk draws a daemon of its own
// from a seed, which settles who may move, in what order, how far, and who moves together.
#pragma once

#include "analysis/falsification/focus.hpp"
#include "analysis/falsification/walk.hpp"

namespace stabcheck::falsification {

enum class DaemonKind {
  /// Turns in random order and of random length, with some processes much slower than the rest.
  Random,
  /// The same turns again and again, each up to a fixed place in the code. The run is then
  /// deterministic, so it ends in a loop.
  Periodic,
  /// The move that comes nearest to violating the predicate, or stays farthest from the goal.
  Directed,
};

struct WalkPlan {
  DaemonKind daemon = DaemonKind::Random;
  std::uint64_t seed = 0;
  /// The walk's length, as a multiple of the least that is worth trying.
  std::size_t scale = 1;
  /// How often to look for an escape, if the walk ends in a loop that violates nothing.
  std::size_t escapes = 1;
  /// Keeps a walk within about 10 MB.
  std::size_t most_moves = 200'000;
};

/// Whether DaemonKind::Directed has something to steer by, and may be used.
bool can_steer(const Walk& walk);

/// Extends `walk` until it is over, repeats itself, or has the length that `plan` allows.
void drive(Walk& walk, const Focus& focus, const WalkPlan& plan);

}  // namespace stabcheck::falsification
