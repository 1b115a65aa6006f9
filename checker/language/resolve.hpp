// Gives each name in a protocol its symbols. Resolving never fails: a name that means nothing gets
// no symbol, and two declarations that clash get the same one, for the checker to report.
#pragma once

#include <optional>

#include "language/protocol.hpp"

namespace stabcheck::syntax {

void resolve(Protocol& protocol);

/// Resolves `expression` as if it stood at the top level of `protocol`, which is resolved.
void resolve(Expression& expression, const Protocol& protocol);

/// The same for a name.
Name top_level_name(Name name, const Protocol& protocol);

/// Resolves each of `overrides`, and throws as `check_overrides` does.
std::vector<Parameter> resolve_overrides(const Protocol& protocol,
                                         std::vector<Parameter> overrides);

/// A Protocol is a plain value, which a caller may edit after loading it. This is `protocol` if its
/// names are still those that were resolved, and otherwise a copy in `spare` that is resolved anew.
const Protocol& resolved(const Protocol& protocol, std::optional<Protocol>& spare);

/// What `p.name` means where the role of `p` has no such member: a top-level declaration that is
/// given the facts of `p`, or else one of those facts.
Symbol of_node(const Name& name);

/// Throws InputError unless `use` names a module and gives it the right number of arguments.
const Module& module_of(const Protocol& protocol, const Use& use);

/// Nothing, unless `symbol` is a built-in.
inline std::optional<Builtin> builtin_of(Symbol symbol) {
  if (symbol.kind() != Symbol::Kind::Builtin) return std::nullopt;
  return static_cast<Builtin>(symbol.index());
}

}  // namespace stabcheck::syntax
