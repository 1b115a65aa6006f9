// The layers of the worst case in moves, where a step may have several or none.
#pragma once

#include "analysis/worst_case_layers.hpp"

namespace stabcheck {

// The engine's system is one that `counting_moves` made.

/// `in_parts` is as Steps::in_parts, for steps between unfinished states.
std::unique_ptr<WorstCaseLayers> backward_move_layers(Engine& engine, const Set& unfinished,
                                                      bool in_parts);

/// Steps may be taken in parts, and every state is a start. These layers throw QuotaSpent if the
/// engine cannot take steps by their number of movers.
std::unique_ptr<WorstCaseLayers> forward_move_layers(Engine& engine, const Set& unfinished);

}  // namespace stabcheck
