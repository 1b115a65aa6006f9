// A protocol with no network: definitions, procedures, modules and parameters are put in place,
// and every name is resolved. So a method sees each use of `n`, `id` or a neighbour where it
// takes effect, and nothing can hide in an argument.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "language/protocol.hpp"
#include "program/ground.hpp"
#include "proof/text/terms.hpp"

namespace stabcheck::proof {

struct Role {
  std::string name;
  Term when;
  std::vector<syntax::Variable> variables;
  std::vector<syntax::Rule> rules;
  std::optional<Block> loop;
  Location where;
};

struct Expansion {
  /// Without the blocks that the parameters rule out.
  std::vector<Role> roles;
  std::vector<syntax::Input> inputs;
  /// Its start predicate is left out: a proof covers every start that it could pick.
  syntax::Property property;
  /// The start predicate, the requirements and the parameters' values. Every member evaluates
  /// them, so a proof must rule out their evaluation errors, though it may not need their values.
  std::vector<Term> side_terms;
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

/// For the first of `options.properties`. Throws Obstacle for channels, coins, and names that
/// could be mistaken once they are moved.
Expansion expand(const Protocol& protocol, const GroundOptions& options);

/// The parameters that have one value on every network.
std::vector<std::pair<std::string, Value>> constant_parameters(const Protocol& protocol,
                                                               const GroundOptions& options);

}  // namespace stabcheck::proof
