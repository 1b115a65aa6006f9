#include "logic/term.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <cmath>
#include <deque>
#include <functional>
#include <map>
#include <unordered_map>

#include "expand/obstacle.hpp"

namespace stabcheck::logic {

struct Store::Tables {
  using Key = std::vector<std::int64_t>;
  std::deque<Node> nodes;
  std::deque<Symbol> symbols;
  std::unordered_map<Key, const Node*, boost::hash<Key>> node_of;
  std::map<std::pair<std::string, Key>, const Symbol*> symbol_of;
  /// By place, whether it is a node, and magnitude.
  std::map<std::tuple<std::size_t, bool, double>, Term> parameters;
  std::map<Term, Term, Term::Less> primed;
};

namespace {

thread_local Store::Tables* tables = nullptr;

void gather(Terms& all, const Terms& more) {
  for (const Term term : more) {
    if (std::find(all.begin(), all.end(), term) == all.end()) all.push_back(term);
  }
}

Term shared(Node node) {
  if (node.magnitude > 0x1p62) throw proof::Obstacle{{}, "a number might not fit in 64 bits"};
  Store::Tables::Key key{static_cast<int>(node.op), node.is_bool,
                         node.symbol != nullptr ? node.symbol->id : node.value};
  for (const Term operand : node.operands) key.push_back(operand->id);
  const Node*& known = tables->node_of[std::move(key)];
  if (known != nullptr) return Term(*known);
  for (const Term operand : node.operands) {
    node.stage = std::max(node.stage, operand->stage);
    gather(node.variables, operand->variables);
  }
  node.id = static_cast<std::uint32_t>(tables->nodes.size());
  Node& added = tables->nodes.emplace_back(std::move(node));
  if (added.op == Op::Variable) added.variables = {Term(added)};
  return Term(*(known = &added));
}

Term formula(Op op, Terms operands) {
  return shared({.op = op, .is_bool = true, .operands = std::move(operands)});
}

Term number(Op op, Terms operands, double magnitude) {
  return shared({.op = op, .operands = std::move(operands), .magnitude = magnitude});
}

bool is_constant(Term term) { return term->op == Op::Constant; }

Term junction(Op op, const Terms& formulas) {
  const bool decisive = op == Op::Or;
  Terms parts;
  for (const Term part : formulas) {
    if (!part->is_bool) throw std::logic_error("a number stands for a formula");
    if (part.is(decisive)) return part;
    if (!part.is(!decisive)) gather(parts, part->op == op ? part->operands : Terms{part});
  }
  if (parts.size() < 2) return parts.empty() ? truth(!decisive) : parts[0];
  return formula(op, std::move(parts));
}

Term rebuilt(Term term, Terms parts) {
  switch (term->op) {
    case Op::Constant:
    case Op::Variable: return term;
    case Op::Apply: return (*term->symbol)(std::move(parts));
    case Op::Not: return !parts[0];
    case Op::And:
    case Op::Or: return junction(term->op, parts);
    case Op::If: return choose(parts[0], parts[1], parts[2]);
    case Op::Equal: return equal(parts[0], parts[1]);
    case Op::AtMost: return at_most(parts[0], parts[1]);
    case Op::Add: return parts[0] + parts[1];
    case Op::Multiply: return parts[0] * parts[1];
    case Op::Divide: return divide(parts[0], parts[1]);
    case Op::Modulo: return modulo(parts[0], parts[1]);
  }
  return {};
}

/// The terms that make up a symbol that is not free.
std::vector<Term*> parts_of(Symbol& symbol) {
  std::vector<Term*> parts{&symbol.body};
  if (symbol.kind == Symbol::Kind::Defined) return parts;
  parts.insert(parts.end(), {&symbol.range.low, &symbol.range.high});
  for (Term& part : symbol.key) parts.push_back(&part);
  return parts;
}

/// Symbols that differ only in the names of their variables are one symbol.
const Symbol& shared(Symbol symbol) {
  Store::Tables::Key key{static_cast<int>(symbol.kind)};
  if (symbol.range.variable.is_set()) key.push_back(symbol.range.variable->id);
  for (const Term* part : parts_of(symbol)) {
    key.push_back((*part)->id);
    symbol.stage = std::max(symbol.stage, (*part)->stage);
  }
  key.push_back(-1);
  for (const Term parameter : symbol.parameters) key.push_back(parameter->id);
  const Symbol*& known = tables->symbol_of[{symbol.name, std::move(key)}];
  if (known == nullptr) known = &declare(std::move(symbol));
  return *known;
}

/// Makes the free variables of `symbol` its parameters, and applies it to them.
Term lifted(Symbol symbol) {
  const Term bound = symbol.range.variable;
  Terms old;
  if (bound.is_set()) {
    Terms outside = symbol.range.low->variables;
    gather(outside, symbol.range.high->variables);
    if (std::count(outside.begin(), outside.end(), bound) != 0) {
      throw std::logic_error("a range depends on its own variable");
    }
    old.push_back(bound);
  }
  for (const Term* part : parts_of(symbol)) gather(old, (*part)->variables);
  Terms fresh;
  for (const Term term : old) {
    const std::size_t place = fresh.size() + (bound.is_set() ? 0 : 1);
    Term& parameter = tables->parameters[{place, term->is_node, term->magnitude}];
    if (!parameter.is_set()) parameter = variable("parameter", term->is_node, term->magnitude);
    fresh.push_back(parameter);
  }
  for (Term* part : parts_of(symbol)) *part = substitute(*part, old, fresh);
  if (bound.is_set()) {
    symbol.range.variable = fresh.front();
    fresh.erase(fresh.begin());
    old.erase(old.begin());
  }
  symbol.parameters = std::move(fresh);
  return shared(std::move(symbol))(std::move(old));
}

double magnitude_of(const Range& range) {
  return std::max(range.low->magnitude, range.high->magnitude);
}

}  // namespace

Store::Store() : tables_(std::make_unique<Tables>()), outer_(tables) { tables = tables_.get(); }
Store::~Store() { tables = outer_; }

bool Term::Less::operator()(Term a, Term b) const { return a->id < b->id; }

bool Term::is(bool truth) const {
  return node_->op == Op::Constant && node_->is_bool && (node_->value != 0) == truth;
}

Term Term::integer(std::int64_t value) {
  return shared(Node{.value = value, .magnitude = std::abs(static_cast<double>(value))});
}

Term Range::contains(Term value) const { return at_most(low, value) && at_most(value, high); }

Term Symbol::operator()(Terms arguments) const {
  if (arguments.size() != parameters.size()) throw std::logic_error("wrong arguments for " + name);
  return shared(Node{.op = Op::Apply,
                     .is_bool = is_bool,
                     .is_node = is_node,
                     .stage = stage,
                     .symbol = this,
                     .operands = std::move(arguments),
                     .magnitude = magnitude});
}

Term truth(bool value) { return shared(Node{.is_bool = true, .value = value ? 1 : 0}); }

Term variable(std::string name, bool is_node, double magnitude) {
  return shared(Node{.op = Op::Variable,
                     .is_node = is_node,
                     .value = static_cast<std::int64_t>(tables->nodes.size()),
                     .name = std::move(name),
                     .magnitude = magnitude});
}

Symbol& declare(Symbol like) {
  like.id = static_cast<std::uint32_t>(tables->symbols.size());
  if (!like.body.is_set()) like.body = truth(true);
  return tables->symbols.emplace_back(std::move(like));
}

Term operator!(Term a) {
  if (is_constant(a)) return truth(a.is(false));
  return a->op == Op::Not ? a->operands[0] : formula(Op::Not, {a});
}

Term all_of(const Terms& formulas) { return junction(Op::And, formulas); }
Term any_of(const Terms& formulas) { return junction(Op::Or, formulas); }

Term choose(Term condition, Term then, Term otherwise) {
  if (is_constant(condition) || then == otherwise) return condition.is(true) ? then : otherwise;
  if (then->is_bool && is_constant(then)) {
    return then.is(true) ? condition || otherwise : !condition && otherwise;
  }
  if (then->is_bool && is_constant(otherwise)) return choose(!condition, otherwise, then);
  return shared(Node{.op = Op::If,
                     .is_bool = then->is_bool,
                     .operands = {condition, then, otherwise},
                     .magnitude = std::max(then->magnitude, otherwise->magnitude)});
}

Term equal(Term a, Term b) {
  if (a->is_bool != b->is_bool) throw std::logic_error("a formula is compared with a number");
  if (a == b || (is_constant(a) && is_constant(b))) return truth(a == b);
  if (is_constant(a)) std::swap(a, b);
  if (a->is_bool && is_constant(b)) return b.is(true) ? a : !a;
  if (a->op == Op::If && is_constant(b) && is_constant(a->operands[1])) {
    return choose(a->operands[0], equal(a->operands[1], b), equal(a->operands[2], b));
  }
  return formula(Op::Equal, {a, b});
}

Term at_most(Term a, Term b) {
  if (a == b || (is_constant(a) && is_constant(b))) return truth(a->value <= b->value);
  return formula(Op::AtMost, {a, b});
}

Term equal(const Terms& a, const Terms& b) {
  Terms parts;
  for (std::size_t i = 0; i < a.size(); ++i) parts.push_back(equal(a[i], b.at(i)));
  return all_of(parts);
}

Term at_most(const Terms& a, const Terms& b) {
  Term rest = truth(true);
  for (std::size_t i = a.size(); i-- > 0;) {
    rest = at_most(a[i], b.at(i)) && (less(a[i], b[i]) || rest);
  }
  return rest;
}

Term operator+(Term a, Term b) {
  if (a == 0 || b == 0) return a == 0 ? b : a;
  if (is_constant(a)) std::swap(a, b);
  // This comes first, since it is what refuses a sum that is too large.
  const Term written = number(Op::Add, {a, b}, a->magnitude + b->magnitude);
  if (is_constant(a)) return a->value + b->value;
  const bool folds = is_constant(b) && a->op == Op::Add && is_constant(a->operands[1]);
  return folds ? a->operands[0] + (a->operands[1] + b) : written;
}

Term operator*(Term a, Term b) {
  if (is_constant(b)) std::swap(a, b);
  if (a == 0 || a == 1) return a == 0 ? a : b;
  const Term written = number(Op::Multiply, {a, b}, a->magnitude * b->magnitude);
  return is_constant(b) ? Term(a->value * b->value) : written;
}

std::int64_t floored(Op op, std::int64_t a, std::int64_t b) {
  if (b == 0) return 0;
  const std::int64_t quotient = a / b - (a % b != 0 && (a < 0) != (b < 0) ? 1 : 0);
  return op == Op::Divide ? quotient : a - quotient * b;
}

Term divide(Term a, Term b) {
  if (is_constant(a) && is_constant(b)) return floored(Op::Divide, a->value, b->value);
  return number(Op::Divide, {a, b}, a->magnitude);
}

Term modulo(Term a, Term b) {
  if (is_constant(a) && is_constant(b)) return floored(Op::Modulo, a->value, b->value);
  return number(Op::Modulo, {a, b}, b->magnitude);
}

Term define(std::string name, Term body, bool is_node) {
  if (is_constant(body)) return body;
  return lifted({.kind = Symbol::Kind::Defined,
                 .name = std::move(name),
                 .body = body,
                 .is_bool = body->is_bool,
                 .is_node = is_node,
                 .magnitude = body->magnitude});
}

Term exists(const Range& range, Term condition) {
  if (is_constant(condition)) return condition && at_most(range.low, range.high);
  return lifted({.kind = Symbol::Kind::Exists,
                 .name = "some",
                 .body = condition,
                 .range = range,
                 .is_bool = true});
}

Term least(const Range& range, Term condition, Terms key) {
  return lifted({.kind = Symbol::Kind::Least,
                 .name = key.empty() ? "witness" : "least",
                 .body = condition,
                 .range = range,
                 .key = std::move(key),
                 .is_node = range.variable->is_node,
                 .magnitude = magnitude_of(range)});
}

Term sum(const Range& range, Term summand) {
  if (summand == 0) return summand;
  return lifted({.kind = Symbol::Kind::Sum,
                 .name = "sum",
                 .body = summand,
                 .range = range,
                 .magnitude = (2 * magnitude_of(range) + 1) * summand->magnitude});
}

Term substitute(Term term, const Terms& variables, const Terms& values) {
  std::unordered_map<std::uint32_t, Term> done;
  for (std::size_t i = 0; i < variables.size(); ++i) done[variables[i]->id] = values.at(i);
  const std::function<Term(Term)> visit = [&](Term part) {
    if (part->variables.empty()) return part;
    if (const auto found = done.find(part->id); found != done.end()) return found->second;
    Terms operands = part->operands;
    for (Term& operand : operands) operand = visit(operand);
    return done[part->id] = rebuilt(part, std::move(operands));
  };
  return visit(term);
}

Term primed(Term term) {
  if (term->stage == Stage::Step) throw std::logic_error("a step has no next configuration");
  if (term->stage == Stage::Rigid) return term;
  if (const auto found = tables->primed.find(term); found != tables->primed.end()) {
    return found->second;
  }
  Terms operands = term->operands;
  for (Term& operand : operands) operand = primed(operand);
  const Symbol* symbol = term->symbol;
  if (symbol == nullptr || symbol->stage == Stage::Rigid) {
    return tables->primed[term] = rebuilt(term, std::move(operands));
  }
  if (symbol->kind == Symbol::Kind::Free) return (*symbol->next)(std::move(operands));
  Symbol twin = *symbol;
  twin.name += "'";
  for (Term* part : parts_of(twin)) *part = primed(*part);
  return tables->primed[term] = shared(std::move(twin))(std::move(operands));
}

}  // namespace stabcheck::logic
