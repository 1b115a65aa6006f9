// With a record, an error ends only the expression or the statement that it is in. That then fits
// everything, as the parameter of uncalled code does, so no further error follows from it.
#include "language/check/checker.hpp"
#include "language/draft.hpp"

namespace stabcheck::syntax::check {

Meaning Checker::meaning(const Expression& expression, const Context& context, Allow allow) {
  if (!records(expression.where)) return meaning_by_kind(expression, context, allow);
  visited_.insert(&expression);
  Meaning found;
  if (!attempt([&] { found = meaning_by_kind(expression, context, allow); })) {
    const Scope bound = bind_unknown(expression.binders, context);
    for (const Expression& operand : expression.operands) glance(operand, within(bound, context));
  }
  note_suffix(expression, context, found);
  return found;
}

bool Checker::check_statement(const Statement& statement, const Context& context) {
  if (record_ == nullptr) return check_by_kind(statement, context);
  note_declaration(statement.label, Entity::Label);
  bool bypass = false;
  visited_.insert(&statement);
  if (attempt([&] { bypass = check_by_kind(statement, context); })) return bypass;
  glance(statement.target, context);
  glance(statement.value, context);
  for (const TextPart& part : statement.text) glance(part.value, context);
  const Scope bound = bind_unknown(statement.binders, context);
  for (const Block* block : {&statement.body, &statement.otherwise}) {
    if (!block->empty() && !visited_.contains(&block->front())) {
      check_block(*block, within(bound, context));
    }
  }
  ++tally_.accesses;
  return false;
}

/// Finds the names in what an error kept the checker from reaching. Out of its place it may seem
/// wrong though it is not, so it gives no errors.
void Checker::glance(const Expression& expression, const Context& context) {
  if (!records(expression.where) || visited_.contains(&expression)) return;
  const Override quiet(quiet_, true);
  meaning(expression, context, Allow::AnyName);
}

Scope Checker::bind_unknown(const std::vector<Binder>& binders, const Context& context) {
  Scope scope{context.scope};
  for (const Binder& binder : binders) {
    glance(binder.set, within(scope, context));
    for (const Name& name : binder.names) {
      scope.entries.try_emplace(name.symbols.bare, Entry{&name, value_of({})});
    }
    if (binder.filter) glance(*binder.filter, within(scope, context));
  }
  return scope;
}

/// Notes the name after '.', `at` or `fires`, which is not looked up as others are.
void Checker::note_suffix(const Expression& expression, const Context& context,
                          const Meaning& found) {
  using Kind = Expression::Kind;
  const Name& name = expression.name;
  if (expression.kind == Kind::At || expression.kind == Kind::Fires) {
    if (!note_formal(name, context)) {
      note_by_name(name, expression.kind == Kind::At ? Entity::Label : Entity::Rule);
    }
  } else if (expression.kind == Kind::Member) {
    const Meaning& before = latest_[&expression.operands.front()];
    if (before.shape == Shape::Set || before.type.sort != Type::Sort::Tuple) {
      if (name.text == probe) offer_members(!before.is_self);
      if (!record_->names.contains(name.where) && !note_formal(name, context)) {
        note_by_name(name, Entity::Register);
        if (is_unknown(before.type)) note_by_name(name, Entity::Field);
      }
    } else if (name.text == probe) {
      for (const std::string& field : before.type.compound->fields) {
        record_->offers.try_emplace(field, Occurrence{Entity::Field, field});
      }
    } else if (found.shape != Shape::Unknown) {
      record_->names.try_emplace(name.where, Occurrence{Entity::Field, name.text});
      note_by_name(name, Entity::Field);
    }
    note_type(name.where, found);
  }
  latest_[&expression] = found;
}

}  // namespace stabcheck::syntax::check
