// A list of lists, which may be links, the neighbours of each node, or an adjacency matrix.
#pragma once

#include <optional>
#include <string_view>

#include "network/read/literal.hpp"

namespace stabcheck {

/// Nothing if each of `lists` is one link. `format` is "edge-list", "adjacency-list", "matrix", or
/// empty to tell from the lists, which are then refused if they suit none or two of these.
std::optional<ParsedGraph> graph_of_rows(const GraphFile& file, const Literal& lists,
                                         std::string_view format);

}  // namespace stabcheck
