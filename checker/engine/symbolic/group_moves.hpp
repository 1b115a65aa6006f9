// The steps that cannot be taken in parts, as diagrams of their system, for an engine that has no
// forest. To it, each group of movers is then like one more process.
#pragma once

#include "compile/transitions.hpp"

namespace stabcheck {

struct GroupMoves {
  /// Ascending.
  std::vector<NodeId> movers;
  /// As one of System::steps. Its effects have no letters.
  Diagram step;
};

/// As `unserializable_steps`, and adds their effects to `system`. Nothing, too, if they take more
/// than `work` to find.
std::optional<std::vector<GroupMoves>> list_group_moves(System& system, const Steps& steps,
                                                        std::uint64_t work);

}  // namespace stabcheck
