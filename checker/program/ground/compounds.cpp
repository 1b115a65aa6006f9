// Choosing among terms and comparing them, by recursion on their shape.
#include "program/ground/compounds.hpp"

#include <algorithm>

namespace stabcheck::grounding {
namespace {

bool is_node(const Term& term) {
  return !term.items && term.sort.kind == Display::Kind::Node && !term.sort.is_none;
}

bool may_be_absent(const Term& term) { return term.sort.is_none || term.absent != never; }

Term without_absence(Term term) {
  term.absent = never;
  return term;
}

/// The term that says most about their common type: `none` and an error say least.
const Term& most_specific(const Builder& build, std::span<const Term> terms) {
  return *std::ranges::max_element(terms, {}, [&](const Term& term) {
    if (term.items) return term.items->fields.empty() ? 4 : 5;
    if (build.is_error(term.id)) return 0;
    if (term.sort.is_none) return 1;
    return term.sort.kind == Display::Kind::Integer ? 2 : 3;
  });
}

template <typename Projection>
ExprId pick_by(std::span<const Term> terms, const Picker& pick, const Projection& projection) {
  std::vector<ExprId> ids;
  ids.reserve(terms.size());
  for (const Term& term : terms) ids.push_back(projection(term));
  return pick(ids);
}

/// Tuples or sequences. Where one has no such item, any will do.
Items pick_items(Context& context, std::span<const Term> terms, const Term& model,
                 const Picker& pick) {
  const Term& longest = *std::ranges::max_element(
      terms, {}, [](const Term& term) { return term.items ? term.items->terms.size() + 1 : 0; });
  Items items{.shape = model.shape(), .fields = model.items->fields};
  for (std::size_t i = 0; i < longest.items->terms.size(); ++i) {
    std::vector<Term> column;
    for (const Term& term : terms) {
      const bool has_item = term.items && i < term.items->terms.size();
      const bool fails = !term.items && !term.sort.is_none;
      column.push_back(fails ? term : (has_item ? term : longest).items->terms[i]);
    }
    items.terms.push_back(pick_among(context, column, pick));
  }
  return items;
}

Items pick_members(Context& context, std::span<const Term> terms, const Picker& pick) {
  Items items{.shape = Shape::Set};
  for (const Term& set : terms) {
    for (std::size_t i = 0; set.items && i < set.items->terms.size(); ++i) {
      context.work.spend(terms.size(), {});
      items.terms.push_back(set.items->terms[i]);
      items.whens.push_back(pick_by(terms, pick, [&](const Term& other) {
        return &other == &set ? set.items->whens[i] : other.items ? never : other.id;
      }));
    }
  }
  return items;
}

ExprId compare_tuples(Context& context, Op op, const Items& a, const Items& b) {
  Builder& build = context.build;
  ExprId rest = compare(context, op, a.terms.back(), b.terms.back());
  for (std::size_t i = a.terms.size() - 1; i-- > 0;) {
    const ExprId same = compare(context, Op::Equal, a.terms[i], b.terms[i]);
    rest = op == Op::Equal
               ? build.both(same, rest)
               : build.conditional(same, rest, compare(context, Op::Less, a.terms[i], b.terms[i]));
  }
  return rest;
}

ExprId compare_sequences(Context& context, Op op, const Term& a, const Term& b) {
  Builder& build = context.build;
  const ExprId by_length = build.binary(op, a.id, b.id);
  const ExprId shorter = build.binary(Op::Min, a.id, b.id);
  const std::vector<Term>& left = a.items->terms;
  const std::vector<Term>& right = b.items->terms;
  ExprId rest = by_length;
  for (std::size_t i = std::min(left.size(), right.size()); i-- > 0;) {
    const ExprId less = op == Op::Equal ? never : compare(context, Op::Less, left[i], right[i]);
    rest = build.conditional(
        build.binary(Op::Less, build.constant(static_cast<Value>(i)), shorter),
        build.conditional(compare(context, Op::Equal, left[i], right[i]), rest, less), by_length);
  }
  return rest;
}

/// `none` is the lowest.
ExprId compare_optionals(Context& context, Op op, const Term& a, const Term& b) {
  Builder& build = context.build;
  const ExprId no_a = is_absent(build, a);
  const ExprId no_b = is_absent(build, b);
  const ExprId if_no_a = op == Op::Equal  ? no_b
                         : op == Op::Less ? build.negation(no_b)
                                          : build.after(no_b, always);
  const ExprId by_value = a.sort.is_none || b.sort.is_none
                              ? never
                              : compare(context, op, without_absence(a), without_absence(b));
  return build.conditional(no_a, if_no_a, build.both(build.negation(no_b), by_value));
}

/// A knockout tournament, since each round mentions its winners several times.
Case best_case(Context& context, Op op, std::span<const Case> cases) {
  if (cases.size() == 1) return cases.front();
  Builder& build = context.build;
  const Case a = best_case(context, op, cases.first(cases.size() / 2));
  const Case b = best_case(context, op, cases.subspan(cases.size() / 2));
  const ExprId is_better = op == Op::Min ? compare(context, Op::Less, b.value, a.value)
                                         : compare(context, Op::Less, a.value, b.value);
  const ExprId wins = build.both(b.when, build.implies(a.when, is_better));
  return {build.either(a.when, b.when), conditional_term(context, wins, b.value, a.value)};
}

}  // namespace

Term pick_among(Context& context, std::span<const Term> terms, const Picker& pick) {
  Builder& build = context.build;
  const Term& model = most_specific(build, terms);
  if (!model.items && model.sort.kind == Display::Kind::Node) {
    return {pick_by(terms, pick, [&](const Term& term) { return as_node(build, term); }),
            model.sort};
  }
  Term result{.sort = model.sort};
  if (std::ranges::any_of(terms, may_be_absent)) {
    result.absent = pick_by(terms, pick, [&](const Term& term) { return is_absent(build, term); });
    if (result.absent == always) return none_term(build);
  }
  if (model.items) {
    context.work.spend(terms.size(), {});
    result.items = std::make_shared<const Items>(model.shape() == Shape::Set
                                                     ? pick_members(context, terms, pick)
                                                     : pick_items(context, terms, model, pick));
  }
  if (model.shape() == Shape::Tuple) return result;
  result.id =
      pick_by(terms, pick, [&](const Term& term) { return (term.sort.is_none ? model : term).id; });
  if (model.shape() == Shape::Set && !build.may_err(result.id)) result.id = never;
  return result;
}

Term conditional_term(Context& context, ExprId test, const Term& then, const Term& otherwise) {
  if (context.build.is_error(test)) return {test};
  if (test == always || test == never) return test == always ? then : otherwise;
  return pick_among(context, std::array{then, otherwise}, [&](std::span<const ExprId> ids) {
    return context.build.conditional(test, ids[0], ids[1]);
  });
}

Term first_case(Context& context, std::span<const Case> cases, std::optional<ExprId> otherwise) {
  if (cases.empty()) return {otherwise.value()};
  std::vector<Term> terms;
  std::vector<Option> options;
  for (const auto& [when, value] : cases) {
    terms.push_back(value);
    options.push_back({when, value.id});
  }
  if (otherwise) terms.push_back({*otherwise});
  return pick_among(context, terms, [&](std::span<const ExprId> ids) {
    for (std::size_t i = 0; i < options.size(); ++i) options[i].value = ids[i];
    return otherwise ? context.build.first_of(options, ids.back()) : context.build.one_of(options);
  });
}

ExprId is_absent(Builder& build, const Term& term) {
  if (term.absent != never) return term.absent;
  if (build.is_error(term.id)) return term.id;
  return build.after(term.id, term.sort.is_none ? always : never);
}

ExprId as_node(Builder& build, const Term& term) {
  return build.conditional(term.absent, build.constant(no_node), term.id);
}

Term present(Context& context, const Term& term, const Location& where) {
  if (!may_be_absent(term)) return term;
  const Term error{context.build.error("this is none, which has no value to use", where,
                                       "test it against `none` first")};
  if (term.sort.is_none) return {context.build.after(term.id, error.id)};
  return conditional_term(context, term.absent, error, without_absence(term));
}

ExprId compare(Context& context, Op op, const Term& a, const Term& b) {
  Builder& build = context.build;
  if (is_node(a) || is_node(b) || (a.sort.is_none && b.sort.is_none)) {
    return build.binary(op, as_node(build, a), as_node(build, b));
  }
  const bool is_optional = may_be_absent(a) || may_be_absent(b);
  if (!is_optional && !a.items && !b.items) return build.binary(op, a.id, b.id);
  if (op == Op::NotEqual) return build.negation(compare(context, Op::Equal, a, b));
  if (is_optional) return compare_optionals(context, op, a, b);
  if (!a.items || !b.items) return a.items ? b.id : a.id;
  context.work.spend(1 + a.items->terms.size(), {});
  if (a.shape() == Shape::Tuple) return compare_tuples(context, op, *a.items, *b.items);
  if (a.shape() == Shape::Sequence) return compare_sequences(context, op, a, b);
  return build.both(is_subset(context, a, b), is_subset(context, b, a));
}

Term extreme_of(Context& context, Op op, std::span<const Case> cases) {
  Builder& build = context.build;
  Sort sort;
  // A case that does not count is replaced by a value that cannot beat one that does.
  std::optional<Value> worst;
  for (const auto& [when, term] : cases) {
    if (term.items || may_be_absent(term)) return best_case(context, op, cases).value;
    if (build.is_error(term.id)) continue;
    if (term.sort.kind != Display::Kind::Integer) sort = term.sort;
    const Bounds bounds = build.bounds(term.id);
    worst = op == Op::Min ? std::max(worst.value_or(bounds.high), bounds.high)
                          : std::min(worst.value_or(bounds.low), bounds.low);
  }
  std::vector<ExprId> operands;
  for (const auto& [when, term] : cases) {
    operands.push_back(build.conditional(when, term.id, build.constant(worst.value_or(0))));
  }
  return {build.chain(op, operands), sort};
}

ExprId contains(Context& context, const Term& set, const Term& member) {
  if (!set.items) return set.id;
  Builder& build = context.build;
  context.work.spend(set.items->terms.size(), {});
  std::vector<ExprId> matches;
  for (std::size_t i = 0; i < set.items->terms.size(); ++i) {
    const Term& candidate = set.items->terms[i];
    const ExprId same = compare(context, Op::Equal, member, candidate);
    const ExprId when = set.items->whens[i];
    // Asking about one member does not evaluate the filter of another.
    matches.push_back(is_constant(build, candidate) ? build.both(same, when)
                                                    : build.both(when, same));
  }
  return build.after(set.id, build.chain(Op::Or, matches));
}

ExprId is_subset(Context& context, const Term& a, const Term& b) {
  if (!a.items) return a.id;
  Builder& build = context.build;
  std::vector<ExprId> kept;
  for (std::size_t i = 0; i < a.items->terms.size(); ++i) {
    kept.push_back(build.implies(a.items->whens[i], contains(context, b, a.items->terms[i])));
  }
  return build.after(a.id, build.after(b.id, build.chain(Op::And, kept)));
}

bool is_constant(const Builder& build, const Term& term) {
  if (!build.constant_value(term.id) || term.absent != never) return false;
  if (!term.items) return true;
  return std::ranges::all_of(term.items->whens, [](ExprId when) { return when == always; }) &&
         std::ranges::all_of(term.items->terms,
                             [&](const Term& item) { return is_constant(build, item); });
}

}  // namespace stabcheck::grounding
