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

/// For names that have no scope, but must differ: those of roles, rules, properties or lemmas.
using NamesSeen = std::map<std::string_view, const Name*>;
inline void require_new(NamesSeen& seen, const Name& name) {
  const Name* first = seen.try_emplace(name.text, &name).first->second;
  if (first != &name && !name.text.empty()) fail_on_duplicate(name, *first);
}

/// Builds the scopes of the top level and of each role, and checks the parameters.
void declare_everything(State& state, std::span<const Parameter> overrides);
/// Throws if the scope already declares that symbol.
void declare(State& state, Scope& scope, const Entry& entry);
void declare_variable(State& state, Scope& scope, const Variable& variable, Storage::Kind kind,
                      const Scope* home);
/// Declares `members` in `role`, with those of the modules that they use. `home` is the scope that
/// they are written in.
void take_members(State& state, Role& role, const std::vector<Member>& members, const Scope* home);
Entry& parameter_named(State& state, const Name& name);
void check_parameter(State& state, const Entry& entry, const Location& use);
void check_variable(State& state, Storage& storage, const Context& context);

}  // namespace stabcheck::syntax::check
