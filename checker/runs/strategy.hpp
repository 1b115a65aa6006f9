// A strategy is how a daemon picks the movers of each step. The random daemons and round robin are
// the simplest strategies, and the adversary searches among all of them.
#pragma once

#include <map>

#include "runs/machine.hpp"

namespace stabcheck::runs {

struct Strategy {
  /// Who moves: one process, each enabled one with probability 1/2, or all. Under the locally
  /// central daemon they are taken in a random order, and one that has a neighbour taken stays.
  enum class Movers { One, Half, All };
  /// Which one: any, the first of `sequence` that is enabled, or the next after the last mover.
  enum class Order { Random, Priority, Cyclic };

  Movers movers = Movers::One;
  Order order = Order::Random;
  /// Every process once. Empty for ascending order.
  std::vector<NodeId> sequence;
  /// The place in `sequence` at which Order::Cyclic begins.
  std::size_t first_turn = 0;
  /// Whether `sequence` passes over the loss of a message while anything else is enabled.
  bool spares_messages = false;
  /// So many processes are tried, and the move that leaves the most processes enabled is made.
  unsigned candidates = 1;
  Chooser::Policy rules = Chooser::Policy::Random;
  Chooser::Policy values = Chooser::Policy::Random;
  /// At each of these positions the random daemon takes one step, and the daemon's choices get a
  /// new seed.
  std::map<std::uint64_t, std::uint64_t> random_steps;
  /// Whether the random daemon must step in now and then, to keep the run fair.
  bool is_adversarial = false;
};

/// The strategy that makes the choices of `daemon` at random.
Strategy random_strategy(Daemon daemon);

/// The daemon that follows a strategy on a machine.
class StrategyDaemon {
 public:
  explicit StrategyDaemon(Machine& machine);

  /// After the machine restarts. `strategy` must outlive the run.
  void restart(const Strategy& strategy, std::uint64_t daemon_seed, std::uint64_t coin_seed);

  /// Adds the moves of the next step to the machine. `may_starve` says that an adversarial strategy
  /// may ignore a process for ever.
  void plan_step(bool may_starve);

 private:
  void follow(const Strategy& strategy);
  void add_one(const Strategy& strategy);
  void add_several(Strategy::Movers movers);
  void add_unless_excluded(NodeId process);
  void update_rank(NodeId process);
  [[nodiscard]] NodeId process_at(std::size_t rank) const;

  const FlatProgram& flat_;
  Machine& machine_;
  /// The random daemon's own, which is fair with probability 1.
  const Strategy fair_;
  const bool separates_neighbours_;
  const Strategy* strategy_ = &fair_;
  bool is_fair_itself_ = true;
  Chooser chooser_;
  std::map<std::uint64_t, std::uint64_t>::const_iterator next_random_step_;
  std::vector<std::uint32_t> ranks_;  ///< By process: its place in the sequence.
  OrderedSet enabled_ranks_;
  std::size_t next_rank_ = 0;
  std::vector<NodeId> reordered_;
  SparseSet excluded_;
};

}  // namespace stabcheck::runs
