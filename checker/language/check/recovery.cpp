// With a record, an error ends only the expression or the statement that it is in. That then fits
// everything, as the parameter of uncalled code does, so no further error follows from it.
#include "language/check/expressions.hpp"
#include "language/check/notes.hpp"
#include "language/check/statements.hpp"

namespace stabcheck::syntax::check {
namespace {

/// Finds the types in an expression that an error kept the checker from reaching. It reports
/// nothing, since without what its parent would have allowed it may seem wrong though it is not.
void check_quietly(State& state, const Expression& expression, const Context& context) {
  if (!records(state, expression.where) || state.visited.contains(&expression)) return;
  const Override quiet(state.errors.is_quiet, true);
  meaning(state, expression, context, Allow::AnyName);
}

Scope bind_unknown(State& state, const std::vector<Binder>& binders, const Context& context) {
  Scope scope{context.scope};
  for (const Binder& binder : binders) {
    check_quietly(state, binder.set, within(scope, context));
    for (const Name& name : binder.names) {
      scope.entries.try_emplace(name.symbols.bare, Entry{&name, value_of({})});
    }
    if (binder.filter) check_quietly(state, *binder.filter, within(scope, context));
  }
  return scope;
}

}  // namespace

Meaning meaning(State& state, const Expression& expression, const Context& context, Allow allow) {
  if (!records(state, expression.where)) return meaning_by_kind(state, expression, context, allow);
  state.visited.insert(&expression);
  Meaning found;
  if (!state.errors.attempt([&] { found = meaning_by_kind(state, expression, context, allow); })) {
    const Scope bound = bind_unknown(state, expression.binders, context);
    for (const Expression& operand : expression.operands)
      check_quietly(state, operand, within(bound, context));
  }
  if (expression.kind == Expression::Kind::Member) note_type(state, expression.name.where, found);
  return found;
}

bool check_statement(State& state, const Statement& statement, const Context& context) {
  if (state.record == nullptr) return check_by_kind(state, statement, context);
  bool may_skip_access = false;
  state.visited.insert(&statement);
  if (state.errors.attempt([&] { may_skip_access = check_by_kind(state, statement, context); }))
    return may_skip_access;
  check_quietly(state, statement.target, context);
  check_quietly(state, statement.value, context);
  for (const TextPart& part : statement.text) check_quietly(state, part.value, context);
  const Scope bound = bind_unknown(state, statement.binders, context);
  for (const Block* block : {&statement.body, &statement.otherwise}) {
    if (!block->empty() && !state.visited.contains(&block->front())) {
      check_block(state, *block, within(bound, context));
    }
  }
  ++state.counts.accesses;
  return false;
}

}  // namespace stabcheck::syntax::check
