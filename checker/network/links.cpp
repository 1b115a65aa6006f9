// Networks to and from lists of links.
#include "network/links.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

namespace stabcheck {

std::vector<Link> links_of(const Network& network) {
  std::vector<Link> links;
  for (NodeId node = 0; node < network.size(); ++node) {
    for (const NodeId neighbour : network.neighbours[node]) {
      if (node < neighbour) links.emplace_back(node, neighbour);
    }
  }
  std::sort(links.begin(), links.end());
  return links;
}

Network network_from_links(std::string name, std::uint32_t nodes, const std::vector<Link>& links) {
  Network network{.name = std::move(name)};
  std::vector<std::uint32_t> degrees(nodes);
  for (const auto& [from, to] : links) {
    ++degrees[from];
    ++degrees[to];
  }
  network.neighbours.resize(nodes);
  for (NodeId node = 0; node < nodes; ++node) network.neighbours[node].reserve(degrees[node]);
  for (const auto& [from, to] : links) {
    network.neighbours[from].push_back(to);
    network.neighbours[to].push_back(from);
  }
  for (auto& neighbours : network.neighbours) std::sort(neighbours.begin(), neighbours.end());
  network.node_names.reserve(nodes);
  for (NodeId node = 0; node < nodes; ++node) network.node_names.push_back(std::to_string(node));
  return network;
}

std::vector<bool> reached_from_first(std::size_t nodes, const std::vector<Link>& links) {
  boost::disjoint_sets_with_storage<> parts(nodes);
  for (const auto& [from, to] : links) parts.union_set(std::size_t{from}, std::size_t{to});
  std::vector<bool> reached(nodes);
  for (std::size_t node = 0; node < nodes; ++node) {
    reached[node] = parts.find_set(node) == parts.find_set(std::size_t{0});
  }
  return reached;
}

bool is_connected(std::size_t nodes, const std::vector<Link>& links) {
  const std::vector<bool> reached = reached_from_first(nodes, links);
  return std::find(reached.begin(), reached.end(), false) == reached.end();
}

bool has_ascending_neighbours(const Network& network) {
  return std::ranges::all_of(network.neighbours, std::ranges::is_sorted);
}

std::string spelled_out(const Network& network) {
  if (network.size() == 1) return network.rooted ? "tree:1" : "path:1";
  const bool ascending = has_ascending_neighbours(network);
  std::string name = network.rooted ? "tree:" : ascending ? "edges:" : "neighbours:";
  if (ascending) {
    for (NodeId node = 0; node < network.size(); ++node) {
      const std::string from = std::to_string(node) + '-';
      for (const NodeId to : network.neighbours[node]) {
        if (node < to) name.append(from).append(fmt::format_int(to).c_str()) += ',';
      }
    }
  } else {
    for (const auto& neighbours : network.neighbours) {
      for (const NodeId neighbour : neighbours) name += fmt::format("{},", neighbour);
      name.back() = '/';
    }
  }
  name.pop_back();
  return name;
}

NetworkList list_of_one(Network network) {
  const auto shared = std::make_shared<const Network>(std::move(network));
  return {1, [shared](std::size_t) { return *shared; }};
}

std::vector<Network> all_in(const NetworkList& list) {
  std::vector<Network> networks;
  for (std::size_t index = 0; index < list.size; ++index) networks.push_back(list.at(index));
  return networks;
}

void keep_attributes(Network& network, const std::vector<std::string>& used) {
  const auto is_unused = [&](const std::string& name) {
    return std::ranges::count(used, name) == 0;
  };
  for (const std::string& name : network.naming_attributes) {
    if (is_unused(name)) network.node_attributes.erase(name);
  }
  if (network.default_weights > 0 && network.default_weights == link_count(network) &&
      is_unused("weight")) {
    network.link_attributes.erase("weight");
  }
  const auto keep = [&](auto& attributes, std::string_view owner) {
    std::string names;
    const std::size_t erased = std::erase_if(attributes, [&](const auto& attribute) {
      if (!is_unused(attribute.first)) return false;
      names += fmt::format("{}'{}'", names.empty() ? "" : ", ", attribute.first);
      return true;
    });
    if (erased == 0) return;
    network.notes.push_back(fmt::format("the protocol does not use the {} attribute{} {}", owner,
                                        erased == 1 ? "" : "s", names));
  };
  keep(network.node_attributes, "node");
  keep(network.link_attributes, "link");
}

void require_network_size(std::string_view name, std::uint64_t nodes, std::uint64_t links,
                          const Location& where) {
  if (nodes <= max_network_nodes && links <= max_network_links) return;
  const std::string limit = nodes > max_network_nodes ? fmt::format("{} nodes", max_network_nodes)
                                                      : fmt::format("{} links", max_network_links);
  throw InputError(where, fmt::format("'{}' is too large: the limit is {}", name, limit),
                   "configurations grow exponentially with the nodes; start with a few");
}

void NetworkQuota::add(std::uint64_t networks, std::uint64_t links_in_each) {
  networks = std::min(networks, max_networks + 1);
  networks_ += networks;
  links_ += networks * links_in_each;
  if (networks_ <= max_networks && links_ <= max_total_links) return;
  throw InputError(fmt::format("{} too many networks: the limit is {}, with {} links in all",
                               subject_, max_networks, max_total_links),
                   help_);
}

}  // namespace stabcheck
