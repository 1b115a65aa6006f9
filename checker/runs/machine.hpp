// The current configuration of a run, and its steps. It does what the interpreter does, but makes
// one move in place instead of listing them all, and always knows who is enabled. Every evaluation
// error is the interpreter's own.
#pragma once

#include "runs/clock.hpp"
#include "runs/flat_program.hpp"
#include "runs/index_sets.hpp"
#include "runs/random.hpp"

namespace stabcheck::runs {

/// Makes the choices within a move: which enabled rule fires, and the value of an `any` or a
/// `random`.
struct Chooser {
  enum class Policy { Random, First, Last, ByDigits };
  /// Among enabled rules, and among the values of an `any`.
  Policy rules = Policy::Random;
  Policy values = Policy::Random;
  /// For Policy::Random.
  Random choices{0};
  /// For `random`, which no policy but ByDigits can sway.
  Random coins{0};
  /// ByDigits reads this as a number in mixed radix, and takes its lowest digit for each choice.
  std::uint32_t digits = 0;
  /// The product of those radices. Trying all digits below its greatest value gives every move.
  std::uint32_t ways = 1;

  std::size_t among(std::size_t count, Policy policy) {
    if (count == 1) return 0;
    switch (policy) {
      case Policy::Random: return choices.below(count);
      case Policy::First: return 0;
      case Policy::Last: return count - 1;
      case Policy::ByDigits: break;
    }
    const auto radix = static_cast<std::uint32_t>(count);
    ways *= radix;
    return std::exchange(digits, digits / radix) % radix;
  }

  static Chooser by_digits(std::uint32_t digits) {
    return {.rules = Policy::ByDigits, .values = Policy::ByDigits, .digits = digits};
  }
};

/// As much of a Move as identifies it. Its assignments are a range of a vector that moves share.
struct CompactMove {
  NodeId process = 0;
  std::optional<std::uint32_t> rule;
  std::optional<Access> read;
  std::uint32_t first_store = 0;
  std::uint32_t store_count = 0;

  /// As Move::assignments.
  [[nodiscard]] std::span<const Access> assignments(std::span<const Access> stores) const {
    return stores.subspan(first_store, store_count);
  }
};

/// A configuration's hash is an exclusive or over its variables (Zobrist hashing). This is what one
/// assignment does to it.
constexpr std::uint64_t change_of_hash(VariableId variable, Value from, Value to) {
  return mix(variable, static_cast<std::uint64_t>(from)) ^
         mix(variable, static_cast<std::uint64_t>(to));
}

/// The interpreter's own form of a move that was made from `before`.
Move interpreted(const Program& program, const Configuration& before, const CompactMove& action,
                 std::span<const Access> stores);

class Machine {
 public:
  explicit Machine(const FlatProgram& flat);

  void restart(const Configuration& start);

  /// Adds a move of `process` to the next step. It must be enabled, and not in the step yet.
  void add_move(NodeId process, Chooser& chooser) {
    add_move(process, choose_rule(process, chooser), chooser);
  }
  /// The same in two calls. For a process with a program counter, its value stands for the rule.
  std::uint32_t choose_rule(NodeId process, Chooser& chooser) const;
  void add_move(NodeId process, std::uint32_t rule, Chooser& chooser);
  /// Whether `choose_rule` could return `rule`.
  [[nodiscard]] bool can_choose(NodeId process, std::uint32_t rule) const;
  /// Takes back the last `add_move`.
  void undo_move();
  /// Puts the moves of the next step in the order of their processes.
  void sort_step();
  void take_step();

  /// How many processes would be enabled after that move alone. The next step must be empty.
  std::size_t enabled_after(NodeId process, Chooser chooser);

  /// Calls `visit(listener, process, value)` for each event of the next step that the property
  /// listens to. The reads come first, as observers see them.
  template <typename Visit>
  void for_each_event(Visit visit) const;

  /// The next step as the interpreter has it, which is slow to find. It must be sorted.
  [[nodiscard]] Step interpreted_step() const;

  /// Runs a handler on `memory`. Returns whether an assertion failed.
  bool handle(const Listener& listener, std::span<Value> memory, Value event);

  [[nodiscard]] const FlatProgram& flat() const { return flat_; }
  [[nodiscard]] const std::vector<CompactMove>& step() const { return step_; }
  [[nodiscard]] const std::vector<Access>& stores() const { return stores_; }
  [[nodiscard]] const Circuit& circuit() const { return circuit_; }
  [[nodiscard]] const SparseSet& enabled() const { return enabled_; }
  /// The position from which an enabled `process` has been enabled without moving.
  [[nodiscard]] std::uint64_t waiting_since(NodeId process) const {
    return std::max(processes_[process].moved, processes_[process].toggled);
  }
  /// The program counter of `process`, or 0 in the state model.
  [[nodiscard]] std::uint32_t counter(NodeId process) const {
    const std::optional<VariableId>& variable = flat_.processes[process].counter;
    return variable ? static_cast<std::uint32_t>(circuit_.variable(*variable)) : 0;
  }
  /// Of the last step: whom it enabled or disabled, and which of FlatProgram::states it may have
  /// changed.
  [[nodiscard]] const std::vector<NodeId>& toggled() const { return toggled_; }
  [[nodiscard]] const std::vector<std::uint32_t>& changed_states() const { return changed_states_; }

  [[nodiscard]] const Clock& clock() const { return clock_; }
  [[nodiscard]] Clock clock_after_step() const {
    // Channels need the central daemon, so the loss of a message has its step to itself.
    const bool is_loss = step_.size() == 1 && flat_.processes[step_.front().process].is_loss;
    return {clock_.steps + 1, clock_.moves + (is_loss ? 0 : step_.size()), whole_rounds() + 1};
  }
  [[nodiscard]] std::uint64_t whole_rounds() const {
    return clock_.rounds - (awaited_.empty() ? 0 : 1);
  }
  /// Of the configuration. It is 0 at every start, so it compares only within a run.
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

  /// Whether a loop of the steps since `position` gives `process` the moves that it is owed.
  [[nodiscard]] bool is_fair_to(NodeId process, std::uint64_t position) const;
  /// Returns false on an evaluation error.
  bool execute(CompactMove& action, std::uint32_t address, Chooser& chooser);
  [[nodiscard]] std::optional<std::uint32_t> first_of(Alternatives alternatives) const;
  std::optional<Value> choose(Alternatives options, Chooser& chooser);
  [[nodiscard]] bool fits(Value value, const Operation& store,
                          const std::vector<Variable>& variables, VariableId target) const;
  [[noreturn]] void fail(NodeId process);
  [[noreturn]] void fail(Observer observer, Address address, std::span<const Value> memory,
                         Value event) const;
  void update_guards(std::span<const std::uint32_t> alerts);

  const FlatProgram& flat_;
  Circuit circuit_;
  std::vector<ProcessState> processes_;
  std::vector<std::uint8_t> guards_;  ///< By rule.
  SparseSet enabled_;
  SparseSet awaited_;  ///< The processes that the round under way waits for.
  std::vector<CompactMove> step_;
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

template <typename Visit>
void Machine::for_each_event(Visit visit) const {
  for (const bool reads : {true, false}) {
    for (const CompactMove& action : step_) {
      if (action.read.has_value() != reads) continue;
      for (const Listener& listener : flat_.listeners[action.process]) {
        if (listener.event == Trigger::Kind::Reads) {
          if (reads && action.read->variable == listener.subject) {
            visit(listener, action.process, action.read->value);
          }
        } else if (listener.event == Trigger::Kind::Writes) {
          for (const Access& store : action.assignments(stores_)) {
            if (store.variable == listener.subject) visit(listener, action.process, store.value);
          }
        } else if (listener.event == Trigger::Kind::Moves || action.rule == listener.subject) {
          visit(listener, action.process, Value{0});
        }
      }
    }
  }
}

}  // namespace stabcheck::runs
