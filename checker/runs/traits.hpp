// What each daemon, fairness and kind of property means for a single run. Code that makes or
// follows a run asks these tables, so a new one does not compile until it has its row.
#pragma once

#include "support/scheduling.hpp"
#include "support/verdict.hpp"

namespace stabcheck::runs {

struct DaemonTraits {
  /// A step moves every process that is enabled.
  bool moves_all = false;
  /// A step may move one of the enabled processes, or several.
  bool chooses_how_many = false;
  /// No two neighbours move in one step.
  bool separates_neighbours = false;
};

constexpr DaemonTraits traits_of(Daemon daemon) {
  switch (daemon) {
    case Daemon::Central: return {};
    case Daemon::Distributed: return {.chooses_how_many = true};
    case Daemon::Synchronous: return {.moves_all = true};
    case Daemon::LocallyCentral: return {.chooses_how_many = true, .separates_neighbours = true};
  }
  return {};
}

struct FairnessTraits {
  /// The daemon may ignore an enabled process for ever.
  bool allows_starving = false;
  /// A run is fair if each process that stays enabled gets its turn.
  bool is_met_by_turns = false;
  /// The steps of a loop tell whether it is fair. A globally fair loop would have to take every
  /// step of its configurations.
  bool shows_in_loop = true;
};

constexpr FairnessTraits traits_of(Fairness fairness) {
  switch (fairness) {
    case Fairness::None: return {.allows_starving = true, .is_met_by_turns = true};
    case Fairness::Weak: return {.is_met_by_turns = true};
    case Fairness::Strong: return {};
    case Fairness::Global: return {.shows_in_loop = false};
  }
  return {};
}

struct PropertyTraits {
  /// When the goal of each obligation falls due.
  enum class Due { Never, AtStart, AgainAndAgain, AfterPremise };

  /// The predicate and the observers must hold throughout the run, or from some point on.
  bool specification_throughout = false;
  bool specification_in_the_end = false;
  /// A goal that holds must go on holding.
  bool keeps_goals = false;
  Due due = Due::Never;
  bool must_end = false;
  /// Whether any run can show that the property fails.
  bool is_refutable = true;

  [[nodiscard]] constexpr bool has_specification() const {
    return specification_throughout || specification_in_the_end;
  }
  /// Whether a finite run can refute the property without being maximal.
  [[nodiscard]] constexpr bool is_safety() const { return specification_throughout || keeps_goals; }
  /// Whether a run has a time of convergence, apart from its length.
  [[nodiscard]] constexpr bool converges() const {
    return specification_in_the_end || must_end || due == Due::AtStart || due == Due::AgainAndAgain;
  }
};

constexpr PropertyTraits traits_of(PropertyKind kind) {
  switch (kind) {
    case PropertyKind::Stabilizes: return {.specification_in_the_end = true};
    case PropertyKind::Always: return {.specification_throughout = true};
    case PropertyKind::Closed: return {.keeps_goals = true};
    case PropertyKind::InfinitelyOften: return {.due = PropertyTraits::Due::AgainAndAgain};
    case PropertyKind::Eventually: return {.due = PropertyTraits::Due::AtStart};
    case PropertyKind::LeadsTo: return {.due = PropertyTraits::Due::AfterPremise};
    case PropertyKind::Reachable: return {.is_refutable = false};
    case PropertyKind::Silent: return {.must_end = true};
  }
  return {};
}

}  // namespace stabcheck::runs
