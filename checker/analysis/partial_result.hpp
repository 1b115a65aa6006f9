// What is known of a property that holds, while its worst cases or its warnings are being sought.
//
// A limit may end the check by an exception, or end its whole process with no warning. So the
// verdict, the finished measures and the bounds reached are kept here, apart from any one engine's
// attempt, and are passed on to CheckOptions::on_early_failure as they improve.
#pragma once

#include <mutex>

#include "analysis/check.hpp"
#include "platform/stop.hpp"

namespace stabcheck {

/// Any thread may record in it.
class PartialResult {
 public:
  explicit PartialResult(const CheckOptions& options);
  PartialResult(const PartialResult&) = delete;
  PartialResult& operator=(const PartialResult&) = delete;
  ~PartialResult() = default;

  /// The options to check with: their progress reports also pass on what is new.
  [[nodiscard]] const CheckOptions& options() const { return options_; }

  /// `decided` holds, and none of `to_measure` is measured yet. Only the first call counts.
  void record_verdict(const PropertyResult& decided, const std::vector<Measure>& to_measure);
  /// Keeps `worst`, unless more is known of its measure already.
  void record(const WorstCase& worst);
  void record_lower_bound(Measure measure, std::uint64_t bound) {
    record({.measure = measure, .at_least = bound});
  }

  /// Unset before the verdict.
  std::optional<PropertyResult> result();

 private:
  /// The caller holds the mutex.
  void pass_on_if_due();

  /// Most checks of a sweep are over sooner, and should not pay for a message.
  static constexpr double first_delay = 0.05;

  CheckOptions options_;
  Stopwatch since_start_;
  std::mutex mutex_;
  std::optional<PropertyResult> result_;
  bool has_news_ = false;
  double due_ = first_delay;
};

}  // namespace stabcheck
