// The scopes of the top level and of each role, and the types of what they declare.
#pragma once

#include "language/check/state.hpp"

namespace stabcheck::syntax::check {

inline Context context_in(const Role& role, const Scope* home) {
  return {home, Context::Process::Own, &role};
}

/// Null if `name` lost its place to a namesake, which is an error that has been recorded.
inline Entry* entry_of(Scope& scope, const Name& name) {
  Entry& entry = scope.entries.at(name.symbols.bare);
  return entry.name == &name ? &entry : nullptr;
}

/// Builds the scopes of the top level and of each role, and checks the parameters.
void declare_everything(State& state, std::span<const Parameter> overrides);
void declare(State& state, Scope& scope, const Entry& entry);
void declare_variable(State& state, Scope& scope, const Variable& variable, Storage::Kind kind,
                      const Scope* home);
void take_members(State& state, Role& role, const std::vector<Member>& members, const Scope* home);
Entry& parameter_named(State& state, const Name& name);
void check_parameter(State& state, const Entry& entry, const Location& use);
void check_variable(State& state, Storage& storage, const Context& context);

}  // namespace stabcheck::syntax::check
