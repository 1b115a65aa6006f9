// Falsification: a search for a counterexample by random walks, beside the exhaustive search. It
// can show that a property fails, never that it holds. docs/early-failures.md describes the method.
#pragma once

#include "analysis/check.hpp"

namespace stabcheck {

/// Calls `exhaustive`, which fills in `result` under the options that it is given, with random
/// walks beside it. Their counterexample becomes the result under CheckOptions::quick, or if
/// `exhaustive` hits a limit. A loop that `exhaustive` found is shrunk.
void search_with_walks(const Program& program, const Property& property,
                       const CheckOptions& options, PropertyResult& result,
                       const std::function<void(const CheckOptions&)>& exhaustive);

/// Random walks alone, for about `quota` units of runs::Work. A result is always a failure, with a
/// schedule that the validator has accepted. Throws InputError if a run from a start meets an
/// evaluation error, and Incomplete if the budget ends before any failure is found.
std::optional<PropertyResult> refute_by_walks(const Program& program, const Property& property,
                                              const CheckOptions& options, std::uint64_t quota);

}  // namespace stabcheck
