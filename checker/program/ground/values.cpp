// Operators and quantifiers. What constants keep from being evaluated is not expanded either, so
// that `id != 0 and parent == self` is no error at a root that has no parent.
#include "program/ground/values.hpp"

#include <algorithm>

#include "program/ground/access.hpp"
#include "program/ground/builtins.hpp"
#include "program/ground/collections.hpp"
#include "program/ground/compounds.hpp"
#include "program/ground/draws.hpp"
#include "program/ground/names.hpp"
#include "program/ground/parts.hpp"
#include "program/ground/sets.hpp"

namespace stabcheck::grounding {
namespace {

using Kind = Syntax::Kind;

Term compound_value(Context& context, const Syntax& expression, const Scope& scope);

/// A top-level quantifier whose value is the same constant at every node is expanded only once.
Term closure_value(Context& context, const Syntax& expression, const Scope& scope) {
  if (expression.binders.empty() || scope.locals || scope.members != nullptr ||
      context.arithmetic != Arithmetic::Whole) {
    return compound_value(context, expression, scope);
  }
  if (const auto known = context.common_values.find(&expression);
      known != context.common_values.end()) {
    return known->second;
  }
  const bool had_met_fact = std::exchange(context.has_met_process_fact, false);
  Term term = compound_value(context, expression, scope);
  if (context.site.kind == Site::Kind::Constant && !context.has_met_process_fact && !term.items &&
      context.build.constant_value(term.id) && term.absent == never) {
    context.common_values.emplace(&expression, term);
  }
  context.has_met_process_fact = context.has_met_process_fact || had_met_fact;
  return term;
}

Term value_meant(Context& context, const Meaning& meaning, const Location& where) {
  if (const auto* term = std::get_if<Term>(&meaning)) return *term;
  if (const auto* slice = std::get_if<Slice>(&meaning)) return load(context, *slice);
  if (const auto* closure = std::get_if<Closure>(&meaning)) {
    return closure_value(context, *closure->expression, closure->scope);
  }
  return set_term(context.build, elements_meant(context, meaning, where));
}

/// `+` also joins sequences.
Term calculated(Context& context, Op op, const Syntax& expression, const Scope& scope) {
  const auto operand = [&](const Syntax& written) {
    return present(context, value_of(context, written, scope), written.where);
  };
  const Term left = operand(expression.operands[0]);
  const Term right = operand(expression.operands[1]);
  if (left.items || right.items) return concatenation(context, left, right);
  return {context.build.binary(op, left.id, right.id, expression.where)};
}

/// One product for each value that the exponent may have.
Term power(Context& context, const Syntax& expression, const Scope& scope) {
  Builder& build = context.build;
  const ExprId base = integer_of(context, expression.operands[0], scope);
  const ExprId written = integer_of(context, expression.operands[1], scope);
  // From here on, only powers of -1, 0 and 1 fit, and for those only the parity counts.
  const ExprId limit = build.constant(64);
  const ExprId exponent =
      build.bounds(written).high <= 65
          ? written
          : build.binary(
                Op::Min, written,
                build.binary(Op::Add, limit, build.binary(Op::Modulo, written, build.constant(2))));
  const Bounds bounds = build.bounds(exponent);
  std::vector<Option> options;
  ExprId product = build.after(base, always);
  for (Value k = 0; k <= bounds.high; ++k) {
    if (k >= bounds.low) options.push_back({build.equals(exponent, k), product});
    product = k == 0 ? base : build.binary(Op::Multiply, product, base, expression.where);
  }
  context.work.spend(options.size(), expression.where);
  const ExprId negative =
      build.error("the exponent is negative", expression.operands[1].where, "numbers are whole");
  if (bounds.low < 0) return {build.after(exponent, build.first_of(options, negative))};
  return {build.one_of(options)};
}

Term compared(Context& context, Op op, const Syntax& expression, const Scope& scope) {
  const Term left = value_of(context, expression.operands[0], scope);
  const Term right = value_of(context, expression.operands[1], scope);
  warn_of_missing_ends(context, left, right, expression.where);
  const bool is_swapped = expression.kind == Kind::Greater || expression.kind == Kind::GreaterEqual;
  return {compare(context, op, is_swapped ? right : left, is_swapped ? left : right), boolean_sort};
}

bool is_decisive(const Builder& build, Op op, ExprId operand) {
  return op == Op::And ? !build.can_hold(operand) : !build.can_fail(operand);
}

Term connect(Context& context, Op op, const Syntax& expression, const Scope& scope) {
  Builder& build = context.build;
  ExprId left = value_of(context, expression.operands[0], scope).id;
  if (expression.kind == Kind::Implies) left = build.negation(left);
  if (is_decisive(build, op, left)) return {left, boolean_sort};
  const Assuming passed(context, op == Op::And ? left : build.negation(left));
  return {build.binary(op, left, value_of(context, expression.operands[1], scope).id),
          boolean_sort};
}

Term conditional(Context& context, const Syntax& expression, const Scope& scope) {
  Builder& build = context.build;
  const ExprId test = value_of(context, expression.operands[0], scope).id;
  if (build.is_error(test)) return {test};
  const auto branch = [&](bool holds) {
    const Assuming taken(context, holds ? test : build.negation(test));
    return value_of(context, expression.operands[holds ? 1 : 2], scope);
  };
  const Term then = branch(build.can_hold(test));
  const Term otherwise = build.settled(test) ? then : branch(false);
  return conditional_term(context, test, then, otherwise);
}

/// The body of a quantifier, or 0 under a binding that never counts.
Term body_under(Context& context, const Syntax& quantifier, const Binding& binding) {
  if (!context.build.can_hold(binding.when)) return {never};
  const Assuming counts(context, binding.when);
  return value_of(context, quantifier.operands[0], binding.scope);
}

Term all_or_some(Context& context, Op op, const Syntax& quantifier, const Scope& scope) {
  Builder& build = context.build;
  std::vector<ExprId> operands;
  for_each_binding(
      context, quantifier.binders, scope,
      [&](const Binding& binding) {
        const ExprId body = body_under(context, quantifier, binding).id;
        operands.push_back(op == Op::And ? build.implies(binding.when, body)
                                         : build.both(binding.when, body));
        return !is_decisive(build, op, operands.back());
      },
      Repeats::Allowed);
  return {build.chain(op, operands), boolean_sort};
}

Term count_or_sum(Context& context, const Syntax& quantifier, const Scope& scope) {
  Builder& build = context.build;
  std::vector<ExprId> operands;
  for_each_binding(context, quantifier.binders, scope, [&](const Binding& binding) {
    const ExprId body =
        present(context, body_under(context, quantifier, binding), quantifier.operands[0].where).id;
    operands.push_back(quantifier.kind == Kind::Count
                           ? build.conditional(build.both(binding.when, body), always, never)
                           : build.conditional(binding.when, body, never));
    return true;
  });
  return {build.chain(Op::Add, operands, quantifier.where)};
}

ExprId nothing_to_take(Context& context, std::string_view word, const Syntax& expression,
                       const Scope& scope) {
  std::string cause = "`" + std::string(word) + "` has nothing to choose from";
  if (scope.self) cause += " at " + context.topology.describe(*scope.self);
  return context.build.error(cause, expression.where, "test with `some` that there is one");
}

Term min_or_max(Context& context, Op op, const Syntax& quantifier, const Scope& scope) {
  Builder& build = context.build;
  std::vector<Case> cases;
  std::vector<ExprId> tests;
  const auto visit = [&](const Binding& binding) {
    tests.push_back(binding.when);
    cases.push_back({binding.when, build.can_hold(binding.when)
                                       ? body_under(context, quantifier, binding)
                                       : Term{build.error("the set cannot be evaluated", {})}});
    return true;
  };
  for_each_binding(context, quantifier.binders, scope, visit, Repeats::Allowed);
  Term nothing{nothing_to_take(context, op == Op::Min ? "min" : "max", quantifier, scope)};
  if (cases.empty()) return nothing;
  return conditional_term(context, build.chain(Op::Or, tests), extreme_of(context, op, cases),
                          nothing);
}

Term first(Context& context, const Syntax& quantifier, const Scope& scope) {
  Builder& build = context.build;
  const ExprId nothing = nothing_to_take(context, "first", quantifier, scope);
  std::vector<Case> cases;
  for_each_binding(
      context, quantifier.binders, scope,
      [&](const Binding& binding) {
        const ExprId when = build.both(binding.when, body_under(context, quantifier, binding).id);
        if (build.can_hold(when)) {
          cases.push_back({when, std::get<Term>(binding.scope.locals->meaning)});
        } else if (when != never) {
          cases.push_back({when, {nothing}});
        }
        return build.can_fail(when);
      },
      Repeats::Skipped);
  return first_case(context, cases, nothing);
}

Term compound_value(Context& context, const Syntax& expression, const Scope& scope) {
  Builder& build = context.build;
  const auto operand = [&] { return integer_of(context, expression.operands[0], scope); };
  switch (expression.kind) {
    case Kind::Integer: return {build.constant(expression.value)};
    case Kind::Boolean: return {build.constant(expression.value), boolean_sort};
    case Kind::None: return none_term(build);
    case Kind::Negate: return {build.binary(Op::Subtract, never, operand(), expression.where)};
    case Kind::Not: return {build.negation(operand()), boolean_sort};
    case Kind::Add: return calculated(context, Op::Add, expression, scope);
    case Kind::Subtract: return calculated(context, Op::Subtract, expression, scope);
    case Kind::Multiply: return calculated(context, Op::Multiply, expression, scope);
    case Kind::Divide:
      if (context.arithmetic == Arithmetic::Whole) {
        return calculated(context, Op::Divide, expression, scope);
      }
      throw InputError(expression.where, "this part of a probability would be rounded down",
                       "fractions go only through + - * /, a constant power and the branches of "
                       "`if`: divide last, as in min(a, b) / c");
    case Kind::Decimal:
      throw InputError(expression.where, "numbers are whole, except in a probability",
                       "a range is written a .. b, and a parameter as param p: probability = 0.5");
    case Kind::Modulo: return calculated(context, Op::Modulo, expression, scope);
    case Kind::Power: return power(context, expression, scope);
    case Kind::Equal: return compared(context, Op::Equal, expression, scope);
    case Kind::NotEqual: return compared(context, Op::NotEqual, expression, scope);
    case Kind::Less:
    case Kind::Greater: return compared(context, Op::Less, expression, scope);
    case Kind::LessEqual:
    case Kind::GreaterEqual: return compared(context, Op::LessEqual, expression, scope);
    case Kind::And: return connect(context, Op::And, expression, scope);
    case Kind::Or:
    case Kind::Implies: return connect(context, Op::Or, expression, scope);
    case Kind::In:
      return {is_member(context, value_of(context, expression.operands[0], scope),
                        expression.operands[1], scope),
              boolean_sort};
    case Kind::At:
      return value_among(context, at_label(context, expression, scope), expression.where);
    case Kind::Conditional: return conditional(context, expression, scope);
    case Kind::All: return all_or_some(context, Op::And, expression, scope);
    case Kind::Some: return all_or_some(context, Op::Or, expression, scope);
    case Kind::Count:
    case Kind::Sum: return count_or_sum(context, expression, scope);
    case Kind::Min: return min_or_max(context, Op::Min, expression, scope);
    case Kind::Max: return min_or_max(context, Op::Max, expression, scope);
    case Kind::First: return first(context, expression, scope);
    case Kind::Any:
    case Kind::AnyOf:
      throw InputError(expression.where,
                       "`any` must be the whole value of an assignment, a write or a condition");
    case Kind::Random:
    case Kind::RandomOf:
    case Kind::RandomWeighted:
      throw InputError(expression.where,
                       "`random` must be the whole value of an assignment, a write or a condition");
    case Kind::Writes:
    case Kind::Reads:
    case Kind::Moves:
    case Kind::Fires: throw InputError(expression.where, "this is not a value");
    default: return collection_value(context, expression, scope);
  }
}

/// The alternative, if it is an `any` or a `random`.
const Closure* as_choice(const Alternative& alternative) {
  const auto* closure = std::get_if<Closure>(&alternative.meaning);
  if (closure == nullptr) return nullptr;
  const Kind kind = closure->expression->kind;
  return kind == Kind::Any || kind == Kind::AnyOf || is_draw(kind) ? closure : nullptr;
}

void add_options(Context& context, ExprId when, const Closure& choice, Options& options) {
  Builder& build = context.build;
  const Syntax& written = *choice.expression;
  const std::string word = is_draw(written.kind) ? "random" : "any";
  if (!context.site.is_process()) {
    throw InputError(written.where, "only a process can use `" + word + "`");
  }
  const auto add = [&](const Case& option, ExprId weight) {
    options.cases.push_back({build.both(when, option.when), option.value});
    options.weights.push_back(weight);
  };
  if (written.kind == Kind::RandomWeighted) {
    for (const auto& [outcome, weight] : weighted_cases(context, written, choice.scope)) {
      add(outcome, weight);
    }
    return;
  }
  const std::vector<Element> elements = elements_of(context, written, choice.scope);
  for (const Element& element : elements) {
    if (element.second) throw InputError(written.where, "a link is not a value");
    add({element.when, element.value}, is_draw(written.kind) ? always : never);
  }
  if (elements.empty())
    add({always, {nothing_to_take(context, word, written, choice.scope)}}, never);
}

}  // namespace

Term value_of(Context& context, const Syntax& expression, const Scope& scope) {
  const auto level = descend(context, expression.where);
  const Override wholly(context.arithmetic, context.arithmetic == Arithmetic::Whole
                                                ? Arithmetic::Whole
                                                : Arithmetic::WholeInProbability);
  return value_among(context, expand(context, expression, scope), expression.where);
}

Term value_among(Context& context, const Alternatives& alternatives, const Location& where) {
  if (const Meaning* sole = sole_meaning(alternatives)) return value_meant(context, *sole, where);
  std::vector<Case> cases;
  for (const auto& [when, meaning] : alternatives)
    cases.push_back({when, value_meant(context, meaning, where)});
  return first_case(context, cases);
}

ExprId integer_of(Context& context, const Syntax& expression, const Scope& scope) {
  return present(context, value_of(context, expression, scope), expression.where).id;
}

ExprId integer_among(Context& context, const Alternatives& alternatives, const Location& where) {
  return present(context, value_among(context, alternatives, where), where).id;
}

Value constant_of(Context& context, const Syntax& expression, const Scope& scope) {
  const Override wholly(context.arithmetic, Arithmetic::Whole);
  const Override constants(context.site, {});
  const ExprId id = integer_of(context, expression, scope);
  context.build.raise_if_error(id);
  const std::optional<Value> value = context.build.constant_value(id);
  if (!value) throw InputError(expression.where, "this must be constant");
  return *value;
}

Options options_of(Context& context, const Syntax& expression, const Scope& scope) {
  const Alternatives alternatives = expand_branches(context, expression, scope);
  if (std::none_of(alternatives.begin(), alternatives.end(), as_choice)) {
    return {{{always, value_of(context, expression, scope)}}};
  }
  Options options;
  for (const Alternative& alternative : alternatives) {
    const Assuming taken(context, alternative.when);
    if (const Closure* choice = as_choice(alternative)) {
      add_options(context, alternative.when, *choice, options);
    } else {
      const Term term = value_meant(context, alternative.meaning, expression.where);
      options.cases.push_back({alternative.when, term});
      options.weights.push_back(never);
    }
  }
  if (std::ranges::all_of(options.weights, [](ExprId weight) { return weight == never; })) {
    options.weights.clear();
  }
  return options;
}

}  // namespace stabcheck::grounding
