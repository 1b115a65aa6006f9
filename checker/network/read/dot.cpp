// Graphviz's DOT language, by recursive descent. The libraries that read it give no place for a
// node or an edge, which the errors about isolated nodes and one-way edges need.
#include <fmt/format.h>

#include <map>
#include <set>
#include <utility>

#include "network/links.hpp"
#include "network/read/dot_tokens.hpp"
#include "network/read/readers.hpp"

namespace stabcheck {
namespace {

/// "\N" is the node's id; "\n", "\l" and "\r" break the line.
std::string dot_label_text(std::string_view label, const std::string& id) {
  std::string text;
  for (std::size_t at = 0; at < label.size(); ++at) {
    if (label[at] != '\\' || at + 1 == label.size()) {
      text += label[at];
    } else if (const char escaped = label[++at]; escaped == 'N') {
      text += id;
    } else {
      text += escaped == 'n' || escaped == 'l' || escaped == 'r' ? ' ' : escaped;
    }
  }
  return on_one_line(without_entities(text));
}

void follow_drawn_direction(ParsedGraph::Edge& edge) {
  const std::string direction = take_attribute(edge.attributes, "dir");
  const bool tail = take_attribute(edge.attributes, "arrowtail") != "none" &&
                    (direction == "back" || direction == "both");
  const bool head = take_attribute(edge.attributes, "arrowhead") != "none" && direction != "back" &&
                    direction != "none";
  follow_arrowheads(edge, tail, head);
}

class DotReader {
 public:
  explicit DotReader(const GraphFile& file)
      : scanner_(file),
        parsed_{.name = file->path, .file = file},
        next_(take_dot_token(scanner_)) {}

  ParsedGraph read() && {
    strict_ = accept("strict");
    if (!next_.is("graph") && !next_.is("digraph")) expected("'graph' or 'digraph'");
    directed_ = take().is("digraph");
    if (next_.is_id()) take();
    Subgraph whole;
    read_block(whole, {}, 1);
    accept(";");
    if (next_.kind != DotToken::Kind::End) {
      scanner_.refuse(next_.where, "text after the end of the graph",
                      "give each graph a file of its own");
    }
    for (ParsedGraph::Node& node : parsed_.nodes) {
      node.label = node.attributes["label"] = dot_label_text(node.attributes["label"], node.id);
    }
    for (ParsedGraph::Edge& edge : parsed_.edges) follow_drawn_direction(edge);
    return std::move(parsed_);
  }

 private:
  using Members = std::set<NodeId>;

  /// What `node [...]` and `edge [...]` give to those that are made later.
  struct Defaults {
    Attributes node;
    Attributes edge;
  };

  struct Subgraph {
    Members members;
    Defaults own;
  };

  static Attributes overlaid(Attributes over, const Attributes& under) {
    over.insert(under.begin(), under.end());
    return over;
  }

  DotToken take() { return std::exchange(next_, take_dot_token(scanner_)); }

  bool accept(std::string_view word) {
    const bool found = next_.is(word);
    if (found) take();
    return found;
  }

  [[noreturn]] void expected(std::string_view what) const {
    scanner_.refuse(next_.where, fmt::format("expected {}", what));
  }

  DotToken take_id(std::string_view what) {
    if (!next_.is_id()) expected(what);
    return take();
  }

  /// Bounds the work, since a short text can name a large subgraph again and again.
  void count_mentions(std::size_t mentions) {
    mentions_ += mentions;
    if (mentions_ <= 16 * max_written_edges) return;
    require_network_size(parsed_.name, 0, mentions_, place_of(parsed_.file, next_.where));
  }

  void read_block(Subgraph& graph, const Defaults& outer, std::size_t depth) {
    if (!next_.is("{")) expected("{");
    const DotToken opening = take();
    scanner_.limit_nesting(depth, opening.where);
    Defaults defaults{overlaid(graph.own.node, outer.node), overlaid(graph.own.edge, outer.edge)};
    parsed_.charge(defaults.node, opening.where);
    parsed_.charge(defaults.edge, opening.where);
    while (!accept("}")) {
      if (next_.kind == DotToken::Kind::End) {
        scanner_.refuse(opening.where, "this { is never closed");
      }
      if (next_.is("node") || next_.is("edge") || next_.is("graph")) {
        read_defaults(graph.own, defaults);
      } else if (!accept(";") && !skip_assignment()) {
        read_nodes_or_edges(graph.members, defaults, depth);
      }
    }
  }

  void read_defaults(Defaults& own, Defaults& in_force) {
    const DotToken subject = take();
    if (!next_.is("[")) expected("[");
    for (const auto& [name, value] : take_attributes()) {
      if (subject.is("node")) own.node[name] = in_force.node[name] = value;
      if (subject.is("edge")) own.edge[name] = in_force.edge[name] = value;
    }
  }

  /// Skips an attribute of the graph, such as "rankdir = LR".
  bool skip_assignment() {
    if (Scanner ahead = scanner_; !next_.is_id() || !take_dot_token(ahead).is("=")) return false;
    take();
    take();
    take_id("a value");
    return true;
  }

  void read_nodes_or_edges(Members& members, const Defaults& defaults, std::size_t depth) {
    const bool of_nodes = next_.is_id();
    const std::string_view start = next_.where;
    std::vector<Members> ends{take_end(members, defaults, depth)};
    std::vector<std::string_view> arrows;
    while (next_.is_edge()) {
      if (next_.is("->") != directed_) expected(directed_ ? "-> in a digraph" : "-- in a graph");
      arrows.push_back(take().where);
      ends.push_back(take_end(members, defaults, depth));
    }
    const Attributes attributes = take_attributes();
    for (std::size_t at = 0; at < arrows.size(); ++at) {
      add_edges(ends[at], ends[at + 1], arrows[at], attributes, defaults.edge);
    }
    if (!arrows.empty() || !of_nodes) return;
    for (const NodeId node : ends[0]) {
      parsed_.charge(attributes, start);
      for (const auto& [name, value] : attributes) parsed_.nodes[node].attributes[name] = value;
    }
  }

  /// A strict graph has no parallel edges: a later statement updates the edge that is there, and
  /// the defaults that are then in force do not apply to it.
  void add_edges(const Members& sources, const Members& targets, std::string_view arrow,
                 const Attributes& attributes, const Attributes& defaults) {
    for (const NodeId source : sources) {
      for (const NodeId target : targets) {
        const Link ends = directed_ ? Link{source, target} : Link{std::minmax(source, target)};
        if (!strict_ || edge_between_.try_emplace(ends, parsed_.edges.size()).second) {
          parsed_.add_edge({source, target, directed_, arrow, overlaid(attributes, defaults)});
          continue;
        }
        count_mentions(1);
        parsed_.charge(attributes, arrow);
        Attributes& known = parsed_.edges[edge_between_.at(ends)].attributes;
        for (const auto& [name, value] : attributes) known[name] = value;
      }
    }
  }

  /// One end of an edge: a subgraph, or nodes separated by commas. They join `members` too.
  Members take_end(Members& members, const Defaults& defaults, std::size_t depth) {
    Members nodes;
    if (next_.is("subgraph") || next_.is("{")) {
      // A subgraph that is opened again keeps the members and defaults that it had.
      Subgraph unnamed;
      Subgraph& graph = accept("subgraph") && next_.is_id() ? subgraphs_[take().text] : unnamed;
      read_block(graph, defaults, depth + 1);
      nodes = graph.members;
    } else {
      do {
        nodes.insert(take_node(defaults));
      } while (accept(","));
    }
    count_mentions(nodes.size() + 1);
    members.insert(nodes.begin(), nodes.end());
    return nodes;
  }

  NodeId take_node(const Defaults& defaults) {
    const DotToken name = take_id("a node");
    while (accept(":")) take_id("a port");
    if (parsed_.find(name.text)) return parsed_.mention(name.text, name.where);
    return parsed_.add_node({.id = name.text, .where = name.where, .attributes = defaults.node});
  }

  /// A value in HTML is a drawing, and counts as empty.
  Attributes take_attributes() {
    Attributes attributes;
    while (accept("[")) {
      while (!accept("]")) {
        const DotToken key = take_id("an attribute or ]");
        const DotToken value = accept("=") ? take_id("a value") : DotToken{};
        if (!accept(",")) accept(";");
        attributes[key.text] = value.kind == DotToken::Kind::Name ? on_one_line(value.text) : "";
      }
    }
    return attributes;
  }

  Scanner scanner_;
  ParsedGraph parsed_;
  DotToken next_;
  bool directed_ = false;
  bool strict_ = false;
  /// In a strict graph: the index of the edge between two nodes.
  std::map<Link, std::size_t> edge_between_;
  std::size_t mentions_ = 0;
  std::map<std::string, Subgraph> subgraphs_;
};

}  // namespace

ParsedGraph read_dot(const GraphFile& file) { return DotReader(file).read(); }

}  // namespace stabcheck
