// Ownership and atomicity. Every variable enters a Program's code through one of these functions.
#pragma once

#include "program/ground/context.hpp"

namespace stabcheck::grounding {

enum class Use {
  Evaluate,  ///< In an expression.
  Assign,    ///< On the left of `:=`.
  Read,      ///< The register of `read`.
  Write,     ///< The register of `write`.
  Send,      ///< The channel of `send`.
};

/// Whether `node` is out of the reach of the code at hand, and a condition on the way here, such as
/// `p in neighbours`, fails when `pointer` names it. The caller puts an evaluation error in place
/// of the read, so atomicity holds even if the pointer has changed since the condition was tested.
bool is_guarded_against(Context& context, ExprId pointer, NodeId node);

/// The value of a variable, if the code at hand may see it.
Term load(Context& context, const Slice& slice);

/// What a statement stores in, or reads from.
struct Target {
  Place place;  ///< Empty if it names no variable in any configuration.
  std::vector<std::pair<ExprId, Slice>> slices;  ///< What it names, and when.
  ExprId error = never;                          ///< Fails wherever it names none.
};

/// Throws unless the code at hand may use what `expression` names in this way.
Target target_of(Context& context, const Syntax& expression, const Scope& scope, Use use);

}  // namespace stabcheck::grounding
