// A program's expressions as a circuit that keeps its values. After a step, only the gates with an
// input that changed are evaluated again, lowest level first, so a change goes no further than it
// has an effect. That is what makes the cost of a step independent of the size of the network.
//
// A gate whose change nobody needs, as in a branch not taken, goes to sleep. It then costs nothing
// until a gate above asks for it.
#pragma once

#include <limits>
#include <span>

#include "semantics/interpreter.hpp"

namespace stabcheck::runs {

/// An index of a gate. The first gates are the program's variables, in order.
using GateId = std::uint32_t;

/// Stands for an evaluation error. A gate may be evaluated where the interpreter would skip it, so
/// this is harmless until it reaches a value that is asked for.
inline constexpr Value unknown = std::numeric_limits<Value>::min();

struct Gate {
  enum class Kind : std::uint8_t {
    // `if a OP b then c else d`, which covers comparisons, connectives, min and max. The number has
    // one bit each for a < b, a == b and a > b, so that none of them needs a branch.
    Less = 1,
    Equal = 2,
    LessEqual = 3,
    NotEqual = 5,
    Calculate = 8,  ///< The Op `c`, on a and b.
    Sum,            ///< Of Wiring::terms[a .. b). It is kept up by differences, in the total `c`.
    Memory,         ///< The observer's variable `a`.
    Given,          ///< A variable, a constant, or the value of an event.
  };
  /// The bits of `state`, which is 0 while it sleeps. The first three say which operands it needs.
  static constexpr std::uint8_t needs_ab = 1;
  static constexpr std::uint8_t needs_c = 2;
  static constexpr std::uint8_t needs_d = 4;
  static constexpr std::uint8_t queued = 8;

  Value value = 0;
  GateId a = 0;
  GateId b = 0;
  GateId c = 0;
  GateId d = 0;
  /// Where its users begin in Wiring::users. They end where those of the next gate begin.
  std::uint32_t first_user = 0;
  std::uint16_t level = 0;
  Kind kind = Kind::Given;
  std::uint8_t state = 0;
};

/// What depends on a gate: another gate, or a watch, by which `propagate` reports its changes.
struct User {
  std::uint32_t id : 29;   ///< Of a gate or, if `need` is 0, of a watch.
  std::uint32_t need : 3;  ///< The bit of Gate::state that makes it depend on this operand.
};

/// The part of a circuit that all threads share.
struct Wiring {
  std::vector<Gate> gates;  ///< Operands come first. The last only ends the list of users.
  std::vector<User> users;
  std::vector<GateId> watches;  ///< These gates never sleep, and nor do sums.
  std::vector<GateId> terms;
  /// By gate: an expression with the same value, and the `signature_of` each variable under it.
  std::vector<ExprId> expressions;
  std::vector<std::uint64_t> signatures;
  /// By level: where its part of the queue begins. The last entry is the size of the queue.
  std::vector<std::uint32_t> level_starts;
  std::vector<GateId> sums;
  /// The gates that compute a value for a watch or a sum. No other is ever awake, unless Given.
  std::vector<GateId> kept;
  GateId event = 0;
};

constexpr std::uint64_t signature_of(VariableId variable) {
  return std::uint64_t{1} << (variable * 0x9e3779b1U >> 26U);
}

class Circuit {
 public:
  Circuit(const Program& program, const Wiring& wiring);

  void load(const Configuration& configuration);
  [[nodiscard]] Configuration configuration() const;
  [[nodiscard]] Value variable(VariableId id) const { return gates_[id].value; }

  /// As the interpreter's `evaluate`, errors included.
  [[nodiscard]] Value value(GateId id) const {
    const Value found = evaluate(id);
    return found == unknown ? ask_interpreter(id) : found;
  }

  /// The same, but quicker, for a gate that is watched. Not between `assume` and `retract`.
  [[nodiscard]] bool holds(GateId id) const {
    return (gates_[id].value == unknown ? ask_interpreter(id) : gates_[id].value) != 0;
  }

  /// Changes a variable. Other gates are out of date until `propagate`.
  void set(VariableId variable, Value value);
  /// Returns the watches whose gates have changed. They are valid until the next call.
  std::span<const std::uint32_t> propagate();

  /// Changes a variable only until `retract`, so that a rule's body sees its own assignments.
  void assume(VariableId variable, Value value);
  void retract();

  /// How many gates `propagate` has evaluated since `load`.
  [[nodiscard]] std::uint64_t evaluations() const { return evaluations_; }
  /// How many gates have been set or evaluated in all, for whatever reason.
  [[nodiscard]] std::uint64_t effort() const { return other_effort_ + evaluations_; }

  /// What the expressions of an observer see.
  void show(std::span<const Value> memory, Value event);

 private:
  struct Total {
    std::uint64_t sum = 0;  ///< It wraps round, and is right whenever no term is unknown.
    std::uint32_t unknown_terms = 0;
  };

  [[nodiscard]] Value evaluate(GateId id) const {
    const Gate& gate = gates_[id];
    const bool is_current = gate.state != 0 && (assumed_ == 0 || gate.kind == Gate::Kind::Given ||
                                                (wiring_.signatures[id] & assumed_) == 0);
    return is_current ? gate.value : descend(gate);
  }
  [[nodiscard]] Value descend(const Gate& gate) const;
  Value awake(GateId id);
  Value wake(Gate& gate);
  Value from_operands(Gate& gate);
  [[nodiscard]] Value ask_interpreter(GateId id) const;
  /// Returns whether any user needs the gate.
  bool change(GateId id, Value value);

  const Program& program_;
  const Wiring& wiring_;
  std::vector<Gate> gates_;
  std::vector<Total> totals_;
  std::vector<GateId> queue_;
  std::vector<std::uint32_t> level_ends_;
  std::size_t queued_ = 0;
  std::uint64_t evaluations_ = 0;
  mutable std::uint64_t other_effort_ = 0;
  std::vector<std::uint32_t> alerts_;
  std::vector<std::uint32_t> reported_;
  /// The values that `assume` replaced, and the signatures of their variables.
  std::vector<Access> replaced_;
  std::uint64_t assumed_ = 0;
  std::span<const Value> memory_;
};

}  // namespace stabcheck::runs
