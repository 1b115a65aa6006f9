#include "network/canonical.hpp"

#include <algorithm>

namespace stabcheck {

// The numbers are given out in turn, each to a node whose links to the earlier ones make the
// greatest word. Ties are all followed, as far as there is room.
std::vector<NodeId> canonical_numbering(const Network& network,
                                        const std::vector<std::uint32_t>& colours) {
  constexpr std::size_t most_ties = 1024;
  constexpr NodeId unnumbered = ~NodeId{0};
  std::vector<std::vector<NodeId>> tied{std::vector<NodeId>(network.size(), unnumbered)};
  for (NodeId next = 0; next < network.size(); ++next) {
    std::vector<std::vector<NodeId>> longer;
    std::pair<std::uint64_t, std::size_t> greatest;
    for (const std::vector<NodeId>& number : tied) {
      for (NodeId node = 0; node < network.size(); ++node) {
        if (number[node] != unnumbered || colours[node] != colours[next]) continue;
        std::pair<std::uint64_t, std::size_t> word{0, network.neighbours[node].size()};
        for (const NodeId other : network.neighbours[node]) {
          if (number[other] != unnumbered) word.first |= std::uint64_t{1} << (63 - number[other]);
        }
        if (word > greatest) longer.clear();
        greatest = std::max(greatest, word);
        if (word == greatest && longer.size() < most_ties) longer.emplace_back(number)[node] = next;
      }
    }
    tied = std::move(longer);
  }
  return tied.front();
}

}  // namespace stabcheck
