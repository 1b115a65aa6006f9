// The rules of a process block, with those of its modules: what names them, and how they rank.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <vector>

#include "language/protocol.hpp"

namespace stabcheck::syntax {

/// Positions among a block's rules, in the order in which `for_each_member` visits those.
using RuleSet = std::set<std::size_t>;

struct RuleTable {
  /// `protocol` is resolved.
  RuleTable(const Protocol& protocol, const Process& block);

  /// For each rule, those that have priority over it, directly or not. Tells `spend` of the work
  /// done. Throws InputError if the priorities form a cycle, or rank a module that has no rules.
  [[nodiscard]] std::vector<RuleSet> rules_above(
      const std::function<void(std::size_t, const Location&)>& spend) const;

  std::size_t count = 0;
  /// What the name of a rule, or else of a module, stands for.
  std::map<Symbol, RuleSet> named;
  std::vector<const Priority*> priorities;
};

}  // namespace stabcheck::syntax
