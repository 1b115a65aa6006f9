// The values of the language, as terms: scalars, tuples and sets.
#pragma once

#include <functional>

#include "logic/term.hpp"

namespace stabcheck::logic {

struct Piece;

struct Value {
  enum class Is : std::uint8_t { Scalar, Tuple, Set };
  Is is = Is::Scalar;
  Term term = 0;  ///< -1 whenever `is_none` holds.
  Term is_none = truth(false);
  bool is_node = false;
  const std::vector<std::string>* labels = nullptr;  ///< Of its enum.

  std::vector<Value> parts;  ///< Of a tuple.
  std::vector<std::string> fields;

  std::vector<Piece> pieces;  ///< A set is their union.
  bool may_repeat = false;    ///< Whether several bindings of the pieces may give one member.
  bool is_ordered = true;     ///< Whether the pieces' `order` is that of the language.
};

/// `value` for each binding of `ranges`, the outermost first, that satisfies `condition`.
struct Piece {
  std::vector<Range> ranges;
  Term condition = truth(true);
  Value value;
  Terms order;  ///< Of one length throughout a set.
};

inline Value scalar(Term term) { return {.term = term}; }
inline Value node_value(Term term) { return {.term = term, .is_node = true}; }
inline Value none_value() { return {.term = -1, .is_none = truth(true)}; }
/// Pads the orders to one length.
Value set_of(std::vector<Piece> pieces);
/// The members of each set in turn. They must be disjoint.
Value joined(const std::vector<Value>& sets);
/// `value` itself, or for a tuple of sets their product.
Value as_set(const Value& value);
Value filtered(Value set, const std::function<Term(const Value&)>& test);
/// The same piece with new variables, so that it can be used inside itself.
Piece renamed(const Piece& piece);

/// The scalars and the sets in `value`, through its tuples.
std::vector<Value> leaves(const Value& value);
/// `value` with `change` applied to each of those.
Value mapped(Value value, const std::function<Value(const Value&)>& change);

Value choose(Term condition, const Value& then, const Value& otherwise);
Term equal(const Value& a, const Value& b);
Term at_most(const Value& a, const Value& b);
/// Orders values as the language does, by `at_most` of lists.
Terms key_of(const Value& value);

Term some_member(const Value& set, const std::function<Term(const Value&)>& test);
Term is_member(const Value& value, const Value& set);
Term is_subset(const Value& a, const Value& b);
inline Term is_inhabited(const Value& set) {
  return some_member(set, [](const Value&) { return truth(true); });
}
/// The sum over all bindings, with true as 1.
Term total(const Value& set);
/// The member for which `key` is least. It means nothing if there is none.
Value least_member(const Value& set, const std::function<Terms(const Piece&)>& key);
Value extreme(const Value& set, bool greatest);

}  // namespace stabcheck::logic
