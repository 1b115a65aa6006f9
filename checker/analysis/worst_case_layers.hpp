// The layers from which a worst case is read, for `check` and for the explorer's oracle alike.
//
// A run is unfinished while it is illegal or, for `silent`, while some process is enabled. Layer k
// holds the states from which a run can still be unfinished after k steps, moves or rounds. So the
// worst case from a state is the number of layers that hold it.
#pragma once

#include "analysis/distance_layers.hpp"
#include "analysis/portfolio.hpp"
#include "compile/counting.hpp"

namespace stabcheck {

/// By process, whether the round under way still waits for it. If none, the next step begins one.
using RoundUnderWay = std::vector<bool>;

class WorstCaseLayers {
 public:
  WorstCaseLayers(const WorstCaseLayers&) = delete;
  WorstCaseLayers& operator=(const WorstCaseLayers&) = delete;
  virtual ~WorstCaseLayers() = default;

  /// The number of the top layer.
  [[nodiscard]] std::size_t height() const { return layers_.height(); }
  [[nodiscard]] const Set& top() const { return layers_.top(); }
  /// Unless all layers are kept, this drops those above `k`.
  const Set& layer(std::size_t k) { return layers_.back_to(k); }

  /// Adds a layer. Returns false if the layers have stopped shrinking, so that there is no bound
  /// for the states of the top one.
  virtual bool extend() { return layers_.extend(); }

  /// A run of `length` steps, moves or rounds, which ends as it finishes. `first` is in layer
  /// `length` - 1 and in no higher one. Forwards, the run may start elsewhere.
  virtual Run slowest_run(const State& first, std::size_t length) = 0;

  /// `state` as layer `k` would hold it: only rounds add digits of their own.
  [[nodiscard]] virtual State in_layer(State state, const RoundUnderWay& /*round*/,
                                       std::size_t /*k*/) const {
    return state;
  }
  /// How many layers hold `state`. All must have been kept. A round under way counts as one.
  std::size_t layers_holding(const State& state, const RoundUnderWay& round);

 protected:
  WorstCaseLayers(Engine& engine, Set first, DistanceLayers::Keep keep);

  /// Layer k + 1, given layer `k`.
  virtual Set next(std::size_t k, const Set& below) = 0;
  /// Layer `k`, with the states in the middle of a round if there are rounds.
  virtual const Set& whole_layer(std::size_t k) { return layer(k); }

  Engine& engine_;

 private:
  DistanceLayers layers_;
};

/// Whether each step of `system` counts as one of `measure`.
bool counts_steps(const System& system, Measure measure);

/// Whether the layers of a measure that needs a counter can go forwards too.
bool has_forward_layers(const Question& question, Measure measure);

/// How many times the work of a plain verdict the layers take on bitmaps.
double dense_factor_of_layers(const System& system, Measure measure);

/// Has `attempt` search a system that counts `measure`, unless its steps do. Returns the counter of
/// rounds, if it added one.
std::optional<RoundCounter> add_counter(Attempt& attempt, Measure measure);

/// `run` without the moves in which a disabled process only sets its bit.
Run without_idling(const RoundCounter& counter, Run run);

/// The states in which no process is enabled, although with a `counter` they may still set bits.
Set terminal_states(Engine& engine, const std::optional<RoundCounter>& counter);

/// Layer 0 of `measure`, on an attempt that has had `add_counter`. `counter` must outlive the
/// layers. A run is finished when it first leaves `unfinished`. Only if it waits for a goal may it
/// return.
std::unique_ptr<WorstCaseLayers> first_layer(Attempt& attempt, Measure measure,
                                             const std::optional<RoundCounter>& counter,
                                             const Set& unfinished, DistanceLayers::Keep keep);

}  // namespace stabcheck
