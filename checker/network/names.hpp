// Names of nodes that are probably one name mistyped.
#pragma once

#include <vector>

#include "network/network.hpp"
#include "support/error.hpp"

namespace stabcheck {

/// A warning if two nodes have names that differ only in case, or in leading zeros.
std::vector<Diagnostic> similar_name_warnings(const Network& network);

}  // namespace stabcheck
