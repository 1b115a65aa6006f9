#include "analysis/local_closure.hpp"

#include <algorithm>
#include <span>

#include "runs/expressions.hpp"

namespace stabcheck {
namespace {

/// All that a process of the state model may evaluate. It has no `read`, so it sees nothing else.
std::vector<ExprId> expressions_of(const Process& process) {
  std::vector<ExprId> all;
  for (const Rule& rule : process.rules) all.push_back(rule.guard);
  for (const Instruction& instruction : process.code) {
    for (const Option& option : instruction.value)
      all.insert(all.end(), {option.when, option.value});
    for (const Candidate& candidate : instruction.target) all.push_back(candidate.when);
    all.insert(all.end(), instruction.weights.begin(), instruction.weights.end());
  }
  return all;
}

class LocalClosure {
 public:
  LocalClosure(const Program& program, const Budget& budget)
      : program_(program),
        work_([&budget] { budget.poll(); }),
        expressions_(program, work_),
        configuration_(initial_configuration(program)) {}

  bool proves(const Property& property) {
    for (const Obligation& obligation : property.obligations) {
      std::vector<Conjunct>& conjuncts = predicates_.emplace_back();
      for (const ExprId id : expressions_.conjuncts(obligation.goal.state)) {
        conjuncts.push_back({id, expressions_.variables_in({id})});
        // Only to meet any evaluation error.
        const auto evaluates = [&] {
          static_cast<void>(expressions_.holds(id, configuration_));
          return true;
        };
        if (!for_all_values(conjuncts.back().variables, evaluates)) return false;
      }
    }
    for (NodeId process = 0; process < program_.processes.size(); ++process) {
      if (program_.processes[process].counter || !respects_predicates(process)) return false;
    }
    return true;
  }

 private:
  struct Conjunct {
    ExprId id;
    std::vector<VariableId> variables;  ///< Ascending.
  };

  /// Whether `test` passes for all values of `variables`. False too if that takes too long.
  template <typename Test>
  bool for_all_values(std::span<const VariableId> variables, const Test& test) {
    if (variables.size() > 32 || work_.done() > 300 * runs::millisecond) return false;
    if (variables.empty()) return test();
    return std::ranges::all_of(program_.variables[variables.front()].domain, [&](Value value) {
      configuration_[variables.front()] = value;
      return for_all_values(variables.subspan(1), test);
    });
  }

  /// Whether `process` changes a variable of a predicate only where that predicate is false, as far
  /// as the variables that the process reads can tell.
  bool respects_predicates(NodeId process) {
    const std::vector<ExprId> evaluated = expressions_of(program_.processes[process]);
    const std::vector<VariableId> inputs = expressions_.variables_in(evaluated);
    std::uint64_t work_of_step = 100;
    for (const ExprId id : evaluated) work_of_step += expressions_.cost(id);
    const auto is_input = [&](VariableId variable) {
      return std::ranges::binary_search(inputs, variable);
    };
    const auto may_change = [&](VariableId variable, const std::vector<Conjunct>& predicate) {
      work_.add(10 * predicate.size());
      const auto reads = [&](const Conjunct& conjunct) {
        return std::ranges::binary_search(conjunct.variables, variable);
      };
      const auto is_known_false = [&](const Conjunct& conjunct) {
        return std::ranges::all_of(conjunct.variables, is_input) &&
               !expressions_.holds(conjunct.id, configuration_);
      };
      return std::ranges::none_of(predicate, reads) ||
             std::ranges::any_of(predicate, is_known_false);
    };
    return for_all_values(inputs, [&] {
      for (const Move& move : moves_of(program_, configuration_, process)) {
        work_.add(1000 + configuration_.size() / 2);
        for (const Access& store : move.assignments) {
          if (is_input(store.variable) && configuration_[store.variable] == store.value) continue;
          for (const std::vector<Conjunct>& predicate : predicates_) {
            if (!may_change(store.variable, predicate)) return false;
          }
        }
      }
      work_.add(work_of_step);
      return true;
    });
  }

  const Program& program_;
  runs::Work work_;
  runs::Expressions expressions_;
  /// Only the variables being enumerated matter.
  Configuration configuration_;
  std::vector<std::vector<Conjunct>> predicates_;  ///< By obligation.
};

}  // namespace

bool is_closed_locally(const Program& program, const Property& property, const Budget& budget) {
  if (!traits_of(property.kind).keeps_goals || property.start != StartKind::Any) return false;
  try {
    return runs::has_few_moves(program) && LocalClosure(program, budget).proves(property);
  } catch (const InputError&) {
    return false;  // The search tells whether it is a real one: another conjunct may guard it.
  }
}

}  // namespace stabcheck
