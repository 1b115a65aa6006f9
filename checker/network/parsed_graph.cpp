// From a graph as written to a connected, undirected, simple one. Every change leaves a note.
#include "network/parsed_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "network/links.hpp"
#include "network/numbers.hpp"
#include "support/text.hpp"

namespace stabcheck {
namespace {

/// The nodes in the order of their numbers: by id if all ids are numbers, and else as they come.
std::vector<NodeId> numbering_order(const ParsedGraph& parsed) {
  std::vector<NodeId> order(parsed.nodes.size());
  std::iota(order.begin(), order.end(), NodeId{0});
  const auto id_of = [&](NodeId node) {
    return parse_natural(canonical_text(parsed.nodes[node].id));
  };
  if (std::ranges::all_of(order, [&](NodeId node) { return id_of(node).has_value(); })) {
    std::ranges::stable_sort(order, {}, id_of);
  }
  return order;
}

std::vector<NodeId> inverse_of(const std::vector<NodeId>& order) {
  std::vector<NodeId> number(order.size());
  for (NodeId place = 0; place < order.size(); ++place) number[order[place]] = place;
  return number;
}

void note_numbering(ParsedGraph& parsed) {
  const auto is_word = [](const ParsedGraph::Node& node) {
    return !parse_natural(canonical_text(node.id));
  };
  const auto words = std::ranges::count_if(parsed.nodes, is_word);
  const std::size_t last = parsed.nodes.size() - 1;
  if (words == 0 && parse_natural(canonical_text(parsed.nodes.back().id)) != last) {
    parsed.notes.push_back(fmt::format("the nodes {} to {} have the numbers 0 to {} in a protocol",
                                       parsed.nodes.front().id, parsed.nodes.back().id, last));
  } else if (words > 0 && 2 * words <= std::ssize(parsed.nodes)) {
    // A word among numbers is often a slip, such as "NaN", and it changes the numbering.
    parsed.notes.push_back(fmt::format(
        "node '{}' is not a number, so all are numbered in the order in which they come",
        std::ranges::find_if(parsed.nodes, is_word)->id));
  }
}

void number_nodes(ParsedGraph& parsed) {
  const std::vector<NodeId> number = inverse_of(numbering_order(parsed));
  std::vector<ParsedGraph::Node> nodes(number.size());
  for (NodeId node = 0; node < number.size(); ++node) {
    nodes[number[node]] = std::move(parsed.nodes[node]);
  }
  parsed.nodes = std::move(nodes);
  for (ParsedGraph::Edge& edge : parsed.edges) {
    edge.from = number[edge.from];
    edge.to = number[edge.to];
  }
  note_numbering(parsed);
}

bool all_distinct(const std::vector<std::string>& names) {
  return std::set(names.begin(), names.end()).size() == names.size();
}

/// Labels where there are any, with the id added to those that would not tell nodes apart.
std::vector<std::string> display_names(const std::vector<ParsedGraph::Node>& nodes) {
  std::vector<std::string> names;
  std::vector<std::string> ids;
  std::map<std::string, int> uses;
  for (const ParsedGraph::Node& node : nodes) {
    ids.push_back(node.id);
    names.push_back(node.label.empty() ? node.id : node.label);
    ++uses[canonical_text(names.back())];
  }
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (uses[canonical_text(names[node])] > 1) names[node] += fmt::format(" ({})", ids[node]);
  }
  return all_distinct(names) ? names : ids;
}

/// "dropped 2 self-loops: a, b", naming only the first few.
void note_items(std::vector<std::string>& notes, std::string_view verb, std::string_view noun,
                const std::vector<std::string>& items) {
  constexpr std::size_t most_named = 5;
  if (items.empty()) return;
  std::string note =
      fmt::format("{} {} {}{}: ", verb, items.size(), noun, items.size() == 1 ? "" : "s");
  for (std::size_t i = 0; i < std::min(items.size(), most_named); ++i) {
    note += (i == 0 ? "" : ", ") + items[i];
  }
  notes.push_back(items.size() > most_named ? note + ", ..." : note);
}

void require_two_way(ParsedGraph& parsed, const std::vector<std::string>& names, bool undirected) {
  if (std::ranges::none_of(parsed.edges, &ParsedGraph::Edge::directed)) return;
  if (undirected) {
    parsed.notes.emplace_back("the graph is directed: each edge is read as a link");
    return;
  }
  std::set<Link> arcs;
  for (const ParsedGraph::Edge& edge : parsed.edges) {
    arcs.emplace(edge.from, edge.to);
    if (!edge.directed) arcs.emplace(edge.to, edge.from);
  }
  for (const ParsedGraph::Edge& edge : parsed.edges) {
    if (arcs.contains({edge.to, edge.from})) continue;
    parsed.refuse(edge.where,
                  fmt::format("'{}' is a directed graph: the edge from '{}' to '{}' has none back",
                              parsed.name, names[edge.from], names[edge.to]),
                  "links carry both ways: give --undirected to read each edge as a link");
  }
  parsed.notes.emplace_back("the graph is directed: each pair of opposite edges is one link");
}

std::vector<Link> simple_links(ParsedGraph& parsed, const std::vector<std::string>& names) {
  std::set<Link> seen;
  std::set<Link> links;
  std::vector<std::string> loops;
  std::vector<std::string> parallels;
  for (const ParsedGraph::Edge& edge : parsed.edges) {
    const Link link = std::minmax(edge.from, edge.to);
    if (edge.from == edge.to) {
      loops.push_back(names[edge.from]);
    } else if (seen.insert(edge.directed ? Link{edge.from, edge.to} : link).second) {
      links.insert(link);
    } else {
      parallels.push_back(fmt::format("{} - {}", names[link.first], names[link.second]));
    }
  }
  note_items(parsed.notes, "merged", "parallel edge", parallels);
  note_items(parsed.notes, "dropped", "self-loop", loops);
  return {links.begin(), links.end()};
}

void copy_attributes(const ParsedGraph& parsed, Network& network) {
  for (NodeId node = 0; node < network.size(); ++node) {
    for (const auto& [name, value] : parsed.nodes[node].attributes) {
      if (!value.empty()) network.node_attributes[name][node] = without_float_notation(value);
    }
  }
  for (const std::string name : {"label", "Label", "name", "Name"}) {
    const auto names_node = [&](const ParsedGraph::Node& node) {
      return !node.attributes.contains(name) || node.attributes.at(name) == node.label;
    };
    if (network.node_attributes.contains(name) && std::ranges::all_of(parsed.nodes, names_node)) {
      network.naming_attributes.push_back(name);
    }
  }
  std::set<std::pair<std::string, Link>> conflicts;
  for (const ParsedGraph::Edge& edge : parsed.edges) {
    const Link link = std::minmax(edge.from, edge.to);
    for (const auto& [name, written] : edge.attributes) {
      if (written.empty() || edge.from == edge.to) continue;
      const std::string value = without_float_notation(written);
      if (network.link_attributes[name].try_emplace(link, value).first->second != value) {
        conflicts.emplace(name, link);
      }
    }
  }
  std::vector<std::string> items;
  for (const auto& [name, link] : conflicts) {
    network.link_attributes[name].erase(link);
    items.push_back(fmt::format("'{}' of {} - {}", name, network.node_names[link.first],
                                network.node_names[link.second]));
  }
  note_items(network.notes, "dropped", "conflicting link attribute", items);
}

/// Gephi leaves out a weight of 1, and so may any writer of a format that makes 1 the default.
void add_default_weights(ParsedGraph& parsed, Network& network) {
  std::set<Link> stated;
  for (ParsedGraph::Edge& edge : parsed.edges) {
    // These are other spellings of the same input, which a default must not hide.
    if (edge.attributes.contains("Weight") || edge.attributes.contains("WEIGHT")) return;
    if (edge.from != edge.to && !edge.attributes["weight"].empty()) {
      stated.insert(std::minmax(edge.from, edge.to));
    }
  }
  for (ParsedGraph::Edge& edge : parsed.edges) {
    if (edge.attributes["weight"].empty()) edge.attributes["weight"] = "1";
  }
  network.default_weights = link_count(network) - stated.size();
}

void require_connected(const Network& network, const ParsedGraph& parsed) {
  const auto refuse = [&](NodeId node, const std::string& cause, const char* help) {
    parsed.refuse(parsed.nodes[node].where,
                  fmt::format("'{}' is not connected: {}", network.name, cause),
                  parsed.help_if_disconnected.empty() ? help : parsed.help_if_disconnected);
  };
  if (network.size() == 1) return;
  const auto& names = network.node_names;
  for (NodeId node = 0; node < network.size(); ++node) {
    if (!network.neighbours[node].empty()) continue;
    refuse(node, fmt::format("node '{}' is isolated", names[node]),
           "link it to another node, or remove it");
  }
  const std::vector<bool> reached = reached_from_first(network.size(), links_of(network));
  for (NodeId node = 0; node < network.size(); ++node) {
    if (reached[node]) continue;
    refuse(node, fmt::format("no path leads from node '{}' to node '{}'", names[0], names[node]),
           "link the parts, or check each as a network of its own");
  }
}

}  // namespace

std::optional<NodeId> ParsedGraph::find(std::string_view id) const {
  const auto known = index_of_id.find(canonical_text(id));
  return known == index_of_id.end() ? std::nullopt : std::optional(known->second);
}

NodeId ParsedGraph::add_node(Node node) {
  charge(node.attributes, node.where);
  if (const std::optional<NodeId> known = find(node.id)) {
    Attributes& attributes = nodes[*known].attributes;
    const auto agrees = [&](const auto& entry) {
      return canonical_text(attributes.insert(entry).first->second) == canonical_text(entry.second);
    };
    if (nodes[*known].id == node.id || !std::ranges::all_of(node.attributes, agrees)) {
      refuse(node.where, fmt::format("a second node has the id '{}'", node.id));
    }
    respelt.insert(*known);
    return *known;
  }
  if (nodes.size() == max_network_nodes) {
    require_network_size(name, nodes.size() + 1, 0, place_of(file, node.where));
  }
  const auto index = static_cast<NodeId>(nodes.size());
  index_of_id.emplace(canonical_text(node.id), index);
  nodes.push_back(std::move(node));
  return index;
}

void ParsedGraph::add_numbered_nodes(std::uint64_t count, NodeId first, std::string_view where) {
  for (NodeId node = 0; node < count; ++node) {
    add_node({.id = std::to_string(first + node), .where = where});
  }
}

NodeId ParsedGraph::mention(const std::string& id, std::string_view where) {
  const std::optional<NodeId> known = find(id);
  if (known && nodes[*known].id != id) respelt.insert(*known);
  return known ? *known : add_node({.id = id, .where = where});
}

NodeId ParsedGraph::declared(const std::string& id, std::string_view where) const {
  const std::optional<NodeId> known = find(id);
  if (!known) refuse(where, fmt::format("no node has the id '{}'", id));
  return *known;
}

void ParsedGraph::add_edge(Edge edge) {
  if (edges.size() == max_written_edges) {
    require_network_size(name, 0, edges.size(), place_of(file, edge.where));
  }
  charge(edge.attributes, edge.where);
  edges.push_back(std::move(edge));
}

void ParsedGraph::charge(const Attributes& attributes, std::string_view where) {
  constexpr std::size_t megabytes = 128;
  for (const auto& [key, value] : attributes) {
    attribute_bytes += sizeof(Attributes::value_type) + key.size() + value.size();
  }
  if (attribute_bytes <= megabytes << 20U) return;
  refuse(where, fmt::format("too many attributes: the limit is {} MB", megabytes),
         "save the graph with only those that the protocol uses");
}

void ParsedGraph::refuse(std::string_view where, std::string cause, std::string help) const {
  Location place = place_of(file, where);
  if (file && !place.file && cause.find(name) == std::string::npos) {
    cause = fmt::format("in '{}', {}", name, cause);
  }
  throw InputError(std::move(place), std::move(cause), std::move(help));
}

Location place_of(const std::shared_ptr<const SourceFile>& file, std::string_view part) {
  if (!file || part.data() == nullptr) return {};
  return locate(file, static_cast<std::size_t>(part.data() - file->text.data()), part.size());
}

GraphShape shape_of(const ParsedGraph& parsed) {
  const std::vector<NodeId> number = inverse_of(numbering_order(parsed));
  GraphShape shape{.nodes = number.size()};
  std::set<Link> links;
  for (const ParsedGraph::Edge& edge : parsed.edges) {
    if (edge.from == edge.to) {
      shape.has_self_loops = true;
    } else if (!links.insert(std::minmax(number[edge.from], number[edge.to])).second) {
      shape.has_parallel_edges = true;
    }
  }
  shape.links.assign(links.begin(), links.end());
  shape.connected = is_connected(shape.nodes, shape.links);
  return shape;
}

bool same_graph(const GraphShape& one, const GraphShape& other) {
  return one.nodes == other.nodes && one.links == other.links;
}

std::string size_in_words(const GraphShape& shape) {
  return fmt::format("{} node{}, {} link{}", shape.nodes, shape.nodes == 1 ? "" : "s",
                     shape.links.size(), shape.links.size() == 1 ? "" : "s");
}

Network network_from_parsed(ParsedGraph parsed, bool undirected) {
  if (parsed.nodes.empty()) throw InputError(fmt::format("'{}' has no nodes", parsed.name));
  std::vector<std::string> respelt;
  for (const NodeId node : parsed.respelt) respelt.push_back(parsed.nodes[node].id);
  note_items(parsed.notes, "merged the Unicode spellings of", "name", respelt);
  number_nodes(parsed);
  std::vector<std::string> names = display_names(parsed.nodes);
  require_two_way(parsed, names, undirected);
  const std::vector<Link> links = simple_links(parsed, names);
  require_network_size(parsed.name, names.size(), links.size());
  Network network = network_from_links(parsed.name, static_cast<NodeId>(names.size()), links);
  network.node_names = std::move(names);
  network.notes = std::move(parsed.notes);
  require_connected(network, parsed);
  if (parsed.has_default_weight) add_default_weights(parsed, network);
  copy_attributes(parsed, network);
  return network;
}

}  // namespace stabcheck
