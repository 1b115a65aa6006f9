#include "proof/guess/vocabulary.hpp"

#include <algorithm>
#include <set>

#include "logic/axioms.hpp"

namespace stabcheck::proof {
namespace {

using logic::Op;
using logic::Stage;
using logic::Symbol;

void for_each_mention(const logic::System& system, const std::function<void(logic::Term)>& visit) {
  for (const logic::Term term : {system.goal, system.enabled}) for_each_part(term, visit);
  for (const logic::Slot& slot : system.variables) for_each_part(slot.after, visit);
}

/// Multiplies out `and` inside `or`, while that gives only a few clauses.
logic::Terms clauses_of(logic::Term formula) {
  logic::Terms found;
  for (const logic::Term whole : conjuncts(formula)) {
    logic::Terms product{logic::truth(false)};
    for (const logic::Term denied : conjuncts(!whole)) {
      logic::Terms longer;
      for (const logic::Term part : conjuncts(!denied)) {
        for (const logic::Term start : product) longer.push_back(start || part);
      }
      product = std::move(longer);
    }
    constexpr std::size_t few = 8;
    for (const logic::Term clause : product.size() <= few ? product : logic::Terms{whole})
      add_once(found, clause);
  }
  return found;
}

}  // namespace

bool is_about_some_node(logic::Term term) {
  return term->symbol != nullptr && term->symbol->kind == Symbol::Kind::Exists &&
         term->symbol->range.variable->is_node;
}

logic::Terms claims_about_p(const logic::System& system, logic::Term formula) {
  logic::Terms claims;
  for (const logic::Term whole : conjuncts(formula)) {
    if (whole->symbol != nullptr && whole->symbol->kind == Symbol::Kind::Defined) {
      for (const logic::Term part : claims_about_p(system, logic::body_at(whole, {})))
        add_once(claims, part);
    }
    if (!is_about_some_node(!whole)) continue;
    // The nodes that the formula leaves out stay out of each part.
    logic::Term is_exempt = logic::truth(false);
    logic::Term fault = logic::truth(true);
    for (const logic::Term part : conjuncts(logic::body_at(!whole, system.p))) {
      if (part->stage == Stage::Rigid) is_exempt = is_exempt || !part;
      if (part->stage != Stage::Rigid) fault = fault && part;
    }
    for (const logic::Term part : clauses_of(!fault)) {
      add_once(claims, is_exempt || part);
      if (part->op != Op::Equal || part->operands[0]->is_bool) continue;
      add_once(claims, is_exempt || logic::at_most(part->operands[0], part->operands[1]));
      add_once(claims, is_exempt || logic::at_most(part->operands[1], part->operands[0]));
    }
  }
  return claims;
}

logic::Terms targets(const logic::System& system) {
  logic::Terms found;
  for_each_part(system.goal, [&](logic::Term part) {
    const bool is_number = part->op == Op::Apply && !part->is_bool && !part->is_node;
    if (is_number && part->variables.empty() && part != system.networks.n) add_once(found, part);
  });
  return found;
}

void for_each_part(logic::Term term, const std::function<void(logic::Term)>& visit) {
  std::set<logic::Term, logic::Term::Less> seen;
  const std::function<void(logic::Term)> enter = [&](logic::Term part) {
    if (!seen.insert(part).second) return;
    visit(part);
    for (const logic::Term operand : part->operands) enter(operand);
    const Symbol* symbol = part->symbol;
    if (symbol == nullptr || symbol->kind == Symbol::Kind::Free) return;
    const bool binds = symbol->kind != Symbol::Kind::Defined;
    enter(logic::body_at(part, binds ? logic::range_of(part).variable : logic::Term()));
  };
  enter(term);
}

logic::Terms conjuncts(logic::Term formula) {
  const bool is_denied = formula->op == Op::Not;
  const logic::Term inner = is_denied ? formula->operands[0] : formula;
  if (inner->op != (is_denied ? Op::Or : Op::And))
    return formula.is(true) ? logic::Terms{} : logic::Terms{formula};
  logic::Terms parts;
  for (const logic::Term operand : inner->operands) {
    for (const logic::Term part : conjuncts(is_denied ? !operand : operand)) add_once(parts, part);
  }
  return parts;
}

logic::Terms value_tests(const logic::Slot& slot, logic::Term cell) {
  const auto& [v, low, high] = slot.values;
  logic::Terms tests;
  constexpr std::int64_t few = 6;
  const std::int64_t count =
      low->op == Op::Constant && high->op == Op::Constant ? high->value - low->value + 1 : 0;
  for (std::int64_t i = count == 2 ? 1 : 0; i < count && count <= few; ++i)
    tests.push_back(logic::equal(cell, low + i));
  if (slot.has_none) add_once(tests, logic::equal(cell, -1));
  return tests;
}

logic::Terms features(const logic::System& system) {
  const logic::Terms about_p{system.p};
  logic::Terms found;
  const auto consider = [&](logic::Term part) {
    const bool is_atom = part->op != Op::Not && part->op != Op::And && part->op != Op::Or;
    if (is_atom && part->is_bool && part->stage == Stage::State && part->variables == about_p)
      add_once(found, part);
  };
  for (const logic::Slot& slot : system.variables) {
    for (const logic::Term test : value_tests(slot, slot.value())) consider(test);
  }
  for_each_part(system.enabled, consider);
  for (const logic::Slot& slot : system.variables) for_each_part(slot.after, consider);
  for (const logic::Term claim : claims_about_p(system, system.goal))
    for_each_part(claim, consider);
  for_each_part(system.enabled, [&](logic::Term part) {
    if (part->op == Op::And && part->stage == Stage::State && part->variables == about_p)
      add_once(found, part);
  });
  return found;
}

logic::Terms counters(const logic::System& system) {
  logic::Terms found;
  for (const logic::Slot& slot : system.variables) {
    if (slot.indices.size() == 1 && !slot.is_bool && slot.labels.empty() && !slot.symbol->is_node) {
      found.push_back(slot.value());
    }
  }
  return found;
}

logic::Term is_defined(const logic::System& system, logic::Term term) {
  logic::Terms roles;
  const logic::Terms given = conjuncts(system.networks.is_node(system.p));
  for_each_part(term, [&](logic::Term part) {
    for (const logic::Slot& slot : system.variables) {
      if (part != slot.value() || slot.indices.size() != 1) continue;
      for (const logic::Term role : conjuncts(slot.is_present)) {
        if (!is_among(role, given)) roles.push_back(role);
      }
    }
  });
  return logic::all_of(roles);
}

logic::Terms landmarks(const logic::System& system) {
  logic::Terms found;
  const auto consider = [&](logic::Term term) {
    if (term->variables.empty() && term->stage == Stage::Rigid && term != -1) add_once(found, term);
  };
  for_each_mention(system, [&](logic::Term part) {
    if (part->is_node) consider(part);
    if (part->symbol != nullptr && part->symbol == system.networks.symbols.distance)
      consider(part->operands[0]);
    if (part->op == Op::Equal && part->operands[0]->op == Op::Variable &&
        part->operands[0]->is_node) {
      consider(part->operands[1]);
    }
  });
  if (found.empty()) found = {0, system.networks.n - 1};
  if (system.networks.is_tree()) add_once(found, 0);
  return found;
}

logic::Terms fixed_orders(const logic::System& system) {
  logic::Terms rising;
  for (const logic::Slot& input : system.inputs) {
    if (input.indices.size() == 1 && !input.is_bool) rising.push_back(input.value());
  }
  if (system.networks.is_line()) add_once(rising, system.networks.position(system.p));
  for (const logic::Term root : landmarks(system))
    add_once(rising, system.networks.distance(root, system.p));
  if (std::none_of(system.inputs.begin(), system.inputs.end(),
                   [](const logic::Slot& input) { return input.is_distinct; }))
    add_once(rising, system.p);
  logic::Terms orders;
  for (const logic::Term order : rising) orders.insert(orders.end(), {order, 0 - order});
  return orders;
}

std::vector<logic::Axiom> pigeonholes(const logic::System& system) {
  std::vector<logic::Axiom> axioms;
  for (const logic::Slot& slot : system.variables) {
    if (!is_among(slot.value(), counters(system)) || system.networks.is_line()) continue;
    axioms.push_back(logic::Axiom::pigeonhole(system.networks.nodes(system.q),
                                              system.networks.link(system.p, system.q),
                                              system.at(slot.value(), system.q), slot.values.low));
  }
  return axioms;
}

logic::Term strikes_where_it_falls(const logic::System& system, const logic::Ranking& ranking) {
  return logic::less(logic::primed(ranking.node) - ranking.node +
                         system.networks.sum_around(system.p, system.q, ranking.share),
                     0);
}

logic::Terms shrunk(logic::Terms items, const std::function<bool(const logic::Terms&)>& suffices) {
  for (std::ptrdiff_t length = (std::ssize(items) + 1) / 2; length > 0;
       length = length == 1 ? 0 : (length + 1) / 2) {
    for (std::ptrdiff_t end = std::ssize(items); end > 0; end -= length) {
      logic::Terms fewer = items;
      fewer.erase(fewer.begin() + std::max<std::ptrdiff_t>(0, end - length), fewer.begin() + end);
      if (suffices(fewer)) items = std::move(fewer);
    }
  }
  return items;
}

}  // namespace stabcheck::proof
