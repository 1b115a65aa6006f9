#include "engine/explicit/dense/group_shifts.hpp"

#include <algorithm>

#include "engine/symbolic/group_moves.hpp"

namespace stabcheck {

const std::deque<GroupShifts::Group>* GroupShifts::of(const Steps& steps) {
  const Steps seen{steps.monitor, steps.marks};
  auto found = known_.find(seen);
  if (found == known_.end()) found = known_.emplace(seen, build(seen)).first;
  return found->second ? &*found->second : nullptr;
}

std::optional<std::deque<GroupShifts::Group>> GroupShifts::build(const Steps& steps) {
  constexpr double most_work = 2e7;
  const double states = eager_ ? most_work : approximate_state_count(system_);
  if (states < 50'000) return std::nullopt;
  if (!extended_) extended_.emplace(system_);
  const auto listed =
      list_group_moves(*extended_, steps, static_cast<std::uint64_t>(std::min(states, most_work)));
  if (!listed) return std::nullopt;
  // A table may look at a whole block for each value of the outer digits that its group reads.
  double entries = 0;
  for (const GroupMoves& group : *listed) {
    auto size = static_cast<double>(layout_.states_in_block());
    for (const DigitId d : system_.diagrams->support(group.step)) {
      size *= layout_.is_inner(d) ? 1 : system_.digits[d].radix;
    }
    entries += size;
  }
  if (entries > std::min(2 * states, 10 * most_work)) return std::nullopt;
  std::deque<Group> groups;
  for (const GroupMoves& group : *listed) {
    groups.push_back({group.movers, ProcessShifts(*extended_, layout_, group.step, workers_)});
  }
  return groups;
}

}  // namespace stabcheck
