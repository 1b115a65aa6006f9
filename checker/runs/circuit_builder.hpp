// Turns expressions into gates. A long `all`, `some`, `count` or `sum` becomes one sum, which a
// change of one term updates at once.
#pragma once

#include <optional>

#include "program/arithmetic.hpp"
#include "runs/circuit.hpp"

namespace stabcheck::runs {

class CircuitBuilder {
 public:
  explicit CircuitBuilder(const Program& program);

  /// A gate that may be evaluated only on demand.
  GateId gate_of(ExprId id);
  /// A gate whose changes Circuit::propagate reports. Watches are numbered from 0, in order.
  GateId watched(ExprId id);

  Wiring finish() &&;

 private:
  struct Facts {
    grounding::Outcomes range;
    bool overflows = false;  ///< Whether the operator itself may fail.
    bool of_observer = false;
    std::uint32_t users = 0;
    std::optional<GateId> gate;
  };

  Facts& facts(ExprId id) { return facts_[static_cast<std::size_t>(id)]; }
  Facts facts_of(const Expression& e);
  GateId add(const Gate& gate);
  GateId constant(Value value);
  GateId build(ExprId id);
  GateId truth_of(ExprId id);
  GateId select(ExprId test, GateId then, GateId otherwise);
  GateId compare(const Expression& comparison, GateId then, GateId otherwise);
  void collect_terms(ExprId id, Op op, std::vector<ExprId>& terms);
  std::optional<GateId> as_sum(ExprId id);
  template <typename Visit>
  void for_each_operand(const Gate& gate, Visit visit) const;

  const Program& program_;
  std::vector<Facts> facts_;
  Wiring wiring_;
  GateId zero_ = 0;
  GateId one_ = 0;
};

}  // namespace stabcheck::runs
