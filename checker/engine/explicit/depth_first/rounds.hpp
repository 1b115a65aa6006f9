// Counts rounds on the states themselves, with no copy of a state for each set of processes that a
// round may still wait for.
//
// The fewer processes a round waits for, the sooner it ends, and the more rounds can follow. But
// the best that can happen is that it ends at once. So from a state, the rounds left are either
// those of a fresh round there or one more, and it is one more just if the processes waited for lie
// within one of a few sets. A state's cell holds that greater number, and its note the sets.
#pragma once

#include <set>

#include "engine/explicit/depth_first/memo.hpp"
#include "engine/explicit/depth_first/orbits.hpp"
#include "engine/explicit/depth_first/successors.hpp"

namespace stabcheck {

struct RoundsLeft {
  /// 0 while nothing is known, and 1 in a legal state.
  unsigned cell = 0;
  /// None holds another, and each holds the processes that are disabled.
  std::vector<ProcessSet> sets;

  friend bool operator==(const RoundsLeft&, const RoundsLeft&) = default;

  /// With the round under way, which waits for those of `waiting` that are enabled.
  [[nodiscard]] unsigned when_waiting_for(ProcessSet waiting) const;
};

/// Works out one state after another, on one thread. It must outlive the notes that it makes.
class RoundTally {
 public:
  explicit RoundTally(const System& system);

  /// Turns to an illegal state.
  void begin(ProcessSet enabled);
  /// Whether a step to a state with this cell could still matter.
  [[nodiscard]] bool needs(unsigned cell) const {
    return cell > found_.cell || (cell == found_.cell && cell > 0 && !ends_round_);
  }
  /// Takes in such a step.
  void add(const RoundsLeft& after, ProcessSet movers);
  /// What all the steps come to, with the sets ascending.
  const RoundsLeft& finish();

  Memo::Note note_of(const RoundsLeft& left);
  /// Of a state whose representative has this cell and note. `origins` is null if it is that one.
  /// The result lasts until the next call.
  const RoundsLeft& read(Memo::Cell cell, Memo::Note note, const Orbits::Origin* origins);

  /// The sets compared since the last call.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

 private:
  const Budget& budget_;
  unsigned processes_;
  ProcessSet all_;
  ProcessSet disabled_ = 0;
  RoundsLeft found_;
  /// Whether a fresh round can end with as many rounds to follow as any step leaves.
  bool ends_round_ = false;
  RoundsLeft read_;
  /// Those that do not fit in a note, which then points to them.
  std::set<std::vector<ProcessSet>> long_lists_;
  std::size_t bytes_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace stabcheck
