// "Some j is at least as good as every k" is true of any set that is not empty, but only by way of
// its best member, which no term of the formula names.
#pragma once

#include <optional>

#include "logic/axioms.hpp"

namespace stabcheck::proof {

struct Extreme {
  logic::Term best;
  /// That some k is better than it, and that this k is not.
  logic::Term beaten;
  logic::Axiom is_unbeaten;
};

/// If the condition of the quantifier `some` says that its member is least or greatest.
std::optional<Extreme> extreme_for(logic::Term some);

}  // namespace stabcheck::proof
