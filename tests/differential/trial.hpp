// A generated case made ready for comparison, and its shrinking when the comparison fails.
#pragma once

#include <cstdint>
#include <optional>

#include "generator/generator.hpp"
#include "reference/compare.hpp"

namespace stabcheck::differential {

/// A case that compiles, with the reference's answer for its one property.
struct Trial {
  Case source;
  Program program;
  Answer answer;
  /// What `generate` was given.
  Tape tape;
  double room = 0;
  double states = 0;  ///< Configurations, times the states that coins split each into.

  [[nodiscard]] const Property& property() const { return program.properties.front(); }
};

/// Throws InputError if the case does not compile, and TooLarge.
Trial prepare(const Case& source);

/// The same on every machine. Most are tiny, and a few span many blocks of the dense engine.
Trial trial_for(std::uint64_t seed);

/// As small a case as can be found on which the engine of `setting` still disagrees.
Trial shrink(Trial trial, const CheckOptions& setting);

}  // namespace stabcheck::differential
