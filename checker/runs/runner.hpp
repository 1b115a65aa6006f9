// One random run, a step at a time, for a caller that follows no property.
#pragma once

#include "runs/strategy.hpp"

namespace stabcheck::runs {

/// Its calls throw InputError on an evaluation error, after which it cannot be used.
class Runner {
 public:
  /// `strategy` must make only steps that the program's daemon allows. The program must outlive the
  /// runner.
  Runner(const Program& program, const Configuration& start, Strategy strategy, std::uint64_t seed)
      : strategy_(std::move(strategy)),
        flat_(program, no_property_),
        machine_(flat_),
        daemon_(machine_) {
    machine_.restart(start);
    daemon_.restart(strategy_, mix(seed, 0), mix(seed, 1));
  }
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner() = default;

  /// Empty if no process is enabled. The machine takes each step only at the next call, so that the
  /// caller gets a step even if a guard meets an evaluation error after it.
  Step next_step() {
    if (!machine_.step().empty()) machine_.take_step();
    if (!machine_.enabled().empty()) daemon_.plan_step(false);
    machine_.sort_step();
    return machine_.interpreted_step();
  }

 private:
  const Property no_property_{};
  const Strategy strategy_;
  const FlatProgram flat_;
  Machine machine_;
  StrategyDaemon daemon_;
};

}  // namespace stabcheck::runs
