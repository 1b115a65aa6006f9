#include "runs/circuit.hpp"

#include <utility>

#include "program/arithmetic.hpp"

namespace stabcheck::runs {
namespace {

bool selects_first(Gate::Kind kind, Value a, Value b) {
  const unsigned order = static_cast<unsigned>(a >= b) + static_cast<unsigned>(a > b);
  return ((static_cast<unsigned>(kind) >> order) & 1U) != 0;
}

Value calculated(Op op, Value a, Value b) {
  if (a == unknown || b == unknown) return unknown;
  if (Value sum = 0; op == Op::Add && !__builtin_add_overflow(a, b, &sum)) return sum;
  return grounding::calculate(op, a, b).value_or(unknown);
}

}  // namespace

Circuit::Circuit(const Program& program, const Wiring& wiring)
    : program_(program),
      wiring_(wiring),
      gates_(wiring.gates),
      totals_(wiring.sums.size()),
      queue_(wiring.level_starts.back()),
      level_ends_(wiring.level_starts) {
  for (Gate& gate : gates_) gate.state = gate.kind == Gate::Kind::Given ? Gate::needs_ab : 0;
}

void Circuit::load(const Configuration& configuration) {
  for (VariableId id = 0; id < configuration.size(); ++id) gates_[id].value = configuration[id];
  for (const GateId id : wiring_.kept) gates_[id].state = 0;
  for (const GateId id : wiring_.sums) {
    Total total;
    for (std::uint32_t term = gates_[id].a; term < gates_[id].b; ++term) {
      const Value value = awake(wiring_.terms[term]);
      total.sum += static_cast<std::uint64_t>(value);
      total.unknown_terms += value == unknown ? 1 : 0;
    }
    totals_[gates_[id].c] = total;
    awake(id);
  }
  for (const GateId id : wiring_.watches) awake(id);
  other_effort_ +=
      std::exchange(evaluations_, 0) + (configuration.size() + wiring_.kept.size()) / 4;
}

Configuration Circuit::configuration() const {
  Configuration values(program_.variables.size());
  for (VariableId id = 0; id < values.size(); ++id) values[id] = gates_[id].value;
  return values;
}

void Circuit::set(VariableId variable, Value value) {
  if (gates_[variable].value != value) change(variable, value);
}

std::span<const std::uint32_t> Circuit::propagate() {
  for (std::size_t level = 1; queued_ > 0; ++level) {
    const std::uint32_t first = wiring_.level_starts[level];
    const std::uint32_t last = std::exchange(level_ends_[level], first);
    queued_ -= last - first;
    for (std::uint32_t place = first; place < last; ++place) {
      Gate& gate = gates_[queue_[place]];
      const Value value = from_operands(gate);
      if (value != gate.value && !change(queue_[place], value) && gate.kind != Gate::Kind::Sum) {
        gate.state = 0;
      }
    }
  }
  reported_.swap(alerts_);
  alerts_.clear();
  return reported_;
}

void Circuit::assume(VariableId variable, Value value) {
  if (gates_[variable].value == value) return;
  replaced_.push_back({variable, std::exchange(gates_[variable].value, value)});
  assumed_ |= signature_of(variable);
}

void Circuit::retract() {
  for (; !replaced_.empty(); replaced_.pop_back()) {
    gates_[replaced_.back().variable].value = replaced_.back().value;
  }
  assumed_ = 0;
}

void Circuit::show(std::span<const Value> memory, Value event) {
  memory_ = memory;
  gates_[wiring_.event].value = event;
}

Value Circuit::descend(const Gate& gate) const {
  ++other_effort_;
  if (gate.kind == Gate::Kind::Memory) return memory_[gate.a];
  if (gate.kind == Gate::Kind::Sum) {
    Value sum = 0;
    for (std::uint32_t term = gate.a; term < gate.b; ++term) {
      sum = calculated(Op::Add, sum, evaluate(wiring_.terms[term]));
    }
    return sum;
  }
  const Value a = evaluate(gate.a);
  const Value b = evaluate(gate.b);
  if (gate.kind == Gate::Kind::Calculate) return calculated(static_cast<Op>(gate.c), a, b);
  if (a == unknown || b == unknown) return unknown;
  const GateId chosen = selects_first(gate.kind, a, b) ? gate.c : gate.d;
  // A min or a max would otherwise evaluate one of its operands twice, at every level.
  if (chosen == gate.a || chosen == gate.b) return chosen == gate.a ? a : b;
  return evaluate(chosen);
}

inline Value Circuit::awake(GateId id) {
  Gate& gate = gates_[id];
  return gate.state != 0 ? gate.value : wake(gate);
}

[[gnu::noinline]] Value Circuit::wake(Gate& gate) { return gate.value = from_operands(gate); }

[[gnu::always_inline]] inline Value Circuit::from_operands(Gate& gate) {
  ++evaluations_;
  gate.state = Gate::needs_ab;
  if (gate.kind == Gate::Kind::Sum) {
    const Total& total = totals_[gate.c];
    return total.unknown_terms > 0 ? unknown : static_cast<Value>(total.sum);
  }
  const Value a = awake(gate.a);
  const Value b = awake(gate.b);
  if (gate.kind == Gate::Kind::Calculate) return calculated(static_cast<Op>(gate.c), a, b);
  if (a == unknown || b == unknown) return unknown;
  const bool is_first = selects_first(gate.kind, a, b);
  gate.state |= is_first ? Gate::needs_c : Gate::needs_d;
  return awake(is_first ? gate.c : gate.d);
}

/// It throws the evaluation error, unless the value really is the least integer.
Value Circuit::ask_interpreter(GateId id) const {
  return stabcheck::evaluate(program_, wiring_.expressions[id], configuration(),
                             {memory_.begin(), memory_.end()}, gates_[wiring_.event].value);
}

[[gnu::always_inline]] inline bool Circuit::change(GateId id, Value value) {
  const Value old = std::exchange(gates_[id].value, value);
  const User* const last = wiring_.users.data() + gates_[id + 1].first_user;
  unsigned needs = 0;
  for (const User* next = wiring_.users.data() + gates_[id].first_user; next != last; ++next) {
    const User user = *next;
    if (user.need == 0) {
      alerts_.push_back(user.id);
      needs = 1;
      continue;
    }
    Gate& gate = gates_[user.id];
    if (gate.kind == Gate::Kind::Sum) {
      Total& total = totals_[gate.c];
      total.sum += static_cast<std::uint64_t>(value) - static_cast<std::uint64_t>(old);
      total.unknown_terms += value == unknown ? 1 : 0;
      total.unknown_terms -= old == unknown ? 1 : 0;
    }
    needs |= gate.state & (user.need | Gate::queued);
    if ((gate.state & user.need) == 0) continue;
    gate.state = Gate::queued;
    queue_[level_ends_[gate.level]++] = user.id;
    ++queued_;
  }
  return needs != 0;
}

}  // namespace stabcheck::runs
