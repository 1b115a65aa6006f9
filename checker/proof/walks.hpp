// Looks for a failure on members of a family that are too large for the engines. A counter that
// stops at 30 is right on every small network, and a random walk shows at once that it is wrong on
// a longer one. Finding nothing means nothing.
#pragma once

#include "proof/family.hpp"

namespace stabcheck::proof {

/// A member with a counterexample that the validator has accepted, if one is found within
/// `seconds`. Throws InputError if a run on a member meets an evaluation error.
std::optional<FamilyResult> walk_large_members(const Protocol& protocol, const OpenFamily& family,
                                               const GroundOptions& grounding,
                                               const CheckOptions& checking, double seconds);

}  // namespace stabcheck::proof
