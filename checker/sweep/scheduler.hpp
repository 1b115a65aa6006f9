// Hands cases to workers as they come free, and passes on what they find.
#pragma once

#include <cstddef>
#include <string>

#include "sweep/worker_pool.hpp"

namespace stabcheck::sweep {

/// Cases go by their index in the plan. No reference to one lasts beyond the call.
class SweepListener {
 public:
  virtual ~SweepListener() = default;

  /// Fills the case in, and returns true, if its answer is known already.
  virtual bool recall(Case& /*unanswered*/) { return false; }
  /// Whether any report could show these schedules.
  [[nodiscard]] virtual bool shows_worst_cases() const { return true; }
  [[nodiscard]] virtual bool shows_counterexample(const CaseReport& /*report*/,
                                                  const std::string& /*property*/) const {
    return true;
  }

  /// Also comes to `on_activity`.
  virtual void on_stage(const CaseReport& /*report*/, const std::string& /*stage*/) {}
  virtual void on_activity(std::size_t /*index*/, const CaseReport& /*report*/,
                           const std::string& /*activity*/) {}
  /// More of the case is known. `early` is null, or a property that fails but is still searched.
  virtual void on_update(std::size_t /*index*/, const CaseReport& /*report*/,
                         const PropertyReport* /*early*/) {}
  /// The case has been worked on, and will not change again.
  virtual void on_end(std::size_t /*index*/, Case& /*answered*/) {}
  /// Every case comes here once, in the plan's order, however it ended.
  virtual void on_result(Case& result) = 0;
  /// Called every `tick` or sooner. It may return a reason to stop.
  virtual std::optional<std::string> on_tick() { return std::nullopt; }
};

/// After a stop, the cases that were never begun still get a result each, unless they outnumber
/// this.
inline constexpr std::size_t most_unstarted_results = 10'000;

/// Works through `plan`, with about `bytes` of memory for the results that wait their turn. What is
/// left undecided is given a reason. Returns the cases that got no result of their own.
NotStarted run_cases(const Plan& plan, WorkerPool& pool, SweepListener& listener,
                     std::size_t bytes);

}  // namespace stabcheck::sweep
