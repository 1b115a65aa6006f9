#include "logic/axioms.hpp"

#include <stdexcept>

namespace stabcheck::logic {
namespace {

/// `part` of the symbol of `application`, with the arguments put in, and `value` if that is set.
Term applied(Term part, Term application, Term value = {}) {
  Terms variables = application->symbol->parameters;
  Terms values = application->operands;
  if (value.is_set()) {
    variables.push_back(application->symbol->range.variable);
    values.push_back(value);
  }
  return substitute(part, variables, values);
}

bool is_a(Term term, Symbol::Kind kind) {
  return term->op == Op::Apply && term->symbol->kind == kind;
}

Term arithmetic(Term term) {
  const Term a = term->operands[0];
  const Term b = term->operands[1];
  const auto when = [&](Term condition, Term value) {
    return implies(condition, equal(term, value));
  };
  if (term->op == Op::Multiply) {
    return all_of({when(equal(a, 0) || equal(b, 0), 0), when(equal(a, 1), b), when(equal(b, 1), a),
                   implies(less(0, a) && less(0, b), at_most(a + b - 1, term))});
  }
  const bool divides = term->op == Op::Divide;
  Terms cases{divides ? implies(at_most(0, a), at_most(0, term) && at_most(term, a))
                      : at_most(0, term) && less(term, b)};
  for (const int quotient : {-1, 0, 1}) {
    const Term remainder = a - quotient * b;
    cases.push_back(
        when(at_most(0, remainder) && less(remainder, b), divides ? Term(quotient) : remainder));
  }
  return implies(less(0, b), all_of(cases));
}

}  // namespace

bool is_nonlinear(Term term) {
  if (term->op == Op::Multiply) return term->operands[0]->op != Op::Constant;
  if (term->op != Op::Divide && term->op != Op::Modulo) return false;
  return term->operands[1]->op != Op::Constant || term->operands[1]->value <= 0;
}

bool is_near_remainder(Term term) {
  return term->op == Op::Modulo && !is_nonlinear(term) &&
         term->operands[0]->magnitude < 2 * term->operands[1]->magnitude;
}

Range range_of(Term application) {
  const Range& range = application->symbol->range;
  return {variable("x", range.variable->is_node, range.variable->magnitude),
          applied(range.low, application), applied(range.high, application)};
}

Term body_at(Term application, Term value) {
  return applied(application->symbol->body, application, value);
}

Term holds_at(Term application, Term value) {
  const Symbol& symbol = *application->symbol;
  return applied(symbol.range.contains(symbol.range.variable) && symbol.body, application, value);
}

Axiom Axiom::meaning(Term term) {
  if (term->op != Op::Apply) return Axiom(is_nonlinear(term) ? arithmetic(term) : truth(true));
  const Symbol& symbol = *term->symbol;
  switch (symbol.kind) {
    case Symbol::Kind::Free: return Axiom(applied(symbol.body, term));
    case Symbol::Kind::Defined: return Axiom(equal(term, applied(symbol.body, term)));
    case Symbol::Kind::Exists:
      return Axiom(implies(term, holds_at(term, applied(least(symbol.range, symbol.body), term))));
    case Symbol::Kind::Least:
      return Axiom(implies(applied(exists(symbol.range, symbol.body), term), holds_at(term, term)));
    case Symbol::Kind::Sum: break;
  }
  return Axiom(truth(true));
}

Axiom Axiom::instance(Term application, Term value) {
  if (is_a(application, Symbol::Kind::Exists)) {
    return Axiom(implies(holds_at(application, value), application));
  }
  if (!is_a(application, Symbol::Kind::Least)) throw std::logic_error("not a quantifier");
  Terms own;
  Terms other;
  for (const Term part : application->symbol->key) {
    own.push_back(applied(part, application, application));
    other.push_back(applied(part, application, value));
  }
  return Axiom(implies(holds_at(application, value),
                       holds_at(application, application) && at_most(own, other)));
}

Axiom Axiom::sum_bound(Term application, const Terms& values, std::int64_t rest, int sign) {
  if (!is_a(application, Symbol::Kind::Sum)) throw std::logic_error("not a sum");
  const Range range = range_of(application);
  const auto exceeds = [&](Term a, Term b) { return sign > 0 ? less(b, a) : less(a, b); };
  Term bound = rest * choose(at_most(range.low, range.high), range.high - range.low + 1, 0);
  Term unlisted = truth(true);
  for (const Term value : values) {
    const Term is_new = range.contains(value) && substitute(unlisted, {range.variable}, {value});
    bound = bound + choose(is_new, body_at(application, value) - rest, 0);
    unlisted = unlisted && !equal(range.variable, value);
  }
  const Term other = unlisted && exceeds(body_at(application, range.variable), rest);
  return Axiom(implies(exceeds(application, bound), exists(range, other)));
}

Axiom Axiom::sum_order(Term first, Term second, Term value) {
  if (!is_a(first, Symbol::Kind::Sum) || !is_a(second, Symbol::Kind::Sum)) {
    throw std::logic_error("not sums");
  }
  const Range range = range_of(first);
  const Range other = range_of(second);
  const Term x = range.variable;
  const auto rest = [&](Term whole) {
    return value.is_set() ? whole - choose(range.contains(value), body_at(whole, value), 0) : whole;
  };
  return Axiom(implies(equal(range.low, other.low) && equal(range.high, other.high) &&
                           less(rest(second), rest(first)),
                       exists(range, less(body_at(second, x), body_at(first, x)))));
}

Axiom Axiom::pigeonhole(const Range& range, Term among, Term value, Term low) {
  const Term places = sum(range, choose(among, 1, 0));
  const Range holes{variable("v", false), low, low + places};
  const Term is_missed = !exists(range, among && equal(value, holes.variable));
  return Axiom(exists(holes, is_missed));
}

}  // namespace stabcheck::logic
