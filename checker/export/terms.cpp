// Hash-consing with interval arithmetic. Every bound fits in 32 bits, so none of it overflows here.
#include "export/terms.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "program/arithmetic.hpp"

namespace stabcheck::exporting {
namespace {

constexpr Value widest = std::numeric_limits<std::int32_t>::max();
/// The targets' parsers recurse, and so do we.
constexpr std::uint32_t deepest = 1500;
constexpr std::size_t most_terms = 1'000'000;
constexpr std::uint32_t size_ceiling = 1U << 30U;
/// How many nodes takes_only may visit.
constexpr std::uint32_t small_term = 256;

Term truth(bool value) { return value ? always : never; }

bool contains(const std::vector<Value>& domain, Value low, Value high) {
  const auto first = std::lower_bound(domain.begin(), domain.end(), low);
  return std::upper_bound(first, domain.end(), high) - first == high - low + 1;
}

grounding::Bounds bounds_of(const Node& node) { return {node.low, node.high}; }

}  // namespace

Terms::Terms() {
  make({.boolean = true, .value = 0, .low = 0, .high = 0});
  make({.boolean = true, .value = 1, .low = 1, .high = 1});
}

void Terms::refuse(const std::string& what) const {
  throw InputError(where_, "cannot export " + what);
}

Term Terms::make(Node node) {
  if (node.low < -widest || node.high > widest) {
    refuse("a value that may need more than 32 bits");
  }
  if (node.op != Op::Constant && node.low == node.high) {
    return node.boolean ? truth(node.low != 0) : number(node.low);
  }
  const auto [entry, added] = known_.try_emplace({node.op, node.boolean, node.value, node.operands},
                                                 static_cast<Term>(nodes_.size()));
  if (!added) return entry->second;
  for (const Term operand : node.operands) {
    node.depth = std::max(node.depth, (*this)[operand].depth + 1);
    node.size = std::min(size_ceiling, node.size + (*this)[operand].size);
  }
  if (node.depth > deepest) refuse("an expression more than 1,500 operations deep");
  if (nodes_.size() == most_terms) refuse("a model of more than 1,000,000 operations");
  nodes_.push_back(std::move(node));
  return entry->second;
}

Term Terms::test(Op op, std::vector<Term> operands) {
  return make({.op = op, .boolean = true, .operands = std::move(operands), .low = 0, .high = 1});
}

SymbolId Terms::declare(Symbol symbol) {
  symbols_.push_back(std::move(symbol));
  const auto id = static_cast<SymbolId>(symbols_.size() - 1);
  variable(id);  // Refuses a domain that is too wide.
  return id;
}

std::vector<SymbolId> Terms::symbols(SymbolKind kind) const {
  std::vector<SymbolId> ids;
  for (std::size_t i = 0; i < symbols_.size(); ++i) {
    if (symbols_[i].kind == kind) ids.push_back(static_cast<SymbolId>(i));
  }
  return ids;
}

Term Terms::variable(SymbolId id) {
  const Symbol& symbol = (*this)[id];
  return make({.op = Op::Variable,
               .boolean = symbol.boolean,
               .value = static_cast<Value>(id),
               .low = symbol.domain.front(),
               .high = symbol.domain.back()});
}

Term Terms::number(Value value) { return make({.value = value, .low = value, .high = value}); }

Term Terms::as_boolean(Term term) {
  const Node node = (*this)[term];
  if (node.boolean) return term;
  if (node.op == Op::Conditional && node.size <= small_term) {
    return conditional(node.operands[0], as_boolean(node.operands[1]),
                       as_boolean(node.operands[2]));
  }
  if (node.op == Op::Constant) return truth(node.value != 0);
  return test(Op::NotEqual, {term, number(0)});
}

Term Terms::as_number(Term term) {
  return (*this)[term].boolean ? conditional(term, number(1), number(0)) : term;
}

Term Terms::as_value_of(SymbolId id, Term term) {
  return (*this)[id].boolean ? as_boolean(term) : as_number(term);
}

Term Terms::negation(Term a) {
  a = as_boolean(a);
  const Node node = (*this)[a];
  switch (node.op) {
    case Op::Constant: return truth(node.value == 0);
    case Op::Not: return node.operands[0];
    case Op::Equal: return test(Op::NotEqual, node.operands);
    case Op::NotEqual: return test(Op::Equal, node.operands);
    case Op::Less: return test(Op::LessEqual, {node.operands[1], node.operands[0]});
    case Op::LessEqual: return test(Op::Less, {node.operands[1], node.operands[0]});
    default: return test(Op::Not, {a});
  }
}

Term Terms::connective(Op op, Term a, Term b) {
  const Term neutral = truth(op == Op::And);
  const Term decisive = truth(op != Op::And);
  if (a == neutral || a == b) return b;
  if (b == neutral) return a;
  if (a == decisive || b == decisive || a == negation(b)) return decisive;
  return test(op, {a, b});
}

Term Terms::conditional(Term condition, Term then, Term otherwise) {
  condition = as_boolean(condition);
  if (condition == always || then == otherwise) return then;
  if (condition == never) return otherwise;
  if ((*this)[then].boolean != (*this)[otherwise].boolean) {
    return conditional(condition, as_number(then), as_number(otherwise));
  }
  if (then == always) return either(condition, otherwise);
  if (then == never) return both(negation(condition), otherwise);
  if (otherwise == always) return implies(condition, then);
  if (otherwise == never) return both(condition, then);
  if ((*this)[condition].op == Op::Not) return conditional(negation(condition), otherwise, then);
  const auto [low, high] = hull(bounds_of((*this)[then]), bounds_of((*this)[otherwise]));
  return make({.op = Op::Conditional,
               .boolean = (*this)[then].boolean,
               .operands = {condition, then, otherwise},
               .low = low,
               .high = high});
}

Term Terms::equal(Term a, Term b) {
  if ((*this)[a].op == Op::Constant) std::swap(a, b);
  const Node left = (*this)[a];
  const Node right = (*this)[b];
  if (left.high < right.low || right.high < left.low) return never;
  if (a == b || left.op == Op::Constant) return always;
  if (left.boolean && right.op == Op::Constant) return right.value != 0 ? a : negation(a);
  if (left.boolean != right.boolean) return equal(as_number(a), as_number(b));
  return test(Op::Equal, {a, b});
}

Term Terms::order(Op op, Term a, Term b) {
  const Value margin = op == Op::Less ? 1 : 0;
  if ((*this)[a].high + margin <= (*this)[b].low) return always;
  if ((*this)[a].low + margin > (*this)[b].high) return never;
  return a == b ? truth(margin == 0) : test(op, {a, b});
}

Term Terms::arithmetic(Op op, Term a, Term b) {
  const Term neutral = number(op == Op::Add || op == Op::Subtract ? 0 : 1);
  if (a == neutral && (op == Op::Add || op == Op::Multiply)) return b;
  if (b == neutral && op != Op::Min && op != Op::Max && op != Op::Modulo) return a;
  const auto [low, high] =
      grounding::truncating_bounds(op, bounds_of((*this)[a]), bounds_of((*this)[b]));
  return make({.op = op, .operands = {a, b}, .low = low, .high = high});
}

Term Terms::floored(Op op, Term a, Term b) {
  b = conditional(equal(b, number(0)), number(1), b);
  if ((*this)[a].low >= 0 && (*this)[b].low >= 0) return arithmetic(op, a, b);
  // Adding the divisor to a truncated remainder gives it the divisor's sign.
  const Term remainder =
      arithmetic(Op::Modulo, arithmetic(Op::Add, arithmetic(Op::Modulo, a, b), b), b);
  if (op == Op::Modulo) return remainder;
  return arithmetic(Op::Divide, arithmetic(Op::Subtract, a, remainder), b);
}

Term Terms::apply(Op op, Term a, Term b) {
  if (op == Op::Equal) return equal(a, b);
  if (op == Op::NotEqual) return negation(equal(a, b));
  a = as_number(a);
  b = as_number(b);
  if (op == Op::Less || op == Op::LessEqual) return order(op, a, b);
  if (op == Op::Divide || op == Op::Modulo) return floored(op, a, b);
  return arithmetic(op, a, b);
}

bool Terms::takes_only(Term term, const std::vector<Value>& domain) const {
  const Node& node = (*this)[term];
  if (contains(domain, node.low, node.high)) return true;
  if (node.op == Op::Variable) {
    const std::vector<Value>& values = (*this)[static_cast<SymbolId>(node.value)].domain;
    return std::includes(domain.begin(), domain.end(), values.begin(), values.end());
  }
  return node.op == Op::Conditional && node.size <= small_term &&
         takes_only(node.operands[1], domain) && takes_only(node.operands[2], domain);
}

Term Terms::within(Term term, const std::vector<Value>& domain) {
  if (takes_only(term, domain)) return always;
  Term member = never;
  for (std::size_t first = 0, last = 0; first < domain.size(); first = ++last) {
    while (last + 1 < domain.size() && domain[last + 1] == domain[last] + 1) ++last;
    const Term from = number(domain[first]);
    if (first == last) {
      member = either(member, equal(term, from));
    } else {
      const Term above = apply(Op::LessEqual, from, term);
      member = either(member, both(above, apply(Op::LessEqual, term, number(domain[last]))));
    }
  }
  return member;
}

}  // namespace stabcheck::exporting
