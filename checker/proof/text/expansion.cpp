// Expands statements, observers, roles and the property.
#include "proof/text/expansion.hpp"

#include <fmt/format.h>

#include "proof/obstacle.hpp"
#include "proof/text/expander.hpp"

namespace stabcheck::proof {
namespace {

Role role_of(Expander& expander, const syntax::Process& block) {
  const Term self = name_term("self", Meaning::Self);
  Role role{.name = block.role.text, .when = expander.when(block, self), .where = block.where};
  expander.for_each_member(block, self, [&](const syntax::Member& member, const Scope& scope) {
    if (const auto* variable = std::get_if<syntax::Variable>(&member)) {
      role.variables.push_back(expander.variable(*variable, scope));
    } else if (const auto* loop = std::get_if<syntax::Loop>(&member)) {
      if (role.loop) throw Obstacle{loop->where, "a process has one loop"};
      role.loop = expander.block(loop->body, scope);
    } else if (const auto* rule = std::get_if<syntax::Rule>(&member)) {
      const std::size_t outer = expander.mark();
      Scope inner = scope;
      std::vector<Binder> binders = expander.bind(rule->binders, inner);
      role.rules.push_back({rule->name, std::move(binders), expander.term(rule->guard, inner),
                            expander.block(rule->body, inner), rule->where});
      expander.release(outer);
    } else if (const auto* receive = std::get_if<syntax::Receive>(&member)) {
      throw Obstacle{receive->where, "no method covers channels"};
    }
  });
  return role;
}

}  // namespace

syntax::Variable Expander::variable(const syntax::Variable& written, const Scope& scope) {
  if (written.channel) throw Obstacle{written.name.where, "no method covers channels"};
  syntax::Variable result{
      .name = written.name, .is_register = written.is_register, .type = term(written.type, scope)};
  for (const Term& dimension : written.dimensions) {
    result.dimensions.push_back(term(dimension, scope));
  }
  if (written.initial) result.initial = term(*written.initial, scope);
  return result;
}

Block Expander::block(const Block& written, const Scope& scope) {
  Block result;
  const auto splice = [&](const Block& statements) {
    result.insert(result.end(), statements.begin(), statements.end());
  };
  for (const Statement& statement : written) {
    if (statement.kind == Statement::Kind::Skip) continue;
    if (statement.kind == Statement::Kind::Send) {
      throw Obstacle{statement.where, "no method covers channels"};
    }
    if (statement.kind == Statement::Kind::Call) {
      const Resolved callee = resolve(statement.value, scope);
      const auto* routine = std::get_if<Routine>(&callee);
      const auto* procedure =
          routine != nullptr ? std::get_if<const syntax::Procedure*>(&routine->code) : nullptr;
      if (procedure == nullptr) {
        throw Obstacle{statement.where, "this does not call one fixed procedure"};
      }
      splice(block((*procedure)->body, routine->scope));
      continue;
    }
    const std::size_t outer = mark();
    Scope inner = scope;
    Statement expanded{.kind = statement.kind,
                       .target = term(statement.target, scope),
                       .value = term(statement.value, scope),
                       .binders = bind(statement.binders, inner),
                       .label = statement.label,
                       .where = statement.where};
    if (statement.kind == Statement::Kind::If && expanded.value.kind == Kind::Boolean) {
      splice(block(expanded.value.value != 0 ? statement.body : statement.otherwise, scope));
      continue;
    }
    if (statement.kind == Statement::Kind::Labelled) names.insert(statement.label.text);
    expanded.body = block(statement.body, inner);
    expanded.otherwise = block(statement.otherwise, inner);
    release(outer);
    result.push_back(std::move(expanded));
  }
  return result;
}

Term Expander::instantiate(const syntax::Observer& observer, Scope scope) {
  const std::size_t outer = mark();
  syntax::Observer result{.name = observer.name, .binders = bind(observer.binders, scope)};
  for (const syntax::Variable& memory : observer.variables) {
    result.variables.push_back(variable(memory, scope));
    declare(memory.name, Meaning::Memory, scope, result.variables.back().name);
  }
  for (const syntax::Handler& handler : observer.handlers) {
    const std::size_t before = mark();
    Scope inner = scope;
    std::vector<Binder> binders = bind(handler.binders, inner);
    result.handlers.push_back({term(handler.event, inner), std::move(binders),
                               block(handler.body, inner), handler.where});
    release(before);
  }
  release(outer);
  for (int number = 2; names.contains(result.name.text); ++number) {
    result.name.text = fmt::format("{}_{}", observer.name.text, number);
  }
  names.insert(result.name.text);
  observers.emplace(result.name.text, result);
  return name_term(result.name.text, Meaning::Observer, observer.name.where);
}

const syntax::Variable* Expansion::variable(const std::string& name) const {
  for (const Role& role : roles) {
    for (const syntax::Variable& declared : role.variables) {
      if (declared.name.text == name) return &declared;
    }
  }
  return nullptr;
}

const syntax::Input& Expansion::input(const std::string& name) const {
  for (const syntax::Input& declared : inputs) {
    if (declared.variable.name.text == name) return declared;
  }
  throw std::logic_error("an expanded input has no declaration");
}

std::string Expansion::unused(const std::string& wanted) const {
  std::string name = wanted;
  while (names.contains(name)) name += "_";
  return name;
}

Expansion expand(const Protocol& protocol, const GroundOptions& options) {
  Expander expander(protocol, options);
  Expansion result;
  expander.in_process = true;
  for (const syntax::Process* block : expander.blocks()) {
    result.roles.push_back(role_of(expander, *block));
  }
  if (result.roles.empty()) throw Obstacle{{}, "no process block applies"};
  for (const syntax::Input& input : protocol.inputs) {
    result.inputs.push_back(input);
    result.inputs.back().variable = expander.variable(
        input.variable, {.self = std::make_shared<const Term>(name_term("self", Meaning::Self))});
  }
  expander.in_process = false;
  for (const syntax::Property& property : protocol.properties) {
    if (property.name.text != options.properties.front()) continue;
    Scope scope;
    result.property = {.name = property.name,
                       .kind = property.kind,
                       .start = property.start,
                       .prefix = expander.bind(property.prefix, scope),
                       .premise = expander.term(property.premise, scope),
                       .body = expander.term(property.body, scope),
                       .where = property.where};
    result.side_terms.push_back(expander.term(property.start_predicate, {}));
  }
  for (const syntax::Requirement& requirement : protocol.requirements) {
    result.side_terms.push_back(expander.term(requirement.condition, {}));
  }
  for (const syntax::Parameter& parameter : protocol.parameters) {
    if (parameter.is_probability) continue;
    result.side_terms.push_back(expander.term({.kind = Kind::Name, .name = parameter.name}, {}));
  }
  result.observers = std::move(expander.observers);
  result.names = std::move(expander.names);
  return result;
}

std::vector<std::pair<std::string, Value>> constant_parameters(const Protocol& protocol,
                                                               const GroundOptions& options) {
  std::vector<std::pair<std::string, Value>> values;
  try {
    Expander expander(protocol, options);
    for (const syntax::Parameter& parameter : protocol.parameters) {
      const Term value = expander.term({.kind = Kind::Name, .name = parameter.name}, {});
      if (value.kind == Kind::Integer) values.emplace_back(parameter.name.text, value.value);
    }
  } catch (const Obstacle&) {
    return {};  // Each property reports it.
  }
  return values;
}

}  // namespace stabcheck::proof
