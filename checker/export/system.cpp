// Variables, actions and the daemon. The daemon's choices are inputs, restricted so that every way
// of picking them gives a real step: a rejected pick would look like a loop to a liveness check.
#include "export/system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "export/execution.hpp"
#include "export/printer.hpp"
#include "program/codes.hpp"

namespace stabcheck::exporting {
namespace {

std::string name_for(System& system, NodeId process, std::string_view name) {
  return system.names.fresh(fmt::format("p{}", process), name);
}

/// Enums with a member of the same name at the same position share its identifier.
std::string member_name(System& system, const std::string& member, Value value) {
  std::string& name = system.members[{member, value}];
  if (name.empty()) name = system.names.fresh("e", member);
  system.constants[name] = value;
  return name;
}

/// What the numbers that a variable holds stand for, where that is not plain.
std::string legend_of(const Variable& variable) {
  if (variable.channel) return "a mark, assigned when its message is " + variable.name;
  if (variable.shown) return "its rank among the values that the inputs above it have left";
  if (variable.display.shape == Display::Shape::Plain) return {};
  constexpr std::size_t shown = 8;
  std::vector<std::string> codes;
  for (const Value code :
       std::span(variable.domain).first(std::min(shown, variable.domain.size()))) {
    codes.push_back(fmt::format("{} is {}", code, spell_value(variable.display, code)));
  }
  return joined(codes, ", ") + (variable.domain.size() > shown ? ", ..." : "");
}

void declare_variables(System& system) {
  for (const Variable& variable : system.program.variables) {
    std::string name = name_for(system, variable.owner, variable.name);
    system.variables.push_back(
        declare(system, variable, std::move(name), SymbolKind::Configuration));
  }
}

void add_actions(System& system, NodeId node) {
  const Process& process = system.program.processes[node];
  Terms& terms = system.terms;
  ChoiceInputs inputs;
  Term enabled = process.counter ? always : never;
  for (std::size_t i = 0; process.counter && i < process.accesses.size(); ++i) {
    Action action{.process = node,
                  .name = fmt::format("access {}", i),
                  .where = process.code[process.accesses[i]].where,
                  .guard = terms.is(system.variables[*process.counter], static_cast<Value>(i))};
    execute(system, process.accesses[i], inputs, action);
    system.actions.push_back(std::move(action));
  }
  for (std::uint32_t i = 0; i < process.rules.size(); ++i) {
    const Rule& rule = process.rules[i];
    terms.set_place(rule.where);
    const Evaluation guard = evaluate(system, rule.guard);
    if (guard.error != never) system.guard_errors.push_back({guard.error, rule.where});
    Action action{.process = node,
                  .rule = i,
                  .name = rule.name,
                  .where = rule.where,
                  .guard = terms.as_boolean(guard.value)};
    if (action.guard == never) continue;
    execute(system, rule.entry, inputs, action);
    enabled = terms.either(enabled, action.guard);
    system.actions.push_back(std::move(action));
  }
  system.enabled.push_back(define(system, name_for(system, node, "enabled"), enabled));
}

void schedule_one(System& system) {
  Terms& terms = system.terms;
  Pick pick{declare_range(system, "mover", SymbolKind::Input, system.enabled.size(),
                          "the process that moves, if any can"),
            system.enabled};
  pick.allowed.front() = terms.either(pick.allowed.front(), system.terminal);
  for (std::size_t p = 0; p < system.enabled.size(); ++p) {
    system.moves.push_back(terms.is(pick.input, static_cast<Value>(p)));
  }
  system.schedule.push_back(std::move(pick));
}

/// An enabled process may rest if one before it moves, or one after it can.
void schedule_some(System& system) {
  Terms& terms = system.terms;
  const std::vector<Term>& enabled = system.enabled;
  std::vector<Term> later(enabled.size(), never);
  for (std::size_t p = enabled.size() - 1; p-- > 0;) {
    later[p] = terms.either(enabled[p + 1], later[p + 1]);
  }
  Term earlier = never;
  for (NodeId p = 0; p < enabled.size(); ++p) {
    const SymbolId moves =
        declare_flag(system, name_for(system, p, "moves"), SymbolKind::Input, "");
    const Term may_rest = terms.implies(enabled[p], terms.either(earlier, later[p]));
    Term may_move = enabled[p];
    for (NodeId q = 0; q < p; ++q) {
      if (!exclude_each_other(system.program, p, q)) continue;
      may_move = terms.both(may_move, terms.negation(system.moves[q]));
    }
    system.schedule.push_back({moves, {may_rest, may_move}});
    system.moves.push_back(terms.variable(moves));
    earlier = terms.either(earlier, system.moves.back());
  }
}

/// Decides which of its actions a moving process takes.
void schedule_actions(System& system, NodeId process) {
  const std::span<Action> actions = actions_of(system, process);
  Terms& terms = system.terms;
  for (Action& action : actions) action.taken = terms.both(system.moves[process], action.guard);
  if (actions.size() < 2 || !actions.front().rule) return;
  Pick pick{declare_range(system, name_for(system, process, "rule"), SymbolKind::Input,
                          actions.size(), "which of its enabled rules the process would fire")};
  for (Action& action : actions) {
    const Term picked = terms.is(pick.input, static_cast<Value>(pick.allowed.size()));
    action.taken = terms.both(terms.both(system.moves[process], picked), action.guard);
    pick.allowed.push_back(action.guard);
  }
  pick.allowed.front() = terms.implies(system.enabled[process], pick.allowed.front());
  system.schedule.push_back(std::move(pick));
}

}  // namespace

bool is_interleaved(const System& system) {
  switch (system.program.scheduling.daemon) {
    case Daemon::Central: return true;
    case Daemon::LocallyCentral:
    case Daemon::Distributed:
    case Daemon::Synchronous: return false;
  }
  throw std::logic_error("unknown daemon");
}

bool has_unfair_runs(const Scheduling& scheduling) {
  switch (scheduling.fairness) {
    case Fairness::None: return false;
    case Fairness::Global: return true;
    case Fairness::Weak:
    case Fairness::Strong: break;
  }
  switch (scheduling.daemon) {
    case Daemon::Synchronous: return false;
    case Daemon::Central:
    case Daemon::LocallyCentral:
    case Daemon::Distributed: return true;
  }
  throw std::logic_error("unknown daemon");
}

bool needs_fairness(const System& system) {
  const Program& program = system.program;
  switch (program.scheduling.fairness) {
    case Fairness::Weak: return has_unfair_runs(program.scheduling) && program.processes.size() > 1;
    case Fairness::None:
    // Under these two, liveness properties are refused.
    case Fairness::Strong:
    case Fairness::Global: return false;
  }
  throw std::logic_error("unknown fairness");
}

bool starts_clean(const Property& property) {
  switch (property.start) {
    case Property::Start::Initial: return true;
    case Property::Start::Any:
    case Property::Start::Where: return false;
  }
  throw std::logic_error("unknown kind of start");
}

SymbolId declare(System& system, const Variable& variable, std::string name, SymbolKind kind) {
  Symbol symbol{.name = std::move(name),
                .kind = kind,
                .boolean = variable.display.kind == Display::Kind::Boolean && !variable.shown &&
                           variable.domain == std::vector<Value>{0, 1},
                .domain = variable.domain,
                .initial = variable.initial,
                .comment = variable.kind == Variable::Kind::Counter ? "its next access"
                                                                    : quotation(variable.where)};
  if (const std::string legend = legend_of(variable); !legend.empty())
    symbol.comment += comment_text("; " + legend);
  if (variable.display.kind == Display::Kind::Node && variable.domain.front() == no_node) {
    system.constants[symbol.labels[no_node] = "none"] = no_node;
  }
  for (const std::string& member : variable.display.members) {
    if (variable.shown) break;
    const auto value = static_cast<Value>(symbol.labels.size());
    symbol.labels[value] = member_name(system, member, value);
  }
  system.terms.set_place(variable.where);
  return system.terms.declare(std::move(symbol));
}

SymbolId declare_flag(System& system, std::string name, SymbolKind kind, std::string comment) {
  return system.terms.declare({std::move(name), kind, true, {0, 1}, 0, std::move(comment)});
}

SymbolId declare_range(System& system, std::string name, SymbolKind kind, std::size_t count,
                       std::string comment) {
  std::vector<Value> domain(count);
  std::iota(domain.begin(), domain.end(), 0);
  return system.terms.declare(
      {std::move(name), kind, false, std::move(domain), 0, std::move(comment)});
}

Term define(System& system, std::string name, Term term) {
  if (system.terms[term].size > 2) system.definitions.emplace(term, std::move(name));
  return term;
}

std::span<Action> actions_of(System& system, NodeId process) {
  const auto end_of = [&](NodeId count) {
    return std::partition_point(system.actions.begin(), system.actions.end(),
                                [&](const Action& action) { return action.process < count; });
  };
  return {end_of(process), end_of(process + 1)};
}

Term allowed(Terms& terms, const Pick& pick) {
  Term all = always;
  for (std::size_t i = 0; i < pick.allowed.size(); ++i) {
    if (pick.allowed[i] == always) continue;
    const Term picked = terms.is(pick.input, static_cast<Value>(i));
    all = terms.both(all, terms.implies(picked, pick.allowed[i]));
  }
  return all;
}

std::vector<SymbolId> event_flags(const System& system) {
  std::vector<SymbolId> flags = system.terms.symbols(SymbolKind::StepFlag);
  for (const Effect& effect : system.every_step) {
    std::erase_if(flags, [&](SymbolId id) { return effect.updates.contains(id); });
  }
  return flags;
}

System system_of(const Program& program) {
  System system{program};
  declare_variables(system);
  Term some_enabled = never;
  for (NodeId node = 0; node < program.processes.size(); ++node) {
    add_actions(system, node);
    some_enabled = system.terms.either(some_enabled, system.enabled.back());
  }
  system.terms.set_place({});
  system.terminal = define(system, "terminal", system.terms.negation(some_enabled));
  switch (program.scheduling.daemon) {
    case Daemon::Central: schedule_one(system); break;
    case Daemon::LocallyCentral:
    case Daemon::Distributed: schedule_some(system); break;
    case Daemon::Synchronous: system.moves.assign(program.processes.size(), always); break;
  }
  for (NodeId node = 0; node < program.processes.size(); ++node) schedule_actions(system, node);
  return system;
}

}  // namespace stabcheck::exporting
