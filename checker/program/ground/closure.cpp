// A node is reached if some simple path leads to it. The interpreter then follows a single pointer
// in linear time, where an unrolled fixpoint would evaluate each round once for each later use.
#include "program/ground/builtins.hpp"

#include "program/ground/collections.hpp"
#include "program/ground/compounds.hpp"
#include "program/ground/names.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

class PointerGraph {
 public:
  PointerGraph(Context& context, const syntax::Name& member, const Location& where)
      : context_(context),
        member_(member),
        where_(where),
        visited_(context.program.network.size()) {}

  /// Whether a path from `from` leads to `to`, through no node that has been visited.
  ExprId leads(NodeId from, NodeId to) {
    if (from == to) return always;
    Builder& build = context_.build;
    const auto key = std::tuple(from, to, visited_);
    if (const auto known = known_.find(key); known != known_.end()) return known->second;
    context_.work.spend(8 + visited_.size() / 8, where_);
    const auto level = descend(context_, where_);
    visited_[from] = true;
    std::vector<ExprId> ways;
    for (const auto& [next, when] : edges_from(from)) {
      if (!visited_[next]) ways.push_back(build.both(when, leads(next, to)));
    }
    visited_[from] = false;
    return known_[key] = build.chain(Op::Or, ways);
  }

 private:
  const std::vector<std::pair<NodeId, ExprId>>& edges_from(NodeId from) {
    const auto [entry, is_new] = edges_.try_emplace(from);
    const auto meanings = is_new ? member_of(context_, from, member_, where_) : std::nullopt;
    if (!meanings) return entry->second;
    Builder& build = context_.build;
    const Term pointer = value_among(context_, *meanings, where_);
    const std::vector<Value>& nodes = context_.topology.nodes();
    build.raise_if_error(pointer.id);
    for (const Value node : pointer.items ? nodes : build.coverage(pointer.id, nodes).inside) {
      const Term target{build.constant(node), node_sort};
      const ExprId when = pointer.items ? contains(context_, pointer, target)
                                        : compare(context_, Op::Equal, pointer, target);
      if (build.can_hold(when)) entry->second.emplace_back(static_cast<NodeId>(node), when);
    }
    return entry->second;
  }

  Context& context_;
  const syntax::Name& member_;
  const Location& where_;
  std::vector<bool> visited_;
  std::map<NodeId, std::vector<std::pair<NodeId, ExprId>>> edges_;
  std::map<std::tuple<NodeId, NodeId, std::vector<bool>>, ExprId> known_;
};

}  // namespace

Alternatives closure_of(Context& context, const Syntax& call, const Scope& scope) {
  const Syntax& member = call.operands[2];
  PointerGraph graph(context, scope.name_passed_as(member.name, &Symbols::member), member.where);
  return for_each_node(context, call.operands[1], scope, [&](NodeId from) {
    std::vector<Element> reached;
    for (const Value node : context.topology.nodes()) {
      reached.push_back({graph.leads(from, static_cast<NodeId>(node)),
                         {context.build.constant(node), node_sort}});
    }
    return only(set_term(context.build, reached));
  });
}

}  // namespace stabcheck::grounding
