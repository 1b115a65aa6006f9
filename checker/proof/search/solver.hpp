// Looks for the axioms that an obligation needs. Z3 proposes a model, and the axioms that the model
// breaks are added, until there is none or it breaks none (after Ge and de Moura's model-based
// instantiation). Nothing here is trusted: `logic::certify` checks the result.
#pragma once

#include <map>
#include <set>

#include "logic/certificate.hpp"
#include "proof/search/evaluator.hpp"
#include "proof/search/z3_solver.hpp"

namespace stabcheck::proof {

struct Answer {
  enum class Is : std::uint8_t { Proved, Refuted, Unknown };
  /// The value of a free symbol or a variable.
  struct Entry {
    logic::Term term;
    Numbers arguments;
    Number value;
  };
  Is is = Is::Unknown;
  logic::Hints hints;
  /// If refuted: the values of the watched terms, and all that matters of the model. It satisfies
  /// the axioms only near the nodes that the obligation names, so it may be part of no network.
  std::vector<Number> watched;
  std::vector<Entry> model;
  /// The nodes that it is about.
  logic::Terms nodes;

  explicit operator bool() const { return is == Is::Proved; }
};

/// It keeps the axioms that it has found, which helps with a series of like obligations.
class Solver {
 public:
  /// It goes `depth` steps, along links, pointers or witnesses, from the nodes that are named.
  Solver(const logic::System& system, Z3Terms& terms, const Budget& budget, int depth = 1);

  /// The nodes among the `watched` terms are also tried in quantifiers.
  Answer prove(const logic::Obligation& obligation, const logic::Terms& watched = {},
               double seconds = 4);
  /// In the model of the last answer, which must be a refutation.
  Number value(logic::Term term) { return z3_.value(term); }
  void remind(const logic::Axiom& axiom) { reminders_.push_back(axiom); }

 private:
  class Round;
  using Term = logic::Term;

  /// Returns false if it is known already.
  bool add(const logic::Axiom& axiom);
  /// Adds the meanings of the definitions and the free symbols in `term`.
  void unfold(Term term);
  /// Says of the nodes in the goal what the facts say of every node, which is often enough.
  void seed(const logic::Obligation& obligation);
  Term meaning(Term term);
  /// A node that has nothing to do with those in the goal is one step away.
  int depth_of(Term term);
  int steps_in(Term term);
  /// Whether a fact says only that some node exists, which seldom bears on the node in the goal.
  [[nodiscard]] bool names_a_far_node(Term fact) const;

  const logic::System& system_;
  const Budget& budget_;
  const int depth_;
  bool is_about_a_node_ = false;
  Z3Solver z3_;
  std::vector<logic::Axiom> axioms_, reminders_;
  std::set<Term, Term::Less> asserted_, unfolded_, examined_;
  std::unordered_map<std::uint32_t, int> depths_;
  /// By the body of a quantifier: the steps to the nodes that it names, which are not its operands.
  std::map<Term, int, Term::Less> hidden_steps_;
  std::unordered_map<std::uint32_t, Term> meanings_;
  /// For each quantifier: the values at which it has an instance, and that instance.
  std::unordered_map<std::uint32_t, std::vector<std::pair<Term, Term>>> instances_;
};

}  // namespace stabcheck::proof
