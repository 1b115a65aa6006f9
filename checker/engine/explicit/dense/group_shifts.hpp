// Where steps may be taken in parts, few groups of movers are left that must move together. Each
// then gets masked shifts of its own, and a daemon that chooses how many to move runs through the
// same vector loops as the central one.
#pragma once

#include <deque>

#include "engine/explicit/dense/masked_shifts.hpp"
#include "engine/symbolic/group_moves.hpp"

namespace stabcheck {

/// As `list_group_moves`, unless their tables would cost more than they save. With `eager`, a small
/// system is granted as much as a large one.
std::optional<std::vector<GroupMoves>> affordable_groups(System& system, const Layout& layout,
                                                         const Steps& steps, bool eager);

class GroupShifts {
 public:
  struct Group {
    /// Ascending.
    std::vector<NodeId> movers;
    ProcessShifts shifts;
  };

  GroupShifts(System system, Layout layout, bool eager, Workers& workers)
      : extended_(std::move(system)),
        layout_(std::move(layout)),
        eager_(eager),
        workers_(workers) {}

  /// Null unless they are affordable. Of `steps`, the monitor and marks count.
  const std::deque<Group>* of(const Steps& steps);

  /// The system, with the effects of all the groups so far.
  [[nodiscard]] const System& extended() const { return extended_; }

 private:
  std::optional<std::deque<Group>> build(const Steps& steps);

  System extended_;
  Layout layout_;
  bool eager_;
  Workers& workers_;
  std::map<Steps, std::optional<std::deque<Group>>> known_;
};

}  // namespace stabcheck
