#include "expand/terms.hpp"

#include <algorithm>
#include <map>

namespace stabcheck::proof {
namespace {

/// `partners` has the name in `b` for each that `a` has bound so far.
bool are_alike(const Term& a, const Term& b,
               std::map<std::string_view, std::string_view> partners) {
  const auto partner = means(a, Meaning::Bound) ? partners.find(a.name.text) : partners.end();
  if (a.kind != b.kind || a.value != b.value ||
      (partner != partners.end() ? partner->second : std::string_view(a.name.text)) !=
          b.name.text ||
      !std::ranges::equal(a.fields, b.fields, {}, &syntax::Name::text, &syntax::Name::text)) {
    return false;
  }
  const auto same_term = [&](const Term& x, const Term& y) { return are_alike(x, y, partners); };
  const auto same_binder = [&](const Binder& x, const Binder& y) {
    if (x.names.size() != y.names.size() || !same_term(x.set, y.set)) return false;
    for (std::size_t i = 0; i < x.names.size(); ++i) partners[x.names[i].text] = y.names[i].text;
    return x.filter && y.filter ? same_term(*x.filter, *y.filter) : !x.filter && !y.filter;
  };
  return std::equal(a.binders.begin(), a.binders.end(), b.binders.begin(), b.binders.end(),
                    same_binder) &&
         std::ranges::equal(a.operands, b.operands, same_term);
}

}  // namespace

bool are_alike(const Term& a, const Term& b) { return are_alike(a, b, {}); }

Term name_term(std::string name, Meaning meaning, const Location& where) {
  return {.kind = Kind::Name,
          .value = static_cast<std::int64_t>(meaning),
          .name = {std::move(name), where},
          .where = where};
}

Term member_term(Term owner, std::string name, Meaning meaning, const Location& where) {
  Term member = name_term(std::move(name), meaning, where);
  member.kind = Kind::Member;
  member.operands.push_back(std::move(owner));
  return member;
}

Term integer_term(std::int64_t value) { return {.kind = Kind::Integer, .value = value}; }

Term boolean_term(bool value) { return {.kind = Kind::Boolean, .value = value ? 1 : 0}; }

Term term_of(Kind kind, std::vector<Term> operands, std::vector<Binder> binders) {
  Term term{.kind = kind, .operands = std::move(operands), .binders = std::move(binders)};
  if (!term.operands.empty()) term.where = term.operands.front().where;
  return term;
}

Binder binder_of(std::string name, Term set) { return {{{std::move(name)}}, std::move(set)}; }

bool means(const Term& term, Meaning meaning) {
  return (term.kind == Kind::Name || term.kind == Kind::Member) &&
         term.value == static_cast<std::int64_t>(meaning);
}

bool is_builtin(const Term& term, Builtin builtin) {
  return means(term, Meaning::Builtin) && syntax::find_builtin(term.name.text) == builtin;
}

bool is_all_nodes(const Term& term) {
  return is_builtin(term, Builtin::Nodes) || is_builtin(term, Builtin::Node);
}

bool is_call_of(const Term& term, Builtin builtin) {
  return term.kind == Kind::Call && is_builtin(term.operands[0], builtin);
}

bool is_comparison(const Term& term) {
  return term.kind >= Kind::Equal && term.kind <= Kind::GreaterEqual;
}

bool is_connective(const Term& term) {
  return term.kind == Kind::Not || term.kind == Kind::And || term.kind == Kind::Or ||
         term.kind == Kind::Implies;
}

bool is_event(const Term& term) {
  return term.kind == Kind::Writes || term.kind == Kind::Reads || term.kind == Kind::Moves ||
         term.kind == Kind::Fires;
}

bool contains(const Term& term, const std::function<bool(const Term&)>& test) {
  const auto in_operand = [&](const Term& operand) { return contains(operand, test); };
  const auto in_binder = [&](const Binder& binder) {
    return contains(binder.set, test) || (binder.filter && contains(*binder.filter, test));
  };
  return test(term) || std::any_of(term.operands.begin(), term.operands.end(), in_operand) ||
         std::any_of(term.binders.begin(), term.binders.end(), in_binder);
}

bool is_number_of_a_node(const Term& term) {
  const auto is = [](const Term& part, std::int64_t value) {
    return part.kind == Kind::Integer && part.value == value;
  };
  if (term.kind != Kind::Subtract) return is(term, 0) || is(term, 1);
  return is_builtin(term.operands[0], Builtin::N) && is(term.operands[1], 1);
}

}  // namespace stabcheck::proof
