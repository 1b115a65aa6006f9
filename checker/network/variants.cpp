// Every node numbering and every neighbour order of a network, each exactly once.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <span>
#include <unordered_set>

#include "network/canonical.hpp"
#include "network/links.hpp"

namespace stabcheck {
namespace {

/// For each node, its new number.
using Numbering = std::span<const std::uint16_t>;

bool has_attributes(const Network& network) {
  return !network.node_attributes.empty() || !network.link_attributes.empty();
}

/// A node's name from a file moves with it. A name that is only its number does not, unless the
/// reader needs it to see where the attributes went.
bool names_move(const Network& network) {
  for (NodeId node = 0; node < network.size(); ++node) {
    if (network.node_names[node] != std::to_string(node)) return true;
  }
  return has_attributes(network);
}

Network renumbered(const Network& network, Numbering number, bool ascending) {
  Network result = network;
  const bool move_names = names_move(network);
  for (NodeId node = 0; node < network.size(); ++node) {
    std::vector<NodeId>& neighbours = result.neighbours[number[node]];
    neighbours = network.neighbours[node];
    for (NodeId& neighbour : neighbours) neighbour = number[neighbour];
    if (ascending) std::sort(neighbours.begin(), neighbours.end());
    if (move_names) result.node_names[number[node]] = network.node_names[node];
  }
  for (auto& [name, values] : result.node_attributes) {
    for (auto& [node, value] : std::exchange(values, {})) values[number[node]] = std::move(value);
  }
  for (auto& [name, values] : result.link_attributes) {
    for (auto& [link, value] : std::exchange(values, {})) {
      values[std::minmax(number[link.first], number[link.second])] = std::move(value);
    }
  }
  return result;
}

/// Gives two nodes, or two links, the same colour exactly if they have the same attributes.
template <typename Owner>
std::map<Owner, char16_t> colours_of(
    const std::map<std::string, std::map<Owner, std::string>>& attributes,
    const std::vector<Owner>& owners) {
  using Description = std::vector<std::pair<std::string_view, std::string_view>>;
  std::map<Owner, Description> descriptions;
  for (const auto& [name, values] : attributes) {
    for (const auto& [owner, value] : values) descriptions[owner].emplace_back(name, value);
  }
  std::map<Description, char16_t> palette;
  std::map<Owner, char16_t> colours;
  for (const Owner& owner : owners) {
    const auto unused = static_cast<char16_t>(palette.size());
    colours[owner] = palette.try_emplace(descriptions[owner], unused).first->second;
  }
  return colours;
}

/// Writes a renumbered network in little room, to tell whether it has been seen before.
class NumberingCode {
 public:
  NumberingCode(const Network& network, bool ascending) : network_(network), ascending_(ascending) {
    if (!has_attributes(network)) return;
    std::vector<NodeId> nodes(network.size());
    std::iota(nodes.begin(), nodes.end(), NodeId{0});
    node_colours_ = colours_of(network.node_attributes, nodes);
    link_colours_ = colours_of(network.link_attributes, links_of(network));
  }

  std::u16string operator()(Numbering number) const {
    std::vector<NodeId> holder(network_.size());
    for (NodeId node = 0; node < network_.size(); ++node) holder[number[node]] = node;
    std::u16string code;
    for (const NodeId node : holder) {
      const std::vector<NodeId>& neighbours = network_.neighbours[node];
      code += static_cast<char16_t>(neighbours.size());
      const std::size_t first = code.size();
      for (const NodeId neighbour : neighbours) code += static_cast<char16_t>(number[neighbour]);
      if (ascending_) std::sort(code.end() - std::ssize(neighbours), code.end());
      if (node_colours_.empty()) continue;
      code += node_colours_.at(node);
      for (std::size_t at = first; at < first + neighbours.size(); ++at) {
        code += link_colours_.at(std::minmax(node, holder[code[at]]));
      }
    }
    return code;
  }

 private:
  const Network& network_;
  bool ascending_;
  std::map<NodeId, char16_t> node_colours_;
  std::map<Link, char16_t> link_colours_;
};

/// Appends the other numberings to `found`, which holds them end to end. A swap and a rotation
/// generate all permutations, so closing under the two visits the distinct numberings only: one for
/// a complete graph, whatever its size.
void add_numberings(std::vector<std::uint16_t>& found, const Network& network, bool ascending,
                    NetworkQuota quota) {
  const NodeId nodes = network.size();
  const NodeId lowest = network.rooted ? 1 : 0;
  if (nodes < lowest + 2) return;
  const NumberingCode code(network, ascending);
  std::unordered_set<std::u16string> seen{code(found)};
  std::vector<std::uint16_t> swapped(nodes);
  std::vector<std::uint16_t> rotated(nodes);
  for (std::size_t next = 0; next < found.size(); next += nodes) {
    for (NodeId node = lowest; node < nodes; ++node) {
      const NodeId offset = found[next + node] - lowest;
      swapped[node] = static_cast<std::uint16_t>(lowest + (offset < 2 ? 1 - offset : offset));
      rotated[node] = static_cast<std::uint16_t>(lowest + (offset + 1) % (nodes - lowest));
    }
    for (const Numbering numbering : {Numbering(swapped), Numbering(rotated)}) {
      if (!seen.insert(code(numbering)).second) continue;
      quota.add(1, link_count(network));
      found.insert(found.end(), numbering.begin(), numbering.end());
    }
  }
}

/// The product of the factorials of the degrees, or more than the quota allows.
std::uint64_t count_orders(const Network& network) {
  std::uint64_t orders = 1;
  for (const auto& neighbours : network.neighbours) {
    for (std::size_t factor = 2; factor <= neighbours.size(); ++factor) {
      orders = std::min(orders * factor, NetworkQuota::max_networks + 1);
    }
  }
  return orders;
}

/// Counts `steps` on through the neighbour orders, like an odometer that wraps round to ascending
/// order. Each place in each list is a digit: the number of smaller neighbours that follow it.
void advance_order(Network& network, std::uint64_t steps) {
  for (auto list = network.neighbours.rbegin(); list != network.neighbours.rend(); ++list) {
    std::vector<std::ptrdiff_t> digits;
    for (auto place = list->end(); place != list->begin();) {
      const NodeId neighbour = *--place;
      const auto radix = static_cast<std::uint64_t>(list->end() - place);
      steps += static_cast<std::uint64_t>(
          std::count_if(place, list->end(), [&](NodeId later) { return later < neighbour; }));
      digits.push_back(static_cast<std::ptrdiff_t>(steps % radix));
      steps /= radix;
    }
    std::sort(list->begin(), list->end());
    for (auto place = list->begin(); place != list->end(); ++place, digits.pop_back()) {
      std::rotate(place, place + digits.back(), place + digits.back() + 1);
    }
  }
}

}  // namespace

Network renumbered(const Network& network, const std::vector<NodeId>& number) {
  return renumbered(network, std::vector<std::uint16_t>(number.begin(), number.end()), true);
}

NetworkList list_variants(const Network& network, Variation variation) {
  if (!variation.numberings && !variation.neighbour_orders) return list_of_one(network);
  NetworkQuota quota(fmt::format("the numberings or neighbour orders of '{}' are", network.name),
                     "cover them on a smaller network");
  const std::uint64_t orders = variation.neighbour_orders ? count_orders(network) : 1;
  NetworkQuota(quota).add(orders, link_count(network));
  // When all orders are to come, numberings that differ only in order must count as one.
  const bool ascending = variation.neighbour_orders || has_ascending_neighbours(network);
  const auto numberings = std::make_shared<std::vector<std::uint16_t>>(network.size());
  std::iota(numberings->begin(), numberings->end(), std::uint16_t{0});
  if (variation.numberings) add_numberings(*numberings, network, ascending, quota);
  const std::size_t count = numberings->size() / network.size() * orders;
  quota.add(count, link_count(network));

  return {count, [=, original = std::make_shared<const Network>(network)](std::size_t index) {
            const std::size_t nodes = original->size();
            const Numbering number = Numbering(*numberings).subspan(index / orders * nodes, nodes);
            Network variant = index < orders ? *original : renumbered(*original, number, ascending);
            if (orders > 1) advance_order(variant, index % orders);
            if (index > 0) variant.name = spelled_out(variant);
            return variant;
          }};
}

std::vector<Network> variants_of(const Network& network, Variation variation) {
  return all_in(list_variants(network, variation));
}

}  // namespace stabcheck
