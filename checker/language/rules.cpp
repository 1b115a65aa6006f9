// The order is on the rules as written, so it holds through a rule that some network leaves out.
#include "language/rules.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "language/resolve.hpp"

namespace stabcheck::syntax {
namespace {

void add_rules(const Protocol& protocol, const std::vector<Member>& members, RuleTable& table,
               std::map<Symbol, RuleSet>& of_modules) {
  for (const Member& member : members) {
    if (const auto* rule = std::get_if<Rule>(&member)) {
      if (rule->name.symbols.rule) table.named[rule->name.symbols.rule].insert(table.count);
      ++table.count;
    } else if (const auto* priority = std::get_if<Priority>(&member)) {
      table.priorities.push_back(priority);
    } else if (const auto* use = std::get_if<Use>(&member)) {
      std::size_t next = table.count;
      add_rules(protocol, module_of(protocol, *use).members, table, of_modules);
      RuleSet& own = of_modules[use->module.symbols.rule];
      while (next < table.count) own.insert(next++);
    }
  }
}

}  // namespace

RuleTable::RuleTable(const Protocol& protocol, const Process& block) {
  std::map<Symbol, RuleSet> of_modules;
  add_rules(protocol, block.members, *this, of_modules);
  named.merge(of_modules);
}

std::vector<RuleSet> RuleTable::rules_above(
    const std::function<void(std::size_t, const Location&)>& spend) const {
  for (const Priority* priority : priorities) {
    for (const std::vector<Name>& level : priority->levels) {
      for (const Name& name : level) {
        if (!named.at(name.symbols.rule).empty()) continue;
        throw InputError(name.where, fmt::format("the module '{}' has no rules to rank", name.text),
                         "leave it out of the priority");
      }
    }
  }
  std::vector<RuleSet> above(count);
  const auto rank = [&](const Name& higher, const Name& lower) {
    RuleSet winners = named.at(higher.symbols.rule);
    for (const std::size_t rule : named.at(higher.symbols.rule)) {
      winners.insert(above[rule].begin(), above[rule].end());
    }
    const RuleSet& losers = named.at(lower.symbols.rule);
    for (std::size_t rule = 0; rule < count; ++rule) {
      spend(1 + winners.size() + losers.size(), lower.where);
      const auto is_above = [&](std::size_t loser) { return above[rule].contains(loser); };
      if (!losers.contains(rule) && std::ranges::none_of(losers, is_above)) continue;
      if (winners.contains(rule)) {
        throw InputError(
            lower.where,
            fmt::format("'{}' cannot be below '{}': a rule would have priority over itself",
                        lower.text, higher.text),
            "remove one of the priorities that form this cycle");
      }
      above[rule].insert(winners.begin(), winners.end());
    }
  };
  for (const Priority* priority : priorities) {
    for (std::size_t level = 1; level < priority->levels.size(); ++level) {
      for (const Name& higher : priority->levels[level - 1]) {
        for (const Name& lower : priority->levels[level]) rank(higher, lower);
      }
    }
  }
  return above;
}

}  // namespace stabcheck::syntax
