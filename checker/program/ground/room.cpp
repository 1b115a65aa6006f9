// Which channels a rule sends on may depend on what it has assigned before, so the condition is the
// weakest precondition of its code, worked out from the last instruction to the first.
#include "program/ground/channels.hpp"

namespace stabcheck::grounding {
namespace {

/// Replaces one variable in expressions.
class Substitution {
 public:
  Substitution(Context& context, VariableId variable, ExprId value)
      : context_(context), variable_(variable), value_(value) {}

  ExprId in(ExprId id) {
    if (const auto known = known_.find(id); known != known_.end()) return known->second;
    Builder& build = context_.build;
    const Expression e = context_.program[id];
    context_.work.spend(1, e.where);
    if (operand_count(e.op) == 0) return e.op == Op::Variable && e.value == variable_ ? value_ : id;
    const ExprId left = in(e.left);
    if (e.op == Op::Not) return known_[id] = build.negation(left);
    const ExprId right = in(e.right);
    return known_[id] = e.op == Op::Conditional ? build.conditional(left, right, in(e.otherwise))
                                                : build.binary(e.op, left, right, e.where);
  }

 private:
  Context& context_;
  VariableId variable_;
  ExprId value_;
  std::map<ExprId, ExprId> known_;
};

/// The weakest precondition of `after` through an assignment of `value`.
ExprId before_storing(Context& context, const Place& target, ExprId value, ExprId after) {
  Builder& build = context.build;
  std::vector<Option> cases;
  bool is_affected = false;
  for (const auto& [when, variable] : target) {
    cases.push_back({when, Substitution(context, variable, value).in(after)});
    is_affected = is_affected || cases.back().value != after;
  }
  const ExprId later = is_affected ? build.first_of(cases, always) : after;
  // What the sender assigns to a channel is a send.
  const auto room = context.room_in.find(target.front().variable);
  const bool sends = room != context.room_in.end() &&
                     context.program.variables[room->first].owner == context.site.process;
  return sends ? build.both(room->second, later) : later;
}

}  // namespace

ExprId has_room(Context& context, const std::vector<Instruction>& code, Address entry) {
  if (context.room_in.empty()) return always;
  Builder& build = context.build;
  std::vector<ExprId> needed(code.size() - entry, always);
  const auto from = [&](Address address) { return needed[address - entry]; };
  for (auto at = static_cast<Address>(code.size() - 1); at-- > entry;) {
    const Instruction& instruction = code[at];
    const bool assigns = instruction.kind == Instruction::Kind::Assign;
    ExprId all = instruction.kind == Instruction::Kind::Jump ? from(instruction.jump) : always;
    for (const auto& [when, value] : instruction.value) {
      const ExprId next = from(at + 1);
      const ExprId need = assigns ? before_storing(context, instruction.target, value, next)
                          : next == from(instruction.jump)
                              ? next
                              : build.conditional(value, next, from(instruction.jump));
      if (need != always) all = build.both(all, build.implies(when, need));
    }
    needed[at - entry] = all;
  }
  return from(entry);
}

}  // namespace stabcheck::grounding
