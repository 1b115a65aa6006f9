// Rules out evaluation errors from the text alone, for the terms that a method does not evaluate
// as every member would. A term is total if it has a value in every configuration of every member.
// The test knows a few total forms, and takes any other to be partial.
#pragma once

#include "expand/expansion.hpp"

namespace stabcheck::proof {

/// Throws Obstacle unless `all binders: term` is total on the family of this name.
/// A bound name with no binder is taken for a node.
void require_total(const Expansion& expansion, const std::string& family, const Term& term,
                   const std::vector<Binder>& binders = {});

}  // namespace stabcheck::proof
