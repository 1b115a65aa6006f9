// Sorts the declarations, the rules and the predicates, and sums up what they can see.
#include "proof/text/locality.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "proof/obstacle.hpp"
#include "proof/text/sorts.hpp"

namespace stabcheck::proof {
namespace {

bool is_own_neighbours(const Term& term) {
  return is_builtin(term, Builtin::Neighbours) && means(term.operands[0], Meaning::Self);
}

/// Whether a set is every neighbour, perhaps with `self` and `none`.
bool is_any_neighbour(const Term& set) {
  const auto adds_no_other = [](const Term& list) {
    return list.kind == Kind::List &&
           std::all_of(list.operands.begin(), list.operands.end(), [](const Term& item) {
             return item.kind == Kind::None || means(item, Meaning::Self);
           });
  };
  if (set.kind == Kind::OrNone) return is_any_neighbour(set.operands[0]);
  if (set.kind != Kind::Union) return is_own_neighbours(set);
  return (is_any_neighbour(set.operands[0]) && adds_no_other(set.operands[1])) ||
         (is_any_neighbour(set.operands[1]) && adds_no_other(set.operands[0]));
}

bool assigns_by_node(const Term& target, const Expansion& expansion) {
  return contains(target, [&](const Term& part) {
    const syntax::Variable* variable =
        means(part, Meaning::Variable) ? expansion.variable(part.name.text) : nullptr;
    return variable != nullptr &&
           std::any_of(variable->dimensions.begin(), variable->dimensions.end(), is_own_neighbours);
  });
}

}  // namespace

void Sorter::declare(const syntax::Variable& variable) {
  const auto refuse = [&](std::string_view why) {
    throw Obstacle{variable.name.where, fmt::format("`{}` {}", variable.name.text, why)};
  };
  if (is_all_nodes(variable.type)) refuse("can hold any node of the network");
  const Sort type = is_any_neighbour(variable.type) ? Sort{Sort::Is::Nodes, 1} : of(variable.type);
  if (type.is == Sort::Is::Nodes) {
    if (type.depth > 1 || (!on_line_ && !is_any_neighbour(variable.type))) {
      refuse("points to nodes other than just any neighbour");
    }
    if (!variable.dimensions.empty()) refuse("is an array of pointers");
    pointers_.insert(variable.name.text);
  } else {
    data(variable.type);
  }
  const syntax::Variable* first = expansion_.variable(variable.name.text);
  if (first != nullptr &&
      !std::equal(first->dimensions.begin(), first->dimensions.end(), variable.dimensions.begin(),
                  variable.dimensions.end(), [](const Term& a, const Term& b) {
                    return is_own_neighbours(a) == is_own_neighbours(b);
                  })) {
    refuse("has other indices in another role");
  }
  int by_neighbour = 0;
  for (const Term& dimension : variable.dimensions) {
    if (!is_own_neighbours(dimension)) {
      data(dimension);
    } else if (++by_neighbour > 1) {
      refuse("is indexed by two neighbours");
    }
  }
  if (variable.initial && !means(*variable.initial, Meaning::Self)) data(*variable.initial);
}

void Sorter::declarations() {
  is_static_ = true;
  for (const Role& role : expansion_.roles) {
    if (role.loop) throw Obstacle{role.where, "this process has a loop, and others have none"};
    data(role.when);
    for (const syntax::Variable& variable : role.variables) declare(variable);
  }
  for (const syntax::Input& input : expansion_.inputs) {
    const bool is_per_node = input.per == syntax::Input::Per::Node;
    const bool is_root =
        input.per == syntax::Input::Per::Network && is_all_nodes(input.variable.type);
    if (is_per_node && !input.is_distinct) {
      declare(input.variable);
      if (!pointers_.contains(input.variable.name.text)) continue;
    } else if (!on_line_ && (is_per_node || is_root)) {
      continue;
    }
    throw Obstacle{
        input.variable.name.where,
        fmt::format("the method does not cover an input like `{}`", input.variable.name.text)};
  }
  is_static_ = false;
  static_reach_ = std::exchange(reach_, 0);
  count_copies();
}

void Sorter::block(const Block& statements) {
  for (const Statement& statement : statements) {
    const int outer = held_;
    if (bind(statement.binders)) use_order(statement.binders.front().set);
    const Sort target = of(statement.target);
    const Sort value = of(statement.value);
    if (target.is == Sort::Is::Node && value.is == Sort::Is::Node) {
      if (!on_line_ && value.depth > 1) look_at(value.depth, statement.value);
    } else if (value.is != Sort::Is::None && value.is != Sort::Is::Data) {
      data(statement.value);
    }
    if (target.is == Sort::Is::Node || assigns_by_node(statement.target, expansion_)) {
      tells_copies_apart_ = true;
    }
    const int chosen_before = chosen_;
    block(statement.body);
    if (!on_line_ && !statement.binders.empty() && chosen_ > chosen_before) {
      throw Obstacle{statement.where, "this `for` chooses a neighbour in each of its turns"};
    }
    block(statement.otherwise);
    held_ = outer;
  }
}

// As in an Ehrenfeucht-Fraïssé game: text that holds on to k neighbours at once cannot tell k of a
// kind from more. One more than it chooses must be there, to show what becomes of the others.
void Sorter::count_copies() {
  const int copies = tells_copies_apart_
                         ? std::max(most_held_ + chosen_ + threshold_, held_ + chosen_ + 1)
                         : threshold_;
  graph.copies = std::max(graph.copies, copies);
  held_ = most_held_ = chosen_ = threshold_ = 0;
  tells_copies_apart_ = false;
}

void Sorter::rules() {
  for (const Role& role : expansion_.roles) {
    for (const syntax::Rule& rule : role.rules) {
      bind(rule.binders);
      data(rule.guard);
      block(rule.body);
      count_copies();
    }
  }
  rule_reach_ = std::max(reach_, 1);
  line.radius = rule_reach_ + static_reach_;
}

void Sorter::predicate(const std::string& centre, const Term& claim) {
  bound_ = {{centre, {Sort::Is::Node}}};
  data(claim);
  count_copies();
  line.radius = std::max(line.radius, reach_ + static_reach_);
}

LineLocality line_locality(const Expansion& expansion, const NodePredicate& predicate) {
  Sorter sorter(expansion, true);
  sorter.declarations();
  sorter.rules();
  sorter.predicate(predicate.centre, predicate.claim);
  return sorter.line;
}

GraphLocality graph_locality(const Expansion& expansion, const std::string& centre,
                             const std::vector<Term>& claims) {
  Sorter sorter(expansion, false);
  sorter.declarations();
  sorter.rules();
  for (const Term& claim : claims) sorter.predicate(centre, claim);
  const GraphLocality& found = sorter.graph;
  if (found.compares_numbers && (!found.identifiers.empty() || !found.root_input.empty())) {
    throw Obstacle{sorter.line.numbered->where,
                   "node numbers are compared beside an input that also tells nodes apart"};
  }
  return found;
}

bool looks_around(const Expansion& expansion, const std::string& centre, const Term& claim) {
  Sorter sorter(expansion, false);
  sorter.declarations();
  try {
    sorter.predicate(centre, claim);
  } catch (const Obstacle&) {
    return false;
  }
  return sorter.saw_neighbours;
}

}  // namespace stabcheck::proof
