// The steps from one packed state, less the simultaneous ones that can be taken in parts.
//
// A move *relies* on another process if a change of that process alone could close it. Movers on
// which the others do not rely can go first, with the same result. So a step with several movers
// is needed only if each of them leads to each other one along reliance.
#pragma once

#include "engine/explicit/bitmap/bitmap.hpp"
#include "engine/explicit/sparse/packed_system.hpp"

namespace stabcheck {

/// A bit for each process.
using ProcessSet = std::uint64_t;

/// What all threads share.
class StepRules {
 public:
  /// The system has at most 64 processes, and no monitor.
  explicit StepRules(const System& system);

  [[nodiscard]] PackedSystem& packed() { return packed_; }
  [[nodiscard]] const PackedSystem& packed() const { return packed_; }

  /// The most of `enabled` that the daemon can move in one step, if it chooses how many.
  [[nodiscard]] ProcessSet largest_step(ProcessSet enabled) const;

 private:
  friend class Successors;
  struct Reliance {
    ProcessSet on;
    PackedSystem::Tree where;
  };

  void find_reliance(NodeId process, const std::vector<ProcessSet>& writers);

  PackedSystem packed_;
  /// By process: those that it cannot move with, and the others that write what it reads.
  std::vector<ProcessSet> excluded_;
  std::vector<ProcessSet> read_;
  /// By process: the bits of a state's first word that its moves depend on.
  std::vector<Word> view_;
  /// By process and effect. Empty for a process whose moves are taken to rely on all that it reads.
  std::vector<std::vector<std::vector<Reliance>>> reliance_;
};

/// A stack of steps, for one thread.
class Successors {
 public:
  static constexpr unsigned most_view_bits = 15;

  /// Work is counted only between states. So with a quota, one with very many steps throws
  /// QuotaSpent.
  Successors(const StepRules& rules, bool has_quota);

  /// Adds the steps from `state`, which must not lie in the stack. Returns who is enabled.
  ProcessSet add_steps_from(const Word* state);

  [[nodiscard]] std::size_t size() const { return size_; }
  void shrink_to(std::size_t size) { size_ = size; }
  [[nodiscard]] ProcessSet movers(std::size_t step) const { return records_[step * stride_]; }
  [[nodiscard]] Word* state(std::size_t step) { return &records_[step * stride_ + 1]; }

 private:
  struct Open {
    /// The bits of the first word that it keeps, and those that it sets.
    Word kept = 0;
    Word set = 0;
    ProcessSet relies_on = 0;
    const PackedSystem::Action* action = nullptr;
  };
  /// The moves of a process wherever it sees `key`: a stretch of `open_`.
  struct View {
    Word key = ~Word{0};
    ProcessSet relies_on = 0;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };
  /// A step being put together. `undecided` may still join it.
  struct Group {
    ProcessSet movers;
    ProcessSet relied_on;
    ProcessSet undecided;
  };

  const View& view_of(NodeId process, const Word* state);
  void look_up(View& view, NodeId process, const Word* state);
  [[nodiscard]] std::span<const Open> moves_of(NodeId process) const {
    return {&open_[seen_[process]->first], seen_[process]->count};
  }
  void make_room(std::size_t steps);
  void add_step(ProcessSet movers, std::size_t count);
  void extend(Group group, std::size_t count);
  void move_all(ProcessSet movers, ProcessSet left, std::size_t count);

  const StepRules& rules_;
  std::size_t most_steps_;
  const PackedSystem& packed_;
  DaemonTraits daemon_;
  /// Whether a state is one word, and a move does no more than `kept` and `set` say.
  bool plain_;
  std::size_t stride_;
  std::vector<Word> records_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;

  /// Walking down a diagram is slow, as its branches cannot be predicted. So each process has a
  /// direct-mapped cache of 2 ^ `view_bits_` views.
  unsigned view_bits_ = 1;
  std::vector<View> views_;
  std::vector<Open> open_;

  const Word* from_ = nullptr;
  std::size_t first_step_ = 0;
  std::vector<const View*> seen_;  ///< By process.
  std::vector<const Open*> chosen_;
};

}  // namespace stabcheck
