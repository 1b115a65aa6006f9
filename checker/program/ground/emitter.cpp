// Statements to instructions. The language has no goto, so what is reachable and which cycles lack
// an access both follow from the nesting, and are worked out as the code is emitted.
#include "program/ground/emitter.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "program/ground/channels.hpp"
#include "program/ground/compounds.hpp"
#include "program/ground/names.hpp"
#include "program/ground/observers.hpp"
#include "program/ground/packing.hpp"
#include "program/ground/stores.hpp"
#include "program/ground/values.hpp"
#include "program/unsuitable_network.hpp"

namespace stabcheck::grounding {
namespace {

using syntax::Statement;
constexpr Flow no_way{false, false};

Flow in_sequence(Flow a, Flow b) {
  return {a.ends && b.ends, a.ends_without_access && b.ends_without_access};
}

Flow side_by_side(Flow a, Flow b) {
  return {a.ends || b.ends, a.ends_without_access || b.ends_without_access};
}

/// Alike for the copies of one member, and empty for an element that only stands for an error.
std::string key_of(Context& context, const Element& member) {
  if (!is_constant(context.build, member.value)) return "";
  return spell(context, member.value) + (member.second ? " " + spell(context, *member.second) : "");
}

/// The conditions of the members that stand in more than one place.
Choice conditions_of_copies(Context& context, std::span<const Element> members) {
  std::map<std::string, Choice> by_member;
  for (const Element& member : members) {
    if (member.when != always) by_member[key_of(context, member)].push_back({always, member.when});
  }
  by_member.erase("");
  Choice conditions;
  for (const auto& [member, copies] : by_member) {
    if (copies.size() > 1) conditions.insert(conditions.end(), copies.begin(), copies.end());
  }
  return conditions;
}

}  // namespace

void leave_out(Context& context, std::span<const Statement> statements) {
  if (context.site.kind == Site::Kind::Property) return;
  for (const Statement& statement : statements) {
    if (statement.kind != Statement::Kind::Skip) context.contained.emplace(statement.where, false);
  }
}

void Emitter::main_loop(const syntax::Loop& loop, const Scope& scope) {
  const Address head = here();
  const Flow round = block(loop.body, scope);
  require_access(round, loop.where);
  if (round.ends) emit({.kind = Instruction::Kind::Jump, .jump = head, .where = loop.where});
}

Address Emitter::body(std::span<const Statement> statements, const Scope& scope,
                      const Location& where) {
  const Address entry = here();
  block(statements, scope);
  emit({.kind = Instruction::Kind::Stop, .where = where});
  return entry;
}

Flow Emitter::block(std::span<const Statement> statements, const Scope& scope) {
  Flow flow;
  std::size_t done = 0;
  while (done < statements.size() && flow.ends) {
    flow = in_sequence(flow, statement(statements[done++], scope));
  }
  leave_out(context_, statements.subspan(done));
  return flow;
}

Flow Emitter::statement(const Statement& statement, const Scope& scope) {
  context_.work.spend(1, statement.where);
  if (context_.site.kind != Site::Kind::Property) context_.contained[statement.where] = true;
  switch (statement.kind) {
    case Statement::Kind::Skip: return {};
    case Statement::Kind::Assign: return splice(assignment_code(context_, statement, scope));
    case Statement::Kind::Read:
    case Statement::Kind::Write: return access(statement, scope);
    case Statement::Kind::Call: return call(statement, scope);
    case Statement::Kind::If: return branch(statement, scope);
    case Statement::Kind::For:
      leave_out(context_, statement.body);  // Until some iteration expands them.
      return unroll({statement, statement.binders, scope});
    case Statement::Kind::Repeat: return repeat(statement, scope);
    case Statement::Kind::While: return iterate(statement, scope);
    case Statement::Kind::Labelled: return labelled(statement, scope);
    case Statement::Kind::Assert: return assertion(statement, scope);
    case Statement::Kind::Send: return splice(send_code(context_, statement, scope));
  }
  return {};
}

Flow Emitter::splice(std::vector<Instruction> piece) {
  const Address start = here();
  for (Instruction& instruction : piece) {
    const bool jumps = instruction.kind == Instruction::Kind::Branch ||
                       instruction.kind == Instruction::Kind::Jump;
    if (jumps) instruction.jump += start;
    emit(std::move(instruction));
  }
  return {};
}

Flow Emitter::access(const Statement& statement, const Scope& scope) {
  require_loop(statement);
  accesses_.push_back(here());
  splice(access_code(context_, statement, scope));
  return {.ends = true, .ends_without_access = false};
}

Flow Emitter::call(const Statement& statement, const Scope& scope) {
  const Alternatives callee = expand(context_, statement.value, scope);
  const auto* routine = std::get_if<Routine>(sole_meaning(callee));
  if (routine == nullptr || routine->as<syntax::Procedure>() == nullptr) {
    throw InputError(statement.where, "this does not call one fixed procedure",
                     "choose between procedures with an `if` statement");
  }
  return block(routine->as<syntax::Procedure>()->body, routine->scope);
}

Flow Emitter::branch(const Statement& statement, const Scope& scope) {
  const Test condition = test(statement.value, scope, statement.where);
  if (!condition.branch) {
    leave_out(context_, condition.can_hold ? statement.otherwise : statement.body);
    return block(condition.can_hold ? statement.body : statement.otherwise, scope);
  }
  const auto side = [&](bool holds) {
    const Assuming taken(context_, assumption(condition, holds));
    return block(holds ? statement.body : statement.otherwise, scope);
  };
  const Flow then = side(true);
  std::optional<Address> exit;
  if (then.ends && !statement.otherwise.empty()) {
    exit = emit({.kind = Instruction::Kind::Jump, .where = statement.where});
  }
  land(condition, here());
  const Flow otherwise = side(false);
  if (exit) code_[*exit].jump = here();
  return side_by_side(then, otherwise);
}

// Binders are taken one at a time, so that an outer `where` is tested once for all inner
// iterations.
Flow Emitter::unroll(const Loop& loop) {
  if (loop.binders.empty()) return block(loop.statement.body, loop.scope);
  const Syntax& set = loop.binders.front().set;
  const std::vector<Element> members = elements_of(context_, set, loop.scope, Repeats::Skipped);
  const Address start = here();
  const Choice conditions = conditions_of_copies(context_, members);
  auto outer_labels = conditions.empty() ? decltype(labels_){} : labels_;
  Flow flow;
  for (const Element& member : members) {
    if (flow.ends) flow = in_sequence(flow, turn(loop, member));
  }
  if (conditions.empty() || !may_change(start, conditions)) return flow;
  // A later copy of a member cannot tell from the variables whether an earlier one was taken.
  code_.resize(start);
  std::erase_if(accesses_, [&](Address access) { return access >= start; });
  labels_ = std::move(outer_labels);
  return turns_once_each(loop, elements_of(context_, set, loop.scope, Repeats::Allowed));
}

Flow Emitter::turn(const Loop& loop, const Element& member) {
  const Location& where = loop.statement.where;
  const Binding binding = binding_of(context_, loop.binders.front(), member, {always, loop.scope});
  if (!context_.build.can_hold(binding.when)) {
    if (binding.when != never) emit(branch_unless(binding.when, here() + 1, where));
    return {};
  }
  const Test filter = test({{always, binding.when}}, where);
  // This refuses a name that is bound to a variable, which could change during the iteration.
  describe_binding(context_, loop.binders.first(1), binding.scope);
  const Assuming counts(context_, binding.when);
  const Flow iteration = unroll({loop.statement, loop.binders.subspan(1), binding.scope});
  land(filter, here());
  return filter.can_fail ? side_by_side(iteration, {}) : iteration;
}

// The place in the code remembers which members have been taken: where a member has a later copy,
// the remaining turns are emitted twice, without that copy and with it.
Flow Emitter::turns_once_each(const Loop& loop, std::span<const Element> members) {
  const Location& where = loop.statement.where;
  Flow flow;
  for (; !members.empty() && flow.ends; members = members.subspan(1)) {
    const Element& member = members.front();
    const std::string key = key_of(context_, member);
    context_.work.spend(members.size(), where);
    std::vector<Element> others(members.begin() + 1, members.end());
    const auto is_copy = [&](const Element& later) { return key_of(context_, later) == key; };
    if (key.empty() || std::erase_if(others, is_copy) == 0) {
      flow = in_sequence(flow, turn(loop, member));
      continue;
    }
    const auto level = descend(context_, where);
    const Test belongs = test({{always, member.when}}, where);
    Flow taken = [&] {
      const Assuming counts(context_, member.when);
      return turn(loop, {always, member.value, member.second});
    }();
    if (taken.ends) taken = in_sequence(taken, turns_once_each(loop, others));
    if (!belongs.branch) return in_sequence(flow, taken);
    std::optional<Address> exit;
    if (taken.ends) exit = emit({.kind = Instruction::Kind::Jump, .where = where});
    land(belongs, here());
    const Flow passed = turns_once_each(loop, members.subspan(1));
    if (exit) code_[*exit].jump = here();
    return in_sequence(flow, side_by_side(taken, passed));
  }
  return flow;
}

bool Emitter::may_change(Address start, Choice conditions) const {
  const Op op = context_.site.kind == Site::Kind::Property ? Op::Memory : Op::Variable;
  const std::array tests{Instruction{.value = std::move(conditions)}};
  const std::set<Value> read = inputs_of(context_.program, tests, op);
  return std::any_of(code_.begin() + start, code_.end(), [&](const Instruction& instruction) {
    return std::ranges::any_of(instruction.target, [&](const Candidate& candidate) {
      return read.contains(candidate.variable);
    });
  });
}

Flow Emitter::repeat(const Statement& statement, const Scope& scope) {
  require_loop(statement);
  const Address head = here();
  const Flow round = block(statement.body, scope);
  if (!round.ends) return no_way;
  const Location& where = statement.value.where;
  const Test until = test(statement.value, scope, where);
  if (until.can_fail) require_access(round, statement.where);
  land(until, head);
  if (until.can_hold) return round;
  emit({.kind = Instruction::Kind::Jump, .jump = head, .where = where});
  return no_way;
}

Flow Emitter::iterate(const Statement& statement, const Scope& scope) {
  require_loop(statement);
  const Address head = here();
  const Test condition = test(statement.value, scope, statement.where);
  if (!condition.can_hold) {
    leave_out(context_, statement.body);
    return {};
  }
  const Flow round = block(statement.body, scope);
  require_access(round, statement.where);
  if (round.ends) emit({.kind = Instruction::Kind::Jump, .jump = head, .where = statement.where});
  land(condition, here());
  return condition.can_fail ? Flow{} : no_way;
}

Flow Emitter::labelled(const Statement& statement, const Scope& scope) {
  const Value first = std::ssize(accesses_);
  const Flow flow = block(statement.body, scope);
  std::set<Value>& covered = labels_[statement.label.symbols.label];
  for (Value index = first; index < std::ssize(accesses_); ++index) covered.insert(index);
  context_.work.spend(accesses_.size() - static_cast<std::size_t>(first), statement.where);
  return flow;
}

Flow Emitter::assertion(const Statement& statement, const Scope& scope) {
  if (context_.site.kind != Site::Kind::Property) {
    throw InputError(statement.where, "`assert` is only for observers");
  }
  emit({.kind = Instruction::Kind::Assert,
        .value = {{always, value_of(context_, statement.value, scope).id}},
        .explanation = phrases_of(context_, statement.text, scope),
        .where = statement.where});
  return {};
}

Emitter::Test Emitter::test(const Syntax& condition, const Scope& scope, const Location& where) {
  Options options = options_of(context_, condition, scope);
  Choice choice;
  for (const auto& [when, value] : options.cases) choice.push_back({when, value.id});
  return test(std::move(choice), where, std::move(options.weights));
}

Emitter::Test Emitter::test(Choice condition, const Location& where, std::vector<ExprId> weights) {
  const Builder& build = context_.build;
  Test result{false, false};
  bool is_constant = true;
  for (const auto& [when, value] : condition) {
    result.can_hold = result.can_hold || build.settled(value) != 0;
    result.can_fail = result.can_fail || build.settled(value) != 1;
    is_constant = is_constant && when == always && build.constant_value(value);
  }
  const bool is_decided = result.can_hold != result.can_fail;
  if (is_decided && is_constant) return result;
  // A decided condition that may fail is still evaluated, and both ways lead to what follows.
  const Address address = emit({.kind = Instruction::Kind::Branch,
                                .value = std::move(condition),
                                .jump = here() + 1,
                                .where = where,
                                .weights = std::move(weights)});
  if (!is_decided) result.branch = address;
  return result;
}

ExprId Emitter::assumption(const Test& test, bool holds) const {
  const Choice& condition = code_[test.branch.value()].value;
  if (condition.size() != 1) return always;
  return holds ? condition.front().value : context_.build.negation(condition.front().value);
}

void Emitter::land(const Test& test, Address target) {
  if (test.branch) code_[*test.branch].jump = target;
}

Address Emitter::emit(Instruction instruction) {
  context_.instructions.spend(1, instruction.where);
  if (!instruction.weights.empty()) context_.program.has_coins = true;
  code_.push_back(std::move(instruction));
  return here() - 1;
}

void Emitter::require_loop(const Statement& statement) const {
  if (context_.site.kind == Site::Kind::Loop) return;
  throw InputError(statement.where, "this statement is only for the `loop` of a process");
}

void Emitter::require_access(Flow round, const Location& where) const {
  if (!round.ends_without_access) return;
  const NodeId node = context_.site.process;
  const Network& network = context_.program.network;
  const std::string problem =
      fmt::format("at {} of {}, this loop can go round with no read or write",
                  context_.topology.describe(node), network.name);
  if (network.neighbours[node].empty()) {
    throw UnsuitableNetwork(where, problem + ", since the node has no neighbours",
                            "use a network with at least one link");
  }
  throw UnsuitableNetwork(
      where, problem,
      "a step ends only at an access: put one on every way round, outside any `if` "
      "or `where` that can skip it");
}

}  // namespace stabcheck::grounding
