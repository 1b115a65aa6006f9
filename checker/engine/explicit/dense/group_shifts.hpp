// Where steps may be taken in parts, few groups of movers are left that must move together. Each
// then gets masked shifts of its own, and a daemon that chooses how many to move runs through the
// same vector loops as the central one.
#pragma once

#include <deque>

#include "engine/explicit/dense/masked_shifts.hpp"

namespace stabcheck {

class GroupShifts {
 public:
  struct Group {
    /// Ascending.
    std::vector<NodeId> movers;
    ProcessShifts shifts;
  };

  /// `system` must outlive this. With `eager`, small systems get tables too.
  GroupShifts(const System& system, Layout layout, bool eager, Workers& workers)
      : system_(system), layout_(std::move(layout)), eager_(eager), workers_(workers) {}

  /// Null if they are too many, or their tables would cost more than they save. Of `steps`, the
  /// monitor and marks count.
  const std::deque<Group>* of(const Steps& steps);

  /// The system, with the effects of all the groups so far.
  [[nodiscard]] const System& extended() const { return extended_ ? *extended_ : system_; }

 private:
  std::optional<std::deque<Group>> build(const Steps& steps);

  const System& system_;
  Layout layout_;
  bool eager_;
  Workers& workers_;
  std::optional<System> extended_;
  std::map<Steps, std::optional<std::deque<Group>>> known_;
};

}  // namespace stabcheck
