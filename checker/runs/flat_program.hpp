// A program and one of its properties, laid out for fast runs: a circuit for the expressions, and
// one flat array for all the code. It never changes, so threads share it.
#pragma once

#include "runs/circuit.hpp"

namespace stabcheck::runs {

/// A Choice or a Place: FlatProgram::alternatives[first .. first + count). Nearly all have one
/// alternative that always applies. Then `count` is 0, and `first` is its gate or its variable.
struct Alternatives {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

struct Alternative {
  GateId when = 0;
  std::uint32_t what = 0;  ///< A gate or a variable.
  /// Of an option that may be drawn, as Instruction::weights.
  std::optional<GateId> weight;
};

struct Operation {
  Instruction::Kind kind = Instruction::Kind::Stop;
  Alternatives target;
  Alternatives source;  ///< The register of a read, and otherwise the value.
  /// Of a branch or a jump, an index into FlatProgram::code. Of an access, the counter that points
  /// at it.
  std::uint32_t jump = 0;
  /// An index into FlatProgram::ranges: values that surely fit the target. Others need its domain,
  /// which is seldom in the cache.
  std::uint32_t range = 0;
};

/// Where a rule or an access begins in FlatProgram::code.
struct EntryPoint {
  std::uint32_t address = 0;
  GateId guard = 0;  ///< Of a rule.
  NodeId process = 0;
};

struct ProcessCode {
  /// Its part of FlatProgram::rules or, if it has a counter, of FlatProgram::accesses.
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  std::optional<VariableId> counter;
  bool is_loss = false;
  Fairness owed = Fairness::None;
};

/// One register or rule of a trigger.
struct Listener {
  enum class Purpose : std::uint8_t { Handler, Premise, Goal };
  Purpose purpose = Purpose::Handler;
  Trigger::Kind event = Trigger::Kind::Moves;
  std::uint32_t subject = 0;
  std::uint32_t index = 0;    ///< Of the observer or the obligation.
  std::uint32_t address = 0;  ///< Of a handler.
};

struct FlatProgram {
  /// Both must outlive it.
  FlatProgram(const Program& source, const Property& claim);

  const Program& program;
  const Property& property;
  Wiring wiring;
  std::vector<Operation> code;
  std::vector<Alternative> alternatives;
  std::vector<ProcessCode> processes;
  std::vector<EntryPoint> accesses;
  /// The watches of the circuit are their guards, then `states`, and then `predicate`.
  std::vector<EntryPoint> rules;
  std::vector<GateId> states;  ///< The premise and the goal of each obligation in turn.
  GateId predicate = 0;
  std::vector<std::uint32_t> observer_bases;  ///< Where the code of each begins.
  /// By process, in the order in which handlers run.
  std::vector<std::vector<Listener>> listeners;
  /// The least and the greatest value of each type that has no gaps. The first is empty.
  std::vector<std::pair<Value, Value>> ranges{{1, 0}};
};

}  // namespace stabcheck::runs
