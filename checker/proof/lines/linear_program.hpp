// The search for weights, as linear inequalities with no constant terms.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "platform/budget.hpp"

namespace stabcheck::proof {

/// A coefficient for each unknown.
using LinearForm = std::map<std::uint32_t, std::int64_t>;

/// Each form must be at most 0. Those that are mapped to true should be less, if they can be.
using Inequalities = std::map<LinearForm, bool>;

/// Small whole numbers, none negative, that make as many inequalities strict as possible. There are
/// none if no inequality can be strict. They come from floating point, so they may be wrong.
std::optional<std::vector<std::int64_t>> solve(const Inequalities& rows, std::uint32_t unknowns,
                                               const Budget& budget);

}  // namespace stabcheck::proof
