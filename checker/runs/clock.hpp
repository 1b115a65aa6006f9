// A point of a run, in each of the three measures.
#pragma once

#include <cstdint>

#include "support/verdict.hpp"

namespace stabcheck::runs {

struct Clock {
  std::uint64_t steps = 0;
  std::uint64_t moves = 0;
  std::uint64_t rounds = 0;  ///< The one under way included.

  [[nodiscard]] std::uint64_t in(Measure measure) const {
    return measure == Measure::Steps ? steps : measure == Measure::Moves ? moves : rounds;
  }

  friend bool operator==(const Clock&, const Clock&) = default;
};

}  // namespace stabcheck::runs
