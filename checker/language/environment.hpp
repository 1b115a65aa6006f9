// What the symbols of a resolved protocol stand for while its calls and modules are expanded. The
// grounder expands for one node of a network, and the prover for any node. Both use these
// templates, so they agree on how an argument is passed and on what a module brings into a process.
#pragma once

#include <memory>
#include <span>
#include <variant>

#include "language/resolve.hpp"

namespace stabcheck::syntax {

/// An expression with the environment that it was written in, which is how arguments are passed.
template <typename Env>
struct Closure {
  const Expression* expression = nullptr;
  Env scope;
};

/// A binder stands for a `Value`. `Members` are those of the process or the observer that the code
/// is written in, and `Self` names the process whose facts the code sees.
template <typename Value, typename Members, typename Self>
struct Environment {
  struct Local;
  using Meaning = std::variant<Value, Closure<Environment>>;

  std::shared_ptr<const Local> locals;  ///< The latest first.
  const Members* members = nullptr;
  Self self{};

  /// `name` must outlive the result.
  [[nodiscard]] Environment with(const Name& name, Meaning meaning) const {
    return {std::make_shared<const Local>(Local{&name, std::move(meaning), locals}), members, self};
  }

  [[nodiscard]] Environment with_arguments(const std::vector<Name>& formals,
                                           std::span<const Expression> arguments,
                                           const Environment& caller) const {
    Environment inner = *this;
    for (std::size_t i = 0; i < formals.size(); ++i) {
      inner = inner.with(formals[i], Closure<Environment>{&arguments[i], caller});
    }
    return inner;
  }

  /// The meaning of a local symbol that is in scope.
  [[nodiscard]] const Meaning& operator[](Symbol symbol) const {
    const Local* local = locals.get();
    while (local->name->symbols.bare != symbol) local = local->outer.get();
    return local->meaning;
  }

  /// Null unless `name` is a formal parameter.
  [[nodiscard]] const Closure<Environment>* argument(const Name& name) const {
    if (name.symbols.bare.kind() != Symbol::Kind::Formal) return nullptr;
    return &std::get<Closure<Environment>>((*this)[name.symbols.bare]);
  }

  /// Follows formal parameters to the argument that was written for them.
  [[nodiscard]] Closure<Environment> argument_behind(const Expression& expression) const {
    const auto* passed =
        expression.kind == Expression::Kind::Name ? argument(expression.name) : nullptr;
    if (passed == nullptr) return {&expression, *this};
    return passed->scope.argument_behind(*passed->expression);
  }

  /// The name after `.`, `at` or `fires`, which is wanted `as` a member, a label or a rule. A
  /// formal parameter there stands for its argument if that is such a name, and otherwise for
  /// itself.
  [[nodiscard]] const Name& name_passed_as(const Name& name, Symbol Symbols::*as) const {
    const auto* passed = argument(name);
    if (passed == nullptr) return name;
    const Expression& word = *passed->scope.argument_behind(*passed->expression).expression;
    const bool is_such = word.kind == Expression::Kind::Name &&
                         !word.name.symbols.bare.is_local() && word.name.symbols.*as;
    return is_such ? word.name : name;
  }
};

template <typename Value, typename Members, typename Self>
struct Environment<Value, Members, Self>::Local {
  const Name* name = nullptr;
  Meaning meaning;
  std::shared_ptr<const Local> outer;
};

/// A definition, a procedure or an observer. A call binds its parameters in `scope`.
template <typename Env>
struct Routine {
  std::variant<const Definition*, const Procedure*, const Observer*> code;
  Env scope;

  /// The top-level one that `symbol` names.
  static Routine named(const Protocol& protocol, Symbol symbol, Env scope) {
    const std::size_t index = symbol.index();
    if (symbol.kind() == Symbol::Kind::Definition) return {&protocol.definitions[index], scope};
    if (symbol.kind() == Symbol::Kind::Procedure) return {&protocol.procedures[index], scope};
    return {&protocol.observers[index], scope};
  }

  /// Null unless it is a `Code`.
  template <typename Code>
  [[nodiscard]] const Code* as() const {
    return std::holds_alternative<const Code*>(code) ? std::get<const Code*>(code) : nullptr;
  }
};

/// Calls `visit(member, scope)` on each of `members`, and after a `use` on those of its module.
template <typename Env, typename Visit>
void for_each_member(const Protocol& protocol, const std::vector<Member>& members, const Env& scope,
                     const Visit& visit) {
  for (const Member& member : members) {
    visit(member, scope);
    const auto* use = std::get_if<Use>(&member);
    if (use == nullptr) continue;
    const Module& module = module_of(protocol, *use);
    const Env process{.members = scope.members, .self = scope.self};
    for_each_member(protocol, module.members,
                    process.with_arguments(module.parameters, use->arguments, scope), visit);
  }
}

}  // namespace stabcheck::syntax
