// A claim about a whole network as claims about each node or link.
#pragma once

#include "expand/expansion.hpp"

namespace stabcheck::proof {

/// `all binders: claim`
struct Conjunct {
  std::vector<Binder> binders;
  Term claim;
  /// Whether the split changed the order of evaluation: a `count … == 0` became an `all` that can
  /// end early, or an `and` under binders became two claims. Either can hide an evaluation error.
  bool is_reordered = false;
};

/// Splits at `and` and `all`, and at what equals them, such as `not some`. Once a node is bound it
/// goes on only to free an observer, since the left side of an `and` may guard the right.
std::vector<Conjunct> conjuncts_of(const std::vector<Binder>& prefix, const Term& claim);

/// A predicate that holds of every node exactly when the property's own predicate holds.
struct NodePredicate {
  /// The name that it has for the node.
  std::string centre;
  Term claim;
};

/// Throws Obstacle if the property has another form.
NodePredicate node_predicate(const Expansion& expansion);

/// `protocol` with no requirements, and a property for each of `claims` in place of its own. Each
/// has an obligation for every node, whose goal is the claim about that node.
Protocol with_claims(const Protocol& protocol, const std::string& centre,
                     const std::vector<Term>& claims);

/// `term`, with `replacement` for each part that `matches`.
Term replaced(Term term, const std::function<bool(const Term&)>& matches, const Term& replacement);

}  // namespace stabcheck::proof
