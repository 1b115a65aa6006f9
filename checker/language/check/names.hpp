// The meanings of names and calls, and of the name after a `.`, `at` or `fires`.
#pragma once

#include <functional>

#include "language/check/state.hpp"

namespace stabcheck::syntax::check {

/// Calls `check` with the context of the callee's body, in which its parameters stand for the
/// arguments. `process` gives the process whose code that is.
void check_body(State& state, const Entry& callee, const std::vector<Name>& parameters,
                const Call& call, const Context& process,
                const std::function<void(const Context&)>& check);
/// The entry of the symbol that the resolver gave `name`. A member that the role at hand lacks
/// falls back on the top-level symbol. Null for a built-in, or for a name that means nothing.
const Entry* entry_for(State& state, const Name& name, const Context& context);
void reject_capture(State& state, const Name& name, const Entry& entry, const Scope& scope);
/// Follows formal parameters to the argument that was written for them.
std::pair<const Expression*, Context> argument_behind(State& state, const Expression& expression,
                                                      Context context);
/// Nothing also if the unknown process that will use the code may have a member of this name.
std::optional<Builtin> builtin_named(const State& state, const Name& name);
Meaning name_meaning(State& state, const Expression& name, const Context& context, Allow allow);
Meaning entry_meaning(State& state, const Entry& entry, const Location& use, const Context& context,
                      Allow allow);
Meaning builtin_meaning(State& state, Builtin builtin, const Name& name, const Context& context);
Meaning call_meaning(State& state, const Expression& expression, const Context& context,
                     Allow allow);
Meaning builtin_call(State& state, Builtin builtin, const Name& name, const Call& call);
Meaning expand(State& state, const Entry& callee, const Call& call, const Context& process,
               Allow allow);
/// Checks the arguments that the callee never used, and so has not checked.
void check_unused(State& state, const Scope& parameters);

// members.cpp
/// After `.`, `at` or `fires`, a parameter stands for its argument if that is a name of the right
/// kind.
const Name& name_passed_as(State& state, const Name& name, const Context& context,
                           Symbol Symbols::*as);
/// The member that `written`, after a dot, names.
const Name& member_name(State& state, const Name& written, const Context& context);
Meaning member_meaning(State& state, const Expression& member, const Context& context,
                       const Call* call, Allow allow);
/// The register of an event: its first name is always taken as a member of `owner`.
Meaning meaning_at(State& state, const Context& owner, const Expression& expression,
                   const Context& context, const Call* call = nullptr);
Meaning member_named(State& state, const Context& owner, const Name& name, const Call* call,
                     Allow allow);
/// A member's name with no process before it, as in `p writes R` or in an assertion's text.
Meaning bare_register(State& state, const Name& name);

}  // namespace stabcheck::syntax::check
