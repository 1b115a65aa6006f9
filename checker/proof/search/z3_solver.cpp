#include "proof/search/z3_solver.hpp"

#include <algorithm>

#include "logic/axioms.hpp"
#include "proof/search/evaluator.hpp"
#include "support/error.hpp"

namespace stabcheck::proof {

using logic::Op;
using logic::z3;

void* Z3Terms::of(logic::Term term) {
  if (const auto found = known_.find(term->id); found != known_.end()) return found->second;
  std::vector<void*> operands;
  operands.reserve(term->operands.size());
  for (const logic::Term operand : term->operands) operands.push_back(of(operand));
  void* const built = build(term, operands);
  if (built == nullptr) throw OutOfRoom("Z3 ran out of memory");
  return known_[term->id] = built;
}

void* Z3Terms::build(logic::Term term, const std::vector<void*>& operands) {
  void* const c = context();
  const auto count = static_cast<unsigned>(operands.size());
  void* const integers = z3("Z3_mk_int_sort", c);
  if (term->op == Op::Apply || term->op == Op::Variable || logic::is_nonlinear(term) ||
      logic::is_near_remainder(term)) {
    const std::string name = term->op == Op::Apply ? "f" + std::to_string(term->symbol->id)
                             : term->op == Op::Variable
                                 ? "v" + std::to_string(term->id)
                                 : "o" + std::to_string(static_cast<int>(term->op));
    const std::vector<void*> sorts(count, integers);
    void* const function =
        z3("Z3_mk_func_decl", c, z3("Z3_mk_string_symbol", c, name.c_str()), count, sorts.data(),
           term->is_bool ? z3("Z3_mk_bool_sort", c) : integers);
    void* result = z3("Z3_mk_app", c, function, count, operands.data());
    for (int quotient = -1; quotient <= 1 && logic::is_near_remainder(term); ++quotient) {
      const logic::Term rest = term->operands[0] - quotient * term->operands[1];
      result =
          z3("Z3_mk_ite", c, of(logic::at_most(0, rest) && logic::less(rest, term->operands[1])),
             of(rest), result);
    }
    return result;
  }
  switch (term->op) {
    case Op::Not: return z3("Z3_mk_not", c, operands[0]);
    case Op::And: return z3("Z3_mk_and", c, count, operands.data());
    case Op::Or: return z3("Z3_mk_or", c, count, operands.data());
    case Op::If: return z3("Z3_mk_ite", c, operands[0], operands[1], operands[2]);
    case Op::Equal: return z3("Z3_mk_eq", c, operands[0], operands[1]);
    case Op::AtMost: return z3("Z3_mk_le", c, operands[0], operands[1]);
    case Op::Add: return z3("Z3_mk_add", c, count, operands.data());
    case Op::Multiply: return z3("Z3_mk_mul", c, count, operands.data());
    case Op::Divide: return z3("Z3_mk_div", c, operands[0], operands[1]);
    case Op::Modulo: return z3("Z3_mk_mod", c, operands[0], operands[1]);
    default: break;
  }
  if (term->is_bool) return z3(term.is(true) ? "Z3_mk_true" : "Z3_mk_false", c);
  return z3("Z3_mk_int64", c, term->value, integers);
}

Z3Solver::Z3Solver(Z3Terms& terms)
    : terms_(terms), context_(terms.context()), solver_(z3("Z3_mk_simple_solver", context_)) {
  insist_on_success();
  z3<void>("Z3_solver_inc_ref", context_, solver_);
}

Z3Solver::~Z3Solver() {
  if (model_ != nullptr) z3<void>("Z3_model_dec_ref", context_, model_);
  z3<void>("Z3_solver_dec_ref", context_, solver_);
}

void Z3Solver::insist_on_success() const {
  if (z3<int>("Z3_get_error_code", context_) != 0) throw OutOfRoom("Z3 ran out of memory");
}

void Z3Solver::add(logic::Term formula) {
  z3<void>("Z3_solver_assert", context_, solver_, terms_.of(formula));
}

void Z3Solver::limit(double seconds) {
  void* const settings = z3("Z3_mk_params", context_);
  z3<void>("Z3_params_inc_ref", context_, settings);
  const auto name = [&](const char* text) { return z3("Z3_mk_string_symbol", context_, text); };
  constexpr double steps_a_second = 2e6;
  z3<void>("Z3_params_set_uint", context_, settings, name("rlimit"),
           static_cast<unsigned>(seconds * steps_a_second));
  z3<void>("Z3_params_set_bool", context_, settings, name("ctrl_c"), false);
  z3<void>("Z3_solver_set_params", context_, solver_, settings);
  z3<void>("Z3_params_dec_ref", context_, settings);
}

Z3Solver::Result Z3Solver::check(const logic::Terms& assumed) {
  std::vector<void*> switches;
  for (const logic::Term formula : assumed) {
    void*& on = switches_[formula->id];
    if (on == nullptr) {
      on = z3("Z3_mk_fresh_const", context_, "on", z3("Z3_mk_bool_sort", context_));
      z3<void>("Z3_solver_assert", context_, solver_,
               z3("Z3_mk_implies", context_, on, terms_.of(formula)));
    }
    switches.push_back(on);
  }
  const auto result =
      static_cast<Result>(z3<int>("Z3_solver_check_assumptions", context_, solver_,
                                  static_cast<unsigned>(switches.size()), switches.data()));
  if (result != Result::Sat) return result;
  if (model_ != nullptr) z3<void>("Z3_model_dec_ref", context_, std::exchange(model_, nullptr));
  model_ = z3("Z3_solver_get_model", context_, solver_);
  if (model_ == nullptr) return Result::Unknown;
  z3<void>("Z3_model_inc_ref", context_, model_);
  return result;
}

std::vector<std::size_t> Z3Solver::core(const logic::Terms& assumed) {
  void* const list = z3("Z3_solver_get_unsat_core", context_, solver_);
  insist_on_success();
  z3<void>("Z3_ast_vector_inc_ref", context_, list);
  std::vector<void*> needed(z3<unsigned>("Z3_ast_vector_size", context_, list));
  for (unsigned i = 0; i < needed.size(); ++i)
    needed[i] = z3("Z3_ast_vector_get", context_, list, i);
  z3<void>("Z3_ast_vector_dec_ref", context_, list);
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < assumed.size(); ++i) {
    if (std::count(needed.begin(), needed.end(), switches_.at(assumed[i]->id)) != 0)
      indices.push_back(i);
  }
  return indices;
}

std::int64_t Z3Solver::value(logic::Term term) {
  void* result = nullptr;
  if (!z3<bool>("Z3_model_eval", context_, model_, terms_.of(term), true, &result)) return unknown;
  if (term->is_bool) return z3<int>("Z3_get_bool_value", context_, result) > 0 ? 1 : 0;
  std::int64_t number = 0;
  return z3<bool>("Z3_get_numeral_int64", context_, result, &number) ? number : unknown;
}

}  // namespace stabcheck::proof
