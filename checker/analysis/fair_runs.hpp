// Fair maximal runs that never leave a set: the states that have one (Emerson and Lei 1986), and a
// lasso that shows it (after Clarke, Grumberg, McMillan and Zhao 1995).
//
// Weak fairness is a generalized Buchi condition. Strong fairness is a Streett condition, decided
// by Kesten and Pnueli's fixpoint. A globally fair run ends in a bottom strongly connected
// component and takes all its steps, so two or three backward searches decide that.
//
// In a split system, which tells draws from decisions, a set of runs counts only if some daemon
// gives it a positive probability. The fixpoint then keeps to traps as well. A daemon that decides
// at random within the result stays there, and meets each condition with probability 1. Conversely
// the states and decisions that recur in a run almost surely form such a trap (de Alfaro 1997).
#pragma once

#include "analysis/route.hpp"

namespace stabcheck {

/// Something that a run must do infinitely often: be in `states`, or take one of `steps`. A run
/// that ends stays in its last state for ever.
struct Acceptance {
  Set states;
  std::optional<Steps> steps;
  /// If set, only a run that is in these states infinitely often must.
  std::optional<Set> requests;
};

/// The states in which no process is enabled.
Set terminal_states(Engine& engine);
/// Whether `states` are among them. This stops at the first process that is enabled somewhere.
bool are_terminal(Engine& engine, const Set& states);

class FairRuns {
 public:
  /// The fair runs along `steps` within `within` that also meet `extra`, if it is given.
  FairRuns(Engine& engine, Set within, Steps steps, std::optional<Acceptance> extra = {});

  /// Where such runs start.
  [[nodiscard]] const Set& states() const { return states_; }

  /// One of them from `given`, which must meet `states()`: a lasso, or a run to a terminal state.
  /// Under global fairness, a loop would have to take every step of its component. So this is only
  /// the beginning of a run, up to where every fair way to go on will do.
  [[nodiscard]] Run lasso(const Origin& given) const;

 private:
  [[nodiscard]] Set with_monitor(const Set& plain) const;
  bool add_fairness_conditions();
  void keep_fair_traps(bool all_owed);
  [[nodiscard]] Origin deepened(const Origin& origin) const;
  [[nodiscard]] Set trap_within(const Set& within) const;
  [[nodiscard]] Run run_into_trap(const Origin& origin) const;
  [[nodiscard]] Set narrowed(Set states, bool all_owed, bool reversed) const;
  [[nodiscard]] Set sites_of(const Acceptance& acceptance, const Set& region) const;
  [[nodiscard]] bool met_in(const Run& run, const Acceptance& acceptance) const;
  [[nodiscard]] const Acceptance* first_unmet(const Run& cycle) const;
  bool complete_cycle(Run& cycle, const Set& returning) const;
  [[nodiscard]] std::optional<Run> sampled_lasso(const Origin& origin) const;
  bool go_meet(Run& run, const Acceptance& acceptance, const Set& region) const;

  Engine& engine_;
  Steps steps_;
  std::vector<Acceptance> conditions_;
  Set states_;
  /// A part of `states_` that holds every fair cycle, and whose bottom components are all fair.
  Set core_;
  bool global_ = false;
};

}  // namespace stabcheck
