#include "proof/link/link_terms.hpp"

#include <algorithm>

#include "expand/obstacle.hpp"

namespace stabcheck::proof {

bool is_neighbours_of(const Term& set, const std::string& node) {
  return is_builtin(set, Builtin::Neighbours) && set.operands[0].kind == Kind::Name &&
         set.operands[0].name.text == node;
}

const Term& head_of(const Term& place) {
  return place.kind == Kind::Index || means(place, Meaning::Field) ? head_of(place.operands[0])
                                                                   : place;
}

bool is_per_link(const syntax::Variable& variable) {
  return std::any_of(variable.dimensions.begin(), variable.dimensions.end(),
                     [](const Term& dimension) { return is_neighbours_of(dimension, "self"); });
}

bool is_plainly_ordered(const Term& set) {
  if (set.kind == Kind::Range) {
    return set.operands[0].kind == Kind::Integer && set.operands[1].kind == Kind::Integer &&
           set.operands[0].value <= set.operands[1].value;
  }
  if (set.kind == Kind::Tuple || set.kind == Kind::OrNone) {
    return std::all_of(set.operands.begin(), set.operands.end(), is_plainly_ordered);
  }
  return set.kind == Kind::Enum || is_builtin(set, Builtin::Bool);
}

bool LinkTerms::is_end(const Term& term) const {
  return term.kind == Kind::Name && (means(term, Meaning::Self) || means(term, Meaning::Bound)) &&
         (term.name.text == ends_.near || term.name.text == ends_.far);
}

const Term* LinkTerms::unsettled_place(const Term& place) const {
  std::vector<const Term*> indices;
  const Term* head = &place;
  for (; head->kind == Kind::Index; head = head->operands.data()) {
    indices.insert(indices.begin(), &head->operands[1]);
  }
  const Term& owner = head->operands[0];
  if (!is_end(owner) || expansion_.variable(head->name.text) == nullptr ||
      (unseen_ != nullptr && unseen_->assigned.contains(head->name.text))) {
    return &place;
  }
  const std::vector<Term>& dimensions = expansion_.variable(head->name.text)->dimensions;
  for (std::size_t i = 0; i < std::max(indices.size(), dimensions.size()); ++i) {
    if (i < dimensions.size() && is_neighbours_of(dimensions[i], "self")) {
      const bool is_other_end =
          i < indices.size() && is_end(*indices[i]) && indices[i]->name.text != owner.name.text;
      if (!is_other_end) return &place;
    } else if (const Term* part = i < indices.size() ? unsettled(*indices[i]) : nullptr) {
      return part;
    }
  }
  return nullptr;
}

const Term* LinkTerms::unsettled_event(const Term& event) const {
  if (!is_end(event.operands[0])) return &event;
  if (event.kind == Kind::Moves) return nullptr;
  const Term& head = head_of(event.operands[1]);
  if (!means(head, Meaning::Variable)) return &event;
  const bool is_own = print(head.operands[0]) == print(event.operands[0]);
  if (event.kind == Kind::Reads && is_own && unseen_ != nullptr &&
      unseen_->read.contains(head.name.text)) {
    return &event;
  }
  return unsettled(event.operands[1]);
}

bool LinkTerms::is_settled_name(const Term& name) const {
  if (means(name, Meaning::Bound)) return !is_end(name);
  if (means(name, Meaning::Memory) || means(name, Meaning::EnumMember)) return true;
  const auto settled = {Builtin::Bool, Builtin::Min,  Builtin::Max,
                        Builtin::Abs,  Builtin::Size, Builtin::Value};
  const auto is_it = [&](Builtin builtin) { return is_builtin(name, builtin); };
  return std::any_of(settled.begin(), settled.end(), is_it);
}

const Term* LinkTerms::unsettled_operand(const Term& term) const {
  for (const Binder& binder : term.binders) {
    if (const Term* part = unsettled(binder.set)) return part;
    if (const Term* part = binder.filter ? unsettled(*binder.filter) : nullptr) return part;
  }
  for (const Term& operand : term.operands) {
    if (const Term* part = unsettled(operand)) return part;
  }
  return nullptr;
}

// The switch has no default, so that a new form of expression must be judged here to compile.
const Term* LinkTerms::unsettled(const Term& term) const {
  switch (term.kind) {
    case Kind::Writes:
    case Kind::Reads:
    case Kind::Moves: return unsettled_event(term);
    case Kind::Fires: return &term;
    case Kind::Random:
    case Kind::RandomOf:
    case Kind::RandomWeighted:
    case Kind::Decimal: throw Obstacle{term.where, "the method does not cover random draws"};
    case Kind::At: {
      const bool is_seen = unseen_ != nullptr && !unseen_->labels.contains(term.name.text);
      return is_seen && is_end(term.operands[0]) ? nullptr : &term;
    }
    case Kind::Name: return is_settled_name(term) ? nullptr : &term;
    case Kind::Member:
      if (means(term, Meaning::Variable)) return unsettled_place(term);
      return means(term, Meaning::Field) ? unsettled_operand(term) : &term;
    case Kind::Index: {
      const Term* array = &term;
      while (array->kind == Kind::Index) array = array->operands.data();
      return means(*array, Meaning::Variable) ? unsettled_place(term) : unsettled_operand(term);
    }
    case Kind::Equal:
    case Kind::NotEqual:
    case Kind::In: {
      const Term& other = term.operands[1];
      const bool is_on_link =
          is_end(other) || (is_builtin(other, Builtin::Neighbours) && is_end(other.operands[0]));
      return is_end(term.operands[0]) && is_on_link ? nullptr : unsettled_operand(term);
    }
    case Kind::Integer:
    case Kind::Boolean:
    case Kind::None:
    case Kind::Call:
    case Kind::Negate:
    case Kind::Not:
    case Kind::Add:
    case Kind::Subtract:
    case Kind::Multiply:
    case Kind::Divide:
    case Kind::Modulo:
    case Kind::Power:
    case Kind::Less:
    case Kind::LessEqual:
    case Kind::Greater:
    case Kind::GreaterEqual:
    case Kind::And:
    case Kind::Or:
    case Kind::Implies:
    case Kind::Conditional:
    case Kind::All:
    case Kind::Some:
    case Kind::Count:
    case Kind::Sum:
    case Kind::Min:
    case Kind::Max:
    case Kind::First:
    case Kind::Any:
    case Kind::AnyOf:
    case Kind::Range:
    case Kind::List:
    case Kind::Filter:
    case Kind::OrNone:
    case Kind::Enum:
    case Kind::Image:
    case Kind::Union:
    case Kind::Intersection:
    case Kind::Difference:
    case Kind::Subset:
    case Kind::Tuple:
    case Kind::Sequence:
    case Kind::SetOf:
    case Kind::SequenceOf: return unsettled_operand(term);
  }
  return &term;
}

void LinkTerms::require(const Term& term) const {
  const Term* part = unsettled(term);
  if (part == nullptr) return;
  throw Obstacle{part->where.file ? part->where : term.where,
                 quoted(*part) + " depends on more than one link"};
}

void LinkTerms::require(const std::vector<Binder>& binders) const {
  require(term_of(Kind::All, {}, binders));
}

bool LinkTerms::cannot_fail(const Term& term, bool in_arithmetic) const {
  constexpr std::int64_t small = 1 << 16;
  const auto is_node = [&](const Term& node) {
    return is_end(node) || (is_call_of(node, Builtin::Node) && print(node.operands[1]) == "0");
  };
  const auto is_number = [&](std::size_t i) { return cannot_fail(term.operands[i], true); };
  switch (term.kind) {
    case Kind::Integer: return !in_arithmetic || std::abs(term.value) < small;
    case Kind::Add:
    case Kind::Subtract: return is_number(0) && is_number(1);
    case Kind::Divide:
    case Kind::Modulo:
      return is_number(0) && term.operands[1].kind == Kind::Integer && term.operands[1].value > 0;
    default: break;
  }
  if (is_builtin(term, Builtin::N) || is_builtin(term, Builtin::Diameter) || is_node(term))
    return true;
  if (is_builtin(term, Builtin::Id) || is_builtin(term, Builtin::Degree)) {
    return is_end(term.operands[0]);
  }
  if (is_call_of(term, Builtin::Distance))
    return is_node(term.operands[1]) && is_node(term.operands[2]);
  const bool is_cell = term.kind == Kind::Index && is_end(term.operands[1]);
  return !in_arithmetic && means(is_cell ? term.operands[0] : term, Meaning::Variable) &&
         unsettled(term) == nullptr;
}

}  // namespace stabcheck::proof
