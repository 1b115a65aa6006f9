// Lays out all variables, then expands each node's loop or rules. A counter ranges over the
// accesses that are left once constant conditions are decided, in the order of the text.
#include "program/ground/processes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "program/ground/channels.hpp"
#include "program/ground/emitter.hpp"
#include "program/ground/roles.hpp"
#include "program/ground/sets.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

void require_one_model(const Context& context) {
  bool has_loops = false;
  const syntax::Rule* some_rule = nullptr;
  for (const Role& role : context.roles) {
    if (role.loops.size() > 1)
      throw InputError(role.loops[1].code->where, "a process has one loop");
    has_loops = has_loops || !role.loops.empty();
    if (!role.rules.empty()) some_rule = role.rules.front().code;
  }
  if (has_loops && some_rule != nullptr) {
    throw InputError(some_rule->where, "a protocol uses loops or rules, not both");
  }
}

void lay_out_process(Context& context, NodeId node) {
  Role& role = context.roles[node];
  std::vector<Variable>& variables = context.program.variables;
  Process& process = context.program.processes.emplace_back();
  process.role = role.block->role.text;
  process.node = node;
  if (!role.loops.empty()) {
    const Location& where = role.loops.front().code->where;
    context.variables.spend(1, where);
    process.counter = static_cast<VariableId>(variables.size());
    variables.push_back(
        {.kind = Variable::Kind::Counter, .name = "pc", .owner = node, .where = where});
  }
  for (Array& array : role.members.arrays) lay_out(context, array, variables);
}

/// Finds the labels of a role's text, those in code that is folded away included.
class LabelFinder {
 public:
  LabelFinder(Context& context, Role& role) : context_(context), role_(role) {}

  void scan(const syntax::Block& block) {
    for (const syntax::Statement& statement : block) {
      context_.work.spend(1, statement.where);
      if (statement.kind == syntax::Statement::Kind::Labelled)
        role_.labels[statement.label.symbols.label];
      if (statement.kind == syntax::Statement::Kind::Call) {
        for (const Syntax& operand : statement.value.operands) follow(operand.name.symbols);
      }
      scan(statement.body);
      scan(statement.otherwise);
    }
  }

 private:
  void follow(const Symbols& name) {
    const syntax::Procedure* procedure = nullptr;
    const auto member = role_.members.by_symbol.find(name.member);
    if (member != role_.members.by_symbol.end()) {
      const auto* routine = std::get_if<Routine>(&member->second);
      if (routine != nullptr) procedure = routine->as<syntax::Procedure>();
    } else if (name.top_level.kind() == Symbol::Kind::Procedure) {
      procedure = &context_.protocol.procedures[name.top_level.index()];
    }
    if (procedure != nullptr && seen_.insert(procedure).second) scan(procedure->body);
  }

  Context& context_;
  Role& role_;
  std::set<const syntax::Procedure*> seen_;
};

void ground_loop(Context& context, NodeId node) {
  const Override site(context.site, {Site::Kind::Loop, node});
  Role& role = context.roles[node];
  Process& process = context.program.processes[node];
  const auto& [loop, scope] = role.loops.front();
  Emitter emitter(context, process.code);
  emitter.main_loop(*loop, scope);
  process.accesses = emitter.accesses();
  role.labels = emitter.labels();
  LabelFinder(context, role).scan(loop->body);

  Variable& counter = context.program.variables[*process.counter];
  counter.domain = ranks_below(process.accesses.size());
  role.counter =
      context.build.input(Op::Variable, *process.counter, domain_of(counter.domain), counter.where);
}

void ground_rule(Context& context, NodeId node, std::size_t index) {
  Builder& build = context.build;
  Role& role = context.roles[node];
  Process& process = context.program.processes[node];
  const syntax::Rule& rule = *role.rules[index].code;
  const std::string name =
      rule.name.text.empty() ? fmt::format("rule {}", index + 1) : rule.name.text;
  std::vector<std::uint32_t>& instances = role.instances.emplace_back();
  bool& is_contained = context.contained[rule.where];

  for_each_binding(context, rule.binders, role.rules[index].scope, [&](const Binding& binding) {
    ExprId guard = binding.when;
    std::string bindings;
    if (build.can_hold(guard)) {
      const Assuming counts(context, guard);
      bindings = describe_binding(context, rule.binders, binding.scope);
      guard = build.both(guard, value_of(context, rule.guard, binding.scope).id);
    }
    build.raise_if_error(guard);  // Every configuration evaluates it.
    if (guard == never) return true;
    is_contained = true;
    instances.push_back(static_cast<std::uint32_t>(process.rules.size()));
    const Assuming enabled(context, guard);
    const auto body = std::span(rule.body).first(build.can_hold(guard) ? rule.body.size() : 0);
    const Address entry = Emitter(context, process.code).body(body, binding.scope, rule.where);
    guard = build.both(guard, has_room(context, process.code, entry));
    process.rules.push_back({bindings.empty() ? name : fmt::format("{}({})", name, bindings), guard,
                             entry, rule.where});
    return true;
  });
}

/// A rule is enabled only if none above it is.
void apply_priorities(Context& context, NodeId node) {
  Builder& build = context.build;
  const Role& role = context.roles[node];
  std::vector<Rule>& rules = context.program.processes[node].rules;
  const std::vector<syntax::RuleSet> above = role.rule_table->rules_above(
      [&](std::size_t work, const Location& where) { context.work.spend(work, where); });
  const std::vector<Rule> unranked = rules;
  for (std::size_t written = 0; written < above.size(); ++written) {
    std::vector<ExprId> rivals;
    for (const std::size_t higher : above[written]) {
      for (const std::uint32_t rule : role.instances[higher])
        rivals.push_back(unranked[rule].guard);
    }
    context.work.spend(rivals.size(), role.rules[written].code->where);
    const ExprId is_free = build.negation(build.chain(Op::Or, rivals));
    for (const std::uint32_t rule : role.instances[written]) {
      rules[rule].guard = build.both(is_free, unranked[rule].guard);
    }
  }
}

/// Notes the code of the process blocks that no node takes.
void leave_out_unused_blocks(Context& context) {
  std::set<const syntax::Process*> used;
  for (const Role& role : context.roles) used.insert(role.block);
  for (const syntax::Process& block : context.protocol.processes) {
    if (used.contains(&block) || block.where.file != context.protocol.files.front()) continue;
    for (const syntax::Member& member : block.members) {
      if (const auto* loop = std::get_if<syntax::Loop>(&member)) leave_out(context, loop->body);
      if (const auto* rule = std::get_if<syntax::Rule>(&member)) {
        context.contained.emplace(rule->where, false);
      }
    }
  }
}

void list_folded_away(Context& context) {
  leave_out_unused_blocks(context);
  std::vector<Location>& folded = context.program.folded_away;
  for (const auto& [where, is_contained] : context.contained) {
    if (!is_contained) folded.push_back(where);
  }
  std::sort(folded.begin(), folded.end(), [](const Location& a, const Location& b) {
    return std::tie(a.file->path, a.line, a.column) < std::tie(b.file->path, b.line, b.column);
  });
}

}  // namespace

void ground_processes(Context& context) {
  choose_roles(context);
  require_one_model(context);
  const NodeId size = context.program.network.size();
  for (NodeId node = 0; node < size; ++node) lay_out_process(context, node);
  mark_receipts(context);
  for (NodeId node = 0; node < size; ++node) {
    const Role& role = context.roles[node];
    if (!role.loops.empty()) ground_loop(context, node);
    const Override site(context.site, {Site::Kind::Rule, node});
    for (std::size_t index = 0; index < role.rules.size(); ++index) {
      ground_rule(context, node, index);
    }
    apply_priorities(context, node);
  }
  ground_channels(context);
  list_folded_away(context);
}

}  // namespace stabcheck::grounding
