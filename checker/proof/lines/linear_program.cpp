// Asks GLPK for weights. A row that should be strict gets a slack between 0 and 1. Solutions can be
// added and scaled, so the greatest total slack is 1 for each row that can be strict. A small cost
// on the weights makes them short to write down.
#include "proof/lines/linear_program.hpp"

#include <glpk.h>

#include <algorithm>
#include <cmath>
#include <csetjmp>

#include "support/error.hpp"

namespace stabcheck::proof {
namespace {

/// This thread's use of GLPK, and the owner of all its problems. GLPK aborts the process when it
/// runs out of memory, unless a hook jumps away first.
class Glpk {
 public:
  explicit Glpk(const Budget& budget) {
    if (glp_init_env() > 1) give_up();
    // It would print on standard output, even with its output off.
    glp_term_hook([](void* /*self*/, const char* /*text*/) { return 1; }, nullptr);
    glp_error_hook([](void* self) { std::longjmp(static_cast<Glpk*>(self)->caller_, 1); }, this);
    glp_mem_limit(static_cast<int>(std::clamp<std::uint64_t>(budget.memory >> 20U, 1, 1U << 30U)));
  }
  Glpk(const Glpk&) = delete;
  Glpk& operator=(const Glpk&) = delete;
  ~Glpk() { glp_free_env(); }

  /// For each function of GLPK that allocates. The jump passes over no destructor.
  template <typename Function, typename... Arguments>
  auto call(Function function, Arguments... arguments) {
    if (setjmp(caller_) != 0) give_up();
    return function(arguments...);
  }

 private:
  [[noreturn]] static void give_up() { throw OutOfRoom("the linear solver ran out of memory"); }

  std::jmp_buf caller_{};
};

/// GLPK counts from 1. The slacks follow the unknowns.
int column_of(std::size_t index) { return static_cast<int>(index) + 1; }

glp_prob* problem_for(Glpk& glpk, const Inequalities& rows, std::uint32_t unknowns) {
  glp_prob* const problem = glpk.call(glp_create_prob);
  glpk.call(glp_add_cols, problem, static_cast<int>(unknowns));
  for (std::uint32_t unknown = 0; unknown < unknowns; ++unknown) {
    glp_set_col_bnds(problem, column_of(unknown), GLP_LO, 0, 0);
    constexpr double small_cost = 1e-4;
    glp_set_obj_coef(problem, column_of(unknown), small_cost);
  }
  for (const auto& [form, should_be_strict] : rows) {
    std::vector<int> columns{0};
    std::vector<double> coefficients{0};
    for (const auto& [unknown, coefficient] : form) {
      columns.push_back(column_of(unknown));
      coefficients.push_back(static_cast<double>(coefficient));
    }
    if (should_be_strict) {
      const int slack = columns.emplace_back(glpk.call(glp_add_cols, problem, 1));
      coefficients.push_back(1);
      glp_set_col_bnds(problem, slack, GLP_DB, 0, 1);
      glp_set_obj_coef(problem, slack, -1);
      glp_set_col_stat(problem, slack, GLP_NU);
    }
    const int index = glpk.call(glp_add_rows, problem, 1);
    glp_set_row_bnds(problem, index, GLP_UP, 0, 0);
    glpk.call(glp_set_mat_row, problem, index, static_cast<int>(columns.size()) - 1, columns.data(),
              coefficients.data());
  }
  return problem;
}

bool minimize(Glpk& glpk, glp_prob* problem, const Budget& budget) {
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  // Every row is tight where all weights are 0, and the primal method would stall there.
  settings.meth = GLP_DUALP;
  settings.r_test = GLP_RT_FLIP;
  settings.it_lim = 300;
  for (;;) {
    budget.progress("looking for weights");
    const int outcome = glpk.call(glp_simplex, problem, &settings);
    if (outcome != GLP_EITLIM) return outcome == 0 && glp_get_status(problem) == GLP_OPT;
  }
}

/// The least multiple of the solution that is close to whole numbers.
std::optional<std::vector<std::int64_t>> in_whole_numbers(const std::vector<double>& solution) {
  constexpr double tolerance = 1e-5;
  constexpr double largest = 1e12;
  constexpr int largest_denominator = 5000;
  double scale = 1;
  for (const double value : solution) {
    const auto is_whole = [&](int factor) {
      const double scaled = value * scale * factor;
      return std::abs(scaled - std::round(scaled)) < tolerance;
    };
    int factor = 1;
    while (factor < largest_denominator && !is_whole(factor)) ++factor;
    scale *= factor;
  }
  std::vector<std::int64_t> values;
  for (const double value : solution) {
    if (!(std::abs(value * scale) < largest)) return std::nullopt;
    values.push_back(std::llround(value * scale));
  }
  return values;
}

}  // namespace

std::optional<std::vector<std::int64_t>> solve(const Inequalities& rows, std::uint32_t unknowns,
                                               const Budget& budget) {
  if (rows.empty() || unknowns == 0) return std::nullopt;
  Glpk glpk(budget);
  glp_prob* const problem = problem_for(glpk, rows, unknowns);
  if (!minimize(glpk, problem, budget) || glp_get_obj_val(problem) > -0.1) return std::nullopt;
  std::vector<double> solution;
  for (std::uint32_t unknown = 0; unknown < unknowns; ++unknown) {
    solution.push_back(glp_get_col_prim(problem, column_of(unknown)));
  }
  return in_whole_numbers(solution);
}

}  // namespace stabcheck::proof
