// Turns a violating run into a schedule. Only the part that matters is kept, the interpreter
// supplies every move, and the validator has the last word.
#pragma once

#include "analysis/check.hpp"
#include "simulation/simulator.hpp"

namespace stabcheck::simulation {

/// `trial` must end as `ending`, in a violation. Nothing if its schedule is too long to hold.
std::optional<Counterexample> counterexample_of(Simulator& simulator, const Trial& trial,
                                                const Ending& ending);

}  // namespace stabcheck::simulation
