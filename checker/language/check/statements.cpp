// Statements: what each may touch, and whether a loop can go round without an access.
#include <fmt/format.h>

#include "language/check/checker.hpp"

namespace stabcheck::syntax::check {

bool Checker::check_block(const Block& block, const Context& context) {
  bool bypass = true;
  for (const Statement& statement : block) bypass = check_statement(statement, context) && bypass;
  return bypass;
}

bool Checker::check_by_kind(const Statement& statement, const Context& context) {
  const auto level = descend(statement.where);
  switch (statement.kind) {
    case Statement::Kind::Send: check_send(statement, context); break;
    case Statement::Kind::Skip: break;
    case Statement::Kind::Assign: {
      const bool is_several = statement.target.kind == Expression::Kind::Tuple;
      expect(check_target(statement.target, context), statement.value, context,
             is_several ? Allow::Nothing : Allow::Choice);
      break;
    }
    case Statement::Kind::Read:
    case Statement::Kind::Write: check_access(statement, context); return false;
    case Statement::Kind::Call: return check_call(statement.value, context);
    case Statement::Kind::If: {
      const bool undecided = check_condition(statement.value, context);
      const bool first = check_block(statement.body, context);
      const bool second = check_block(statement.otherwise, context);
      return undecided ? first || second : first && second;
    }
    case Statement::Kind::For:
      return check_block(statement.body, Binding(*this, statement.binders, context).context());
    case Statement::Kind::Repeat:
      require_loop(statement, "repeat");
      check_cycle(statement.body, statement.where, context);
      check_condition(statement.value, context);
      return false;
    case Statement::Kind::While: {
      require_loop(statement, "while");
      const bool undecided = check_condition(statement.value, context);
      check_cycle(statement.body, statement.where, context);
      return undecided;
    }
    case Statement::Kind::Labelled: return check_labelled(statement, context);
    case Statement::Kind::Assert: check_assertion(statement, context); break;
  }
  return true;
}

/// Returns true if no network or parameter decides it.
bool Checker::check_condition(const Expression& condition, const Context& context) {
  const Tally before = tally_;
  expect(boolean_type, condition, context, Allow::Choice);
  return tally_.state_reads != before.state_reads && tally_.foldable == before.foldable;
}

bool Checker::check_call(const Expression& expression, const Context& context) {
  const auto [callee, written_in] = through_arguments(expression.operands[0], context);
  const Entry* entry =
      callee->kind == Expression::Kind::Name ? lookup(callee->name, written_in) : nullptr;
  const auto* procedure = entry == nullptr ? nullptr : std::get_if<const Procedure*>(&entry->is);
  if (procedure != nullptr) {
    const Call call{expression.where, Arguments(expression.operands).subspan(1), context};
    const Expansion expansion(*this, *entry, (*procedure)->parameters, call, written_in);
    const bool bypass = check_block((*procedure)->body, expansion.context());
    expansion.check_unused_arguments();
    return bypass;
  }
  if (callee->kind == Expression::Kind::Member) {
    fail(expression.where, "a procedure cannot be called through a node",
         "a process runs only its own code: call it by its bare name");
  }
  if (callee->kind == Expression::Kind::Name && callee->name.text == "read" && entry == nullptr) {
    fail(expression.where, "the value that is read must be stored", "write x := read(R)");
  }
  const bool is_definition =
      entry != nullptr && std::holds_alternative<const Definition*>(entry->is);
  if (is_definition || callee->kind != Expression::Kind::Name ||
      call_meaning(expression, context, Allow::Nothing).shape != Shape::Unknown) {
    fail(callee->where, "this is called as a statement, but is not a procedure",
         "use its value in an assignment, or declare it with 'procedure'");
  }
  ++tally_.accesses;  // An unknown procedure may hold one.
  return false;
}

bool Checker::check_labelled(const Statement& statement, const Context& context) {
  const std::size_t accesses = tally_.accesses;
  const bool bypass = check_block(statement.body, context);
  if (site_.kind == Site::Kind::Loop && !detached_) {
    labels_[statement.label.text] |= tally_.accesses != accesses;
  }
  return bypass;
}

void Checker::check_cycle(const Block& body, const Location& where, const Context& context) {
  const std::size_t accesses = tally_.accesses;
  if (!check_block(body, context)) return;
  if (tally_.accesses == accesses) {
    fail(where, "this loop holds no access, so a step would never end",
         "put a read or a write in it; to repeat a computation, use 'for'");
  }
  fail(where, "this loop can go round without an access, so a step might never end",
       "put a read or a write on every way through it, whatever its conditions say");
}

/// The type of a variable that this code may assign.
Type Checker::check_target(const Expression& target, const Context& context) {
  if (target.kind == Expression::Kind::Tuple && target.fields.empty()) {
    std::vector<Type> parts;
    parts.reserve(target.operands.size());
    for (const Expression& part : target.operands) parts.push_back(check_target(part, context));
    return compound_type(Type::Sort::Tuple, std::move(parts));
  }
  const Meaning place = meaning(target, context);
  if (place.shape == Shape::Unknown) return {};
  if (place.shape != Shape::Place) {
    fail(target.where, "only a variable can be assigned",
         fmt::format("this is {}, not something declared with 'var' or 'register'",
                     describe(place)));
  }
  const Storage::Kind kind = place.storage->kind;
  if (kind == Storage::Kind::Input || kind == Storage::Kind::Channel) {
    fail(target.where, fmt::format("{} cannot be assigned", describe(place)),
         kind == Storage::Kind::Input ? "an input never changes: copy it into a variable"
                                      : "write send C(e) to j");
  }
  if (site_.kind == Site::Kind::Observer && kind != Storage::Kind::Memory) {
    fail(target.where, "an observer cannot change the protocol's variables",
         "keep what it must remember in a 'var' of its own");
  }
  if (place.owner != Meaning::Owner::Own && site_.kind != Site::Kind::Uncalled) {
    fail(target.where, "a process cannot assign another's variable",
         "assign one of its own registers, and let the neighbour read it");
  }
  if (site_.kind == Site::Kind::Loop && kind == Storage::Kind::Register) {
    fail(target.where,
         fmt::format("writing the register '{}' is a step of its own",
                     place.storage->declaration->name.text),
         "use write(R, e), where e uses only private variables");
  }
  require_whole(place, target.where);
  return place.type;
}

void Checker::check_access(const Statement& statement, const Context& context) {
  const bool is_write = statement.kind == Statement::Kind::Write;
  require_loop(statement, is_write ? "write" : "read");
  ++tally_.accesses;
  const Expression& accessed = is_write ? statement.target : statement.value;
  const Meaning place = meaning(accessed, context);
  if (place.shape != Shape::Unknown) {
    if (place.shape != Shape::Place || place.storage->kind != Storage::Kind::Register) {
      fail_wanting("a register", place, accessed.where,
                   "only what is declared with 'register' is read and written; a 'var' is "
                   "private, and is used directly");
    }
    if (place.is_part) {
      fail(accessed.where, "a register is read and written as a whole",
           "read it into a variable of its type, and take that apart; or declare two registers");
    }
    if (is_write && place.owner != Meaning::Owner::Own && site_.kind != Site::Kind::Uncalled) {
      const bool by_neighbour = place.indices > 0 && place.storage->dimensions[0] == node_type;
      fail(accessed.where, "a process cannot write its neighbour's register",
           fmt::format("write {}{}, and let the neighbour read it",
                       place.storage->declaration->name.text, by_neighbour ? "[i]" : ""));
    }
    require_whole(place, accessed.where);
  }
  if (is_write) {
    expect(place.type, statement.value, context, Allow::Choice);
  } else {
    if (statement.target.kind == Expression::Kind::Tuple ||
        meaning(statement.target, context).is_part) {
      fail(statement.target.where, "a register is read into one whole variable",
           "write x := read(R), and take x apart in the next statement");
    }
    require_fit(check_target(statement.target, context), place.type, accessed.where);
  }
}

void Checker::check_assertion(const Statement& statement, const Context& context) {
  if (site_.kind != Site::Kind::Observer && site_.kind != Site::Kind::Uncalled) {
    fail(statement.where, "only an observer can assert",
         "state it as property name: always P, or in an observer's handler");
  }
  expect(boolean_type, statement.value, context);
  for (const TextPart& part : statement.text) {
    if (part.kind == TextPart::Kind::Text || part.kind == TextPart::Kind::Step) continue;
    const Location& where = part.value.where;
    // Just {value} is the event's, even if a register has that name.
    const bool is_value = part.value.kind == Expression::Kind::Name &&
                          builtin_of(part.value.name.symbols.builtin) == Builtin::Value;
    const Meaning shown = meaning(part.value, context, is_value ? Allow::Nothing : Allow::Mention);
    if (shown.shape == Shape::Unknown) continue;
    const bool is_place = shown.shape == Shape::Place;
    if (part.kind == TextPart::Kind::StepOfAssignment &&
        !(is_place && shown.storage->kind == Storage::Kind::Memory)) {
      fail_wanting("a variable of the observer", shown, where,
                   "{step(v)} is the step at which the observer last assigned its variable v");
    }
    if (is_place && shown.owner == Meaning::Owner::Unnamed) continue;
    const Meaning loaded = load(shown, where);
    if ((loaded.shape != Shape::Value && loaded.shape != Shape::Set) || loaded.type == link_type) {
      fail_wanting("a value", shown, where, "a text can show values, and registers' names");
    }
  }
}

void Checker::require_loop(const Statement& statement, std::string_view word) const {
  const bool is_access = word == "read" || word == "write";
  if (site_.kind == Site::Kind::Rule) {
    fail(statement.where, fmt::format("a rule cannot use '{}'", word),
         is_access ? "a rule reads i.x directly, and assigns its own registers with ':='"
                   : "a rule is a single step: use 'for', or let the rule fire again");
  }
  if (site_.kind == Site::Kind::Observer) {
    fail(statement.where, fmt::format("an observer cannot use '{}'", word),
         is_access ? "an observer sees p.x directly, and changes only its own variables"
                   : "a handler runs once for each event: use 'for'");
  }
}

}  // namespace stabcheck::syntax::check
