// A graph as the user wrote it, and the one place that turns it into a network or refuses it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "network/network.hpp"
#include "support/error.hpp"

namespace stabcheck {

/// The values of one node or edge, by name.
using Attributes = std::map<std::string, std::string>;

/// Each `where` is a view into the text of `file`, or has no data if there is no place to show.
struct ParsedGraph {
  struct Node {
    /// What the edges call it.
    std::string id;
    /// A name for people, if the file gives one.
    std::string label;
    std::string_view where;
    Attributes attributes;
  };
  struct Edge {
    /// Indices into `nodes`.
    NodeId from = 0;
    NodeId to = 0;
    bool directed = false;
    std::string_view where;
    Attributes attributes;
  };

  std::string name;
  std::shared_ptr<const SourceFile> file;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
  std::vector<std::string> notes;
  /// The way out to offer if the graph is not connected, where the format suggests one.
  std::string help_if_disconnected;
  /// Whether the format says that an edge without a weight has the weight 1.
  bool has_default_weight = false;
  /// By `canonical_text`, so that ids which look the same are one node.
  std::map<std::string, NodeId> index_of_id;
  /// The nodes whose id is spelt in several ways.
  std::set<NodeId> respelt;
  std::size_t attribute_bytes = 0;

  [[nodiscard]] std::optional<NodeId> find(std::string_view id) const;
  /// Refuses a second node whose id is spelt the same, and merges one whose id only looks the same.
  /// Whatever adds to the graph refuses it once too large.
  NodeId add_node(Node node);
  /// Adds the nodes `first`, `first` + 1 and so on.
  void add_numbered_nodes(std::uint64_t count, NodeId first, std::string_view where);
  /// For formats in which mentioning a node declares it.
  NodeId mention(const std::string& id, std::string_view where);
  /// For formats that declare nodes apart from edges. Refuses an unknown id.
  [[nodiscard]] NodeId declared(const std::string& id, std::string_view where) const;
  void add_edge(Edge edge);
  /// Counts a copy of `attributes` against the limit, since defaults can multiply a small file.
  void charge(const Attributes& attributes, std::string_view where);

  [[noreturn]] void refuse(std::string_view where, std::string cause, std::string help = {}) const;
};

/// Edges as written, which may repeat one another.
inline constexpr std::size_t max_written_edges = 4 * max_network_links;

/// The place of `part`, a view into the text of `file`. It costs a pass over the text.
Location place_of(const std::shared_ptr<const SourceFile>& file, std::string_view part);

/// What a graph would be as a network, whatever its directions, names and attributes.
struct GraphShape {
  std::size_t nodes = 0;
  std::vector<Link> links;
  bool connected = false;
  bool has_self_loops = false;
  /// An edge and its reverse count as parallel.
  bool has_parallel_edges = false;
};

GraphShape shape_of(const ParsedGraph& parsed);
bool same_graph(const GraphShape& one, const GraphShape& other);
/// "3 nodes, 1 link".
std::string size_in_words(const GraphShape& shape);

/// Numbers the nodes (by id if all ids are numbers, else as they come), merges parallel edges and
/// drops self-loops. Throws InputError for a graph that is empty, too large or in parts, or that
/// has a one-way edge and is not to be read as `undirected`.
Network network_from_parsed(ParsedGraph parsed, bool undirected = false);

}  // namespace stabcheck
