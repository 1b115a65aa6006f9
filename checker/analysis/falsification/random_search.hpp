// A fixed, endless sequence of walks, of which the first to refute the property wins. Nothing in it
// depends on time, so it finds the same counterexample however it is paced.
#pragma once

#include "analysis/check.hpp"
#include "analysis/falsification/daemons.hpp"
#include "runs/starts.hpp"

namespace stabcheck::falsification {

/// Whether walks know how to refute `property` under the program's daemon and fairness.
bool can_walk(const Program& program, const Property& property);

/// Its calls throw InputError if a run from a start meets an evaluation error, and whatever the
/// checkpoint of `work` throws.
class RandomSearch {
 public:
  RandomSearch(const Program& program, const Property& property, Work& work);

  /// Makes the next walk, and returns its refutation if it found one.
  std::optional<Script> walk();

  /// Replaces `script` with ever smaller refutations, for about `quota` units of work at most.
  void minimize(Script& script, std::uint64_t quota);

  Script script_of(const Schedule& schedule);
  /// The counterexample that `script` stands for, if the validator accepts it. It counts no work,
  /// so it can follow a call that the checkpoint ended.
  std::optional<Counterexample> validated(const Script& script);

 private:
  /// A daemon's fixed share of the work, and what it has had.
  struct DaemonShare {
    DaemonKind kind = DaemonKind::Random;
    unsigned weight = 1;
    std::uint64_t work = 0;
  };

  std::optional<Configuration> draw_start(const Focus& focus, Random& random);
  std::optional<Script> walk_near(const Script* known);
  std::optional<Script> walk_from(const Configuration& start, const Focus& focus, WalkPlan plan);
  std::optional<Script> best_of_walks(const Script& known, std::uint64_t quota);

  const Program& program_;
  const Property& property_;
  Work& work_;
  Expressions expressions_;
  Starts starts_;
  Walk walk_;
  std::uint64_t walks_ = 0;
  std::vector<DaemonShare> shares_;
};

}  // namespace stabcheck::falsification
