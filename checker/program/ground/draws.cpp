// Probabilities are exact fractions of expressions, and become whole weights over one denominator.
#include "program/ground/draws.hpp"

#include <fmt/format.h>

#include <numeric>

#include "program/ground/names.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

/// The denominator is positive.
struct Fraction {
  ExprId numerator = never;
  ExprId denominator = always;
};

class FractionBuilder {
 public:
  FractionBuilder(Context& context, const Location& where)
      : context_(context), build_(context.build), where_(where) {}

  Fraction of(const Syntax& expression, const Scope& scope) {
    const auto level = descend(context_, where_);
    const Override exactly(context_.arithmetic, Arithmetic::Exact);
    std::vector<Option> numerators;
    std::vector<Option> denominators;
    for (const auto& [when, meaning] : expand_branches(context_, expression, scope)) {
      const Assuming taken(context_, when);
      const auto* closure = std::get_if<Closure>(&meaning);
      const std::optional<Fraction> exact =
          closure != nullptr ? calculated(*closure->expression, closure->scope) : std::nullopt;
      const Fraction value = exact ? *exact : whole(meaning, expression.where);
      numerators.push_back({when, value.numerator});
      denominators.push_back({when, value.denominator});
    }
    return {build_.one_of(numerators), build_.one_of(denominators)};
  }

  /// The numerators of `terms` over one denominator, and last that denominator.
  std::vector<ExprId> over_common_denominator(const std::vector<Fraction>& terms) {
    ExprId common = always;
    for (const Fraction& term : terms) {
      if (term.denominator == common) continue;
      common = times(common, reduced({term.denominator, common}).numerator);
    }
    std::vector<ExprId> scaled;
    for (const auto& [numerator, denominator] : terms) {
      const bool is_common = denominator == common && !build_.may_err(common);
      scaled.push_back(
          is_common ? numerator : times(numerator, build_.binary(Op::Divide, common, denominator)));
    }
    scaled.push_back(common);
    return scaled;
  }

  /// As a user would write it, if it is constant.
  std::optional<std::string> spelled(const Fraction& fraction) {
    const Fraction lowest = reduced(fraction);
    const auto top = build_.constant_value(lowest.numerator);
    const auto bottom = build_.constant_value(lowest.denominator);
    if (!top || !bottom) return std::nullopt;
    return *bottom == 1 ? std::to_string(*top) : fmt::format("{}/{}", *top, *bottom);
  }

 private:
  Fraction whole(const Meaning& meaning, const Location& where) {
    const Override wholly(context_.arithmetic, Arithmetic::WholeInProbability);
    return {integer_among(context_, {{always, meaning}}, where)};
  }

  ExprId times(ExprId a, ExprId b) { return build_.binary(Op::Multiply, a, b, where_); }

  Fraction reduced(const Fraction& fraction) {
    const auto top = build_.constant_value(fraction.numerator);
    const auto bottom = build_.constant_value(fraction.denominator);
    if (!top || !bottom || *top == std::numeric_limits<Value>::min()) return fraction;
    const Value divisor = std::gcd(*top, *bottom);
    return {build_.constant(*top / divisor), build_.constant(*bottom / divisor)};
  }

  Fraction sum(Op op, const Fraction& a, const Fraction& b) {
    const std::vector<ExprId> scaled = over_common_denominator({a, b});
    return reduced({build_.binary(op, scaled[0], scaled[1], where_), scaled[2]});
  }

  Fraction product(const Fraction& a, const Fraction& b) {
    return reduced({times(a.numerator, b.numerator), times(a.denominator, b.denominator)});
  }

  Fraction inverse(const Fraction& a, const Location& where) {
    const ExprId sign =
        build_.conditional(build_.equals(a.numerator, 0), build_.error("division by zero", where),
                           build_.conditional(build_.binary(Op::Less, a.numerator, never),
                                              build_.constant(-1), always));
    return {times(a.denominator, sign), times(a.numerator, sign)};
  }

  Fraction decimal(const Syntax& number) {
    Fraction value{build_.constant(number.value)};
    const std::string& text = number.name.text;
    for (std::size_t digit = text.find('.') + 1; digit < text.size(); ++digit) {
      value = product(value, {always, build_.constant(10)});
    }
    return value;
  }

  /// Nothing if the expression can only be a whole number.
  std::optional<Fraction> calculated(const Syntax& expression, const Scope& scope) {
    using Kind = Syntax::Kind;
    const auto operand = [&](std::size_t i) { return of(expression.operands[i], scope); };
    switch (expression.kind) {
      case Kind::Decimal: return decimal(expression);
      case Kind::Negate: return sum(Op::Subtract, {}, operand(0));
      case Kind::Add:
      case Kind::Subtract: {
        const Fraction left = operand(0);
        return sum(expression.kind == Kind::Add ? Op::Add : Op::Subtract, left, operand(1));
      }
      case Kind::Multiply:
      case Kind::Divide: {
        const Fraction left = operand(0);
        const Fraction right = operand(1);
        return product(left,
                       expression.kind == Kind::Divide ? inverse(right, expression.where) : right);
      }
      case Kind::Power: return power(expression, scope);
      default: return std::nullopt;
    }
  }

  std::optional<Fraction> power(const Syntax& expression, const Scope& scope) {
    const auto exponent =
        build_.constant_value(integer_of(context_, expression.operands[1], scope));
    if (!exponent || *exponent < 1 || *exponent > 64) return std::nullopt;
    const Fraction base = of(expression.operands[0], scope);
    Fraction result = base;
    for (Value k = 1; k < *exponent; ++k) result = product(result, base);
    return result;
  }

  Context& context_;
  Builder& build_;
  const Location& where_;
};

}  // namespace

std::vector<WeightedCase> weighted_cases(Context& context, const Syntax& draw, const Scope& scope) {
  Builder& build = context.build;
  FractionBuilder fractions(context, draw.where);
  std::vector<Fraction> probabilities;
  for (std::size_t i = 1; i < draw.operands.size(); i += 2) {
    probabilities.push_back(fractions.of(draw.operands[i], scope));
  }
  std::vector<ExprId> weights = fractions.over_common_denominator(probabilities);
  const ExprId one = weights.back();
  weights.pop_back();

  std::vector<ExprId> checks;
  const auto require = [&](ExprId condition, const std::string& cause, const Location& where) {
    const ExprId error = build.error(cause, where, "each is from 0 to 1, and together they make 1");
    if (condition == never) build.raise_if_error(error);
    checks.push_back(build.conditional(condition, always, error));
  };
  for (std::size_t i = 0; i < weights.size(); ++i) {
    require(build.binary(Op::LessEqual, never, weights[i]), "this probability is negative",
            draw.operands[2 * i + 1].where);
  }
  const ExprId total = build.chain(Op::Add, weights, draw.where);
  const std::optional<std::string> sum = fractions.spelled({total, one});
  require(build.binary(Op::Equal, total, one),
          sum ? fmt::format("these probabilities sum to {}, not to 1", *sum)
              : "these probabilities do not sum to 1",
          draw.where);
  const ExprId valid = build.chain(Op::And, checks);

  std::vector<WeightedCase> cases;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const ExprId possible = build.binary(Op::Less, never, weights[i]);
    if (possible == never) continue;
    const Assuming drawn(context, possible);
    cases.push_back({{build.both(valid, possible), value_of(context, draw.operands[2 * i], scope)},
                     weights[i]});
  }
  // Probabilities that vary can all be 0, and the check must still be made.
  if (cases.empty()) cases.push_back({{valid, value_of(context, draw.operands[0], scope)}});
  return cases;
}

std::string probability_value(Context& context, const Parameter& parameter) {
  const Location& where = parameter.expression->where;
  const Override constants(context.site, {});
  FractionBuilder fractions(context, where);
  const Fraction value = fractions.of(*parameter.expression, {});
  context.build.raise_if_error(value.numerator);
  context.build.raise_if_error(value.denominator);
  const std::optional<std::string> text = fractions.spelled(value);
  if (!text) throw InputError(where, "this must be constant");
  const Value top = context.build.constant_value(value.numerator).value();
  if (top < 0 || top > context.build.constant_value(value.denominator).value()) {
    throw InputError(where, fmt::format("a probability is from 0 to 1, and this is {}", *text),
                     "write a fraction such as 1/3, or a decimal such as 0.25");
  }
  return *text;
}

}  // namespace stabcheck::grounding
