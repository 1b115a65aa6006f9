// What a search needs to know of expressions besides their values: what they read, what they cost,
// and how far a configuration is from making one true or false.
#pragma once

#include "runs/work.hpp"
#include "semantics/interpreter.hpp"

namespace stabcheck::runs {

/// Whether each process has few enough moves in a configuration for the interpreter to list them.
bool has_few_moves(const Program& program);

class Expressions {
 public:
  Expressions(const Program& program, Work& work);

  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] Work& work() const { return work_; }

  /// The work of one evaluation.
  [[nodiscard]] std::uint64_t cost(ExprId id) const { return facts(id).cost; }

  /// The interpreter's answer, with its work counted.
  [[nodiscard]] bool holds(ExprId id, const Configuration& configuration) const;

  /// The operands of the outermost `and`s, in the order of evaluation.
  [[nodiscard]] std::vector<ExprId> conjuncts(ExprId id) const;

  /// Each variable that one of `roots` may read, once and in ascending order.
  [[nodiscard]] std::vector<VariableId> variables_in(std::vector<ExprId> roots) const;

  /// 0 if the predicate has the value `wanted`, and otherwise a guess at how much must change for
  /// that. It only steers the search, so an evaluation error counts as far and is not thrown.
  [[nodiscard]] double distance(ExprId id, bool wanted, const Configuration& configuration) const;

 private:
  struct Facts {
    std::uint64_t cost = 0;
    bool may_err = false;
  };

  [[nodiscard]] const Facts& facts(ExprId id) const { return facts_[static_cast<std::size_t>(id)]; }
  [[nodiscard]] double gap(ExprId id, bool wanted, const Configuration& configuration) const;

  const Program& program_;
  Work& work_;
  std::vector<Facts> facts_;
  /// For each expression, the last call of `variables_in` that came to it.
  mutable std::vector<std::uint32_t> visited_;
  mutable std::uint32_t visit_ = 0;
};

}  // namespace stabcheck::runs
