#include "expand/expander.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "expand/obstacle.hpp"
#include "language/override.hpp"

namespace stabcheck::proof {
namespace {

using syntax::Symbol;
using syntax::Symbols;

constexpr std::size_t most_terms = 200'000;

/// Expanded text is printed with a process's own `x` as `x`, which must then mean one thing.
void refuse_if_member(const syntax::Name& name) {
  if (!name.symbols.member) return;
  throw Obstacle{name.where, fmt::format("`{}` is also the name of a member", name.text)};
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

/// Whether to evaluate `term` is always to ask for a member of `owner`.
bool surely_follows(const Term& term, const Term& owner) {
  if (!term.binders.empty()) return surely_follows(term.binders.front().set, owner);
  if (term.kind == Kind::Member && !means(term, Meaning::Field) &&
      are_alike(term.operands[0], owner)) {
    return true;
  }
  const bool is_lazy = is_connective(term) || term.kind == Kind::Conditional;
  return std::any_of(term.operands.begin(),
                     is_lazy ? term.operands.begin() + 1 : term.operands.end(),
                     [&](const Term& operand) { return surely_follows(operand, owner); });
}

}  // namespace

Term Expander::node(const Self& owner) {
  ++owner->uses;
  if (owner->expression == nullptr) return name_term("self", Meaning::Self);
  const Override as_written(is_in_when_, owner->is_in_when);
  return term(*owner->expression, owner->scope);
}

/// `owner` is null if the definition means the same at every node.
void Expander::note_origin(Term& term, const syntax::Name& definition, const Self& owner) {
  term.origin = std::make_shared<const Term>(
      owner ? member_term(node(owner), definition.text, Meaning::Definition, definition.where)
            : name_term(definition.text, Meaning::Definition, definition.where));
}

/// A definition with no parameters stands for its body.
Expander::Expanded Expander::open(const Routine& routine) {
  const auto* definition = routine.as<syntax::Definition>();
  if (definition == nullptr || !definition->parameters.empty()) return routine;
  const Self& self = routine.scope.self;
  const std::size_t uses = self ? self->uses : 0;
  Expanded body = expand(definition->body, routine.scope);
  const bool is_of_node = routine.scope.members != nullptr || (self && self->uses != uses);
  if (auto* term = std::get_if<Term>(&body)) {
    note_origin(*term, definition->name, is_of_node ? self : nullptr);
  }
  return body;
}

std::optional<Expander::Expanded> Expander::in_block(const syntax::Process& block,
                                                     const Self& owner, const syntax::Name& name) {
  std::optional<Expanded> found;
  const auto visit = [&](const syntax::Member& member, const Environment& scope) {
    const auto is_it = [&](const auto* declared) {
      return declared != nullptr && declared->name.symbols.member == name.symbols.member;
    };
    if (is_it(std::get_if<syntax::Variable>(&member))) {
      found = member_term(node(owner), name.text, Meaning::Variable, name.where);
    } else if (const auto* definition = std::get_if<syntax::Definition>(&member);
               is_it(definition)) {
      found = open({definition, scope});
    } else if (const auto* procedure = std::get_if<syntax::Procedure>(&member); is_it(procedure)) {
      found = Routine{procedure, scope};
    }
  };
  for_each_member(protocol_, block.members, Environment{.members = &block, .self = owner}, visit);
  return found;
}

Term Expander::parameter(std::size_t index, const Location& use) {
  const syntax::Parameter& declared = protocol_.parameters[index];
  const auto given = overrides_.find(index);
  const bool was_exact = std::exchange(is_exact_, declared.is_probability);
  const std::size_t passed_over = members_passed_over_;
  Term value = term(given == overrides_.end() ? declared.value : given->second, {});
  is_exact_ = was_exact;
  if (members_passed_over_ != passed_over) {
    throw Obstacle{use, "this parameter asks for a member of a node, and stands in a `when`"};
  }
  const auto divides = [](const Term& part) { return part.kind == Kind::Divide; };
  if (is_exact_ && !declared.is_probability && contains(value, divides)) {
    throw Obstacle{use, "this parameter is rounded, and stands in a probability"};
  }
  return value;
}

/// A top-level symbol or a built-in, with the facts of `self`.
std::optional<Expander::Expanded> Expander::global(Symbol symbol, const syntax::Name& name,
                                                   const Self& self) {
  switch (symbol.kind()) {
    case Symbol::Kind::Definition:
    case Symbol::Kind::Procedure:
    case Symbol::Kind::Observer: return open(Routine::named(protocol_, symbol, {.self = self}));
    case Symbol::Kind::Parameter: return parameter(symbol.index(), name.where);
    case Symbol::Kind::Input:
      refuse_if_member(name);
      if (protocol_.inputs[symbol.index()].per == syntax::Input::Per::Network || !self) {
        return name_term(name.text, Meaning::Input, name.where);
      }
      return member_term(node(self), name.text, Meaning::Input, name.where);
    case Symbol::Kind::EnumMember:
      refuse_if_member(name);
      return name_term(name.text, Meaning::EnumMember, name.where);
    case Symbol::Kind::Builtin: break;
    default: return std::nullopt;
  }
  const Builtin builtin = *builtin_of(symbol);
  if (is_process_fact(builtin) && !self) return std::nullopt;
  if (builtin != Builtin::Value) refuse_if_member(name);
  if (builtin == Builtin::Self) return node(self);
  if (!is_process_fact(builtin)) return name_term(name.text, Meaning::Builtin, name.where);
  return member_term(node(self), builtin == Builtin::Neighbours ? "neighbours" : name.text,
                     Meaning::Builtin, name.where);
}

Expander::Expanded Expander::named(const Term& written, const Environment& scope) {
  const syntax::Name& name = written.name;
  if (const auto* argument = scope.argument(name)) {
    return expand(*argument->expression, argument->scope);
  }
  if (name.symbols.bare.is_local()) {
    Term bound = std::get<Term>(scope[name.symbols.bare]);
    bound.where = written.where;
    return bound;
  }
  std::optional<Expanded> found;
  if (name.symbols.bare.kind() == Symbol::Kind::Member) {
    found = in_block(*scope.members, scope.self, name);
  }
  if (!found) found = global(name.symbols.outside(), name, scope.self);
  if (found) return *std::move(found);
  throw Obstacle{written.where, fmt::format("`{}` has no meaning here", name.text)};
}

/// `owner.name`, called as in `as_callee` unless that is null. Where the roles differ, the result
/// tests which one `owner` has.
Term Expander::member_of(const Self& owner, const syntax::Name& name, const Term* as_callee,
                         const Environment& caller) {
  const auto finish = [&](Expanded found) {
    return as_term(as_callee != nullptr ? call(found, *as_callee, caller) : std::move(found),
                   name.where);
  };
  if (!name.symbols.member || is_in_when_) {
    if (name.symbols.member) ++members_passed_over_;
    if (auto found = global(of_node(name), name, owner)) return finish(*std::move(found));
    throw Obstacle{name.where, fmt::format("no node has a `{}`", name.text)};
  }
  std::optional<Term> result;
  bool is_defined = false;
  const std::vector<const syntax::Process*>& candidates = blocks();
  for (auto block = candidates.rbegin(); block != candidates.rend(); ++block) {
    std::optional<Expanded> found = in_block(**block, owner, name);
    if (!found) found = global(of_node(name), name, owner);
    // To read a variable at a node that lacks it is an evaluation error, here as in the protocol.
    Term meant = found ? finish(*std::move(found))
                       : member_term(node(owner), name.text, Meaning::Variable, name.where);
    is_defined = is_defined || (meant.origin && as_callee == nullptr);
    if (result && !are_alike(*result, meant)) {
      meant = term_of(Kind::Conditional, {when(**block, owner), std::move(meant), *result});
      if (is_defined) note_origin(meant, name, owner);
    }
    result = std::move(meant);
  }
  if (!result) throw Obstacle{name.where, "no process block applies"};
  return *result;
}

bool Expander::is_plainly_node(const Term& term) const {
  if (is_call_of(term, Builtin::Node)) return is_number_of_a_node(term.operands.back());
  return means(term, Meaning::Self) ||
         (term.kind == Kind::Name && node_names_.contains(term.name.text));
}

/// It is an error to follow `none`, even if what the name means does not depend on the node. So
/// `meant` goes under a test that always holds, but follows the owner.
Term Expander::after_owner(const Self& owner, Term meant, const Location& where) {
  Term followed = node(owner);
  if (is_plainly_node(followed) || surely_follows(meant, followed)) return meant;
  const Term id = member_term(std::move(followed), "id", Meaning::Builtin, where);
  return term_of(Kind::Conditional, {term_of(Kind::Equal, {id, id}), meant, meant});
}

Term Expander::member(const Term& written, const Environment& scope, const Term* as_callee,
                      const Environment& caller) {
  const Self owner =
      std::make_shared<const Owner>(Owner{{&written.operands.front(), scope}, is_in_when_});
  const syntax::Name& passed = scope.name_passed_as(written.name, &Symbols::member);
  const syntax::Name name{passed.text, written.name.where, passed.symbols};
  if (!written.name.symbols.field) {
    return after_owner(owner, member_of(owner, name, as_callee, caller), written.where);
  }
  // Only the owner's type could tell the two apart.
  if (name.symbols.member || of_node(name)) {
    throw Obstacle{name.where, fmt::format("`{}` names both a field and a member", name.text)};
  }
  return member_term(node(owner), name.text, Meaning::Field, written.where);
}

Expander::Expanded Expander::call(const Expanded& callee, const Term& written,
                                  const Environment& scope) {
  const auto arguments = std::span(written.operands).subspan(1);
  if (const auto* routine = std::get_if<Routine>(&callee)) {
    const auto& formals = std::visit(
        [](const auto* code) -> const std::vector<syntax::Name>& { return code->parameters; },
        routine->code);
    if (formals.size() != arguments.size()) {
      throw Obstacle{written.where, "this call has the wrong number of arguments"};
    }
    const Environment inner = routine->scope.with_arguments(formals, arguments, scope);
    const auto* definition = routine->as<syntax::Definition>();
    return definition != nullptr ? expand(definition->body, inner) : Routine{routine->code, inner};
  }
  Term result{.kind = Kind::Call, .operands = {std::get<Term>(callee)}, .where = written.where};
  if (!means(result.operands[0], Meaning::Builtin)) {
    throw Obstacle{written.where, "this does not call one fixed definition"};
  }
  const bool names_rule = is_call_of(result, Builtin::Enabled);
  const bool names_member = is_call_of(result, Builtin::Closure);
  for (const Term& argument : arguments) {
    if (result.operands.size() != 2 || !(names_rule || names_member)) {
      result.operands.push_back(term(argument, scope));
      continue;
    }
    const syntax::Name& name =
        scope.name_passed_as(argument.name, names_rule ? &Symbols::rule : &Symbols::member);
    if (names_member && member_of(own_, name, nullptr, scope).origin) {
      throw Obstacle{argument.where, "this `closure` follows a definition"};
    }
    result.operands.push_back(name_term(name.text, Meaning::Field, argument.where));
  }
  return result;
}

Expander::Expanded Expander::expand(const Term& written, const Environment& scope) {
  if (++terms_ > most_terms) throw Obstacle{written.where, "the expanded text is too long"};
  if (written.kind == Kind::Name) return named(written, scope);
  if (written.kind == Kind::Member) return member(written, scope, nullptr, scope);
  if (written.kind != Kind::Call) return compound(written, scope);
  const auto [callee, outer] = scope.argument_behind(written.operands[0]);
  if (callee->kind == Kind::Member) return member(*callee, outer, &written, scope);
  return call(expand(*callee, outer), written, scope);
}

Term Expander::as_term(Expanded expanded, const Location& where) {
  if (auto* found = std::get_if<Term>(&expanded)) return std::move(*found);
  const auto& routine = std::get<Routine>(expanded);
  const auto* observer = routine.as<syntax::Observer>();
  if (observer == nullptr) throw Obstacle{where, "this does not call one fixed definition"};
  return instantiate(*observer, routine.scope);
}

Term Expander::term(const Term& written, const Environment& scope) {
  Term result = as_term(expand(written, scope), written.where);
  if (!result.where.file) result.where = written.where;
  return result;
}

/// The register of an event: a bare name at its head is a member of `process`.
Term Expander::event_place(const Term& written, const Self& process, const Environment& scope) {
  const auto [place, outer] = scope.argument_behind(written);
  if (place->kind == Kind::Name) return member_of(process, place->name, nullptr, outer);
  if (place->kind == Kind::Index) {
    return term_of(Kind::Index, {event_place(place->operands[0], process, outer),
                                 term(place->operands[1], outer)});
  }
  const Term* callee =
      place->kind == Kind::Call ? outer.argument_behind(place->operands[0]).expression : nullptr;
  if (callee == nullptr || callee->kind != Kind::Name) return term(*place, outer);
  return member_of(process, callee->name, place, outer);
}

Term Expander::compound(const Term& written, const Environment& scope) {
  Term result{.kind = written.kind,
              .value = written.value,
              .name = written.name,
              .fields = written.fields,
              .where = written.where};
  if (written.kind == Kind::At) {
    result.name = scope.name_passed_as(written.name, &Symbols::label);
    // A label is in use even if a parameter turns off every statement that has it.
    result_.names.insert(result.name.text);
  }
  if (written.kind == Kind::Fires) result.name = scope.name_passed_as(written.name, &Symbols::rule);
  Environment inner = scope;
  result.binders = bind(written.binders, inner);
  for (const Term& operand : written.operands) {
    const bool is_odd = result.operands.size() % 2 == 1;
    if (is_odd && (written.kind == Kind::Writes || written.kind == Kind::Reads)) {
      const Owner process{{&written.operands.front(), scope}};
      result.operands.push_back(
          event_place(operand, std::make_shared<const Owner>(process), scope));
      continue;
    }
    const bool is_probability = is_odd && written.kind == Kind::RandomWeighted;
    const bool was_exact = std::exchange(is_exact_, is_exact_ || is_probability);
    result.operands.push_back(term(operand, inner));
    is_exact_ = was_exact;
    // What a constant keeps from being evaluated is left out, as it is in grounding.
    if (result.operands.size() > 1 || result.operands[0].kind != Kind::Boolean) continue;
    const bool holds = result.operands[0].value != 0;
    if (written.kind == Kind::Conditional) return term(written.operands[holds ? 1 : 2], scope);
    if (!is_connective(written) || written.kind == Kind::Not) continue;
    if (holds == (written.kind == Kind::Or)) return boolean_term(written.kind != Kind::And);
    return term(written.operands[1], scope);
  }
  return is_exact_ && written.kind == Kind::Divide ? result : folded(std::move(result));
}

}  // namespace stabcheck::proof
