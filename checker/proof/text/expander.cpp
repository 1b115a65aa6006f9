#include "proof/text/expander.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "language/walk.hpp"
#include "proof/obstacle.hpp"

namespace stabcheck::proof {
namespace {

constexpr std::size_t most_terms = 200'000;

const Frame* frame_of(std::string_view name, const Scope& scope) {
  const Frame* frame = scope.names.get();
  while (frame != nullptr && frame->name != name) frame = frame->outer.get();
  return frame;
}

/// Follows parameters to the argument that was written for them.
std::pair<const Term*, Scope> argument_behind(const Term& written, const Scope& scope) {
  const Frame* frame = written.kind == Kind::Name ? frame_of(written.name.text, scope) : nullptr;
  if (frame == nullptr || frame->argument == nullptr) return {&written, scope};
  return argument_behind(*frame->argument, frame->caller);
}

Scope with_arguments(Scope inner, const std::vector<syntax::Name>& parameters,
                     const Term* arguments, const Scope& caller) {
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    inner.names = std::make_shared<const Frame>(
        Frame{parameters[i].text, {}, &arguments[i], caller, inner.names});
  }
  return inner;
}

template <typename Declaration>
const Declaration* declared(const std::vector<Declaration>& declarations, std::string_view name) {
  for (const Declaration& declaration : declarations) {
    if (declaration.name.text == name) return &declaration;
  }
  return nullptr;
}

void refuse_parameter(const syntax::Name& name, const Scope& scope) {
  const Frame* frame = frame_of(name.text, scope);
  if (frame == nullptr || frame->argument == nullptr) return;
  throw Obstacle{name.where, "a label or a rule is passed as an argument"};
}

/// Only small numbers are folded, so nothing overflows and no error is lost.
Term folded(Term term) {
  constexpr std::int64_t small = 1 << 30;
  const auto is_literal = [](const Term& operand) {
    return (operand.kind == Kind::Integer || operand.kind == Kind::Boolean) &&
           std::abs(operand.value) < small;
  };
  if (term.operands.empty() || !term.binders.empty() ||
      !std::all_of(term.operands.begin(), term.operands.end(), is_literal)) {
    return term;
  }
  const std::int64_t a = term.operands.front().value;
  const std::int64_t b = term.operands.back().value;
  switch (term.kind) {
    case Kind::Negate: return integer_term(-a);
    case Kind::Not: return boolean_term(a == 0);
    case Kind::Add: return integer_term(a + b);
    case Kind::Subtract: return integer_term(a - b);
    case Kind::Multiply: return integer_term(a * b);
    case Kind::Divide: return a >= 0 && b > 0 ? integer_term(a / b) : term;
    case Kind::Modulo: return a >= 0 && b > 0 ? integer_term(a % b) : term;
    case Kind::Equal: return boolean_term(a == b);
    case Kind::NotEqual: return boolean_term(a != b);
    case Kind::Less: return boolean_term(a < b);
    case Kind::LessEqual: return boolean_term(a <= b);
    case Kind::Greater: return boolean_term(a > b);
    case Kind::GreaterEqual: return boolean_term(a >= b);
    default: return term;
  }
}

}  // namespace

Expander::Expander(const Protocol& protocol, const GroundOptions& options)
    : protocol_(protocol), members_(member_names(protocol)) {
  for (const auto& [name, text] : options.parameters) {
    overrides_[name] = parse_expression(text, "-D " + name);
  }
  syntax::for_each_expression(protocol, [&](const Term& term) {
    for (const syntax::Name& field : term.fields) fields_.insert(field.text);
    // A label is in use even if a parameter turns off every statement that has it.
    if (term.kind == Kind::At) names.insert(term.name.text);
  });
  for (const std::string& name : syntax::builtin_names()) reserved_.insert(name);
  for (const syntax::Input& input : protocol.inputs) reserved_.insert(input.variable.name.text);
  for (const auto& members : protocol.enums) {
    for (const syntax::Name& member : members) reserved_.insert(member.text);
  }
  names.insert(reserved_.begin(), reserved_.end());
  for (const std::string_view member : members_) names.emplace(member);
  // The methods write text of their own with these.
  for (const char* name : {"nodes", "node", "neighbours", "links", "id", "self", "bool"}) {
    if (members_.contains(name) || global({name}, std::make_shared<const Term>())) {
      throw Obstacle{{}, fmt::format("the protocol gives the built-in `{}` another meaning", name)};
    }
  }
}

void Expander::refuse_if_member(const syntax::Name& name) const {
  if (!members_.contains(name.text)) return;
  throw Obstacle{name.where, fmt::format("`{}` is also the name of a member", name.text)};
}

void Expander::declare(const syntax::Name& name, Meaning meaning, Scope& scope,
                       syntax::Name& renamed) {
  const auto is_taken = [&](const std::string& text) {
    return reserved_.contains(text) || (in_process && members_.contains(text)) ||
           std::find(bound_.begin(), bound_.end(), text) != bound_.end();
  };
  renamed = name;
  for (int number = 2; is_taken(renamed.text); ++number) {
    renamed.text = fmt::format("{}_{}", name.text, number);
  }
  bound_.push_back(renamed.text);
  names.insert(renamed.text);
  scope.names = std::make_shared<const Frame>(
      Frame{name.text, name_term(renamed.text, meaning, name.where), nullptr, {}, scope.names});
}

std::vector<Binder> Expander::bind(const std::vector<Binder>& binders, Scope& scope) {
  std::vector<Binder> result;
  for (const Binder& binder : binders) {
    Binder bound{binder.names, term(binder.set, scope)};
    for (std::size_t i = 0; i < binder.names.size(); ++i) {
      declare(binder.names[i], Meaning::Bound, scope, bound.names[i]);
    }
    if (binder.filter) bound.filter = term(*binder.filter, scope);
    result.push_back(std::move(bound));
  }
  return result;
}

Term Expander::when(const syntax::Process& block, const Term& node) {
  return block.when ? term(*block.when, {.self = std::make_shared<const Term>(node)})
                    : boolean_term(true);
}

std::vector<const syntax::Process*> Expander::blocks() {
  std::vector<const syntax::Process*> result;
  for (const syntax::Process& block : protocol_.processes) {
    const Term test = when(block, name_term("self", Meaning::Self));
    if (test.kind != Kind::Boolean || test.value != 0) result.push_back(&block);
    if (test.kind == Kind::Boolean && test.value != 0) break;
  }
  return result;
}

void Expander::for_each_member(
    const syntax::Process& block, const Term& self,
    const std::function<void(const syntax::Member&, const Scope&)>& visit) {
  const Scope own{.block = &block, .self = std::make_shared<const Term>(self)};
  const std::function<void(const std::vector<syntax::Member>&, const Scope&)> take_in =
      [&](const std::vector<syntax::Member>& members, const Scope& scope) {
        for (const syntax::Member& member : members) {
          const auto* use = std::get_if<syntax::Use>(&member);
          if (use == nullptr) {
            visit(member, scope);
            continue;
          }
          const syntax::Module& module = *declared(protocol_.modules, use->module.text);
          take_in(module.members,
                  with_arguments(own, module.parameters, use->arguments.data(), scope));
        }
      };
  take_in(block.members, own);
}

Expander::Resolved Expander::open(const Routine& routine) {
  const auto* definition = std::get_if<const syntax::Definition*>(&routine.code);
  if (definition == nullptr || !(*definition)->parameters.empty()) return routine;
  return resolve((*definition)->body, routine.scope);
}

std::optional<Expander::Resolved> Expander::in_block(const syntax::Process& block,
                                                     const Term& owner, const syntax::Name& name) {
  if (!members_.contains(name.text)) return std::nullopt;
  std::optional<Resolved> found;
  for_each_member(block, owner, [&](const syntax::Member& member, const Scope& scope) {
    if (const auto* variable = std::get_if<syntax::Variable>(&member)) {
      if (variable->name.text != name.text) return;
      found = member_term(owner, name.text, Meaning::Variable, name.where);
    } else if (const auto* definition = std::get_if<syntax::Definition>(&member)) {
      if (definition->name.text == name.text) found = open({definition, scope});
    } else if (const auto* procedure = std::get_if<syntax::Procedure>(&member)) {
      if (procedure->name.text == name.text) found = Routine{procedure, scope};
    }
  });
  return found;
}

std::optional<Expander::Resolved> Expander::global(const syntax::Name& name,
                                                   const std::shared_ptr<const Term>& self) {
  const Scope scope{.self = self};
  if (const auto* code = declared(protocol_.definitions, name.text)) return open({code, scope});
  if (const auto* code = declared(protocol_.procedures, name.text)) return Routine{code, scope};
  if (const auto* code = declared(protocol_.observers, name.text)) return Routine{code, scope};
  if (const auto* parameter = declared(protocol_.parameters, name.text)) {
    const auto given = overrides_.find(name.text);
    return term(given == overrides_.end() ? parameter->value : given->second, {});
  }
  for (const syntax::Input& input : protocol_.inputs) {
    if (input.variable.name.text != name.text) continue;
    refuse_if_member(name);
    if (input.per == syntax::Input::Per::Network || !self) {
      return name_term(name.text, Meaning::Input, name.where);
    }
    return member_term(*self, name.text, Meaning::Input, name.where);
  }
  for (const auto& members : protocol_.enums) {
    for (const syntax::Name& member : members) {
      if (member.text != name.text) continue;
      refuse_if_member(name);
      return name_term(name.text, Meaning::EnumMember, name.where);
    }
  }
  return std::nullopt;
}

std::optional<Expander::Resolved> Expander::builtin(const syntax::Name& name,
                                                    const std::shared_ptr<const Term>& self) {
  const std::optional<Builtin> found = syntax::find_builtin(name.text);
  if (!found || (syntax::is_process_fact(*found) && !self)) return std::nullopt;
  if (found != Builtin::Value) refuse_if_member(name);
  if (found == Builtin::Self) return *self;
  if (!syntax::is_process_fact(*found)) return name_term(name.text, Meaning::Builtin, name.where);
  return member_term(*self, found == Builtin::Neighbours ? "neighbours" : name.text,
                     Meaning::Builtin, name.where);
}

Expander::Resolved Expander::resolve_name(const Term& written, const Scope& scope) {
  if (const Frame* frame = frame_of(written.name.text, scope)) {
    if (frame->argument != nullptr) return resolve(*frame->argument, frame->caller);
    Term bound = frame->bound;
    bound.where = written.where;
    return bound;
  }
  std::optional<Resolved> found;
  if (scope.block != nullptr) found = in_block(*scope.block, *scope.self, written.name);
  if (!found) found = global(written.name, scope.self);
  if (!found) found = builtin(written.name, scope.self);
  if (found) return *found;
  throw Obstacle{written.where, fmt::format("`{}` has no meaning here", written.name.text)};
}

// Where the roles differ, the result tests which one `owner` has.
Term Expander::member_of(const Term& owner, const syntax::Name& name,
                         const std::function<Resolved(const Resolved&)>& finish) {
  const auto self = std::make_shared<const Term>(owner);
  const auto outside = [&]() -> std::optional<Resolved> {
    const bool is_constant = declared(protocol_.parameters, name.text) != nullptr;
    std::optional<Resolved> found = is_constant ? std::nullopt : global(name, self);
    const Term* term = found ? std::get_if<Term>(&*found) : nullptr;
    if (found && (term == nullptr || !means(*term, Meaning::EnumMember) ||
                  declared(protocol_.definitions, name.text) != nullptr)) {
      return found;
    }
    return builtin(name, self);
  };
  if (!members_.contains(name.text)) {
    if (const auto found = outside()) return as_term(finish(*found), name.where);
    throw Obstacle{name.where, fmt::format("no node has a `{}`", name.text)};
  }
  std::optional<Term> result;
  const std::vector<const syntax::Process*> candidates = blocks();
  for (auto block = candidates.rbegin(); block != candidates.rend(); ++block) {
    std::optional<Resolved> found = in_block(**block, owner, name);
    if (!found) found = outside();
    // Following a pointer to a node that lacks the member is an evaluation error, as it was.
    Term meant = found ? as_term(finish(*found), name.where)
                       : member_term(owner, name.text, Meaning::Variable, name.where);
    if (result && print(*result) != print(meant)) {
      meant = term_of(Kind::Conditional, {when(**block, owner), meant, *result});
    }
    result = std::move(meant);
  }
  if (!result) throw Obstacle{name.where, "no process block applies"};
  return *result;
}

Expander::Resolved Expander::member(const Term& written, const Scope& scope,
                                    const Term* as_callee) {
  const Term owner = term(written.operands[0], scope);
  syntax::Name name = written.name;
  const Term word{.kind = Kind::Name, .name = name};
  if (const auto [argument, outer] = argument_behind(word, scope);
      argument->kind == Kind::Name && frame_of(argument->name.text, outer) == nullptr &&
      members_.contains(argument->name.text)) {
    name.text = argument->name.text;
  }
  if (fields_.contains(written.name.text)) {
    if (members_.contains(name.text) || reserved_.contains(name.text) ||
        declared(protocol_.definitions, name.text) != nullptr) {
      throw Obstacle{name.where, fmt::format("`{}` names both a field and a member", name.text)};
    }
    return member_term(owner, name.text, Meaning::Field, written.where);
  }
  // `owner` is copied under the member's own binders, so those must not reuse its binders' names.
  const std::size_t outer = mark();
  contains(owner, [&](const Term& part) {
    for (const Binder& binder : part.binders) {
      for (const syntax::Name& bound : binder.names) bound_.push_back(bound.text);
    }
    return false;
  });
  Term result = member_of(owner, name, [&](const Resolved& found) {
    return as_callee != nullptr ? call(found, *as_callee, scope) : found;
  });
  release(outer);
  return result;
}

Expander::Resolved Expander::call(const Resolved& callee, const Term& written, const Scope& scope) {
  if (const auto* routine = std::get_if<Routine>(&callee)) {
    const auto& parameters = std::visit(
        [](const auto* code) -> const std::vector<syntax::Name>& { return code->parameters; },
        routine->code);
    if (parameters.size() + 1 != written.operands.size()) {
      throw Obstacle{written.where, "this call has the wrong number of arguments"};
    }
    const Scope inner =
        with_arguments(routine->scope, parameters, written.operands.data() + 1, scope);
    const auto* definition = std::get_if<const syntax::Definition*>(&routine->code);
    return definition != nullptr ? resolve((*definition)->body, inner)
                                 : Routine{routine->code, inner};
  }
  Term result{.kind = Kind::Call, .operands = {std::get<Term>(callee)}, .where = written.where};
  if (!means(result.operands[0], Meaning::Builtin)) {
    throw Obstacle{written.where, "this does not call one fixed definition"};
  }
  for (std::size_t i = 1; i < written.operands.size(); ++i) {
    const Term& operand = written.operands[i];
    const bool names_rule = i == 2 && is_call_of(result, Builtin::Enabled);
    if (names_rule) refuse_parameter(operand.name, scope);
    result.operands.push_back(names_rule ? name_term(operand.name.text, Meaning::Field)
                                         : term(operand, scope));
  }
  return result;
}

Expander::Resolved Expander::resolve(const Term& written, const Scope& scope) {
  if (++terms_ > most_terms) throw Obstacle{written.where, "the expanded text is too long"};
  if (written.kind == Kind::Name) return resolve_name(written, scope);
  if (written.kind == Kind::Member) return member(written, scope, nullptr);
  if (written.kind != Kind::Call) return compound(written, scope);
  const Term& callee = written.operands[0];
  if (callee.kind == Kind::Member) return member(callee, scope, &written);
  return call(resolve(callee, scope), written, scope);
}

Term Expander::as_term(const Resolved& resolved, const Location& where) {
  if (const auto* found = std::get_if<Term>(&resolved)) return *found;
  const auto& routine = std::get<Routine>(resolved);
  const auto* observer = std::get_if<const syntax::Observer*>(&routine.code);
  if (observer == nullptr) throw Obstacle{where, "this does not call one fixed definition"};
  return instantiate(**observer, routine.scope);
}

Term Expander::term(const Term& written, const Scope& scope) {
  Term result = as_term(resolve(written, scope), written.where);
  if (!result.where.file) result.where = written.where;
  return result;
}

Term Expander::event_place(const Term& written, const Term& process, const Scope& scope) {
  const auto [place, outer] = argument_behind(written, scope);
  if (place->kind == Kind::Name) {
    return member_of(process, place->name, [](const Resolved& found) { return found; });
  }
  if (place->kind != Kind::Index) return term(*place, outer);
  return term_of(Kind::Index, {event_place(place->operands[0], process, outer),
                               term(place->operands[1], outer)});
}

Term Expander::compound(const Term& written, const Scope& scope) {
  Term result{.kind = written.kind,
              .value = written.value,
              .name = written.name,
              .fields = written.fields,
              .where = written.where};
  if (syntax::is_draw(written.kind) || written.kind == Kind::Decimal) {
    throw Obstacle{written.where, "no method covers random draws"};
  }
  if (written.kind == Kind::At || written.kind == Kind::Fires) {
    refuse_parameter(written.name, scope);
  }
  const std::size_t outer = mark();
  // An enum's members are top-level names, whatever else those names mean here.
  Scope inner = written.kind == Kind::Enum ? Scope{} : scope;
  result.binders = bind(written.binders, inner);
  for (const Term& operand : written.operands) {
    const bool is_register =
        (written.kind == Kind::Writes || written.kind == Kind::Reads) && !result.operands.empty();
    result.operands.push_back(is_register ? event_place(operand, result.operands[0], inner)
                                          : term(operand, inner));
    // What a constant keeps from being evaluated is left out, as it is in grounding.
    if (result.operands.size() > 1 || result.operands[0].kind != Kind::Boolean) continue;
    const bool holds = result.operands[0].value != 0;
    if (written.kind == Kind::Conditional) return term(written.operands[holds ? 1 : 2], scope);
    if (!is_connective(written) || written.kind == Kind::Not) continue;
    if (holds == (written.kind == Kind::Or)) return boolean_term(written.kind != Kind::And);
    return term(written.operands[1], scope);
  }
  release(outer);
  return folded(std::move(result));
}

}  // namespace stabcheck::proof
