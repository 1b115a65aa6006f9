// The terms that guesses are built from. They come from what the rules and the goal mention.
#pragma once

#include <algorithm>
#include <functional>

#include "logic/rules.hpp"

namespace stabcheck::proof {

template <typename Item>
bool is_among(const Item& item, const std::vector<Item>& items) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

/// Returns whether `item` was new.
template <typename Item>
bool add_once(std::vector<Item>& items, const std::type_identity_t<Item>& item) {
  if (is_among(item, items)) return false;
  items.push_back(item);
  return true;
}

/// Whether `term` has the form `some q in nodes: …`.
bool is_about_some_node(logic::Term term);
/// What a formula of the form "for every node" says of `p`.
logic::Terms claims_about_p(const logic::System& system, logic::Term formula);
/// The numbers in the goal that are the same for all nodes, such as the least identifier.
logic::Terms targets(const logic::System& system);

/// Calls `visit` once for each part of `term`, through its definitions and quantifiers. The parts
/// inside a quantifier have new variables.
void for_each_part(logic::Term term, const std::function<void(logic::Term)>& visit);

/// `formula` as a list of formulas that must all hold.
logic::Terms conjuncts(logic::Term formula);

/// Tests of `cell` that tell a few values of its slot apart.
logic::Terms value_tests(const logic::Slot& slot, logic::Term cell);
/// Formulas about the state of `p` and around it: the parts of its guards, and its small variables.
logic::Terms features(const logic::System& system);
/// The variables of `p` that hold numbers.
logic::Terms counters(const logic::System& system);
/// Whether the role of `p` has each variable that `term` names.
logic::Term is_defined(const logic::System& system, logic::Term term);
/// The nodes that the protocol or the goal singles out, such as a root.
logic::Terms landmarks(const logic::System& system);
/// Ways to order the nodes that no step changes, each as a term about `p`.
logic::Terms fixed_orders(const logic::System& system);

/// For each counter: the neighbours of `p` cannot hold more values than they are.
std::vector<logic::Axiom> pigeonholes(const logic::System& system);

/// The `struck` of a ranking that rules out every step in which it falls.
logic::Term strikes_where_it_falls(const logic::System& system, const logic::Ranking& ranking);

/// Leaves out as many of `items` as it can while `suffices` holds.
logic::Terms shrunk(logic::Terms items, const std::function<bool(const logic::Terms&)>& suffices);

}  // namespace stabcheck::proof
