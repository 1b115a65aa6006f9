#include "logic/values.hpp"

#include <algorithm>
#include <optional>

#include "expand/obstacle.hpp"
#include "logic/axioms.hpp"

namespace stabcheck::logic {
namespace {

using Is = Value::Is;

[[noreturn]] void refuse_sets_in_values() {
  throw proof::Obstacle{{}, "proofs do not cover sets or `none` among tuples, nor sets of sets"};
}

Piece substituted(Piece piece, const Terms& variables, const Terms& values) {
  const auto change = [&](Term& term) { term = substitute(term, variables, values); };
  for (Range& range : piece.ranges) {
    for (Term* part : {&range.variable, &range.low, &range.high}) change(*part);
  }
  change(piece.condition);
  for (Term& part : piece.order) change(part);
  piece.value = mapped(piece.value, [&](Value leaf) {
    if (leaf.is != Is::Scalar) refuse_sets_in_values();
    change(leaf.term);
    change(leaf.is_none);
    return leaf;
  });
  return piece;
}

/// "At least `number` places count", with quantifiers, which a solver handles better than a sum.
std::optional<Term> counts_to(Term count, Term number) {
  constexpr std::int64_t most_quantifiers = 3;
  if (count->op != Op::Apply || count->symbol->kind != Symbol::Kind::Sum) return std::nullopt;
  const Term summand = count->symbol->body;
  if (summand->op != Op::If || summand->operands[1] != 1 || summand->operands[2] != 0 ||
      number->op != Op::Constant || number->value > most_quantifiers) {
    return std::nullopt;
  }
  std::vector<Range> places;
  while (std::ssize(places) < number->value) places.push_back(range_of(count));
  Term rest = truth(true);
  while (!places.empty()) {
    const Range last = places.back();
    places.pop_back();
    Terms parts{equal(body_at(count, last.variable), 1)};
    for (const Range& place : places) parts.push_back(!equal(last.variable, place.variable));
    rest = exists(last, all_of(parts) && rest);
  }
  return rest;
}

Term number_at_most(Term a, Term b) {
  if (const auto enough = counts_to(b, a)) return *enough;
  const auto too_many = b->op == Op::Constant ? counts_to(a, b + 1) : std::nullopt;
  return too_many ? !*too_many : at_most(a, b);
}

/// Nodes are never negative, so -1 is enough to tell `none` among them.
bool needs_no_flag(const Value& a, const Value& b) {
  const auto is_natural = [](const Value& value) {
    return value.is_node || value.is_none.is(true);
  };
  return (is_natural(a) && is_natural(b)) || (a.is_none.is(false) && b.is_none.is(false));
}

}  // namespace

Value set_of(std::vector<Piece> pieces) {
  std::erase_if(pieces, [](const Piece& piece) { return piece.condition.is(false); });
  std::size_t length = 0;
  for (const Piece& piece : pieces) length = std::max(length, piece.order.size());
  for (Piece& piece : pieces) piece.order.resize(length, 0);
  return {.is = Is::Set, .pieces = std::move(pieces)};
}

Value joined(const std::vector<Value>& sets) {
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < sets.size(); ++i) {
    for (Piece piece : sets[i].pieces) {
      piece.order.insert(piece.order.begin(), i);
      pieces.push_back(std::move(piece));
    }
  }
  Value result = set_of(std::move(pieces));
  for (const Value& set : sets) {
    result.may_repeat = result.may_repeat || set.may_repeat;
    result.is_ordered = result.is_ordered && set.is_ordered;
  }
  return result;
}

Value as_set(const Value& value) {
  if (value.is == Is::Set) return value;
  if (value.is != Is::Tuple) throw proof::Obstacle{{}, "this is not a set"};
  Value product = set_of({{.value = {.is = Is::Tuple, .fields = value.fields}}});
  for (const Value& part : value.parts) {
    const Value factor = as_set(part);
    std::vector<Piece> pieces;
    for (const Piece& left : product.pieces) {
      for (const Piece& written : factor.pieces) {
        const Piece right = renamed(written);
        Piece& both = pieces.emplace_back(left);
        both.ranges.insert(both.ranges.end(), right.ranges.begin(), right.ranges.end());
        both.order.insert(both.order.end(), right.order.begin(), right.order.end());
        both.condition = both.condition && right.condition;
        both.value.parts.push_back(right.value);
      }
    }
    product.pieces = std::move(pieces);
    product.may_repeat = product.may_repeat || factor.may_repeat;
    product.is_ordered = product.is_ordered && factor.is_ordered;
  }
  return product;
}

Value filtered(Value set, const std::function<Term(const Value&)>& test) {
  for (Piece& piece : set.pieces) piece.condition = piece.condition && test(piece.value);
  return set;
}

Piece renamed(const Piece& piece) {
  Terms old;
  Terms fresh;
  for (const Range& range : piece.ranges) {
    const Term x = old.emplace_back(range.variable);
    fresh.push_back(variable(x->name, x->is_node, x->magnitude));
  }
  return substituted(piece, old, fresh);
}

std::vector<Value> leaves(const Value& value) {
  std::vector<Value> found;
  mapped(value, [&](const Value& leaf) { return found.emplace_back(leaf); });
  return found;
}

Value mapped(Value value, const std::function<Value(const Value&)>& change) {
  if (value.is != Is::Tuple) return change(value);
  for (Value& part : value.parts) part = mapped(part, change);
  return value;
}

Value choose(Term condition, const Value& then, const Value& otherwise) {
  if (then.is == Is::Set || otherwise.is == Is::Set) {
    return joined({filtered(as_set(then), [&](const Value&) { return condition; }),
                   filtered(as_set(otherwise), [&](const Value&) { return !condition; })});
  }
  if (then.is != otherwise.is) refuse_sets_in_values();
  Value result = then;
  for (std::size_t i = 0; i < then.parts.size(); ++i) {
    result.parts[i] = choose(condition, then.parts[i], otherwise.parts.at(i));
  }
  if (result.fields.empty()) result.fields = otherwise.fields;
  if (result.labels == nullptr) result.labels = otherwise.labels;
  result.is_node = then.is_node || otherwise.is_node;
  result.term = choose(condition, then.term, otherwise.term);
  result.is_none = choose(condition, then.is_none, otherwise.is_none);
  return result;
}

Term equal(const Value& a, const Value& b) {
  if (a.is == Is::Set || b.is == Is::Set) return is_subset(a, b) && is_subset(b, a);
  if (a.is != b.is) refuse_sets_in_values();
  if (a.is == Is::Tuple) {
    Terms parts;
    for (std::size_t i = 0; i < a.parts.size(); ++i)
      parts.push_back(equal(a.parts[i], b.parts.at(i)));
    return all_of(parts);
  }
  if (!needs_no_flag(a, b)) return equal(a.is_none, b.is_none) && equal(a.term, b.term);
  if (!counts_to(a.term, b.term) && !counts_to(b.term, a.term)) return equal(a.term, b.term);
  return number_at_most(a.term, b.term) && number_at_most(b.term, a.term);
}

Term at_most(const Value& a, const Value& b) {
  if (a.is != b.is) refuse_sets_in_values();
  if (a.is == Is::Scalar && needs_no_flag(a, b)) return number_at_most(a.term, b.term);
  return at_most(key_of(a), key_of(b));
}

Terms key_of(const Value& value) {
  Terms key;
  for (const Value& leaf : leaves(value)) {
    if (leaf.is != Is::Scalar) refuse_sets_in_values();
    key.push_back(choose(leaf.is_none, 0, 1));
    key.push_back(leaf.term->is_bool ? choose(leaf.term, 1, 0) : leaf.term);
  }
  return key;
}

Term some_member(const Value& set, const std::function<Term(const Value&)>& test) {
  Terms cases;
  for (const Piece& written : as_set(set).pieces) {
    const Piece piece = renamed(written);
    Term found = piece.condition && test(piece.value);
    for (auto range = piece.ranges.rbegin(); range != piece.ranges.rend(); ++range) {
      found = exists(*range, found);
    }
    cases.push_back(found);
  }
  return any_of(cases);
}

Term is_member(const Value& value, const Value& set) {
  const std::vector<Value> wanted = leaves(value);
  Terms cases;
  for (const Piece& written : as_set(set).pieces) {
    const Piece piece = renamed(written);
    const std::vector<Value> given = leaves(piece.value);
    Term found = piece.condition && equal(value, piece.value);
    for (auto range = piece.ranges.rbegin(); range != piece.ranges.rend(); ++range) {
      const Term x = range->variable;
      const auto same = std::find_if(given.begin(), given.end(),
                                     [&](const Value& leaf) { return leaf.term == x; });
      // If the variable is a part of the member, only one of its values can give a match.
      found = same == given.end() ? exists(*range, found)
                                  : substitute(range->contains(x) && found, {x},
                                               {wanted.at(same - given.begin()).term});
    }
    cases.push_back(found);
  }
  return any_of(cases);
}

Term is_subset(const Value& a, const Value& b) {
  return !some_member(a, [&](const Value& member) { return !is_member(member, b); });
}

Term total(const Value& set) {
  if (set.may_repeat) throw proof::Obstacle{{}, "proofs do not cover counting in `{e : …}`"};
  Term result = 0;
  for (const Piece& piece : set.pieces) {
    const Term term = piece.value.term;
    Term part =
        term->is_bool ? choose(piece.condition && term, 1, 0) : choose(piece.condition, term, 0);
    for (auto range = piece.ranges.rbegin(); range != piece.ranges.rend(); ++range) {
      part = sum(*range, part);
    }
    result = result + part;
  }
  return result;
}

Value least_member(const Value& set, const std::function<Terms(const Piece&)>& key) {
  std::optional<Piece> best;
  for (const Piece& written : set.pieces) {
    Piece piece = renamed(written);
    piece.order = key(piece);
    while (!piece.ranges.empty()) {
      const Range range = piece.ranges.back();
      piece.ranges.pop_back();
      Terms varying = piece.order;
      std::erase_if(varying, [](Term part) { return part->op == Op::Constant; });
      const Term is_there = exists(range, piece.condition);
      piece = substituted(piece, {range.variable}, {least(range, piece.condition, varying)});
      piece.condition = is_there;
    }
    if (best) {
      const Term keeps =
          best->condition && implies(piece.condition, at_most(best->order, piece.order));
      piece.condition = best->condition || piece.condition;
      piece.value = choose(keeps, best->value, piece.value);
      for (std::size_t i = 0; i < piece.order.size(); ++i) {
        piece.order[i] = choose(keeps, best->order[i], piece.order[i]);
      }
    }
    best = std::move(piece);
  }
  return best ? best->value : none_value();
}

Value extreme(const Value& set, bool greatest) {
  return least_member(set, [&](const Piece& piece) {
    Terms key = key_of(piece.value);
    for (Term& part : key) part = (greatest ? -1 : 1) * part;
    return key;
  });
}

}  // namespace stabcheck::logic
