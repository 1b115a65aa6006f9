// Rules out evaluation errors from the text alone, for the terms that a method does not evaluate
// as every member would. A term is total if it has a value in every configuration of every member.
// The test knows a few total forms, and takes any other to be partial.
#pragma once

#include "expand/expansion.hpp"

namespace stabcheck::proof {

/// Where in a term an evaluation error could escape a method.
enum class Parts : std::uint8_t {
  All,
  /// Those in a search among neighbours, such as `some`, which ends at the first that decides it.
  /// An error there may show in one order of the neighbours and not in another.
  InSearches,
};

/// Throws Obstacle unless those parts of `all binders: term` are total on the family of this name.
/// A bound name with no binder is taken for a node.
void require_total(const Expansion& expansion, const std::string& family, const Term& term,
                   const std::vector<Binder>& binders = {}, Parts parts = Parts::All);

}  // namespace stabcheck::proof
