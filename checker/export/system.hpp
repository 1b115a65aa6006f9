// What the writers share: a Program as guarded, simultaneous assignments, and its properties
// as claims about the states alone. Events and observers become monitor variables.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "export/export.hpp"
#include "export/names.hpp"
#include "export/terms.hpp"

namespace stabcheck::exporting {

/// An error of the protocol, such as a value out of range, and when it happens.
struct Error {
  Term when = never;
  Location where;
};

/// Assignments that all read the state before the step. Where an evaluation error holds, they mean
/// nothing.
struct Effect {
  Term condition = always;
  std::vector<Error> errors;
  std::map<SymbolId, Term> updates;
};

/// An input, and when each value of its domain may be picked. In every state, one of them may.
struct Pick {
  SymbolId input{};
  /// Of the state and of earlier picks.
  std::vector<Term> allowed;
};

/// A register read or written, if `when` holds.
struct Access {
  VariableId variable = 0;
  Term when = always;
  Term value{};
};

/// One access or one rule of one process.
struct Action {
  NodeId process = 0;
  std::optional<std::uint32_t> rule;
  std::string name;
  Location where;
  Term guard = always;
  /// Whether the daemon takes this action: its guard, and the inputs of System::schedule.
  Term taken = always;
  std::vector<Pick> picks;
  Effect effect;
  std::vector<Access> reads;
  std::vector<Access> writes;
  /// What the monitors do about it, under the central daemon.
  std::vector<Effect> monitors;
  Address entry = 0;
};

/// A property for one binding of its prefix. In a response, each state where `trigger` holds must
/// be followed by one where `goal` does, which may be the same state.
struct Instance {
  std::string bindings;
  Term trigger = always;
  Term goal = always;
};

struct Claim {
  enum class Form { Invariant, Stabilization, Response, Eventuality, Reachability };
  const Property* property = nullptr;
  std::string name;
  Form form = Form::Invariant;
  /// Whether this is the claim that the run is about.
  Term selected = always;
  /// The starts, among all configurations unless the property starts from the initial one.
  Term start = always;
  Term start_error = never;
  /// Whether a predicate of the property cannot be evaluated in this state.
  Term error = never;
  /// For Invariant and Stabilization: nothing is violated by this state or by the step into it.
  Term unviolated = always;
  /// For Stabilization in SMV: whether the observers have been woken.
  std::optional<SymbolId> watching;
  std::vector<Instance> instances;
};

struct System {
  const Program& program;
  Terms terms;
  Names names;
  /// The identifiers of enum members, `none` and the values of `selector`.
  std::map<std::string, Value> constants;
  /// The identifier of each enum member, by its name and value.
  std::map<std::pair<std::string, Value>, std::string> members;
  /// Terms to write under a name.
  std::map<Term, std::string> definitions;

  /// By Program::variables.
  std::vector<SymbolId> variables;
  /// By ascending process.
  std::vector<Action> actions;
  /// By process.
  std::vector<Term> enabled;
  std::vector<Term> moves;
  Term terminal = never;
  /// The daemon's picks.
  std::vector<Pick> schedule;
  /// Guards that cannot be evaluated.
  std::vector<Error> guard_errors;

  std::optional<SymbolId> selector;
  std::vector<Claim> claims;
  /// What the monitors do in every step, and while a run stays in its terminal configuration.
  std::vector<Effect> every_step;
  /// What they do about the actions taken, under the daemons that move several processes.
  std::vector<Effect> monitors;
};

/// Whether each step is the move of one process.
[[nodiscard]] bool is_interleaved(const System& system);

/// Whether the fairness can rule out some run that the daemon allows.
[[nodiscard]] bool has_unfair_runs(const Scheduling& scheduling);

/// Whether a model must state weak fairness for its liveness claims.
[[nodiscard]] bool needs_fairness(const System& system);

/// Whether the initial configuration is the property's only start.
[[nodiscard]] bool starts_clean(const Property& property);

SymbolId declare(System& system, const Variable& variable, std::string name, SymbolKind kind);
SymbolId declare_flag(System& system, std::string name, SymbolKind kind, std::string comment);
SymbolId declare_range(System& system, std::string name, SymbolKind kind, std::size_t count,
                       std::string comment);

/// Has `term` written as `name`, unless it is trivial or has a name already.
Term define(System& system, std::string name, Term term);

std::span<Action> actions_of(System& system, NodeId process);

/// Whether the input of `pick` has a value that it may have.
Term allowed(Terms& terms, const Pick& pick);

/// The step flags that a step must clear, since System::every_step does not assign them.
std::vector<SymbolId> event_flags(const System& system);

/// The processes and the daemon, with no claim yet.
System system_of(const Program& program);

/// Adds a claim for each property. SMV's observers of `stabilizes to` sleep until an input wakes
/// them, so that a formula can ask what they would see if they started fresh in any state.
void add_claims(System& system, ExportTarget target);

}  // namespace stabcheck::exporting
