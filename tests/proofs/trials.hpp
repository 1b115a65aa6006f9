// Tries the prover on random protocols. Whatever it proves must hold on members of the family, and
// a one-link protocol must account for random runs on large ones. Each check throws Disagreement.
#pragma once

#include <stdexcept>

#include "differential/generator/dice.hpp"
#include "language/protocol.hpp"
#include "proof/family.hpp"

namespace stabcheck::proof::trials {

using differential::Dice;

struct Sample {
  /// Which generator wrote it.
  std::string kind;
  std::string text;
  /// An open family.
  std::string family;
  /// The members that are large enough to show a failure, as `--graph` takes them. If this is
  /// empty, small and random ones are tried.
  std::string members;
};

Sample generate(Dice& dice);

/// A protocol built round one construct that a prover can easily misjudge.
Sample hard_construct(Dice& dice);

class Disagreement : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One property of a protocol, on an open family.
struct Trial {
  const Protocol& protocol;
  const OpenFamily& family;
  const GroundOptions& grounding;
  const CheckOptions& checking;
};

/// A connected network with its neighbours in a random order, and about `extra` links on cycles.
Network random_network(Dice& dice, NodeId nodes, NodeId extra);

Configuration corrupted(const Program& program, Dice& dice);

/// What a process does in a random run must be something that the one-link protocol can do.
void check_projection(const Trial& trial, const Proof& proof, Dice& dice);

}  // namespace stabcheck::proof::trials
