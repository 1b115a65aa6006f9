// Proves convergence and measures its worst case in one pass over the states, where the analyses
// over sets need a pass for each layer. It never refutes: that is left to them.
#pragma once

#include "compile/reduce/symmetry.hpp"
#include "compile/transitions.hpp"
#include "engine/workers.hpp"
#include "support/verdict.hpp"

namespace stabcheck {

struct DepthFirstSearch {
  Diagram start = Diagram::One;
  /// The legal states are those from which this holds for ever. If unset, the terminal ones.
  std::optional<Diagram> predicate;
  /// Steps, moves or rounds, if any.
  std::optional<Measure> measure;
  Symmetry symmetry;
  /// Whether so many states are reached that each may as well have a place.
  bool ranked = false;
  /// Told all the work so far, now and then: one for a step, and four for a state. It may throw
  /// QuotaSpent. If it is set, one thread searches, so that the count is the same each time.
  std::function<void(std::uint64_t)> on_work;
  /// Told the worst case so far, now and then.
  std::function<void(std::uint64_t)> on_lower_bound;
};

struct Converged {
  std::uint64_t states = 0;
  /// The legal configurations among the starts.
  Count legal;
  /// Unset if the measure has no bound.
  std::optional<std::uint64_t> bound;
  /// Attains the bound, if there are a measure and a start.
  std::optional<Run> slowest;
};

/// Whether the search can take `system`: few enough processes, and no monitors, coins or losses.
bool suits_depth_first(const System& system);

/// Whether each process reads so little that its moves can be looked up, which is far quicker.
bool has_few_views(const System& system);

/// Nothing unless every fair run from a start is shown to become legal.
std::optional<Converged> converge_depth_first(const System& system, const DepthFirstSearch& search,
                                              Workers& workers);

}  // namespace stabcheck
