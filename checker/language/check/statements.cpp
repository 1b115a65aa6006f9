// Statements: what each may touch, and whether a loop can go round without an access.
#include "language/check/statements.hpp"
#include "language/check/expressions.hpp"
#include "language/check/names.hpp"
#include "language/check/wording.hpp"

namespace stabcheck::syntax::check {
namespace {

/// Returns true if it reads the state, and no network or parameter could make it constant.
bool check_condition(State& state, const Expression& condition, const Context& context) {
  const Counts before = state.counts;
  expect(state, boolean_type, condition, context, Allow::Choice);
  return state.counts.state_reads != before.state_reads && state.counts.foldable == before.foldable;
}

bool check_call(State& state, const Expression& expression, const Context& context) {
  const auto [callee, written_in] = argument_behind(state, expression.operands[0], context);
  const Entry* entry =
      callee->kind == Expression::Kind::Name ? entry_for(state, callee->name, written_in) : nullptr;
  const auto* procedure = entry == nullptr ? nullptr : std::get_if<const Procedure*>(&entry->is);
  if (procedure != nullptr) {
    const Call call{expression.where, Arguments(expression.operands).subspan(1), context};
    bool may_skip_access = false;
    check_body(state, *entry, (*procedure)->parameters, call, written_in,
               [&](const Context& inside) {
                 may_skip_access = check_block(state, (*procedure)->body, inside);
               });
    return may_skip_access;
  }
  if (callee->kind == Expression::Kind::Member) {
    state.errors.fail(expression.where, "a procedure cannot be called through a node",
                      "a process runs only its own code: call it by its bare name");
  }
  if (callee->kind == Expression::Kind::Name && callee->name.text == "read" && entry == nullptr) {
    state.errors.fail(expression.where, "the value that is read must be stored",
                      "write x := read(R)");
  }
  const bool is_definition =
      entry != nullptr && std::holds_alternative<const Definition*>(entry->is);
  if (is_definition || callee->kind != Expression::Kind::Name ||
      call_meaning(state, expression, context, Allow::Nothing).shape != Shape::Unknown) {
    state.errors.fail(callee->where, "this is called as a statement, but is not a procedure",
                      "use its value in an assignment, or declare it with 'procedure'");
  }
  ++state.counts.accesses;  // An unknown procedure may hold an access.
  return false;
}

bool check_labelled(State& state, const Statement& statement, const Context& context) {
  const std::size_t accesses = state.counts.accesses;
  const bool may_skip_access = check_block(state, statement.body, context);
  if (state.site.kind == Site::Kind::Loop && !state.is_detached) {
    state.labels[statement.label.text] |= state.counts.accesses != accesses;
  }
  return may_skip_access;
}

/// The type of a variable that this code may assign.
Type check_target(State& state, const Expression& target, const Context& context) {
  if (target.kind == Expression::Kind::Tuple && target.fields.empty()) {
    std::vector<Type> parts;
    parts.reserve(target.operands.size());
    for (const Expression& part : target.operands)
      parts.push_back(check_target(state, part, context));
    return compound_type(Type::Sort::Tuple, std::move(parts));
  }
  const Meaning place = meaning(state, target, context);
  if (place.shape == Shape::Unknown) return {};
  if (place.shape != Shape::Place) {
    state.errors.fail(target.where, "only a variable can be assigned",
                      fmt::format("this is {}, not something declared with 'var' or 'register'",
                                  describe(state, place)));
  }
  const Storage::Kind kind = place.storage->kind;
  if (kind == Storage::Kind::Input || kind == Storage::Kind::Channel) {
    state.errors.fail(target.where, fmt::format("{} cannot be assigned", describe(state, place)),
                      kind == Storage::Kind::Input
                          ? "an input never changes: copy it into a variable"
                          : "write send C(e) to j");
  }
  if (state.site.kind == Site::Kind::Observer && kind != Storage::Kind::Memory) {
    state.errors.fail(target.where, "an observer cannot change the protocol's variables",
                      "keep what it must remember in a 'var' of its own");
  }
  if (place.owner != Meaning::Owner::Own && state.site.kind != Site::Kind::Uncalled) {
    state.errors.fail(target.where, "a process cannot assign another's variable",
                      "assign one of its own registers, and let the neighbour read it");
  }
  if (state.site.kind == Site::Kind::Loop && kind == Storage::Kind::Register) {
    state.errors.fail_at({place.storage->declaration->name.text, target.where},
                         "writing the register '{}' is a step of its own",
                         "use write(R, e), where e uses only private variables");
  }
  require_whole(state, place, target.where);
  return place.type;
}

void require_loop(const State& state, const Statement& statement, std::string_view word) {
  const bool is_access =
      statement.kind == Statement::Kind::Read || statement.kind == Statement::Kind::Write;
  if (state.site.kind == Site::Kind::Rule) {
    state.errors.fail(statement.where, fmt::format("a rule cannot use '{}'", word),
                      is_access
                          ? "a rule reads i.x directly, and assigns its own registers with ':='"
                          : "a rule is a single step: use 'for', or let the rule fire again");
  }
  if (state.site.kind == Site::Kind::Observer) {
    state.errors.fail(statement.where, fmt::format("an observer cannot use '{}'", word),
                      is_access
                          ? "an observer sees p.x directly, and changes only its own variables"
                          : "a handler runs once for each event: use 'for'");
  }
}

void check_access(State& state, const Statement& statement, const Context& context) {
  const bool is_write = statement.kind == Statement::Kind::Write;
  require_loop(state, statement, is_write ? "write" : "read");
  ++state.counts.accesses;
  const Expression& accessed = is_write ? statement.target : statement.value;
  const Meaning place = meaning(state, accessed, context);
  if (place.shape != Shape::Unknown) {
    if (place.shape != Shape::Place || place.storage->kind != Storage::Kind::Register) {
      fail_wanting(state, "a register", place, accessed.where,
                   "only what is declared with 'register' is read and written; a 'var' is "
                   "private, and is used directly");
    }
    if (place.is_part) {
      state.errors.fail(
          accessed.where, "a register is read and written as a whole",
          "read it into a variable of its type, and take that apart; or declare two registers");
    }
    if (is_write && place.owner != Meaning::Owner::Own && state.site.kind != Site::Kind::Uncalled) {
      const bool by_neighbour = place.indices > 0 && place.storage->dimensions[0] == node_type;
      state.errors.fail(
          accessed.where, "a process cannot write its neighbour's register",
          fmt::format("write {}{}, and let the neighbour read it",
                      place.storage->declaration->name.text, by_neighbour ? "[i]" : ""));
    }
    require_whole(state, place, accessed.where);
  }
  if (is_write) {
    expect(state, place.type, statement.value, context, Allow::Choice);
  } else {
    if (statement.target.kind == Expression::Kind::Tuple ||
        meaning(state, statement.target, context).is_part) {
      state.errors.fail(statement.target.where, "a register is read into one whole variable",
                        "write x := read(R), and take x apart in the next statement");
    }
    require_fit(state, check_target(state, statement.target, context), place.type, accessed.where);
  }
}

void check_assertion(State& state, const Statement& statement, const Context& context) {
  if (state.site.kind != Site::Kind::Observer && state.site.kind != Site::Kind::Uncalled) {
    state.errors.fail(statement.where, "only an observer can assert",
                      "state it as property name: always P, or in an observer's handler");
  }
  expect(state, boolean_type, statement.value, context);
  for (const TextPart& part : statement.text) {
    if (part.kind == TextPart::Kind::Text || part.kind == TextPart::Kind::Step) continue;
    const Location& where = part.value.where;
    // Just {value} is the event's, even if a register has that name.
    const bool is_value = part.value.kind == Expression::Kind::Name &&
                          builtin_of(part.value.name.symbols.builtin) == Builtin::Value;
    const Meaning shown =
        meaning(state, part.value, context, is_value ? Allow::Nothing : Allow::Mention);
    if (shown.shape == Shape::Unknown) continue;
    const bool is_place = shown.shape == Shape::Place;
    if (part.kind == TextPart::Kind::StepOfAssignment &&
        !(is_place && shown.storage->kind == Storage::Kind::Memory)) {
      fail_wanting(state, "a variable of the observer", shown, where,
                   "{step(v)} is the step at which the observer last assigned its variable v");
    }
    if (is_place && shown.owner == Meaning::Owner::Unnamed) continue;
    const Meaning loaded = load(state, shown, where);
    if ((loaded.shape != Shape::Value && loaded.shape != Shape::Set) || loaded.type == link_type) {
      fail_wanting(state, "a value", shown, where, "a text can show values, and registers' names");
    }
  }
}

}  // namespace

bool check_block(State& state, const Block& block, const Context& context) {
  bool may_skip_access = true;
  for (const Statement& statement : block)
    may_skip_access = check_statement(state, statement, context) && may_skip_access;
  return may_skip_access;
}

bool check_by_kind(State& state, const Statement& statement, const Context& context) {
  const auto level = state.errors.descend(statement.where);
  switch (statement.kind) {
    case Statement::Kind::Send: check_send(state, statement, context); break;
    case Statement::Kind::Skip: break;
    case Statement::Kind::Assign: {
      const bool is_several = statement.target.kind == Expression::Kind::Tuple;
      expect(state, check_target(state, statement.target, context), statement.value, context,
             is_several ? Allow::Nothing : Allow::Choice);
      break;
    }
    case Statement::Kind::Read:
    case Statement::Kind::Write: check_access(state, statement, context); return false;
    case Statement::Kind::Call: return check_call(state, statement.value, context);
    case Statement::Kind::If: {
      const bool undecided = check_condition(state, statement.value, context);
      const bool first = check_block(state, statement.body, context);
      const bool second = check_block(state, statement.otherwise, context);
      return undecided ? first || second : first && second;
    }
    case Statement::Kind::For:
      return check_block(state, statement.body,
                         Binding(state, statement.binders, context).context());
    case Statement::Kind::Repeat:
      require_loop(state, statement, "repeat");
      check_cycle(state, statement.body, statement.where, context);
      check_condition(state, statement.value, context);
      return false;
    case Statement::Kind::While: {
      require_loop(state, statement, "while");
      const bool undecided = check_condition(state, statement.value, context);
      check_cycle(state, statement.body, statement.where, context);
      return undecided;
    }
    case Statement::Kind::Labelled: return check_labelled(state, statement, context);
    case Statement::Kind::Assert: check_assertion(state, statement, context); break;
  }
  return true;
}

void check_cycle(State& state, const Block& body, const Location& where, const Context& context) {
  const std::size_t accesses = state.counts.accesses;
  if (!check_block(state, body, context)) return;
  if (state.counts.accesses == accesses) {
    state.errors.fail(where, "this loop holds no access, so a step would never end",
                      "put a read or a write in it; to repeat a computation, use 'for'");
  }
  state.errors.fail(where, "this loop can go round without an access, so a step might never end",
                    "put a read or a write on every way through it, whatever its conditions say");
}

}  // namespace stabcheck::syntax::check
