#include "logic/certificate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "expand/obstacle.hpp"
#include "logic/z3.hpp"

namespace stabcheck::logic {
namespace {

/// Users' text must not end a name or a comment.
std::string plain(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~' || c == '|' || c == '\\'; },
      '_');
  return text;
}

constexpr const char* near_mod =
    "(define-fun near-mod ((a Int) (b Int)) Int (ite (and (<= 0 a) (< a b)) a\n"
    "  (ite (and (<= b a) (< a (+ b b))) (- a b)\n"
    "  (ite (and (<= (- b) a) (< a 0)) (+ a b) (remainder a b)))))\n";

/// Writes formulas, and before them the declarations that they need.
class Writer {
 public:
  void state(Term formula) {
    uses_.clear();
    names_.clear();
    lets_.clear();
    count(formula);
    const std::string text = spell(formula);
    assertions_ += fmt::format("(assert {}{}{})\n", lets_, text, std::string(names_.size(), ')'));
  }
  [[nodiscard]] std::string text() const { return declarations_ + assertions_; }

 private:
  void count(Term term) {
    if (uses_[term]++ > 0) return;
    for (const Term operand : term->operands) count(operand);
  }

  std::string declared(std::string name, Term term) {
    if (!declared_.insert(name).second) return name;
    const std::vector<std::string_view> sorts(term->operands.size(), "Int");
    declarations_ += fmt::format("(declare-fun {} ({}) {})\n", name, fmt::join(sorts, " "),
                                 term->is_bool ? "Bool" : "Int");
    return name;
  }

  std::string head(Term term) {
    const auto linear = [&](const char* name, const char* otherwise) {
      return is_nonlinear(term) ? declared(otherwise, term) : name;
    };
    switch (term->op) {
      case Op::Constant:
        if (term->is_bool) return term.is(true) ? "true" : "false";
        return term->value < 0 ? fmt::format("(- {})", -term->value) : std::to_string(term->value);
      case Op::Variable:
        return declared(fmt::format("|{} ?{}|", plain(term->name), term->id), term);
      case Op::Apply:
        return declared(fmt::format("|{} #{}|", plain(term->symbol->name), term->symbol->id), term);
      case Op::Not: return "not";
      case Op::And: return "and";
      case Op::Or: return "or";
      case Op::If: return "ite";
      case Op::Equal: return "=";
      case Op::AtMost: return "<=";
      case Op::Add: return "+";
      case Op::Multiply: return linear("*", "product");
      case Op::Divide: return linear("div", "quotient");
      case Op::Modulo:
        if (!is_near_remainder(term)) return linear("mod", "remainder");
        declared("remainder", term);
        if (declared_.insert("near-mod").second) declarations_ += near_mod;
        return "near-mod";
    }
    return {};
  }

  std::string spell(Term term) {
    if (term->operands.empty()) return head(term);
    if (const auto found = names_.find(term); found != names_.end()) return found->second;
    std::string text = "(" + head(term);
    for (const Term operand : term->operands) text += " " + spell(operand);
    text += ")";
    constexpr std::size_t short_enough = 40;
    if (uses_[term] == 1 || text.size() < short_enough) return text;
    const std::string name = fmt::format("t{}", names_.size());
    lets_ += fmt::format("(let (({} {})) ", name, text);
    return names_[term] = name;
  }

  std::map<Term, int, Term::Less> uses_;
  std::map<Term, std::string, Term::Less> names_;
  std::set<std::string> declared_;
  std::string lets_, declarations_, assertions_;
};

std::string query(const Obligation& obligation, const Hints& hints) {
  Writer writer;
  writer.state(!obligation.goal);
  for (const std::size_t fact : hints.facts) writer.state(obligation.facts.at(fact));
  for (const Axiom& axiom : hints.axioms) writer.state(axiom.formula());
  return fmt::format("\n; {}\n(push 1)\n{}(check-sat)\n(pop 1)\n", plain(obligation.title),
                     writer.text());
}

}  // namespace

std::string certify(const System& system, const Argument& argument,
                    const std::function<Hints(const Obligation&)>& hints_for,
                    const Budget& budget) {
  // Strict readers allow `div` and `mod`, even by a constant, only in the logic with products.
  std::string text =
      "; Each query must be unsat. It asserts that the goal fails, then the facts that the goal\n"
      "; rests on, then instances of the axioms of its symbols.\n(set-logic QF_UFNIA)\n";
  const Z3Context context;
  for (const Obligation& obligation : obligations_of(system, argument)) {
    budget.poll();
    const std::string asked = query(obligation, hints_for(obligation));
    constexpr std::chrono::milliseconds longest(30'000);
    const auto now = std::chrono::steady_clock::now();
    const auto left = std::min(budget.deadline.value_or(now + longest), now + longest) - now;
    // Z3 keeps an option for the whole process, so it is set back.
    const char* no_limit = "(set-option :timeout 4294967295)";
    const std::string limit =
        fmt::format("(set-option :timeout {})\n",
                    std::max<std::int64_t>(1, left / std::chrono::milliseconds(1)));
    const char* answer = z3<const char*>("Z3_eval_smtlib2_string", context.get(),
                                         (limit + asked + no_limit).c_str());
    if (answer == nullptr || std::string_view(answer) != "unsat\n") {
      budget.poll();
      throw proof::Obstacle{{}, "Z3 did not confirm that " + obligation.title};
    }
    text += asked;
  }
  return text;
}

}  // namespace stabcheck::logic
