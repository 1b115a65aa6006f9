// An argument as a reader wants it.
#pragma once

#include "analysis/check.hpp"
#include "proof/search/search.hpp"

namespace stabcheck::proof {

/// With its method and its text.
Proof written_out(const Search& search, const logic::Argument& argument);

}  // namespace stabcheck::proof
