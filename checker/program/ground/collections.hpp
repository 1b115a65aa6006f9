// Tuples, sequences and sets as the language writes them: as values, and as types.
#pragma once

#include "program/ground/sets.hpp"

namespace stabcheck::grounding {

/// The value of a tuple, a sequence, a set of any form, or `subset`.
Term collection_value(Context& context, const Syntax& expression, const Scope& scope);

Term set_term(Builder& build, const std::vector<Element>& elements);

/// The members of a set, or the product of a tuple of sets. They may repeat.
std::vector<Element> members_of(Context& context, const Term& set, const Location& where);

/// The members of `(A, B)`, `set of A` or `sequence of A up to k`.
std::vector<Element> members_of_type(Context& context, const Syntax& type, const Scope& scope,
                                     Repeats repeats);

/// Every sequence of at most `longest` of `members`, in dictionary order; if `are_sorted`, only
/// those that keep the order of `members`.
std::vector<Term> sequences_of(Context& context, const std::vector<Term>& members, Value longest,
                               bool are_sorted, const Location& where);

/// `size(e)`.
ExprId size_of(Context& context, const Syntax& collection, const Scope& scope);

}  // namespace stabcheck::grounding
