// The guessers. Any of them may be wrong, since `logic::certify` checks what they find.
#pragma once

#include "proof/search/search.hpp"

namespace stabcheck::proof {

struct Task {
  std::string title;
  /// For the user, if it fails.
  std::string advice;
};

/// Facts about each node, by induction along some order, from which `goal` follows. Without them
/// it notes the failure in `search`.
std::optional<logic::Lemmas> derive(Search& search, logic::Context context, logic::Term goal,
                                    const Task& task);

// Each of these tries to rule out some of the recurrent steps in `context`. If it can, it adds
// lemmas that are proved, and returns true.

/// A rank for each node by a few features, among the nodes of least key.
bool rank_locally(Search& search, logic::Context& context, logic::Lemmas& lemmas);
/// A rank for each link by a few features.
bool rank_links(Search& search, logic::Context& context, logic::Lemmas& lemmas);
/// A ranking function that the user gave.
bool rank_as_suggested(Search& search, logic::Context& context, logic::Lemmas& lemmas,
                       const logic::Suggestion& suggestion);

/// Lemmas that show that no run in `known` stays out of `set`.
std::optional<logic::Lemmas> converge(Search& search, const logic::Context& known, logic::Term set);

/// Clauses that hold after k rounds, and a number of rounds after which the goal follows.
std::optional<logic::Stair> guess_stair(Search& search, const logic::Context& known);

/// Runs the protocol on small networks. It drops each of the user's lemmas that fails there, with a
/// note that shows the run.
void try_suggestions(Search& search);

/// A whole argument for the system's property.
std::optional<logic::Argument> guess_argument(Search& search);

}  // namespace stabcheck::proof
