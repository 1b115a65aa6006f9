#include "runs/expressions.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "program/ground/builder.hpp"

namespace stabcheck::runs {
namespace {

constexpr std::uint64_t work_of_operator = 10;

template <typename Visit>
void for_each_operand(const Expression& e, Visit visit) {
  const int count = grounding::operand_count(e.op);
  if (count > 0) visit(e.left);
  if (count > 1) visit(e.right);
  if (count > 2) visit(e.otherwise);
}

}  // namespace

bool has_few_moves(const Program& program) {
  constexpr double most_moves = 4096;
  return std::ranges::all_of(program.processes, [&](const Process& process) {
    const std::vector<Instruction>& code = process.code;
    // For each address, the most ways in which a step can go on from there.
    std::vector<double> ways(code.size() + 1, 1);
    const auto ways_on = [&](std::size_t next) {
      const bool begins_step = process.counter && next < code.size() &&
                               (code[next].kind == Instruction::Kind::Read ||
                                code[next].kind == Instruction::Kind::Write);
      return begins_step ? 1 : ways[next];
    };
    // The second pass follows the backward jumps.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t at = code.size(); at-- > 0;) {
        const auto kind = code[at].kind;
        if (kind == Instruction::Kind::Stop) continue;
        ways[at] = kind == Instruction::Kind::Jump ? 1 : ways_on(at + 1);
        if (kind == Instruction::Kind::Jump || kind == Instruction::Kind::Branch) {
          ways[at] = std::max(ways[at], ways_on(code[at].jump));
        }
        ways[at] *= std::max(1.0, static_cast<double>(code[at].value.size()));
        if (ways[at] > most_moves) return false;
      }
    }
    return true;
  });
}

Expressions::Expressions(const Program& program, Work& work)
    : program_(program), work_(work), visited_(program.expressions.size()) {
  facts_.reserve(program.expressions.size());
  for (const Expression& e : program.expressions) {
    Facts known{work_of_operator, e.op == Op::Error || e.op == Op::Divide || e.op == Op::Modulo};
    // These skip their later operands about half of the time.
    const bool lazy = e.op == Op::And || e.op == Op::Or || e.op == Op::Conditional;
    for_each_operand(e, [&](ExprId operand) {
      known.cost += lazy && operand != e.left ? cost(operand) / 2 : cost(operand);
      known.may_err = known.may_err || facts(operand).may_err;
    });
    facts_.push_back(known);
  }
}

bool Expressions::holds(ExprId id, const Configuration& configuration) const {
  work_.add(cost(id));
  return evaluate(program_, id, configuration) != 0;
}

std::vector<ExprId> Expressions::conjuncts(ExprId id) const {
  std::vector<ExprId> found;
  for (std::vector pending{id}; !pending.empty();) {
    const Expression& e = program_[pending.back()];
    if (e.op == Op::And) {
      pending.back() = e.right;
      pending.push_back(e.left);
    } else {
      found.push_back(pending.back());
      pending.pop_back();
    }
  }
  return found;
}

std::vector<VariableId> Expressions::variables_in(std::vector<ExprId> roots) const {
  std::vector<VariableId> found;
  ++visit_;
  while (!roots.empty()) {
    const ExprId id = roots.back();
    roots.pop_back();
    if (std::exchange(visited_[static_cast<std::size_t>(id)], visit_) == visit_) continue;
    work_.add(2 * work_of_operator);
    const Expression& e = program_[id];
    if (e.op == Op::Variable) found.push_back(static_cast<VariableId>(e.value));
    for_each_operand(e, [&](ExprId operand) { roots.push_back(operand); });
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

double Expressions::distance(ExprId id, bool wanted, const Configuration& configuration) const {
  work_.add(2 * cost(id));
  try {
    return gap(id, wanted, configuration);
  } catch (const InputError&) {
    work_.add(5000 + 200 * configuration.size());  // The message spells the configuration out.
    return std::numeric_limits<double>::max();
  }
}

double Expressions::gap(ExprId id, bool wanted, const Configuration& configuration) const {
  const Expression& e = program_[id];
  const auto value = [&](ExprId of) { return evaluate(program_, of, configuration); };
  if (e.op == Op::Not) return gap(e.left, !wanted, configuration);
  if (e.op == Op::Conditional) {
    return gap(value(e.left) != 0 ? e.right : e.otherwise, wanted, configuration);
  }
  if (e.op == Op::And || e.op == Op::Or) {
    const bool needs_both = (e.op == Op::And) == wanted;
    const double left = gap(e.left, wanted, configuration);
    if (!needs_both && left == 0) return 0;
    // The left operand may be there to keep the right one from being evaluated.
    const bool guarded = needs_both && left > 0 && facts(e.right).may_err;
    const double right = guarded ? 1 : gap(e.right, wanted, configuration);
    return needs_both ? left + right : std::min(left, right);
  }
  if (e.op != Op::Equal && e.op != Op::NotEqual && e.op != Op::Less && e.op != Op::LessEqual) {
    return (value(id) != 0) == wanted ? 0 : 1;
  }
  const double excess = static_cast<double>(value(e.left)) - static_cast<double>(value(e.right));
  if (e.op == Op::Less) return std::max(0.0, wanted ? excess + 1 : -excess);
  if (e.op == Op::LessEqual) return std::max(0.0, wanted ? excess : 1 - excess);
  if ((e.op == Op::Equal) == wanted) return std::abs(excess);
  return excess == 0 ? 1 : 0;
}

}  // namespace stabcheck::runs
