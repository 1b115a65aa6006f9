// The readers of network files. Each throws InputError, with the place, for what it cannot read.
#pragma once

#include <memory>

#include "network/network.hpp"
#include "network/parsed_graph.hpp"

namespace stabcheck {

using GraphFile = std::shared_ptr<const SourceFile>;

/// Of brackets or braces, since the readers recurse once for each level.
inline constexpr std::size_t max_graph_file_nesting = 100;

/// A graph6 file may be larger than other files, since it can hold a whole sweep.
inline constexpr std::size_t max_graph6_bytes = std::size_t{64} << 20U;

/// Takes the format from `options`, or else from the file's extension, or else from its text.
NetworkList read_networks(const GraphFile& source, const NetworkOptions& options = {});

/// Also sparse6 and digraph6.
NetworkList read_graph6(const GraphFile& file, bool undirected);

// Formats that announce themselves.
ParsedGraph read_dot(const GraphFile& file);
ParsedGraph read_gml(const GraphFile& file);
/// GraphML or GEXF, as the root element says.
ParsedGraph read_xml(const GraphFile& file);
/// JSON, and what Python, NumPy and Mathematica print.
ParsedGraph read_brackets(const GraphFile& file);
/// With a list of lists read as "edge-list", "adjacency-list" or "matrix".
ParsedGraph read_brackets_as(const GraphFile& file, std::string_view format);
ParsedGraph read_dimacs(const GraphFile& file);
ParsedGraph read_pajek(const GraphFile& file);
ParsedGraph read_matrix_market(const GraphFile& file);

// Formats that are bare rows of names and numbers, and so can be mistaken for one another.
ParsedGraph read_edge_list(const GraphFile& file);
ParsedGraph read_headed_edge_list(const GraphFile& file);
ParsedGraph read_indexed_edge_list(const GraphFile& file);
ParsedGraph read_adjacency_list(const GraphFile& file);
ParsedGraph read_matrix(const GraphFile& file);
ParsedGraph read_labelled_matrix(const GraphFile& file);
ParsedGraph read_sif(const GraphFile& file);
ParsedGraph read_tgf(const GraphFile& file);
ParsedGraph read_lgl(const GraphFile& file);

/// Whichever of those the rows support. Refuses rows that support two different graphs.
ParsedGraph read_any_table(const GraphFile& file);

/// A table, or links such as "(0, 1)" and "0-1", below any line of counts.
ParsedGraph read_unmarked(const GraphFile& file);

}  // namespace stabcheck
