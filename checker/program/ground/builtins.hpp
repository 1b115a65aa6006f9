// The facts and functions that every protocol may use.
#pragma once

#include "program/ground/context.hpp"

namespace stabcheck::grounding {

/// A Term, or a BuiltinName for a set or a function.
Meaning builtin_meaning(Context& context, syntax::Builtin builtin, std::optional<NodeId> self,
                        const Location& where);

Alternatives call_builtin(Context& context, syntax::Builtin builtin, const Syntax& call,
                          const Scope& scope);

/// Warns that two linked nodes have no ends, if comparing `a` with `b` tests for one.
void warn_of_missing_ends(Context& context, const Term& a, const Term& b, const Location& where);

/// `p at label`.
Alternatives at_label(Context& context, const Syntax& expression, const Scope& scope);

/// `closure(p, member)`: the nodes that are reached from `p` by following `member` any number of
/// times.
Alternatives closure_of(Context& context, const Syntax& call, const Scope& scope);

}  // namespace stabcheck::grounding
