#include "engine/explicit/dense/group_shifts.hpp"

#include <algorithm>

namespace stabcheck {

const std::deque<GroupShifts::Group>* GroupShifts::of(const Steps& steps) {
  const Steps seen{steps.monitor, steps.marks};
  auto found = known_.find(seen);
  if (found == known_.end()) found = known_.emplace(seen, build(seen)).first;
  return found->second ? &*found->second : nullptr;
}

std::optional<std::vector<GroupMoves>> affordable_groups(System& system, const Layout& layout,
                                                         const Steps& steps, bool eager) {
  constexpr double most_work = 2e7;
  const double states = eager ? most_work : approximate_state_count(system);
  auto listed =
      list_group_moves(system, steps, static_cast<std::uint64_t>(std::min(states, most_work)));
  if (!listed) return std::nullopt;
  // A table may look at a whole block for each value of the outer digits that its group reads.
  double entries = 0;
  for (const GroupMoves& group : *listed) {
    auto size = static_cast<double>(layout.states_in_block());
    for (const DigitId d : system.diagrams->support(group.step)) {
      size *= layout.is_inner(d) ? 1 : system.digits[d].radix;
    }
    entries += size;
  }
  if (entries > std::min(2 * states, 10 * most_work)) return std::nullopt;
  return listed;
}

std::optional<std::deque<GroupShifts::Group>> GroupShifts::build(const Steps& steps) {
  const auto listed = affordable_groups(extended_, layout_, steps, eager_);
  if (!listed) return std::nullopt;
  std::deque<Group> groups;
  for (const GroupMoves& group : *listed) {
    groups.push_back({group.movers, ProcessShifts(extended_, layout_, group.step, workers_)});
  }
  return groups;
}

}  // namespace stabcheck
