// Tables in brackets, whose rows may be links, the neighbours of each node, or an adjacency matrix.
#pragma once

#include <optional>
#include <string_view>

#include "network/read/literal.hpp"

namespace stabcheck {

/// Nothing if each of `lists` is one link. `format` is "edge-list", "adjacency-list", "matrix", or
/// empty to tell from the lists, which are then refused if they suit none or two of these.
std::optional<ParsedGraph> graph_of_rows(const GraphFile& file, const Literal& lists,
                                         std::string_view format);

/// The keys of `record` that hold the two ends of a link, as `titled_ends` picks them.
std::optional<std::pair<std::string, std::string>> end_keys(const Literal& record,
                                                            bool only_certain = false);

/// A dictionary for each link, if `frame` is a dictionary of the columns or the rows of an edge
/// list. Refuses the layouts of pandas in which a matrix could be taken for links.
std::optional<std::vector<Literal>> records_of_frame(const ParsedGraph& parsed,
                                                     const Literal& frame);

}  // namespace stabcheck
