// Shows small networks with their values: where a proof failed, and where a lemma is wrong.
#pragma once

#include "proof/search/search.hpp"

namespace stabcheck::proof {

/// What could not be shown, the nodes around which the solver found that it may fail, and advice.
Diagnostic explain(Search& search, const Search::Failure& failure);

/// The network, the start, and a line for each step.
std::string schedule_of(const logic::System& system, std::vector<Sample>& run);

}  // namespace stabcheck::proof
