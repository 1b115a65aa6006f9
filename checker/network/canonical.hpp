// One numbering for all the networks that have the same shape.
#pragma once

#include "network/network.hpp"

namespace stabcheck {

/// For each node, a new number of the same colour. `colours` is by number, and so by node too.
/// Networks that differ by such a numbering get the same links, unless they have very many
/// automorphisms. At most 64 nodes.
std::vector<NodeId> canonical_numbering(const Network& network,
                                        const std::vector<std::uint32_t>& colours);

/// `network` with a new `number` for each node, and with its neighbours ascending.
Network renumbered(const Network& network, const std::vector<NodeId>& number);

}  // namespace stabcheck
