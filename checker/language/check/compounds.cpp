// The types of tuples, sequences and sets as values, and of what takes them apart.
#include <algorithm>

#include "language/check/expressions.hpp"
#include "language/check/names.hpp"
#include "language/check/wording.hpp"
#include "language/limits.hpp"
#include "support/suggest.hpp"

namespace stabcheck::syntax::check {

Type joined(State& state, const Type& a, const Type& b, const Location& where) {
  const std::optional<Type> common = join(a, b);
  if (!common) require_fit(state, a, b, where);
  if (!common)
    state.errors.fail(where, "'none' does not go with this type",
                      "use an enum with one more member");
  return *common;
}

Meaning compound_meaning(State& state, const Expression& expression, const Context& context) {
  using Kind = Expression::Kind;
  const std::vector<Expression>& operands = expression.operands;
  const auto bounded = [&](const Type& type) {
    state.errors.spend(type.compound->size, expression.where);
    if (type.compound->size <= limits::type_parts) return type;
    state.errors.fail(expression.where,
                      fmt::format("this type has more than {} parts", limits::type_parts),
                      "use fewer fields, or an array");
  };
  const auto holding = [&](Type::Sort sort, const Type& part) {
    return bounded(compound_type(sort, {part}));
  };
  switch (expression.kind) {
    case Kind::Tuple: {
      std::vector<Type> parts;
      parts.reserve(operands.size());
      for (const Expression& operand : operands) parts.push_back(value(state, operand, context));
      std::vector<std::string> fields;
      fields.reserve(expression.fields.size());
      for (const Name& field : expression.fields) fields.push_back(field.text);
      return value_of(
          bounded(compound_type(Type::Sort::Tuple, std::move(parts), std::move(fields))));
    }
    case Kind::Sequence:
      return value_of(holding(Type::Sort::Sequence, common_type(state, operands, context)));
    case Kind::SetOf:
      return set_of(holding(Type::Sort::Set, set_of_values(state, operands[0], context)));
    case Kind::SequenceOf: {
      const Override site(state.site, {Site::Kind::Constant, "a sequence's type"});
      expect(state, integer_type, operands[1], context);
      return set_of(holding(Type::Sort::Sequence, set_of_values(state, operands[0], context)));
    }
    case Kind::Image: {
      ++state.counts.foldable;
      const Binding binding(state, expression.binders, context);
      return value_of(holding(Type::Sort::Set, value(state, operands[0], binding.context())));
    }
    default: break;
  }
  ++state.counts.foldable;
  const Type left = set_of_values(state, operands[0], context);
  const Type member =
      joined(state, left, set_of_values(state, operands[1], context), operands[1].where);
  return expression.kind == Kind::Subset ? value_of(boolean_type) : set_of(member);
}

Meaning sum_meaning(State& state, const Expression& expression, const Context& context) {
  const std::vector<Expression>& operands = expression.operands;
  const Type left = value(state, operands[0], context);
  const Type right = value(state, operands[1], context);
  const Type& known = is_unknown(left) ? right : left;
  if (known.sort == Type::Sort::Sequence) {
    if (!is_unknown(right) && right.sort != Type::Sort::Sequence) {
      fail_wanting(state, "a sequence", value_of(right), operands[1].where,
                   "to append x, write s + [x]");
    }
    return value_of(joined(state, left, right, operands[1].where));
  }
  require_fit(state, integer_type, left, operands[0].where);
  require_fit(state, integer_type, right, operands[1].where);
  return value_of(is_unknown(known) ? known : integer_type);
}

Meaning field_meaning(State& state, Meaning tuple, const Name& field) {
  const std::vector<std::string>& fields = tuple.type.compound->fields;
  const auto found = std::ranges::find(fields, field.text);
  if (found == fields.end()) {
    state.errors.fail_at(
        field, "this tuple has no field '{}'",
        fields.empty() ? "name its fields, as in (leader: a, hops: b), or assign it to (x, y)"
                       : did_you_mean(field.text, fields, "it is " + describe(state, tuple.type)));
  }
  const Type type = tuple.type.parts()[static_cast<std::size_t>(found - fields.begin())];
  if (tuple.shape != Shape::Place) return value_of(type);
  tuple.type = type;
  tuple.is_part = true;
  return tuple;
}

Meaning cell_meaning(State& state, Meaning sequence, const Expression& expression,
                     const Context& context) {
  const Expression& index = expression.operands[1];
  if (argument_behind(state, index, context).first->kind == Expression::Kind::Range) {
    set(state, index, context);
    return load(state, sequence, expression.operands[0].where);
  }
  expect(state, integer_type, index, context);
  const Type type = sequence.type.parts().front();
  if (sequence.shape != Shape::Place) return value_of(type);
  sequence.type = type;
  sequence.is_part = true;
  return sequence;
}

Meaning size_meaning(State& state, const Call& call) {
  ++state.counts.foldable;
  const Expression& argument = call.arguments[0];
  const Meaning found = load(state, meaning(state, argument, call.context), argument.where);
  if (found.shape != Shape::Set && !is_unknown(found.type) &&
      found.type.sort != Type::Sort::Sequence) {
    fail_wanting(state, "a set or a sequence", found, argument.where, "count with count i in S: c");
  }
  return value_of(integer_type);
}

Meaning closure_meaning(State& state, const Call& call) {
  const Expression& pointer = call.arguments[1];
  expect(state, node_type, call.arguments[0], call.context);
  if (pointer.kind != Expression::Kind::Name) {
    state.errors.fail(
        pointer.where, "'closure' follows a member, which is given by its bare name",
        "write closure(p, parent); for anything else, give the process a 'def' to follow");
  }
  const Name& name =
      state.is_detached ? state.unknown_name : member_name(state, pointer.name, call.context);
  if (&name == &state.unknown_name) return set_of(node_type);
  const Context owner{&state.globals, Context::Process::Other, nullptr, call.context.expansion};
  const Meaning found =
      load(state, member_named(state, owner, name, nullptr, Allow::Nothing), pointer.where);
  if (found.is_temporal() || !fits(found.type, node_type)) {
    fail_wanting(state, "a node or a set of nodes", found, pointer.where,
                 "'closure' follows pointers");
  }
  return set_of(node_type);
}

}  // namespace stabcheck::syntax::check
