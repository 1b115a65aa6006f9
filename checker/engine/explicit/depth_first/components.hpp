// Gives each state its worst case, by Tarjan's search for strongly connected components.
//
// A component is complete only after all that it leads to, so its value follows from theirs: 0 if
// it is legal, and otherwise the most that a step out of it costs together with what follows. Each
// thread searches by itself and shares only the values of complete components. Two threads that
// meet in one component both work it out, and write the same value.
#pragma once

#include <bit>

#include "engine/explicit/depth_first/rounds.hpp"
#include "support/verdict.hpp"

namespace stabcheck {

/// Thrown at a component in which a fair run may stay illegal, or whose value is too large to hold.
struct NoProof {};

/// What all threads share.
struct ComponentGraph {
  /// A cell holds one more than its state's value, or this if there is no bound.
  static constexpr Memo::Cell unbounded = 0xffff;

  const StepRules& rules;
  const Orbits& orbits;
  Memo& memo;
  /// What must hold in legal states. If unset, no process may be enabled in them.
  std::optional<PackedSystem::Tree> predicate;
  Measure measure;

  [[nodiscard]] bool counts_rounds() const { return measure == Measure::Rounds; }
  [[nodiscard]] std::size_t width() const { return rules.packed().words(); }

  /// What a step adds to the measure. Rounds are counted apart.
  [[nodiscard]] unsigned cost(const Successors& steps, std::size_t step) const {
    if (counts_rounds()) return 0;
    const ProcessSet movers = steps.movers(step);
    return measure == Measure::Steps || (movers & (movers - 1)) == 0 ? 1 : std::popcount(movers);
  }
};

class alignas(64) ComponentSearch {
 public:
  /// `on_work` is as in DepthFirstSearch.
  ComponentSearch(const ComponentGraph& graph, std::function<void(std::uint64_t)> on_work);

  /// The cell of `key`, a representative, once it has been worked out.
  Memo::Cell solve(const Word* key);
  /// Where that cell is, until the memo grows.
  Memo::Cell* cell_of(const Word* key);

 private:
  struct Frame {
    Memo::Cell* cell;
    std::size_t first_step;
    std::size_t next_step;
    std::size_t end_step;
    ProcessSet enabled;
    std::uint32_t parent;
    std::uint32_t low;
    /// The frame before it in its bucket, if it has been put in one.
    std::optional<std::uint32_t> chained;
    bool violating;
  };
  static constexpr std::uint32_t no_frame = ~std::uint32_t{0};

  bool push(Memo::Cell* cell, std::uint32_t parent);
  void poll();
  [[nodiscard]] unsigned with_last_step(unsigned cell, ProcessSet enabled) const;
  void complete(std::uint32_t first);
  [[nodiscard]] Orbits::Origin* origins_of(std::size_t step);
  void tally_step(std::size_t step, Memo::Cell after);
  void write_rounds(Memo::Cell* cell, const RoundsLeft& left);
  void count_rounds(Memo::Cell* cell, ProcessSet enabled, std::size_t first_step,
                    std::size_t end_step);
  void count_rounds_within(std::uint32_t first);
  void reject_fair_cycle(ProcessSet served, bool has_exit) const;
  std::uint32_t& bucket_of(const Memo::Cell* cell);
  std::uint32_t frame_of(const Memo::Cell* cell);
  void remember(std::uint32_t frame);

  const ComponentGraph& graph_;
  const System& system_;
  /// The most that a step which may have been left out can add to the measure.
  unsigned most_at_once_;
  std::function<void(std::uint64_t)> on_work_;
  std::uint64_t work_ = 0;
  std::uint64_t next_poll_ = 0;
  std::size_t added_ = 0;
  std::vector<Word> key_;
  Successors steps_;
  std::vector<Memo::Cell*> targets_;  ///< By step.
  /// For rounds under a symmetry: by step, and then by process.
  std::vector<Orbits::Origin> origins_;
  RoundTally tally_;
  /// The states whose components are not complete, in the order in which they were met.
  std::vector<Frame> frames_;
  /// Finds a frame by its cell.
  std::vector<std::uint32_t> buckets_;
};

}  // namespace stabcheck
