// Interval arithmetic, against every pair of operands in every pair of small intervals.
#include "program/arithmetic.hpp"

#include <doctest/doctest.h>

#include <vector>

namespace stabcheck::grounding {

TEST_CASE("bounds hold every result, whichever way division rounds") {
  std::vector<Bounds> intervals;
  for (Value low = -4; low <= 4; ++low) {
    for (Value high = low; high <= 4; ++high) intervals.push_back({low, high});
  }
  const auto holds = [](Bounds bounds, Value it) { return bounds.low <= it && it <= bounds.high; };
  const auto is_sound = [&](Op op, Bounds left, Bounds right) {
    const Outcomes floored = outcomes_of(op, left, right);
    for (Value a = left.low; a <= left.high; ++a) {
      for (Value b = right.low; b <= right.high; ++b) {
        const std::optional<Value> result = calculate(op, a, b);
        if (result ? !holds(floored.bounds, *result) : !floored.may_err) return false;
        if (!result) continue;
        const Value truncated = op == Op::Divide ? a / b : op == Op::Modulo ? a % b : *result;
        if (!holds(truncating_bounds(op, left, right), truncated)) return false;
      }
    }
    return true;
  };
  for (const Op op :
       {Op::Add, Op::Subtract, Op::Multiply, Op::Divide, Op::Modulo, Op::Min, Op::Max}) {
    int unsound = 0;
    for (const Bounds left : intervals) {
      for (const Bounds right : intervals) unsound += is_sound(op, left, right) ? 0 : 1;
    }
    INFO(static_cast<int>(op));
    CHECK(unsound == 0);
  }
}

}  // namespace stabcheck::grounding
