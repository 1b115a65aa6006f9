// How a method gives up. It says nothing about the property, which may hold or fail.
#pragma once

#include "support/error.hpp"

namespace stabcheck::proof {

struct Obstacle {
  /// Of the construct at fault, if there is one.
  Location where;
  std::string cause;
  /// The size of a member of the family on which the property probably fails, or else 0.
  std::uint32_t suspect = 0;
  /// What could not be proved, and what might help.
  std::vector<Diagnostic> notes;
};

}  // namespace stabcheck::proof
