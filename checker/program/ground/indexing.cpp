// An array's index that depends on variables gives one alternative for each element.

#include <fmt/format.h>

#include <algorithm>

#include "program/ground/compounds.hpp"
#include "program/ground/names.hpp"
#include "program/ground/parts.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

Alternatives index_into(Context& context, const Slice& slice, Term index, const Location& where) {
  const Array& array = *slice.array;
  const std::string& name = array.declaration->name.text;
  if (slice.depth >= array.dimensions.size()) {
    throw InputError(where, fmt::format("'{}' is a variable, and this must be constant", name));
  }
  const Sort sort = array.index_sorts[slice.depth];
  if (sort.kind != Display::Kind::Node) index = present(context, index, where);
  index.id = as_node(context.build, index);
  const std::vector<Value>& indices = array.dimensions[slice.depth];
  const auto element = [&](Value value) {
    const auto rank = std::lower_bound(indices.begin(), indices.end(), value) - indices.begin();
    const std::size_t offset = slice.offset * indices.size() + static_cast<std::size_t>(rank);
    return only(Slice{&array, slice.depth + 1, offset, where});
  };
  return for_each_value(context, index.id, indices, element, [&] {
    const auto value = context.build.settled(index.id);
    std::string cause = value ? fmt::format("index {} is", spell(context, *value, index.sort))
                              : std::string("the index is");
    cause += fmt::format(" out of range for '{}'", name);
    if (array.kind != Variable::Kind::Memory)
      cause += " at " + context.topology.describe(array.owner);
    return context.build.error(cause, where,
                               indices.empty()
                                   ? "it has no elements there"
                                   : fmt::format("its indices there are {}",
                                                 spell_all(indices, display_of(context, sort))));
  });
}

Alternatives part_of_place(Slice slice, const Selector& selector) {
  slice.path.push_back(selector);
  return only(std::move(slice));
}

Alternatives index_sequence(Context& context, const Meaning& meaning, const Syntax& expression,
                            const Scope& scope) {
  const auto sequence = [&] {
    return value_among(context, only(meaning), expression.operands[0].where);
  };
  const auto [index, outer] = scope.argument_behind(expression.operands[1]);
  if (index->kind == Syntax::Kind::Range) {
    const Term whole = present(context, sequence(), expression.operands[0].where);
    const ExprId first = integer_of(context, index->operands[0], outer);
    return only(
        cells_between(context, whole, first, integer_of(context, index->operands[1], outer)));
  }
  const Selector cell{{}, integer_of(context, *index, outer), expression.where};
  if (const auto* slice = std::get_if<Slice>(&meaning)) return part_of_place(*slice, cell);
  return only(part_of(context, sequence(), cell));
}

}  // namespace

Alternatives expand_index(Context& context, const Alternatives& arrays, const Syntax& expression,
                          const Scope& scope) {
  std::optional<Term> index;
  return refine(context, arrays, [&](const Meaning& meaning) {
    const auto* slice = std::get_if<Slice>(&meaning);
    if (slice == nullptr ||
        slice->depth >= std::max(slice->array->dimensions.size(),
                                 slice->array->declaration->dimensions.size())) {
      return index_sequence(context, meaning, expression, scope);
    }
    if (!index) index = value_of(context, expression.operands[1], scope);
    return index_into(context, *slice, *index, expression.where);
  });
}

Alternatives expand_field(Context& context, const Alternatives& tuples, const Term& tuple,
                          const Selector& field) {
  const bool are_places = std::ranges::all_of(tuples, [&](const Alternative& alternative) {
    const auto* term = std::get_if<Term>(&alternative.meaning);
    return term != nullptr ? context.build.is_error(term->id)
                           : std::holds_alternative<Slice>(alternative.meaning);
  });
  if (!are_places) return only(part_of(context, tuple, field));
  return refine(context, tuples, [&](const Meaning& meaning) {
    return part_of_place(std::get<Slice>(meaning), field);
  });
}

}  // namespace stabcheck::grounding
