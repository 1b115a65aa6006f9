// The two methods of proof: logic for rules, and one link for loops. docs/proofs.md gives the
// argument for each.
#pragma once

#include <variant>

#include "analysis/check.hpp"
#include "expand/expansion.hpp"
#include "expand/obstacle.hpp"
#include "network/open_family.hpp"

namespace stabcheck::proof {

struct Question {
  const Protocol& protocol;
  const Expansion& expansion;
  const OpenFamily& family;
  /// With the daemon, the fairness, a budget and the one property.
  const GroundOptions& grounding;
  const CheckOptions& checking;
};

struct Argument {
  Proof proof;
  /// It covers the members with at least this many nodes. The engines must check the rest.
  std::uint32_t least = 2;
  /// About lemmas that were of no use.
  std::vector<Diagnostic> notes;
};

using Outcome = std::variant<Argument, Obstacle>;

/// Tries the method that suits the protocol.
Outcome prove(const Protocol& protocol, const OpenFamily& family, GroundOptions grounding,
              CheckOptions checking, double seconds);

// These throw Obstacle if they do not apply, and InputError if a network of their own meets an
// evaluation error.

Argument by_one_link(const Question& question);
Argument by_logic(const Question& question);

}  // namespace stabcheck::proof
