// Inputs with distinct values, on networks where they are too many for grounding.
#pragma once

#include "language/protocol.hpp"
#include "runs/starts.hpp"

namespace stabcheck::simulation {

/// Grounding can keep only a few inputs distinct. So it is given `relaxed`, in which those that the
/// network does not fix are ordinary inputs, and each start draws distinct values for them.
struct Relaxation {
  Relaxation(Protocol protocol, const Network& network);

  Protocol relaxed;
  std::vector<syntax::Input> distinct;
};

/// The variables of each of `distinct`. Refuses what grounding would have refused.
runs::InputGroups variables_of(const std::vector<syntax::Input>& distinct, const Program& program);

}  // namespace stabcheck::simulation
