// The operators that evaluate both of their operands, on values and on ranges of values.
#pragma once

#include <algorithm>
#include <optional>

#include "program/program.hpp"

namespace stabcheck::grounding {

/// Nothing on a division by zero or an overflow.
std::optional<Value> calculate(Op op, Value left, Value right);

/// The values from `low` to `high`, both included.
struct Bounds {
  Value low = 0;
  Value high = 0;
};

/// The least bounds that hold the values of both.
inline Bounds hull(Bounds a, Bounds b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

struct Outcomes {
  Bounds bounds;  ///< They hold every result.
  bool may_err = false;
};

/// Interval arithmetic: what `calculate` can give on operands within these bounds.
Outcomes outcomes_of(Op op, Bounds left, Bounds right);

/// The same bounds where division rounds towards zero, as it does in the languages of the exports.
/// The operands fit in 32 bits, and a divisor is never zero, though its bounds may hold zero.
Bounds truncating_bounds(Op op, Bounds left, Bounds right);

}  // namespace stabcheck::grounding
