// The measures that weigh the outcomes of draws: the greatest expected steps and moves, and the
// least probability of having finished within k steps.
//
// Fairness plays no part. If an unfair daemon can stay unfinished with some probability, a fair one
// can do so for as long as it likes, and there is no bound. If not, every daemon finishes.
#pragma once

#include "analysis/partial_result.hpp"
#include "analysis/question.hpp"

namespace stabcheck {

/// Fills in the probabilistic worst cases of `result`, whose property holds. Each is recorded in
/// `partial` too, and so are its bounds as they narrow.
void estimate_worst_cases(const Question& posed, const CheckOptions& options,
                          PartialResult& partial, PropertyResult& result);

}  // namespace stabcheck
