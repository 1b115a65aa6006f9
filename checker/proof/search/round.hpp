// One round of a solver's search: from a model to the axioms that it breaks.
#pragma once

#include <algorithm>
#include <unordered_set>

#include "proof/search/extremes.hpp"
#include "proof/search/solver.hpp"

namespace stabcheck::proof {

/// Looks at one model. Only the terms that decide the truth of what was assumed count, and their
/// values make up a finite structure in which the quantifiers are tested.
class Solver::Round : Evaluator {
  using Axiom = logic::Axiom;
  using Op = logic::Op;
  using Symbol = logic::Symbol;

 public:
  explicit Round(Solver& solver) : solver_(solver) {}

  Number of(Term term) {
    if (term->op == Op::Constant) return term->value;
    if (const auto found = values_.find(term->id); found != values_.end()) return found->second;
    Number result = 0;
    if (term->op == Op::Apply || term->op == Op::Variable || term->op == Op::Modulo ||
        logic::is_nonlinear(term)) {
      result = solver_.z3_.value(term);
    } else if (term->op == Op::If) {
      result = of(term->operands[of(term->operands[0]) == 1 ? 1 : 2]);
    } else if (term->op == Op::And || term->op == Op::Or) {
      const Number decisive = term->op == Op::Or ? 1 : 0;
      const auto decides = [&](Term part) { return of(part) == decisive; };
      result = std::any_of(term->operands.begin(), term->operands.end(), decides) ? decisive
                                                                                  : 1 - decisive;
    } else {
      result = operate(term->op, arguments(term));
    }
    return values_[term->id] = result;
  }

  void visit(Term term) {
    if (term->op == Op::Constant || !seen_.insert(term->id).second) return;
    const logic::Terms& operands = term->operands;
    if (term->op == Op::If) {
      visit(operands[0]);
      return visit(operands[of(operands[0]) == 1 ? 1 : 2]);
    }
    if ((term->op == Op::And || term->op == Op::Or) && of(term) == (term->op == Op::Or ? 1 : 0)) {
      Term reason;
      for (const Term part : operands) {
        if (of(part) == of(term) && (!reason.is_set() || seen_.contains(part->id))) reason = part;
      }
      return visit(reason);
    }
    for (const Term operand : operands) visit(operand);
    if (term->op == Op::Variable || term->op == Op::Apply || logic::is_nonlinear(term)) note(term);
  }

  /// What goes wrong on a line may show only at an end, which no term need name.
  void offer_ends() {
    const logic::Networks& networks = solver_.system_.networks;
    if (networks.is_line() || nodes_.empty()) offer(nodes_, networks.at(0));
    if (networks.is_line()) offer(nodes_, networks.at(networks.n - 1));
  }

  /// Adds axioms that the model breaks, or may break. Returns whether there were any.
  bool refine() {
    while (follow_instances()) {
    }
    for (const Term term : unexplained_) solver_.meaning(term);
    // Near faults come before far ones, and sure ones before doubtful ones.
    std::map<std::pair<int, bool>, std::vector<std::pair<Term, Term>>> faults;
    std::size_t added = 0;
    for (const Term quantifier : quantifiers_) {
      added += try_extreme(quantifier) ? 1 : 0;
      for (const auto& [number, candidate] : candidates(quantifier)) {
        if (tried_.contains({quantifier->id, number})) continue;
        const Number verdict = test(quantifier, number);
        if (verdict == 1) continue;
        const int depth = solver_.depth_of(candidate) +
                          (quantifier->operands.empty()
                               ? 0
                               : solver_.depth_of(quantifier) - (quantifier->is_node ? 1 : 0));
        if (depth > solver_.depth_ + (verdict == unknown ? 0 : 1)) continue;
        if (verdict == unknown && !quantifier->symbol->range.variable->is_node &&
            !is_held(candidate))
          continue;
        faults[{depth, verdict == unknown}].emplace_back(quantifier, candidate);
      }
    }
    constexpr std::size_t enough = 12;
    for (auto group = faults.begin(); group != faults.end() && added < enough; ++group) {
      for (const auto& [quantifier, candidate] : group->second) {
        added += add_for(quantifier, candidate, Axiom::instance(quantifier, candidate)) ? 1 : 0;
      }
    }
    return added > 0 || !unexplained_.empty() || refine_sums();
  }

  using Candidates = std::map<Number, Term>;
  [[nodiscard]] const Candidates& nodes() const { return nodes_; }
  std::vector<Answer::Entry> entries;

 private:
  /// Whether a number is a value that some node holds or might take, unlike a degree or a distance.
  [[nodiscard]] bool is_held(Term number) const {
    const Symbol* symbol = number->symbol;
    if (symbol == nullptr) return true;
    return symbol->kind == Symbol::Kind::Least ||
           (symbol->kind == Symbol::Kind::Free && number->stage != logic::Stage::Rigid &&
            symbol != solver_.system_.choices.front().symbol);
  }

  Numbers arguments(Term term) {
    Numbers numbers;
    for (const Term operand : term->operands) numbers.push_back(of(operand));
    return numbers;
  }

  void offer(Candidates& to, Term term) {
    if (solver_.depth_of(term) > solver_.depth_) return;
    offered_.insert(term->id);
    Term& best = to[of(term)];
    const auto cost = [&](Term one) {
      return std::pair(&to == &numbers_ && !is_held(one), solver_.depth_of(one));
    };
    if (!best.is_set() || cost(term) < cost(best)) best = term;
  }

  void note(Term term) {
    const Symbol* symbol = term->symbol;
    if (!term->is_bool) offer(term->is_node ? nodes_ : numbers_, term);
    if (term->is_node) all_nodes_.insert(of(term));
    if (term->op == Op::Variable || (symbol != nullptr && symbol->kind == Symbol::Kind::Free)) {
      entries.push_back({term, arguments(term), of(term)});
    }
    if (term->op == Op::Variable) return;
    if (symbol != nullptr) {
      set(*symbol, arguments(term), of(term));
      for (std::size_t i = 0; i < term->operands.size(); ++i) {
        if (!symbol->parameters[i]->is_node) continue;
        offer(nodes_, term->operands[i]);
        all_nodes_.insert(of(term->operands[i]));
      }
      const bool is_denied = symbol->kind == Symbol::Kind::Exists && of(term) == 0;
      if (is_denied || !symbol->key.empty()) quantifiers_.push_back(term);
      if (symbol->kind == Symbol::Kind::Sum) sums_.push_back(term);
      // A witness is explained by the quantifier that it belongs to.
      if (is_denied ||
          (symbol->kind == Symbol::Kind::Least && symbol->key.empty() && !term->operands.empty()))
        return;
    }
    if (const auto known = solver_.meanings_.find(term->id); known != solver_.meanings_.end()) {
      visit(known->second);
    } else if (solver_.depth_of(term) <= solver_.depth_ + (term->is_node ? 1 : 0)) {
      unexplained_.push_back(term);
    }
  }

  Candidates candidates(Term quantifier) {
    if (quantifier->symbol->range.variable->is_node) return nodes_;
    Candidates found = numbers_;
    const Symbol& symbol = *quantifier->symbol;
    for (const Term end : {symbol.range.low, symbol.range.high}) {
      offer(found, logic::substitute(end, symbol.parameters, quantifier->operands));
    }
    // With two neighbours, one of the three lowest values is free.
    for (int more = 1; more <= 2 && solver_.system_.networks.is_line(); ++more) {
      offer(found,
            logic::substitute(symbol.range.low, symbol.parameters, quantifier->operands) + more);
    }
    return found;
  }

  /// Visits the instances at the values that count, which may bring more values in.
  bool follow_instances() {
    const std::size_t before = seen_.size();
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
    for (std::size_t i = 0; i < quantifiers_.size(); ++i) {
      const Term quantifier = quantifiers_[i];
      if (!quantifier->symbol->range.variable->is_node) candidates(quantifier);
      for (const auto& [candidate, instance] : solver_.instances_[quantifier->id]) {
        if (candidate == quantifier || (offered_.contains(candidate->id) &&
                                        tried_.emplace(quantifier->id, of(candidate)).second)) {
          visit(instance);
        }
      }
    }
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
    for (std::size_t i = 0; i < sums_.size(); ++i) {
      for (const auto& [other, bound] : solver_.instances_[sums_[i]->id]) {
        if (seen_.contains(other->id)) visit(bound);
      }
    }
    return seen_.size() != before;
  }

  bool add_for(Term quantifier, Term candidate, const Axiom& axiom) {
    if (!solver_.add(axiom)) return false;
    solver_.instances_[quantifier->id].emplace_back(candidate, axiom.formula());
    return true;
  }

  bool try_extreme(Term quantifier) {
    if (solver_.depth_of(quantifier) >= solver_.depth_ ||
        quantifier->symbol->kind != Symbol::Kind::Exists ||
        !solver_.examined_.insert(quantifier).second)
      return false;
    const std::optional<Extreme> extreme = extreme_for(quantifier);
    if (!extreme) return false;
    solver_.meaning(extreme->best);
    solver_.add(Axiom::instance(quantifier, extreme->best));
    solver_.meaning(extreme->beaten);
    solver_.add(extreme->is_unbeaten);
    solver_.instances_[quantifier->id].emplace_back(quantifier,
                                                    solver_.meanings_[extreme->best->id]);
    return true;
  }

  Bindings bindings_at(Term quantifier, Number number) {
    Bindings bindings = bound(*quantifier->symbol, arguments(quantifier));
    bindings.emplace_back(quantifier->symbol->range.variable, number);
    return bindings;
  }

  /// Whether the instance at `number` holds in the structure: 1, 0 or unknown.
  Number test(Term quantifier, Number number) {
    const Symbol& symbol = *quantifier->symbol;
    const Term holds_there = symbol.range.contains(symbol.range.variable) && symbol.body;
    const Bindings there = bindings_at(quantifier, number);
    const Number applies = value(holds_there, there);
    if (applies == 0 || symbol.kind == Symbol::Kind::Exists) return operate(Op::Not, {applies});
    const Bindings own = bindings_at(quantifier, of(quantifier));
    if (value(holds_there, own) != 1) return unknown;
    for (const Term part : symbol.key) {
      const Number a = value(part, own);
      const Number b = value(part, there);
      if (a == unknown || b == unknown) return unknown;
      if (a != b) return a < b ? 1 : 0;
    }
    return 1;
  }

  bool bound_sum(Term sum, const logic::Terms& listed, std::int64_t rest, int sign) {
    const Axiom axiom = Axiom::sum_bound(sum, listed, rest, sign);
    // The axiom's quantifier finds a node that is not listed, which counts as a step beyond those.
    int steps = 0;
    for (const Term one : listed) steps = std::max(steps, solver_.steps_in(one));
    for (const Term part : axiom.formula()->operands) {
      if (part->symbol != nullptr) solver_.hidden_steps_.emplace(part->symbol->body, steps);
    }
    return add_for(sum, sum, axiom);
  }

  bool refine_sums() {
    bool added = false;
    const Number n = of(solver_.system_.networks.n);
    for (const Term sum : sums_) {
      logic::Terms counted;
      logic::Terms empty;
      Number total = 0;
      for (const auto& [number, candidate] : candidates(sum)) {
        const Bindings there = bindings_at(sum, number);
        if (value(sum->symbol->range.contains(sum->symbol->range.variable), there) == 0) continue;
        const Number summand = value(sum->symbol->body, there);
        (summand == 0 ? empty : counted).push_back(candidate);
        total = operate(Op::Add, {total, summand});
      }
      for (const int sign : {1, -1}) {
        if (total != unknown && sign * (of(sum) - total) <= 0) continue;
        added = bound_sum(sum, counted, 0, sign) || added;
      }
      // A count of nodes falls short of n by those that it leaves out.
      const Number most = n - std::ssize(empty);
      const bool is_dense = solver_.system_.networks.shape == logic::Networks::Shape::Complete;
      if (of(sum) > most || (is_dense && of(sum) < most)) {
        added = bound_sum(sum, empty, 1, of(sum) > most ? 1 : -1) || added;
      }
      for (const Term other : sums_) {
        if (of(sum) < of(other) || sum == other || !may_be_below(sum, other)) continue;
        if (of(sum) > of(other)) added = add_for(sum, other, Axiom::sum_order(sum, other)) || added;
        for (const auto& [number, node] :
             sum->symbol->range.variable->is_node ? nodes_ : Candidates{}) {
          const Number own = value(sum->symbol->body, bindings_at(sum, number));
          if (own != 0 || value(other->symbol->body, bindings_at(other, number)) == 0) continue;
          added = add_for(sum, other, Axiom::sum_order(sum, other, node)) || added;
        }
      }
    }
    return added;
  }

  bool may_be_below(Term sum, Term other) {
    return std::all_of(nodes_.begin(), nodes_.end(), [&](const auto& node) {
      const Number a = value(sum->symbol->body, bindings_at(sum, node.first));
      return operate(Op::AtMost, {a, value(other->symbol->body, bindings_at(other, node.first))}) !=
             0;
    });
  }

  /// Nodes are linked only where something needs them to be.
  Number free_value(const Symbol& symbol, const Numbers& /*arguments*/) override {
    return &symbol == solver_.system_.networks.symbols.link ? 0 : unknown;
  }

  std::vector<Number> domain(Term variable, Number low, Number high) override {
    if (variable->is_node)
      return {all_nodes_.lower_bound(low), all_nodes_.upper_bound(std::max(low - 1, high))};
    std::set<Number> found{low, high};
    for (const auto& [number, term] : numbers_) found.insert(number);
    return {found.lower_bound(low), found.upper_bound(std::max(low - 1, high))};
  }

  Solver& solver_;
  std::unordered_map<std::uint32_t, Number> values_;
  std::unordered_set<std::uint32_t> seen_, offered_;
  std::set<std::pair<std::uint32_t, Number>> tried_;
  Candidates nodes_, numbers_;
  std::set<Number> all_nodes_;
  logic::Terms quantifiers_, sums_, unexplained_;
};

}  // namespace stabcheck::proof
