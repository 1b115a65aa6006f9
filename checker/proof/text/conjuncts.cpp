#include "proof/text/conjuncts.hpp"

#include <algorithm>

#include "expand/obstacle.hpp"

namespace stabcheck::proof {
namespace {

bool binds_nodes(const Binder& binder) {
  return is_all_nodes(binder.set) || is_builtin(binder.set, Builtin::Links);
}

/// `so_far` has the binders around `claim`.
void split(Conjunct so_far, const Term& claim, bool holds, std::vector<Conjunct>& found) {
  std::vector<Binder>& binders = so_far.binders;
  const bool may_split =
      std::none_of(binders.begin(), binders.end(), binds_nodes) ||
      contains(claim, [](const Term& part) { return means(part, Meaning::Observer); });
  if (claim.kind == Kind::Not) return split(so_far, claim.operands[0], !holds, found);
  if (may_split && claim.kind == (holds ? Kind::And : Kind::Or)) {
    so_far.is_reordered = so_far.is_reordered || !binders.empty();
    for (const Term& operand : claim.operands) split(so_far, operand, holds, found);
    return;
  }
  const bool counts_none = holds && claim.kind == Kind::Equal &&
                           claim.operands[0].kind == Kind::Count &&
                           claim.operands[1].kind == Kind::Integer && claim.operands[1].value == 0;
  if (counts_none || claim.kind == (holds ? Kind::All : Kind::Some)) {
    const Term& quantifier = counts_none ? claim.operands[0] : claim;
    binders.insert(binders.end(), quantifier.binders.begin(), quantifier.binders.end());
    so_far.is_reordered = so_far.is_reordered || counts_none;
    return split(so_far, quantifier.operands[0], holds && !counts_none, found);
  }
  so_far.claim = holds ? claim : term_of(Kind::Not, {claim});
  found.push_back(std::move(so_far));
}

Term about_centre(Conjunct conjunct, const std::string& centre) {
  const Term node = name_term(centre, Meaning::Bound);
  std::vector<Binder>& binders = conjunct.binders;
  const auto first = std::find_if(binders.begin(), binders.end(), binds_nodes);
  if (first == binders.end()) {
    if (conjunct.claim.kind == Kind::Boolean) return term_of(Kind::All, {conjunct.claim}, binders);
    throw Obstacle{conjunct.claim.where,
                   quoted(conjunct.claim) + " is not a claim about each node or each link"};
  }
  const std::string name = first->names.front().text;
  if (first->names.size() == 2) {
    first->names.erase(first->names.begin());
    first->set = member_term(node, "neighbours", Meaning::Builtin);
  } else {
    // The binder stays, for the sake of its `where`.
    first->names.front().text = centre + "'";
    first->set = term_of(Kind::List, {boolean_term(true)});
  }
  // An earlier binder's own quantifiers may reuse the name.
  const std::vector<Binder> earlier(binders.begin(), first);
  Term rest = replaced(
      term_of(Kind::All, {conjunct.claim}, {first, binders.end()}),
      [&](const Term& part) { return means(part, Meaning::Bound) && part.name.text == name; },
      node);
  rest.binders.insert(rest.binders.begin(), earlier.begin(), earlier.end());
  return rest;
}

}  // namespace

Term replaced(Term term, const std::function<bool(const Term&)>& matches, const Term& replacement) {
  if (matches(term)) return replacement;
  for (Term& operand : term.operands) operand = replaced(std::move(operand), matches, replacement);
  for (Binder& binder : term.binders) {
    binder.set = replaced(std::move(binder.set), matches, replacement);
    if (binder.filter) binder.filter = replaced(std::move(*binder.filter), matches, replacement);
  }
  return term;
}

std::vector<Conjunct> conjuncts_of(const std::vector<Binder>& prefix, const Term& claim) {
  std::vector<Conjunct> found;
  split({.binders = prefix}, claim, true, found);
  return found;
}

NodePredicate node_predicate(const Expansion& expansion) {
  const syntax::Property& property = expansion.property;
  NodePredicate result{expansion.unused("p"), boolean_term(true)};
  if (property.kind == PropertyKind::Silent) return result;
  if (property.kind == PropertyKind::Always) {
    throw Obstacle{property.where, "no method proves `always` of guarded rules"};
  }
  if (property.kind == PropertyKind::Closed && !property.prefix.empty()) {
    throw Obstacle{property.where, "no method proves `closed` of each binding by itself"};
  }
  if (contains(property.body,
               [](const Term& part) { return is_event(part) || means(part, Meaning::Observer); })) {
    throw Obstacle{property.where, "no method covers events or observers of guarded rules"};
  }
  for (const Conjunct& conjunct : conjuncts_of(property.prefix, property.body)) {
    Term claim = about_centre(conjunct, result.centre);
    result.claim = result.claim.kind == Kind::Boolean
                       ? std::move(claim)
                       : term_of(Kind::And, {std::move(result.claim), std::move(claim)});
  }
  return result;
}

Protocol with_claims(const Protocol& protocol, const std::string& centre,
                     const std::vector<Term>& claims) {
  Protocol copy = protocol;
  copy.requirements.clear();
  copy.properties.clear();
  for (const Term& claim : claims) {
    copy.properties.push_back({.name = {std::to_string(copy.properties.size())},
                               .kind = PropertyKind::Closed,
                               .prefix = {binder_of(centre, name_term("nodes", Meaning::Builtin))},
                               .body = claim});
  }
  return copy;
}

}  // namespace stabcheck::proof
