#include "engine/explicit/depth_first/rounds.hpp"

#include <algorithm>
#include <bit>

namespace stabcheck {
namespace {

ProcessSet before_representing(ProcessSet set, const Orbits::Origin* origins) {
  if (origins == nullptr) return set;
  ProcessSet before = 0;
  for_each_bit(set, [&](std::size_t process) { before |= ProcessSet{1} << origins[process]; });
  return before;
}

}  // namespace

unsigned RoundsLeft::when_waiting_for(ProcessSet waiting) const {
  const auto holds = [&](ProcessSet set) { return (waiting & ~set) == 0; };
  return cell == 1 || std::ranges::any_of(sets, holds) ? cell : cell - 1;
}

RoundTally::RoundTally(const System& system)
    : budget_(system.diagrams->budget()),
      processes_(system.process_count()),
      all_(~ProcessSet{0} >> (64 - processes_)) {}

void RoundTally::begin(ProcessSet enabled) {
  disabled_ = all_ & ~enabled;
  found_.cell = 0;
  found_.sets.clear();
  ends_round_ = false;
}

void RoundTally::add(const RoundsLeft& after, ProcessSet movers) {
  std::vector<ProcessSet>& sets = found_.sets;
  if (after.cell > found_.cell) sets.clear();
  found_.cell = after.cell;
  // A run that finishes has no more rounds to end.
  ends_round_ = after.cell == 1;
  for (std::size_t i = 0; i < after.sets.size() && !ends_round_; ++i) {
    const ProcessSet set = after.sets[i] | movers | disabled_;
    ends_round_ = set == all_;
    work_ += sets.size();
    if (std::ranges::any_of(sets, [&](ProcessSet known) { return (set & ~known) == 0; })) continue;
    std::erase_if(sets, [&](ProcessSet known) { return (known & ~set) == 0; });
    sets.push_back(set);
  }
}

const RoundsLeft& RoundTally::finish() {
  if (ends_round_) {
    ++found_.cell;
    found_.sets.assign(1, disabled_);
  }
  std::ranges::sort(found_.sets);
  return found_;
}

// A note that holds its sets has a bit set on either side of them. An address is even.
Memo::Note RoundTally::note_of(const RoundsLeft& left) {
  if (left.sets.size() * processes_ + 2 <= 64) {
    Memo::Note note = 1;
    for (const ProcessSet set : left.sets) note = note << processes_ | set;
    return note << 1U | 1U;
  }
  const auto [list, is_new] = long_lists_.insert(left.sets);
  if (is_new) {
    bytes_ += 96 + left.sets.size() * sizeof(ProcessSet);
    // There are other threads, and the states themselves.
    budget_.require(8.0 * static_cast<double>(bytes_), "the explicit engine, to count rounds,");
  }
  return std::bit_cast<std::uintptr_t>(&*list);
}

const RoundsLeft& RoundTally::read(Memo::Cell cell, Memo::Note note,
                                   const Orbits::Origin* origins) {
  read_.cell = cell;
  read_.sets.clear();
  if (cell == 1) return read_;
  if (note % 2 == 0) {
    read_.sets = *std::bit_cast<const std::vector<ProcessSet>*>(static_cast<std::uintptr_t>(note));
  } else {
    for (note >>= 1U; note > 1; note >>= processes_) read_.sets.push_back(note & all_);
  }
  for (ProcessSet& set : read_.sets) set = before_representing(set, origins);
  return read_;
}

}  // namespace stabcheck
