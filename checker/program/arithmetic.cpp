// Exact arithmetic for folding constants, and interval arithmetic for what cannot be folded.
#include "program/arithmetic.hpp"

#include <limits>
#include <stdexcept>

namespace stabcheck::grounding {
namespace {

constexpr Bounds everything{std::numeric_limits<Value>::min(), std::numeric_limits<Value>::max()};

std::optional<Value> floored_quotient(Value left, Value right) {
  if (right == 0 || (left == everything.low && right == -1)) return std::nullopt;
  const bool rounded_up = left % right != 0 && (left < 0) != (right < 0);
  return left / right - (rounded_up ? 1 : 0);
}

std::optional<Value> floored_remainder(Value left, Value right) {
  if (right == 0) return std::nullopt;
  if (right == -1) return 0;  // The machine's own remainder traps on the least value.
  const Value remainder = left % right;
  return remainder != 0 && (remainder < 0) != (right < 0) ? remainder + right : remainder;
}

/// For an operator that is monotone in each operand, so that its extremes lie at the corners.
Outcomes from_corners(Op op, Bounds left, Bounds right) {
  Bounds bounds{everything.high, everything.low};
  for (const Value a : {left.low, left.high}) {
    for (const Value b : {right.low, right.high}) {
      const std::optional<Value> corner = calculate(op, a, b);
      if (!corner) return {everything, true};
      bounds = hull(bounds, {*corner, *corner});
    }
  }
  return {bounds, false};
}

bool holds_zero(Bounds bounds) { return bounds.low <= 0 && bounds.high >= 0; }

Outcomes quotients(Bounds left, Bounds right) {
  if (!holds_zero(right)) return from_corners(Op::Divide, left, right);
  // A quotient lies between zero and what 1 or -1 would give.
  const Bounds widest = from_corners(Op::Divide, left, {right.low < 0 ? -1 : 1, 1}).bounds;
  return {hull(widest, {0, 0}), true};
}

Outcomes remainders(Bounds right) {
  return {{right.low < 0 ? right.low + 1 : 0, right.high > 0 ? right.high - 1 : 0},
          holds_zero(right)};
}

}  // namespace

std::optional<Value> calculate(Op op, Value left, Value right) {
  Value result = 0;
  const auto unless = [&result](bool overflowed) {
    return overflowed ? std::nullopt : std::optional(result);
  };
  switch (op) {
    case Op::Add: return unless(__builtin_add_overflow(left, right, &result));
    case Op::Subtract: return unless(__builtin_sub_overflow(left, right, &result));
    case Op::Multiply: return unless(__builtin_mul_overflow(left, right, &result));
    case Op::Divide: return floored_quotient(left, right);
    case Op::Modulo: return floored_remainder(left, right);
    case Op::Min: return std::min(left, right);
    case Op::Max: return std::max(left, right);
    case Op::Equal: return left == right;
    case Op::NotEqual: return left != right;
    case Op::Less: return left < right;
    case Op::LessEqual: return left <= right;
    default: throw std::logic_error("not an operator on two values");
  }
}

Outcomes outcomes_of(Op op, Bounds left, Bounds right) {
  switch (op) {
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Min:
    case Op::Max: return from_corners(op, left, right);
    case Op::Divide: return quotients(left, right);
    case Op::Modulo: return remainders(right);
    default: return {{0, 1}, false};
  }
}

Bounds truncating_bounds(Op op, Bounds left, Bounds right) {
  if (op == Op::Divide) {
    const Value most = std::max(-left.low, left.high);
    if (holds_zero(right)) return {-most, most};
    const auto [low, high] = std::minmax({left.low / right.low, left.low / right.high,
                                          left.high / right.low, left.high / right.high});
    return {low, high};
  }
  if (op != Op::Modulo) return outcomes_of(op, left, right).bounds;
  if (left.low == left.high && right.low == right.high)
    return {left.low % right.low, left.low % right.low};
  const Value most = std::max(-right.low, right.high) - 1;
  return {std::clamp<Value>(left.low, -most, 0), std::clamp<Value>(left.high, 0, most)};
}

}  // namespace stabcheck::grounding
