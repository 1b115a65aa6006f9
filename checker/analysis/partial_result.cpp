#include "analysis/partial_result.hpp"

#include <algorithm>

namespace stabcheck {

PartialResult::PartialResult(const CheckOptions& options) : options_(options) {
  if (!options.on_early_failure) return;
  // Under the one mutex, the caller's two callbacks never run at once.
  options_.budget.on_progress = [this, tell = options.budget.on_progress](std::string_view what) {
    const std::scoped_lock lock(mutex_);
    pass_on_if_due();
    if (tell) tell(what);
  };
}

void PartialResult::record_verdict(const PropertyResult& decided,
                                   const std::vector<Measure>& to_measure) {
  const std::scoped_lock lock(mutex_);
  if (result_) return;
  result_ = decided;
  result_->verdict = Verdict::Holds;
  for (const Measure measure : to_measure) {
    result_->worst_cases.push_back({.measure = measure, .at_least = 0});
  }
  has_news_ = true;
  pass_on_if_due();
}

void PartialResult::record(const WorstCase& worst) {
  const std::scoped_lock lock(mutex_);
  for (WorstCase& known : result_.value().worst_cases) {
    if (known.measure != worst.measure || !known.at_least) continue;
    // An engine that starts afresh goes through the lower bounds again.
    if (worst.at_least && worst.at_least < known.at_least) continue;
    known = worst;
    has_news_ = true;
    if (!worst.at_least) due_ = first_delay;
  }
  pass_on_if_due();
}

std::optional<PropertyResult> PartialResult::result() {
  const std::scoped_lock lock(mutex_);
  return result_;
}

void PartialResult::pass_on_if_due() {
  if (!has_news_ || !options_.on_early_failure || since_start_.seconds() < due_) return;
  has_news_ = false;
  const double began = since_start_.seconds();
  result_.value().seconds = began;
  options_.on_early_failure(result_.value());
  // A long schedule takes time to describe, which must stay a small share of the search's.
  const double ended = since_start_.seconds();
  due_ = ended + std::max(0.25, 50 * (ended - began));
}

}  // namespace stabcheck
