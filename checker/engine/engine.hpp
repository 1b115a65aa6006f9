// All that the analyses know of an engine: sets of states, and steps taken backwards.
//
// An engine covers a universe of states that no step leaves: all of them, or those reachable from
// the starts. A plain set holds states of the system. A product set holds pairs of such a state and
// a state of one monitor, and the Steps used with it name that monitor. If the monitor has a single
// state, a plain set serves as its product. Sets must not outlive their engine.
#pragma once

#include "compile/transitions.hpp"
#include "engine/set.hpp"

namespace stabcheck {

class Engine {
 public:
  explicit Engine(const System& system) : system_(system) {}
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  [[nodiscard]] const System& system() const { return system_; }

  /// The plain set where `condition` is true.
  virtual Set where(Diagram condition) = 0;
  Set all() { return where(Diagram::One); }
  virtual Set only(const State& state, std::optional<MonitorId> monitor) = 0;

  /// The product set that has the plain set `by_memory[m]` where the monitor is in state m.
  virtual Set product(std::span<const Set> by_memory, MonitorId monitor) = 0;
  /// A plain set, with the monitor in any state.
  Set product(const Set& plain, MonitorId monitor) {
    return product(std::vector(system_.monitors[monitor].size(), plain), monitor);
  }
  /// The plain set of the states that are in `watched` when the monitor is fresh.
  virtual Set when_fresh(const Set& product, MonitorId monitor) = 0;

  /// The states of `within` with a step into `goal`.
  virtual Set pre(const Set& goal, const Set& within, const Steps& steps) = 0;
  /// The states from which some run reaches `goal`, a subset of `within`, without leaving `within`.
  virtual Set can_reach(const Set& goal, const Set& within, const Steps& steps) = 0;
  /// The states from which some run stays in `within` for ever, or until it is also in `resting`.
  virtual Set can_stay(const Set& within, const Set& resting, const Steps& steps) = 0;

  /// The states of `within` with a step of j movers into the plain set `goals[j - 1]`, for some j.
  /// Steps that can be taken in parts may be left out. Nothing if the engine has no way of its own.
  /// `reversed` is as in Steps.
  virtual std::optional<Set> pre_by_movers(std::span<const Set> /*goals*/, const Set& /*within*/,
                                           bool /*reversed*/) {
    return std::nullopt;
  }

  /// No set holds a state from outside the universe.
  virtual bool contains(const Set& set, const State& state, std::optional<MonitorId> monitor) = 0;
  /// One of `steps` from `from` into `goal`, if there is one. It has few movers.
  virtual std::optional<Transition> step_into(const State& from, const Set& goal,
                                              const Steps& steps) {
    return find_transition(system_, from, steps, [&](const Transition& step) {
      return contains(goal, step.to, steps.monitor);
    });
  }
  /// A state of a plain set that is not empty. It does not depend on the number of threads.
  virtual Digits pick(const Set& plain) = 0;
  /// The number of configurations that a plain set stands for.
  virtual Count count(const Set& plain) = 0;
  /// The number of states in the universe.
  virtual Count size() { return state_count(system_); }

  // What follows only guides the analyses to the cheaper of two ways to an answer.

  /// Whether to search forwards where there is a choice. Only then may Steps be reversed.
  [[nodiscard]] virtual bool prefers_forwards() const { return false; }
  /// Whether an operation costs more on a more intricate set, rather than about the same on all.
  [[nodiscard]] virtual bool minds_shape() const = 0;
  /// Whether `set` is so intricate that going on from it one step at a time would be slow.
  virtual bool is_intricate(const Set& set) = 0;
  /// How many sets it is reasonable to hold at once.
  [[nodiscard]] virtual std::size_t sets_affordable() const = 0;

 private:
  const System& system_;
};

/// Thrown by an engine that was given a quota of work and has used it up.
class QuotaSpent : public OutOfRoom {
 public:
  QuotaSpent() : OutOfRoom("the engine used up its quota of work") {}
};

}  // namespace stabcheck
