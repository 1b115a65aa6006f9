// Greatest expected costs by Howard's policy iteration: fix a decision for each configuration,
// solve the linear equations, improve the decisions, and repeat. Small cases are solved in exact
// rationals.
#pragma once

#include <optional>

#include "reference/state_graph.hpp"

namespace stabcheck::differential {

/// By vertex, the greatest expected steps, or else moves of `movers`, until a run leaves
/// `unfinished`, which every daemon must bring about. Nothing if the unfinished vertices are too
/// many.
std::optional<std::vector<double>> greatest_expectations(const Graph& graph,
                                                         const Vertices& unfinished,
                                                         std::optional<Processes> movers);

/// By k up to `steps`, the least probability of having finished within k steps of a start.
std::vector<double> least_probabilities(const Graph& graph, const Vertices& unfinished,
                                        const Vertices& starts, std::size_t steps);

}  // namespace stabcheck::differential
