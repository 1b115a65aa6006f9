// Indexing variables, and the rules on who may read which.
#include <fmt/format.h>

#include "language/check/checker.hpp"

namespace stabcheck::syntax::check {

/// `array` is the meaning of the first operand of `expression`.
Meaning Checker::indexed(Meaning array, const Expression& expression, const Context& context) {
  const Expression& index = expression.operands[1];
  const bool is_value =
      array.shape == Shape::Value ||
      (array.shape == Shape::Place && array.indices == array.storage->dimensions.size());
  if (array.shape == Shape::Unknown || (is_value && is_unknown(array.type))) {
    value(index, context);
    return {};
  }
  if (is_value && array.type.sort == Type::Sort::Sequence) {
    return cell_meaning(array, expression, context);
  }
  if (is_value && array.type.sort == Type::Sort::Tuple) {
    fail(expression.where, "a tuple's fields have no numbers",
         "name them in its type, (a: A, b: B), and write t.a; or assign (x, y) := t");
  }
  if (array.shape != Shape::Place) {
    fail_wanting("an array", array, expression.operands[0].where,
                 "only a sequence, or a variable declared as x[S], can be indexed; a definition is "
                 "called as f(i)");
  }
  const std::size_t dimensions = array.storage->dimensions.size();
  if (array.indices == dimensions) {
    const std::string& name = array.storage->declaration->name.text;
    fail(expression.where,
         dimensions == 0 ? fmt::format("'{}' is not an array", name)
                         : fmt::format("'{}' has too many indices", name),
         dimensions == 0 ? fmt::format("node p's is p.{0}; an array is declared {0}[S]", name)
                         : fmt::format("it is declared with {}", dimensions));
  }
  expect(array.storage->dimensions[array.indices++], index, context);
  return array;
}

void Checker::require_whole(const Meaning& place, const Location& where) const {
  if (place.indices == place.storage->dimensions.size()) return;
  const std::string& name = place.storage->declaration->name.text;
  fail(where,
       fmt::format("the array '{}' needs {} index", name, place.indices == 0 ? "an" : "another"),
       fmt::format("write {}[i]; go over all of it with 'for' or a quantifier", name));
}

/// The value in a place, if the code may read it. Any other meaning is left as it is.
Meaning Checker::load(const Meaning& meaning, const Location& where) {
  if (meaning.shape != Shape::Place) return meaning;
  const std::string& name = meaning.storage->declaration->name.text;
  const bool is_register = meaning.storage->kind == Storage::Kind::Register;
  const bool is_input = meaning.storage->kind == Storage::Kind::Input;
  if (site_.kind == Site::Kind::Constant && !(is_input && site_.sees_inputs)) {
    fail(where, fmt::format("{} cannot depend on {}", site_.subject, describe(meaning)),
         is_input ? "one check covers all its values, so test it in a guard, an 'if' or a predicate"
                  : "use numbers, parameters and facts of the network");
  }
  if (meaning.owner == Meaning::Owner::Unnamed)
    fail_on_unknown({name, where, meaning.storage->declaration->name.symbols}, {&globals_});
  const bool in_process = site_.kind == Site::Kind::Loop || site_.kind == Site::Kind::Rule;
  if (in_process && meaning.storage->kind == Storage::Kind::Private &&
      meaning.owner == Meaning::Owner::Other) {
    fail(where, fmt::format("'{}' is private to its process", name),
         "declare it with 'register' for the neighbours to read it");
  }
  if (site_.kind == Site::Kind::Loop && is_register) {
    fail(where, fmt::format("reading the register '{}' is a step of its own", name),
         "copy it first with x := read(...), then use x");
  }
  require_whole(meaning, where);
  ++tally_.state_reads;
  return value_of(meaning.type);
}

/// For what only properties and observers can see.
void Checker::observe_state(std::string_view what, const Location& where) {
  ++tally_.state_reads;
  if (site_.kind == Site::Kind::Constant) {
    fail(where, fmt::format("{} cannot depend on '{}'", site_.subject, what),
         "use numbers, parameters and facts of the network");
  }
  if (site_.kind == Site::Kind::Loop || site_.kind == Site::Kind::Rule) {
    fail(where, fmt::format("a process cannot use '{}'", what),
         "it is for properties and observers; a process learns of others only from registers, and "
         "ranks its own rules with priority a > b");
  }
}

}  // namespace stabcheck::syntax::check
