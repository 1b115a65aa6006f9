// One configuration twice over: as the interpreter has it, and as a structure for the logic.
#pragma once

#include "proof/search/sample.hpp"
#include "semantics/interpreter.hpp"

namespace stabcheck::testing {

/// The value of each cell of each slot, by the slot's name and then its arguments.
using Cells = std::map<std::pair<std::string, std::vector<Value>>, Value>;

/// Those of the variables, or else of the inputs.
Cells cells_of(const Program& program, const Configuration& configuration, bool inputs = false);
Cells cells_of(const logic::System& system, proof::Sample& sample);

proof::Sample sample_of(const logic::System& system, const Program& program,
                        const Configuration& configuration);

/// Whether `formula` holds for every value of its variables.
bool holds_throughout(proof::Sample& sample, logic::Term formula);

/// Calls `visit` for each way in which `node` can make its choices, as the only node that moves.
/// A choice with nothing on offer is left open.
void for_each_move(const logic::System& system, proof::Sample& sample, NodeId node,
                   const std::function<void()>& visit);

}  // namespace stabcheck::testing
