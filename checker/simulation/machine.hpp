// The current configuration of a run, and its steps. It does what the interpreter does, but makes
// one move in place instead of listing them all, and always knows who is enabled. Every evaluation
// error is the interpreter's own.
#pragma once

#include "analysis/falsification/work.hpp"
#include "simulation/clock.hpp"
#include "simulation/index_sets.hpp"
#include "simulation/model.hpp"

namespace stabcheck::simulation {

using falsification::mix;
using falsification::Random;

/// Resolves what a process leaves open.
struct Chooser {
  enum class Habit { Random, First, Last };
  /// Among enabled rules, and among the values of an `any`.
  Habit rules = Habit::Random;
  Habit values = Habit::Random;
  Random dice{0};
  /// For `random`, which no habit can sway.
  Random coins{0};

  std::size_t among(std::size_t count, Habit habit) {
    if (count == 1 || habit == Habit::First) return 0;
    return habit == Habit::Last ? count - 1 : dice.below(count);
  }
};

/// As much of a Move as identifies it. Its stores are kept beside it.
struct Action {
  NodeId process = 0;
  std::optional<std::uint32_t> rule;
  std::optional<Access> read;
  std::uint32_t first_store = 0;
  std::uint32_t store_count = 0;

  /// As Move::assignments.
  [[nodiscard]] std::span<const Access> among(std::span<const Access> stores) const {
    return stores.subspan(first_store, store_count);
  }
};

class Machine {
 public:
  explicit Machine(const Model& model);

  void restart(const Configuration& start);

  /// Adds a move of `process` to the next step. It must be enabled, and not in the step yet.
  void add_move(NodeId process, Chooser& chooser);
  /// Puts the moves of the next step in the order of their processes.
  void sort_step();
  void take_step();

  /// How many processes would be enabled after that move alone. The next step must be empty.
  std::size_t enabled_after(NodeId process, Chooser chooser);

  /// Runs a handler on `memory`. Returns whether an assertion failed.
  bool handle(const Listener& listener, std::span<Value> memory, Value event);

  [[nodiscard]] const std::vector<Action>& step() const { return step_; }
  [[nodiscard]] const std::vector<Access>& stores() const { return stores_; }
  [[nodiscard]] const Circuit& circuit() const { return circuit_; }
  [[nodiscard]] const SparseSet& enabled() const { return enabled_; }
  /// Of the last step: whom it enabled or disabled, and which of Model::states it may have changed.
  [[nodiscard]] const std::vector<NodeId>& toggled() const { return toggled_; }
  [[nodiscard]] const std::vector<std::uint32_t>& changed_states() const { return changed_states_; }

  [[nodiscard]] const Clock& clock() const { return clock_; }
  [[nodiscard]] Clock clock_after_step() const {
    // Channels need the central daemon, so the loss of a message has its step to itself.
    const bool is_loss = step_.size() == 1 && model_.processes[step_.front().process].is_loss;
    return {clock_.steps + 1, clock_.moves + (is_loss ? 0 : step_.size()), whole_rounds() + 1};
  }
  [[nodiscard]] std::uint64_t whole_rounds() const {
    return clock_.rounds - (owing_.empty() ? 0 : 1);
  }
  [[nodiscard]] std::uint64_t hash() const { return hash_; }
  /// Whether the daemon could repeat the steps since `position` for ever: they are fair, and drew
  /// no coin. The configuration must be the one of that position.
  [[nodiscard]] bool can_repeat_from(std::uint64_t position) const;

 private:
  struct ProcessState {
    std::uint32_t true_guards = 0;
    /// The positions after its last move, and after the last step that enabled or disabled it.
    std::uint64_t moved = 0;
    std::uint64_t toggled = 0;
  };

  std::uint32_t choose_rule(NodeId process, Chooser& chooser) const;
  /// Returns false on an evaluation error.
  bool execute(Action& action, std::uint32_t address, Chooser& chooser);
  [[nodiscard]] std::optional<std::uint32_t> first_of(Branches branches) const;
  std::optional<Value> choose(Branches options, Chooser& chooser);
  [[nodiscard]] bool fits(Value value, const Operation& store,
                          const std::vector<Variable>& variables, VariableId target) const;
  [[noreturn]] void fail(NodeId process);
  [[noreturn]] void fail(Observer observer, Address address, std::span<const Value> memory,
                         Value event) const;
  void update_guards(std::span<const std::uint32_t> alerts);

  const Model& model_;
  Circuit circuit_;
  std::vector<ProcessState> processes_;
  std::vector<std::uint8_t> guards_;  ///< By rule.
  SparseSet enabled_;
  SparseSet owing_;  ///< Those whom the round under way waits for.
  std::vector<Action> step_;
  std::vector<Access> stores_;
  std::vector<Draw> options_;
  std::vector<NodeId> toggled_;
  std::vector<std::uint32_t> changed_states_;
  Clock clock_;
  std::uint64_t hash_ = 0;
  std::uint64_t last_draw_ = 0;  ///< The position after the last step that drew a coin.
  /// The process that last made a loop unfair, which is likely to do so again.
  mutable NodeId starved_ = 0;
};

}  // namespace stabcheck::simulation
