// Looks for a small fair trap around a loop, and for the daemon's strategy in it.
//
// A strategy gives each configuration some decisions, to be taken in turn. It wins if all their
// outcomes stay among its configurations, and from each it can go on to do all that fairness asks,
// and to a marked configuration. It then does all that again and again, with probability 1.
//
// The search assumes that the daemon wins from every configuration that is not listed yet, and
// builds a strategy. It then lists the unlisted ones that the strategy visits, and repeats until
// there are none.
#pragma once

#include <functional>

#include "semantics/decision_graph.hpp"
#include "semantics/validator.hpp"

namespace stabcheck::validating {

struct TrapRules {
  std::function<bool(const Configuration&)> allows_configuration;
  std::function<bool(const Move&)> allows_move;
  std::function<bool(const Configuration&)> is_marked;
  MemoryUpdate update_memory = nullptr;
};

struct TrapFinding {
  enum class Kind { Found, None, TooLarge };
  Kind kind = Kind::None;
  std::size_t size = 0;  ///< In configurations.
  /// Empty if it is too long to be worth reading.
  std::vector<TrapEntry> strategy;
};

/// A trap that holds `first`, and the steps of `loop` from there where it can.
TrapFinding find_trap(const Program& program, const Configuration& first,
                      const std::vector<Step>& loop, const TrapRules& rules);

}  // namespace stabcheck::validating
