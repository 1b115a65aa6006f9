#include "proof/search/solver.hpp"

#include <algorithm>

#include "proof/search/round.hpp"

namespace stabcheck::proof {

using logic::Axiom;
using logic::Op;
using logic::Symbol;

Solver::Solver(const logic::System& system, Z3Terms& terms, const Budget& budget, int depth)
    : system_(system), budget_(budget), depth_(depth), z3_(terms) {}

int Solver::depth_of(Term term) {
  return steps_in(term) + (is_about_a_node_ && term->variables.empty() ? 1 : 0);
}

int Solver::steps_in(Term term) {
  const auto hidden =
      term->symbol == nullptr ? hidden_steps_.end() : hidden_steps_.find(term->symbol->body);
  if (term->operands.empty() && hidden == hidden_steps_.end()) return 0;
  if (const auto found = depths_.find(term->id); found != depths_.end()) return found->second;
  int depth = hidden == hidden_steps_.end() ? 0 : hidden->second;
  for (std::size_t i = term->op == Op::If ? 1 : 0; i < term->operands.size(); ++i) {
    depth = std::max(depth, steps_in(term->operands[i]));
  }
  return depths_[term->id] = depth + (term->is_node ? 1 : 0);
}

bool Solver::names_a_far_node(Term fact) const {
  if (fact->op == Op::And || fact->op == Op::Or) {
    return std::any_of(fact->operands.begin(), fact->operands.end(),
                       [&](Term part) { return names_a_far_node(part); });
  }
  if (fact->op == Op::Not && fact->operands[0]->op == Op::And) {
    const logic::Terms& parts = fact->operands[0]->operands;
    return std::any_of(parts.begin(), parts.end(),
                       [&](Term part) { return names_a_far_node(!part); });
  }
  if (fact->symbol == nullptr || fact->stage == logic::Stage::Rigid || !fact->variables.empty())
    return false;
  return fact->symbol->kind == Symbol::Kind::Exists ||
         fact == system_.at(system_.moves, system_.mover);
}

bool Solver::add(const Axiom& axiom) {
  if (!asserted_.insert(axiom.formula()).second) return false;
  if (axiom.formula().is(true)) return false;
  axioms_.push_back(axiom);
  z3_.add(axiom.formula());
  unfold(axiom.formula());
  return true;
}

logic::Term Solver::meaning(Term term) {
  const Axiom axiom = Axiom::meaning(term);
  meanings_[term->id] = axiom.formula();
  add(axiom);
  return axiom.formula();
}

void Solver::unfold(Term term) {
  if (!unfolded_.insert(term).second) return;
  for (const Term operand : term->operands) unfold(operand);
  const bool is_plain =
      term->op == Op::Apply ? !term->symbol->range.variable.is_set() : logic::is_nonlinear(term);
  if (is_plain && depth_of(term) <= depth_ + 1 + (term->is_node ? 1 : 0)) meaning(term);
}

void Solver::seed(const logic::Obligation& obligation) {
  logic::Terms nodes = obligation.goal->variables;
  if (obligation.goal.is(false)) nodes.push_back(system_.mover);
  for (const Term fact : obligation.facts) {
    const Term quantifier = !fact;
    const Symbol* symbol = quantifier->symbol;
    if (symbol == nullptr || symbol->kind != Symbol::Kind::Exists ||
        !symbol->range.variable->is_node)
      continue;
    for (const Term node : nodes) {
      if (!node->is_node) continue;
      const Axiom axiom = Axiom::instance(quantifier, node);
      if (add(axiom)) instances_[quantifier->id].emplace_back(node, axiom.formula());
    }
  }
}

Answer Solver::prove(const logic::Obligation& obligation, const logic::Terms& watched,
                     double seconds) {
  if (obligation.goal.is(true)) return {Answer::Is::Proved};
  logic::Terms assumed = obligation.facts;
  const logic::Terms& named = obligation.goal->variables;
  is_about_a_node_ = std::any_of(named.begin(), named.end(), [](Term one) { return one->is_node; });
  for (Term& fact : assumed) {
    const bool is_beside_the_point =
        fact->stage > obligation.goal->stage && obligation.goal->stage == logic::Stage::State;
    if ((is_about_a_node_ && depth_ == 1 && names_a_far_node(fact)) ||
        (is_beside_the_point && depth_ < 3))
      fact = logic::truth(true);
  }
  assumed.push_back(!obligation.goal);
  for (const Term term : assumed) unfold(term);
  for (const Term term : watched) unfold(term);
  seed(obligation);
  for (const Axiom& axiom : reminders_) add(axiom);
  z3_.limit(seconds);
  const std::size_t most_new_axioms = seconds <= 1 ? 500 : 1500;
  for (const std::size_t most = axioms_.size() + most_new_axioms; axioms_.size() < most;) {
    budget_.poll();
    const Z3Solver::Result result = z3_.check(assumed);
    if (result == Z3Solver::Result::Unknown) break;
    if (result == Z3Solver::Result::Unsat) {
      assumed.pop_back();
      return {Answer::Is::Proved, {z3_.core(assumed), axioms_}};
    }
    Round round(*this);
    for (auto term = assumed.rbegin(); term != assumed.rend(); ++term) round.visit(*term);
    for (const Term term : watched) round.visit(term);
    for (const Axiom& axiom : reminders_) round.visit(axiom.formula());
    round.offer_ends();
    if (round.refine()) continue;
    Answer answer{.is = Answer::Is::Refuted, .model = std::move(round.entries)};
    for (const auto& [number, node] : round.nodes()) answer.nodes.push_back(node);
    for (const Term term : watched) answer.watched.push_back(round.of(term));
    return answer;
  }
  return {};
}

}  // namespace stabcheck::proof
