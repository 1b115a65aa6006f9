// An event becomes a trigger on one fixed process.
#include "program/ground/events.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "program/codes.hpp"
#include "program/ground/names.hpp"
#include "program/ground/sets.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

using Kind = Syntax::Kind;

[[noreturn]] void refuse_moving_event(const Location& where) {
  throw InputError(where, "which process or register an event names cannot depend on variables",
                   "handle it for each candidate, as in `on q moves for q in nodes`, and test "
                   "which one it is with `if`");
}

NodeId process_of(Context& context, const Syntax& expression, const Scope& scope) {
  const ExprId id = value_of(context, expression, scope).id;
  context.build.raise_if_error(id);
  const std::optional<Value> node = context.build.constant_value(id);
  if (!node) refuse_moving_event(expression.where);
  if (*node < 0 || *node >= context.program.network.size()) {
    throw InputError(expression.where, "this is none, so it takes no steps",
                     "leave this binding out with `where`");
  }
  return static_cast<NodeId>(*node);
}

/// One register or channel, or all those of an array or a row.
std::vector<std::uint32_t> registers_of(Context& context, NodeId process, const Syntax& event,
                                        const Scope& scope) {
  const Syntax& subject = event.operands[1];
  const Alternatives alternatives = expand_at(context, process, subject, scope);
  const Meaning* meaning = sole_meaning(alternatives);
  if (meaning == nullptr) refuse_moving_event(subject.where);
  if (const auto* term = std::get_if<Term>(meaning)) context.build.raise_if_error(term->id);
  const auto* slice = std::get_if<Slice>(meaning);
  const bool is_channel = slice != nullptr && slice->array->kind == Variable::Kind::Channel;
  if (!is_channel && (slice == nullptr || slice->array->kind != Variable::Kind::Register)) {
    throw InputError(subject.where, fmt::format("this is not a register at {}",
                                                describe_process(context, process)));
  }
  const Array& array = *slice->array;
  if (event.kind == Kind::Writes && array.owner != process) {
    throw InputError(subject.where, is_channel ? "a process sends only on its own channels"
                                               : "a process writes only its own registers");
  }
  if (is_channel && event.kind == Kind::Reads && array.owner == process) {
    throw InputError(subject.where, "a process does not receive from its own channel",
                     "name the sender's: b receives a.C[b]");
  }
  if (!is_channel && event.kind == Kind::Reads &&
      !context.program.processes[process].rules.empty()) {
    throw InputError(event.where, "a rule's reads are not events", "use `p moves` or `p fires`");
  }
  if (array.elements.empty()) return {};
  std::size_t count = 1;
  for (const auto& indices : std::span(array.dimensions).subspan(slice->depth)) {
    count *= indices.size();
  }
  context.work.spend(count, subject.where);
  std::vector<std::uint32_t> registers;
  for (std::size_t i = 0; i < count; ++i) {
    registers.push_back(array.first + static_cast<VariableId>(slice->offset * count + i));
  }
  return registers;
}

std::vector<std::uint32_t> rules_of(const Context& context, NodeId process, const Syntax& event,
                                    const Scope& scope) {
  const syntax::Name& name = scope.name_passed_as(event.name, &Symbols::rule);
  const Role& role = context.roles[process];
  if (role.rule_table->named.contains(name.symbols.rule))
    return role.instances_of(name.symbols.rule);
  throw InputError(
      event.where,
      fmt::format("{} has no rule '{}'", describe_process(context, process), name.text),
      "give that node's rule the same name, or leave the node out with `where`");
}

using Events = std::vector<Trigger>;

/// Those of `variables` that `process` assigns, where a channel stands for the marks of its
/// receipts or of its sends.
std::vector<std::uint32_t> assigned_by(Context& context, const Process& process,
                                       const std::vector<std::uint32_t>& variables, bool receives) {
  const Program& program = context.program;
  context.work.spend(process.code.size() / 16, {});
  std::set<std::uint32_t> found;
  for (const Instruction& instruction : process.code) {
    for (const Candidate& target : instruction.target) {
      const Variable& variable = program.variables[target.variable];
      if (variable.kind == Variable::Kind::Register &&
          marks_receipt(program, target.variable) == receives &&
          std::ranges::binary_search(variables, variable.channel.value_or(target.variable))) {
        found.insert(target.variable);
      }
    }
  }
  return {found.begin(), found.end()};
}

/// A node's events include those of the deliveries to it.
void add_event(Context& context, const Syntax& event, const Scope& scope, Events& events) {
  const NodeId node = process_of(context, event.operands[0], scope);
  std::vector<NodeId> processes = context.roles[node].deliveries;
  if (event.kind == Kind::Fires) {
    events.push_back({Trigger::Kind::Fires, node, rules_of(context, node, event, scope)});
    return;
  }
  if (event.kind == Kind::Moves) {
    events.push_back({Trigger::Kind::Moves, node});
    for (const NodeId process : processes) events.push_back({Trigger::Kind::Moves, process});
    return;
  }
  const std::vector<std::uint32_t> subjects = registers_of(context, node, event, scope);
  const bool reads = event.kind == Kind::Reads;
  const bool is_channel = !subjects.empty() && context.first_receipts.contains(subjects.front());
  if (is_channel) {
    processes.push_back(node);
  } else {
    events.push_back({reads ? Trigger::Kind::Reads : Trigger::Kind::Writes, node, subjects});
  }
  const std::size_t first = events.size();
  for (const NodeId process : processes) {
    events.push_back({Trigger::Kind::Writes, process,
                      assigned_by(context, context.program.processes[process], subjects, reads)});
  }
  const auto is_empty = [](const Trigger& trigger) { return trigger.subjects.empty(); };
  if (is_channel && std::ranges::all_of(std::span(events).subspan(first), is_empty))
    events.back().subjects = subjects;
}

ExprId split_goal(Context& context, const Syntax& expression, const Scope& scope, Events& events);

ExprId split_some(Context& context, const Syntax& some, const Scope& scope, Events& events) {
  Builder& build = context.build;
  std::vector<ExprId> states;
  for_each_binding(context, some.binders, scope, [&](const Binding& binding) {
    states.push_back(binding.when);
    if (!build.can_hold(binding.when)) return true;
    const std::size_t known = events.size();
    states.back() =
        build.both(binding.when, split_goal(context, some.operands[0], binding.scope, events));
    if (events.size() > known) require_unconditional(context, some.binders, binding);
    return build.can_fail(states.back());
  });
  return build.chain(Op::Or, states);
}

/// Adds the events of a goal to `events`, and returns what is left of it.
ExprId split_goal(Context& context, const Syntax& expression, const Scope& scope, Events& events) {
  const Alternatives alternatives = expand_branches(context, expression, scope);
  if (const auto* closure = std::get_if<Closure>(sole_meaning(alternatives))) {
    const Syntax& goal = *closure->expression;
    if (goal.kind == Kind::Some) return split_some(context, goal, closure->scope, events);
    if (goal.kind == Kind::Or) {
      const ExprId left = split_goal(context, goal.operands[0], closure->scope, events);
      if (!context.build.can_fail(left)) return left;
      return context.build.either(left,
                                  split_goal(context, goal.operands[1], closure->scope, events));
    }
    if (goal.kind == Kind::Writes || goal.kind == Kind::Reads || goal.kind == Kind::Moves ||
        goal.kind == Kind::Fires) {
      add_event(context, goal, closure->scope, events);
      return never;
    }
  }
  return value_of(context, expression, scope).id;
}

}  // namespace

Goal goal_of(Context& context, const Syntax& expression, const Scope& scope, Mentions* mentions) {
  Events events;
  Goal goal{split_goal(context, expression, scope, events)};
  context.build.raise_if_error(goal.state);
  std::map<std::pair<Trigger::Kind, NodeId>, std::set<std::uint32_t>> merged;
  for (auto& [kind, process, subjects] : events) {
    // If no code makes a send or a receipt, `add_event` has left the channel as its subject. A goal
    // drops that event. A handler keeps it, on a mark that the node never writes, so that it is
    // reported as a handler that never fires.
    if (kind == Trigger::Kind::Writes && !subjects.empty() &&
        context.first_receipts.contains(subjects.front())) {
      subjects = {context.first_receipts.at(subjects.front())};
      if (mentions == nullptr) continue;
    }
    if (kind != Trigger::Kind::Moves && subjects.empty()) continue;
    merged[{kind, process}].insert(subjects.begin(), subjects.end());
    if (mentions != nullptr) ++(*mentions)[process];
  }
  for (const auto& [key, subjects] : merged) {
    goal.events.push_back({key.first, key.second, {subjects.begin(), subjects.end()}});
  }
  return goal;
}

}  // namespace stabcheck::grounding
