// A protocol with no network: definitions, procedures, modules and parameters are put in place,
// and every name is resolved. So a method sees each use of `n`, `id` or a neighbour where it
// takes effect, and nothing can hide in an argument. No two binders or observers' variables in an
// expansion have one spelling, so a term can be moved without any of its names being captured.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "expand/terms.hpp"
#include "language/protocol.hpp"
#include "program/ground.hpp"

namespace stabcheck::proof {

struct Role {
  std::string name;
  Term when;
  std::vector<syntax::Variable> variables;
  std::vector<syntax::Rule> rules;
  std::optional<Block> loop;
  Location where;
  /// For each of `rules`, the indices of those that have priority over it, directly or not.
  std::vector<std::set<std::size_t>> rules_above;
  /// The indices of the rules that `enabled(p, name)` and `p fires name` ask about.
  std::map<std::string, std::set<std::size_t>> rules_named;
};

struct Expansion {
  /// Without the blocks that the parameters rule out.
  std::vector<Role> roles;
  std::vector<syntax::Input> inputs;
  std::vector<syntax::Requirement> requirements;
  /// Its start predicate is `true` unless it states one.
  syntax::Property property;
  /// Copies of the start predicate and the requirements, and the parameters' values. Every member
  /// evaluates them, so a proof must rule out their evaluation errors even if it does not use them.
  std::vector<Term> side_terms;
  /// The values of the parameters that are not probabilities.
  std::vector<Term> parameters;
  /// The values of the others, in which `/` does not round. Every member wants them from 0 to 1.
  std::vector<Term> probabilities;
  std::vector<std::vector<std::string>> enums;
  /// Those that serve the property.
  std::vector<syntax::Lemma> lemmas;
  /// By the names that the property calls them. Their binders follow those around that name.
  std::map<std::string, syntax::Observer> observers;
  /// Every name in use, so that a method can make new ones.
  std::set<std::string> names;

  /// Its declaration in the first role that has it, or null.
  [[nodiscard]] const syntax::Variable* variable(const std::string& name) const;
  [[nodiscard]] const syntax::Input& input(const std::string& name) const;
  /// `wanted`, with a number after it if that is in use.
  [[nodiscard]] std::string unused(const std::string& wanted) const;
};

/// For the first of `options.properties`. Throws Obstacle for channels, and for names that
/// could be mistaken once they are moved.
Expansion expand(const Protocol& protocol, const GroundOptions& options);

/// The parameters that have one value on every network.
std::vector<std::pair<std::string, Value>> constant_parameters(const Protocol& protocol,
                                                               const GroundOptions& options);

}  // namespace stabcheck::proof
