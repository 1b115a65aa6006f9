// A set as a value is a list of possible members, each with the condition under which it belongs,
// so the operators on sets only join lists and conditions.
#include "program/ground/collections.hpp"

#include <fmt/format.h>

#include "program/ground/compounds.hpp"
#include "program/ground/names.hpp"
#include "program/ground/parts.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

using Kind = Syntax::Kind;
using Elements = std::vector<Element>;

void require_few(std::uint64_t values, const Location& where) {
  if (values <= max_range_size) return;
  throw PastLimit(where, fmt::format("this type passes the limit of {} values", max_range_size),
                  "every value is explored: use smaller parts, or one variable for each");
}

/// Counts the sequences before any is made, since long ones would fill the memory first. Each gets
/// its code from its place among all sequences, so sorted ones can be few and still not fit.
void require_few_sequences(std::uint64_t members, Value longest, bool are_sorted,
                           const Location& where) {
  std::uint64_t count = 1;
  std::uint64_t of_length = 1;
  Value greatest_code = 0;
  for (Value length = 1; length <= longest; ++length) {
    const auto cells = static_cast<std::uint64_t>(length);
    of_length = are_sorted ? of_length * (members + cells - 1) / cells : of_length * members;
    require_few(count += of_length, where);
    if (__builtin_add_overflow(greatest_code, 1, &greatest_code) ||
        __builtin_mul_overflow(greatest_code, members, &greatest_code)) {
      throw PastLimit(where,
                      fmt::format("this type, a sequence of up to {} messages with {} values "
                                  "each, passes the limit of 63 bits in one value",
                                  longest, members),
                      fmt::format("the greatest capacity for such messages is {}", length - 1));
    }
  }
}

std::vector<std::string> field_names(const Syntax& tuple) {
  std::vector<std::string> names;
  names.reserve(tuple.fields.size());
  for (const syntax::Name& field : tuple.fields) names.push_back(field.text);
  return names;
}

Elements product(Context& context, const std::vector<Elements>& factors,
                 const std::vector<std::string>& fields, const Location& where) {
  Elements tuples{{always, compound_term({.fields = fields})}};
  for (const Elements& factor : factors) {
    require_few(std::uint64_t{tuples.size()} * factor.size(), where);
    context.work.spend(tuples.size() * factor.size(), where);
    Elements longer;
    for (const Element& tuple : tuples) {
      for (const Element& element : factor) {
        Items items = *tuple.value.items;
        items.terms.push_back(element.value);
        longer.push_back(
            {context.build.both(tuple.when, element.when), compound_term(std::move(items))});
      }
    }
    tuples = std::move(longer);
  }
  return tuples;
}

Elements subsets(Context& context, const Elements& members, const Location& where) {
  Builder& build = context.build;
  Elements sets{{always, compound_term({.shape = Shape::Set})}};
  for (const Element& member : members) {
    const std::size_t count = sets.size();
    require_few(2 * count, where);
    context.work.spend(count, where);
    for (std::size_t i = 0; i < count; ++i) {
      Items items = *sets[i].value.items;
      items.terms.push_back(member.value);
      items.whens.push_back(always);
      sets.push_back({build.both(sets[i].when, member.when), compound_term(std::move(items))});
    }
  }
  return sets;
}

Term image(Context& context, const Syntax& expression, const Scope& scope) {
  Elements elements;
  const auto visit = [&](const Binding& binding) {
    elements.push_back({binding.when});
    if (!context.build.can_hold(binding.when)) return true;
    const Assuming counts(context, binding.when);
    elements.back().value = value_of(context, expression.operands[0], binding.scope);
    return true;
  };
  for_each_binding(context, expression.binders, scope, visit, Repeats::Allowed);
  return set_term(context.build, elements);
}

Term set_operation(Context& context, const Syntax& expression, const Scope& scope) {
  Builder& build = context.build;
  Elements left = elements_of(context, expression.operands[0], scope, Repeats::Allowed);
  const Elements right = elements_of(context, expression.operands[1], scope, Repeats::Allowed);
  if (expression.kind == Kind::Union) {
    left.insert(left.end(), right.begin(), right.end());
    return set_term(build, left);
  }
  const Term other = set_term(build, right);
  if (expression.kind == Kind::Subset)
    return {is_subset(context, set_term(build, left), other), boolean_sort};
  for (Element& element : left) {
    const ExprId shared = contains(context, other, element.value);
    element.when = build.both(
        element.when, expression.kind == Kind::Intersection ? shared : build.negation(shared));
  }
  left.push_back({build.after(other.id, never)});
  return set_term(build, left);
}

}  // namespace

Term collection_value(Context& context, const Syntax& expression, const Scope& scope) {
  switch (expression.kind) {
    case Kind::Tuple:
    case Kind::Sequence: break;
    case Kind::Image: return image(context, expression, scope);
    case Kind::Union:
    case Kind::Intersection:
    case Kind::Difference:
    case Kind::Subset: return set_operation(context, expression, scope);
    default:
      return set_term(context.build, elements_of(context, expression, scope, Repeats::Allowed));
  }
  std::vector<Term> items;
  items.reserve(expression.operands.size());
  for (const Syntax& operand : expression.operands)
    items.push_back(value_of(context, operand, scope));
  if (expression.kind == Kind::Tuple) {
    return compound_term({.terms = std::move(items), .fields = field_names(expression)});
  }
  const ExprId length = context.build.constant(std::ssize(items));
  return sequence_term(context.build, std::move(items), length);
}

Term set_term(Builder& build, const Elements& elements) {
  Items items{.shape = Shape::Set};
  std::vector<ExprId> checks;
  for (const Element& element : elements) {
    if (build.can_hold(element.when)) {
      items.terms.push_back(element.value);
      items.whens.push_back(element.when);
    } else {
      checks.push_back(element.when);
    }
  }
  const ExprId check = build.chain(Op::Or, checks);
  return build.is_error(check) ? Term{check} : compound_term(std::move(items), check);
}

Elements members_of(Context& context, const Term& set, const Location& where) {
  Builder& build = context.build;
  if (set.shape() == Shape::Tuple) {
    std::vector<Elements> factors;
    for (const Term& factor : set.items->terms)
      factors.push_back(members_of(context, factor, where));
    return product(context, factors, set.items->fields, where);
  }
  if (!set.items && !build.may_err(set.id)) throw InputError(where, "this is not a set");
  Elements elements{{build.is_error(set.id) ? set.id : build.after(set.id, never)}};
  if (elements.back().when == never) elements.clear();
  for (std::size_t i = 0; set.items && i < set.items->terms.size(); ++i) {
    elements.push_back({set.items->whens[i], set.items->terms[i]});
  }
  return elements;
}

Elements members_of_type(Context& context, const Syntax& type, const Scope& scope,
                         Repeats repeats) {
  if (repeats == Repeats::Allowed) repeats = Repeats::Skipped;  // They would multiply.
  if (type.kind == Kind::SetOf) {
    return subsets(context, elements_of(context, type.operands[0], scope, repeats), type.where);
  }
  if (type.kind == Kind::Tuple) {
    std::vector<Elements> factors;
    for (const Syntax& factor : type.operands)
      factors.push_back(elements_of(context, factor, scope, repeats));
    return product(context, factors, field_names(type), type.where);
  }
  Elements result;
  for (Term& sequence :
       sequences_of(context, constants_in(context, type.operands[0], scope),
                    constant_of(context, type.operands[1], scope), false, type.where)) {
    result.push_back({always, std::move(sequence)});
  }
  return result;
}

std::vector<Term> sequences_of(Context& context, const std::vector<Term>& members, Value longest,
                               bool are_sorted, const Location& where) {
  if (longest < 0 || longest > max_sequence_length) {
    throw InputError(where,
                     fmt::format("the greatest length is {}, and must be from 0 to {}", longest,
                                 max_sequence_length),
                     "every sequence is explored, so use the shortest that show the behaviour");
  }
  require_few_sequences(members.size(), longest, are_sorted, where);
  std::vector<Term> all;
  std::vector<Term> cells;
  const auto extend = [&](const auto& self, std::size_t first) -> void {
    context.work.spend(1 + cells.size() / 4, where);
    all.push_back(sequence_term(context.build, cells, context.build.constant(std::ssize(cells))));
    for (std::size_t i = first; std::ssize(cells) < longest && i < members.size(); ++i) {
      cells.push_back(members[i]);
      self(self, are_sorted ? i : 0);
      cells.pop_back();
    }
  };
  extend(extend, 0);
  return all;
}

ExprId size_of(Context& context, const Syntax& collection, const Scope& scope) {
  Builder& build = context.build;
  const Alternatives alternatives = expand(context, collection, scope);
  const auto* named = std::get_if<BuiltinName>(sole_meaning(alternatives));
  if (named != nullptr && named->builtin == syntax::Builtin::Links) {
    return build.constant(2 * static_cast<Value>(link_count(context.program.network)));
  }
  const Term term =
      present(context, value_among(context, alternatives, collection.where), collection.where);
  if (term.shape() != Shape::Set) return term.id;
  std::vector<ExprId> counted;
  for (const Element& element :
       without_repeats(context, members_of(context, term, collection.where))) {
    counted.push_back(build.conditional(element.when, always, never));
  }
  return build.chain(Op::Add, counted);
}

}  // namespace stabcheck::grounding
