// The few neighbours that a walk concentrates on. Most failures need no more, and show sooner if
// the other processes keep still, or only do what fairness demands.
#pragma once

#include "analysis/falsification/walk.hpp"

namespace stabcheck::falsification {

struct Focus {
  /// A few processes, or all, by distance from a random centre.
  std::vector<NodeId> members;
  std::vector<bool> is_member;  ///< By process.
  /// The rest, but for those that only lose messages.
  std::vector<NodeId> others;
  /// Those of the rest that are next to a member.
  std::vector<NodeId> border;
};

/// `for_observers` favours a single link, which is what most observers watch.
Focus draw_focus(const Program& program, bool for_observers, Random& random);

/// A value for the counter of `process`. Pausing matters only before an access that another member
/// can tell apart, so it is one of those if there is any.
std::uint32_t draw_pause(const Program& program, const Focus& focus, NodeId process,
                         Random& random);

/// The initial configuration, with the members of `focus` corrupted in what concerns each other.
Configuration corrupted_within(const Program& program, const Focus& focus, Random& random);

}  // namespace stabcheck::falsification
