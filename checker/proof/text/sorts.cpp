#include "proof/text/sorts.hpp"

#include <algorithm>

#include "proof/obstacle.hpp"

namespace stabcheck::proof {
namespace {

using Is = Sort::Is;

/// A larger number singles out so many nodes, or counts so many neighbours, that tables get huge.
constexpr std::int64_t largest_constant = 8;

[[noreturn]] void refuse(const Term& term, std::string_view why) {
  throw Obstacle{term.where, quoted(term) + " " + std::string(why)};
}

bool is_data(Sort sort) { return sort.is == Is::Data || sort.is == Is::None; }

[[noreturn]] void refuse_use(const Term& term, Sort sort) {
  switch (sort.is) {
    case Is::FromEnd: refuse(term, "depends on the size of the network");
    case Is::Count: refuse(term, "depends on the number of neighbours, with no fixed threshold");
    case Is::Number:
    case Is::Identifier: refuse(term, "uses an identifier other than to compare it nearby");
    default: refuse(term, "uses a node other than to follow it or to compare it nearby");
  }
}

}  // namespace

void Sorter::look_at(int depth, const Term& term) {
  if (!on_line_ && depth > 1) refuse(term, "looks past the neighbours");
  saw_neighbours = saw_neighbours || depth > 0;
  reach_ = std::max(reach_, depth);
}

void Sorter::use_order(const Term& term) {
  if (!on_line_) refuse(term, "depends on the order of the neighbours");
  line.ordered = term;
}

Sort Sorter::data(const Term& term) {
  const Sort sort = of(term);
  if (!is_data(sort)) refuse_use(term, sort);
  return sort;
}

Sort Sorter::either(Sort a, Sort b, const Term& term) {
  if (a.is == Is::None) return b;
  if (b.is == Is::None) return a;
  if (a.is != b.is || (a.is != Is::Data && a.is != Is::Node && a.is != Is::Nodes)) {
    refuse_use(term, is_data(a) ? b : a);
  }
  return {a.is, std::max(a.depth, b.depth), a.by_neighbours || b.by_neighbours};
}

Sort Sorter::name(const Term& term) {
  if (means(term, Meaning::Self)) return {Is::Node};
  if (means(term, Meaning::Bound)) {
    const auto found = bound_.find(term.name.text);
    if (found == bound_.end()) refuse(term, "is bound further out");
    return found->second;
  }
  if (means(term, Meaning::EnumMember) || is_builtin(term, Builtin::Bool)) return {};
  if (is_builtin(term, Builtin::N)) return {Is::FromEnd};
  if (means(term, Meaning::Input) && !on_line_ &&
      is_all_nodes(expansion_.input(term.name.text).variable.type)) {
    return {Is::Landmark, -1};
  }
  refuse(term, "depends on the whole network");
}

Sort Sorter::fact(const Term& term, int depth) {
  if (is_builtin(term, Builtin::Id)) return {Is::Number, depth};
  const bool is_set = is_builtin(term, Builtin::Neighbours);
  if (is_set || is_builtin(term, Builtin::Degree)) {
    if (!on_line_ && depth > 0) refuse(term, "looks past the neighbours");
    if (!on_line_ && is_static_) refuse(term, "makes a type or a role depend on the neighbours");
    saw_neighbours = true;
    return is_set ? Sort{Is::Nodes, depth + 1} : Sort{on_line_ ? Is::Data : Is::Count};
  }
  if (!is_builtin(term, Builtin::Next) && !is_builtin(term, Builtin::Previous)) {
    refuse(term, "needs a tree");
  }
  if (!on_line_) refuse(term, "needs a ring or a path");
  return {Is::Node, depth + 1};
}

Sort Sorter::member(const Term& term) {
  if (means(term, Meaning::Field)) return data(term.operands[0]);
  const Sort owner = of(term.operands[0]);
  if (owner.is == Is::Landmark) refuse(term, "looks at a node that may be far away");
  if (owner.is != Is::Node) refuse_use(term, owner);
  look_at(owner.depth, term);
  if (means(term, Meaning::Builtin)) return fact(term, owner.depth);
  if (is_static_) refuse(term, "is asked of every node at once");
  if (means(term, Meaning::Variable)) {
    return pointers_.contains(term.name.text) ? Sort{Is::Node, owner.depth + 1} : Sort{};
  }
  const syntax::Input& input = expansion_.input(term.name.text);
  if (!input.is_distinct) return {};
  if (!graph.identifiers.empty() && graph.identifiers != term.name.text) {
    refuse(term, "is a second kind of identifier");
  }
  graph.identifiers = term.name.text;
  return {Is::Identifier, owner.depth};
}

Sort Sorter::index(const Term& term) {
  const Sort array = data(term.operands[0]);
  const Sort position = of(term.operands[1]);
  if (is_data(position)) return array;
  if (position.is != Is::Node) refuse_use(term, position);
  const Term* head = term.operands.data();
  while (head->kind == Kind::Index) head = head->operands.data();
  if (!means(*head, Meaning::Variable)) refuse_use(term, position);
  if (!on_line_ && of(head->operands[0]).depth + position.depth > 1) {
    refuse(term, "looks at a link that is not its own");
  }
  return array;
}

Sort Sorter::call(const Term& term) {
  const Term& first = term.operands.at(1);
  if (is_call_of(term, Builtin::Node) && first.kind == Kind::Integer && first.value >= 0 &&
      first.value <= largest_constant) {
    return {Is::Landmark, static_cast<int>(first.value)};
  }
  if (is_call_of(term, Builtin::Enabled)) {
    const Sort node = of(first);
    if (node.is != Is::Node || is_static_) refuse_use(term, node);
    look_at(node.depth + (on_line_ ? rule_reach_ : 1), term);
    saw_neighbours = true;
    return {};
  }
  if (is_call_of(term, Builtin::Size)) {
    const Sort set = of(first);
    if (set.is == Is::Nodes && (on_line_ || set.depth <= 1)) {
      // Equal members count once.
      tells_copies_apart_ = true;
      return {on_line_ ? Is::Data : Is::Count};
    }
    if (!is_data(set)) refuse_use(term, set);
    return {};
  }
  if (!is_call_of(term, Builtin::Min) && !is_call_of(term, Builtin::Max) &&
      !is_call_of(term, Builtin::Abs)) {
    refuse(term, "depends on the whole network");
  }
  for (std::size_t i = 1; i < term.operands.size(); ++i) data(term.operands[i]);
  return {};
}

bool Sorter::bind(const std::vector<Binder>& binders) {
  bool by_neighbours = false;
  for (const Binder& binder : binders) {
    const Sort set = of(binder.set);
    if (set.is != Is::Nodes && !is_data(set)) refuse_use(binder.set, set);
    const bool of_nodes = set.is == Is::Nodes;
    if (of_nodes) {
      if (!on_line_ && set.depth > 1) refuse(binder.set, "looks past the neighbours");
      most_held_ = std::max(most_held_, ++held_);
    }
    by_neighbours = by_neighbours || of_nodes || set.by_neighbours;
    for (const syntax::Name& bound : binder.names) {
      bound_[bound.text] =
          of_nodes ? Sort{Is::Node, set.depth} : Sort{.by_neighbours = set.by_neighbours};
    }
    if (binder.filter) data(*binder.filter);
  }
  return by_neighbours;
}

Sort Sorter::quantifier(const Term& term) {
  const Binder& first = term.binders.front();
  const bool is_order_free = term.kind == Kind::All || term.kind == Kind::Some ||
                             term.kind == Kind::Min || term.kind == Kind::Max;
  // Long enough lines all have the same kinds of node, so `max p in nodes: p.degree` is constant.
  if (on_line_ && is_order_free && term.binders.size() == 1 && is_all_nodes(first.set)) {
    const bool was_static = std::exchange(is_static_, true);
    const auto outer = std::exchange(bound_, {{first.names.front().text, {Is::Node}}});
    const auto is_self = [](const Term& part) { return means(part, Meaning::Self); };
    if (contains(term, is_self)) refuse(term, "depends on the whole network");
    if (first.filter) data(*first.filter);
    data(term.operands[0]);
    bound_ = outer;
    is_static_ = was_static;
    return {};
  }
  const int outer = held_;
  const std::map<std::string, Sort> outer_names = bound_;
  const bool by_neighbours = bind(term.binders);
  const bool over_nodes = held_ > outer;
  const Sort body = of(term.operands[0]);
  const Sort element = bound_.at(first.names.front().text);
  held_ = outer;
  bound_ = outer_names;
  if (term.kind == Kind::Image && body.is == Is::Node) {
    tells_copies_apart_ = true;
    return {Is::Nodes, body.depth};
  }
  if ((term.kind == Kind::Min || term.kind == Kind::Max) && !is_data(body)) {
    if (body.is == Is::Identifier) return body;
    if (body.is != Is::Number && (body.is != Is::Node || !on_line_)) refuse_use(term, body);
    compare_nodes(body, {body.is, on_line_ ? body.depth : 0}, true, term);
    return {body.is, body.depth, true};
  }
  if (!is_data(body)) refuse_use(term.operands[0], body);
  switch (term.kind) {
    case Kind::Count: return {over_nodes && !on_line_ ? Is::Count : Is::Data};
    case Kind::Sum:
      if (over_nodes && !on_line_) refuse_use(term, {Is::Count});
      return {};
    case Kind::First:
      if (by_neighbours) use_order(term);
      return element;
    case Kind::Any: chosen_ += over_nodes ? 1 : 0; return element;
    case Kind::Filter:
      return over_nodes ? Sort{Is::Nodes, element.depth} : Sort{.by_neighbours = by_neighbours};
    default:
      return {.by_neighbours = (term.kind == Kind::Image && by_neighbours) || body.by_neighbours};
  }
}

void Sorter::single_out(Sort node, std::int64_t number, const Term& term) {
  look_at(node.depth, term);
  line.numbered = term;
  if (on_line_) {
    if (number > largest_constant) refuse(term, "singles out a node far from the ends");
    line.marked = std::max(line.marked, static_cast<int>(number));
    return;
  }
  if (number > 0 || (term.kind != Kind::Equal && term.kind != Kind::NotEqual)) {
    refuse(term, "singles out nodes other than one root");
  }
  const auto is_input = [](const Term& part) {
    return part.kind == Kind::Name && means(part, Meaning::Input);
  };
  const auto input = std::find_if(term.operands.begin(), term.operands.end(), is_input);
  const std::string root = input == term.operands.end() ? "" : input->name.text;
  if ((number < 0 && root.empty()) || (graph.has_root && root != graph.root_input)) {
    refuse(term, "singles out nodes other than one root");
  }
  graph.has_root = true;
  graph.root_input = root;
}

void Sorter::compare_nodes(Sort a, Sort b, bool orders, const Term& term) {
  const auto [near, far] = std::minmax(a.depth, b.depth);
  if (orders || a.is == Is::Identifier || a.by_neighbours || b.by_neighbours) {
    look_at(far, term);
    if (!on_line_ && near > 0) refuse(term, "compares two neighbours with each other");
    if (a.is == Is::Identifier) return;
    line.numbered = term;
    graph.compares_numbers = true;
  } else if (!on_line_ && near > 0) {
    if (far > 1) refuse(term, "looks past the neighbours");
    tells_copies_apart_ = true;
  }
}

void Sorter::compare(const Term& a, const Term& b, const Term& comparison) {
  if (a.kind == Kind::Tuple && b.kind == Kind::Tuple && a.operands.size() == b.operands.size()) {
    for (std::size_t i = 0; i < a.operands.size(); ++i) {
      compare(a.operands[i], b.operands[i], comparison);
    }
    return;
  }
  const bool orders = comparison.kind >= Kind::Less && comparison.kind <= Kind::GreaterEqual;
  Sort left = of(a);
  Sort right = of(b);
  const Term* low = &a;
  if (left.is > right.is) {
    std::swap(left, right);
    low = &b;
  }
  if (left.is == Is::Nodes || right.is == Is::Nodes) {
    // Comparing two sets asks something of each of their members, as one more binder would.
    const bool is_membership = comparison.kind == Kind::In && of(a).is != Is::Nodes;
    if (!is_membership) most_held_ = std::max(most_held_, held_) + 1;
  }
  const bool is_literal = low->kind == Kind::Integer;
  const bool is_node = right.is == Is::Node || right.is == Is::Nodes;
  if (is_data(right) || (left.is == Is::None && is_node)) return;
  if (low->kind == Kind::List && low->operands.empty() && is_node) return;
  if ((left.is >= Is::Node && is_node) || (left.is == right.is && left.is <= Is::Identifier)) {
    return compare_nodes(left, right, orders, comparison);
  }
  if (right.is == Is::Number && is_literal) return single_out(right, low->value, comparison);
  if (right.is == Is::Landmark && left.is == Is::Node) {
    return single_out(left, right.depth, comparison);
  }
  if (right.is == Is::FromEnd && left.is == Is::Number && on_line_) {
    return single_out(left, right.depth - 1, comparison);
  }
  if (right.is != Is::Count || !is_literal) refuse_use(comparison, right);
  if (low->value > largest_constant) refuse(comparison, "has too high a threshold");
  threshold_ = std::max(threshold_, static_cast<int>(std::max<std::int64_t>(low->value, 0)) + 1);
}

Sort Sorter::of(const Term& term) {
  if (!term.binders.empty()) return quantifier(term);
  if (is_comparison(term) || term.kind == Kind::In || term.kind == Kind::Subset) {
    if (term.kind == Kind::In && term.operands[0].kind == Kind::Tuple) data(term.operands[0]);
    compare(term.operands[0], term.operands[1], term);
    return {};
  }
  Sort result;
  switch (term.kind) {
    case Kind::None: return {Is::None};
    case Kind::Name: return name(term);
    case Kind::Member: return member(term);
    case Kind::Index: return index(term);
    case Kind::Call: return call(term);
    case Kind::Conditional:
      data(term.operands[0]);
      return either(of(term.operands[1]), of(term.operands[2]), term);
    case Kind::AnyOf:
      result = of(term.operands[0]);
      if (result.is != Is::Nodes) return data(term.operands[0]);
      most_held_ = std::max(most_held_, held_ + 1);
      ++chosen_;
      return {Is::Node, result.depth};
    case Kind::Subtract:
      if (is_builtin(term.operands[0], Builtin::N) && term.operands[1].kind == Kind::Integer &&
          term.operands[1].value >= 0 && term.operands[1].value <= largest_constant) {
        return {Is::FromEnd, static_cast<int>(term.operands[1].value)};
      }
      break;
    case Kind::List:
    case Kind::OrNone:
    case Kind::Union:
    case Kind::Intersection:
    case Kind::Difference:
      result = {Is::None};
      for (const Term& operand : term.operands) {
        const Sort part = of(operand);
        if (!on_line_ && part.depth > 1) refuse(operand, "looks past the neighbours");
        result = either(result, part.is == Is::Node ? Sort{Is::Nodes, part.depth} : part, term);
      }
      if (result.is == Is::Nodes) tells_copies_apart_ = true;
      if (result.is != Is::Nodes && !is_data(result)) refuse_use(term, result);
      return result;
    default:
      if (is_event(term) || term.kind == Kind::At) refuse(term, "is no predicate of variables");
  }
  for (const Term& operand : term.operands) {
    result.by_neighbours = data(operand).by_neighbours || result.by_neighbours;
  }
  return result;
}

}  // namespace stabcheck::proof
