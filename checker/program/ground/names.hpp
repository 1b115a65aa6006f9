// Follows symbols, members, indices and calls to what they stand for at a node.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "program/ground/context.hpp"

namespace stabcheck::grounding {

/// Any other kind of expression stands for itself, as a Closure.
Alternatives expand(Context& context, const Syntax& expression, const Scope& scope);

/// The same, and `if c then a else b` is opened into its branches.
Alternatives expand_branches(Context& context, const Syntax& expression, const Scope& scope);

/// The same as `expand`, but a bare name at the head of `expression` is a member of `owner`.
Alternatives expand_at(Context& context, NodeId owner, const Syntax& expression,
                       const Scope& scope);

/// What `name` means after `node.`, if anything.
std::optional<Alternatives> member_of(Context& context, NodeId node, const syntax::Name& name,
                                      const Location& where);

/// Applies `step` to each meaning but the evaluation errors, which stay as they are.
Alternatives refine(Context& context, const Alternatives& alternatives,
                    const std::function<Alternatives(const Meaning&)>& step);

/// The meaning, if there is one only and it depends on no variable.
const Meaning* sole_meaning(const Alternatives& alternatives);

/// The spelling of an argument that is a number or a binder's constant; otherwise nothing.
std::optional<std::string> plain_value(Context& context, const Syntax& expression,
                                       const Scope& scope);

/// Whether `name` means nothing in `scope` but is some process's member, as in `observer(Write)`.
bool is_bare_member(const syntax::Name& name, const Scope& scope);

/// Refuses a call with the wrong number of arguments, or with too many.
void require_arguments(const syntax::Name& callee, std::size_t wanted, std::size_t given,
                       const Location& where);

/// What `visit` gives for each of the `admissible` values (ascending) that `selector` may take,
/// and what `otherwise` gives for all the rest.
Alternatives for_each_value(Context& context, ExprId selector, const std::vector<Value>& admissible,
                            const std::function<Alternatives(Value)>& visit,
                            const std::function<ExprId()>& otherwise);

/// The same over the nodes that `pointer` may name; `none` is an evaluation error.
Alternatives for_each_node(Context& context, const Syntax& pointer, const Scope& scope,
                           const std::function<Alternatives(NodeId)>& visit);

/// The value of a top-level parameter.
Value parameter_value(Context& context, Parameter& parameter);

// In `x[i]` and `t.field`, a part of a variable stays a place, so that it can be assigned.

/// `arrays` are the meanings of the first operand of `expression`: arrays, or sequences.
Alternatives expand_index(Context& context, const Alternatives& arrays, const Syntax& expression,
                          const Scope& scope);

/// `tuples` are the meanings of an expression, and `tuple` is its value.
Alternatives expand_field(Context& context, const Alternatives& tuples, const Term& tuple,
                          const Selector& field);

}  // namespace stabcheck::grounding
