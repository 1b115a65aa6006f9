// One run of a program, built a step at a time, which ends as soon as it refutes the property: by a
// violation, in a terminal configuration, or by coming back to a configuration along a fair loop
// that is bad. Whoever drives it, a daemon or the shrinker, only decides who moves.
#pragma once

#include "analysis/falsification/script.hpp"
#include "runs/expressions.hpp"
#include "runs/property_tracker.hpp"

namespace stabcheck::falsification {

inline bool needs_fair_loops(const Program& program) {
  return !traits_of(program.scheduling.fairness).allows_starving;
}

class Walk {
 public:
  Walk(const Expressions& expressions, const Property& property);

  [[nodiscard]] const Expressions& expressions() const { return expressions_; }
  [[nodiscard]] const Program& program() const { return expressions_.program(); }
  [[nodiscard]] const Property& property() const { return property_; }
  [[nodiscard]] const PropertyTraits& traits() const { return traits_; }
  [[nodiscard]] const Machine& machine() const { return machine_; }
  /// The number of steps taken.
  [[nodiscard]] std::size_t position() const { return machine_.clock().steps; }
  /// Of the variables that `process` owns. It compares only within a run.
  [[nodiscard]] std::uint64_t hash_of(NodeId process) const { return hashes_[process]; }
  /// Whether the last step changed a register.
  [[nodiscard]] bool has_changed_register() const { return has_changed_register_; }

  /// A second machine, for following decisions without disturbing the walk.
  Machine& spare() { return spare_; }
  /// The same, restarted at `start`, and with the work of `moves` moves counted.
  Machine& spare_at(const Configuration& start, std::size_t moves);

  /// Whether runs of the property may start in `configuration`.
  [[nodiscard]] bool is_start(const Configuration& configuration) const;

  /// If `any_loop`, unfair loops count too. Such a refutation is no counterexample, and only shows
  /// that the start is worth a fair walk.
  void restart(const Configuration& start, bool any_loop = false);

  /// For `stabilizes to`: if the walk has just closed a fair loop, goes on from there with fresh
  /// observers. Any violation then shows that the loop is outside the legal set. Another call
  /// goes back to the loop.
  bool begin_escape();

  /// Whether `process` is enabled, and the daemon can move it together with those added before.
  [[nodiscard]] bool can_add(NodeId process) const;
  /// Adds the move that Chooser::digits selects to the next step, and returns Chooser::ways.
  std::uint32_t add_move(NodeId process, std::uint32_t digits);
  /// Adds the move of `decision`, if its process can make it here. Returns whether it can.
  bool add_move(const Decision& decision);
  void undo_move();
  /// Takes the step, if it has any move.
  void finish_step();

  /// Whether the walk has refuted the property, or reached a terminal configuration.
  [[nodiscard]] bool over() const { return refutation_ || machine_.enabled().empty(); }
  [[nodiscard]] const std::optional<Script>& refutation() const { return refutation_; }
  /// Whether a violation is all that is sought, and no loop.
  [[nodiscard]] bool seeks_violation() const { return lasso_ || traits_.is_safety(); }
  [[nodiscard]] bool must_be_fair() const { return fair_loops_only_ && !seeks_violation(); }
  [[nodiscard]] std::size_t moves_made() const { return run_.decisions.size(); }

 private:
  void record_move(NodeId process, std::uint32_t rule, Chooser& chooser);
  void count_work(std::uint64_t besides_gates);
  void begin(const Configuration& start);
  void check_position();
  void check_loop();
  [[nodiscard]] std::size_t fair_before() const;
  [[nodiscard]] std::optional<std::size_t> last_visit_before(std::size_t bound) const;
  [[nodiscard]] Script with_loop_from(std::size_t position) const;
  [[nodiscard]] bool fails_for_ever(std::size_t observer, const Script& lasso);

  const Expressions& expressions_;
  const Property& property_;
  const PropertyTraits traits_;
  const FlatProgram flat_;
  Machine machine_;
  Machine spare_;
  PropertyTracker tracker_;
  Script run_;
  /// The stem and the loop that `run_` escapes from, if it does.
  std::optional<Script> lasso_;
  std::optional<Script> refutation_;
  bool fair_loops_only_ = false;
  std::vector<std::uint64_t> hashes_;  ///< By process.
  bool has_changed_register_ = false;
  std::uint64_t effort_counted_ = 0;

  // A chained hash table of the configurations so far. Links are positions plus one, or 0.
  struct Visit {
    std::uint64_t hash;
    std::size_t earlier;
  };
  std::vector<Visit> visits_;  ///< By position.
  std::vector<std::uint32_t> buckets_;
};

}  // namespace stabcheck::falsification
