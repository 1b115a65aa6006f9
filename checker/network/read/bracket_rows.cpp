// Decides what a list of lists is. A matrix is recognised just as it is in a table.
#include "network/read/bracket_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readings.hpp"

namespace stabcheck {
namespace {

/// If row i lists the neighbours of node i, and each link is in both its rows: the first node's
/// number.
std::optional<std::uint64_t> first_listed_node(const Literal& rows) {
  for (const std::uint64_t first : {0, 1}) {
    std::set<std::pair<std::uint64_t, std::uint64_t>> arcs;
    bool simple = true;
    for (std::size_t row = 0; simple && row < rows.items.size(); ++row) {
      for (const Literal& item : rows.items[row].items) {
        const std::optional<std::uint64_t> other = parse_natural(item.text);
        simple =
            simple && other && *other != first + row && arcs.emplace(first + row, *other).second;
      }
    }
    const auto has_reverse = [&](const auto& arc) {
      return arcs.contains({arc.second, arc.first});
    };
    if (simple && std::ranges::all_of(arcs, has_reverse)) return first;
  }
  return std::nullopt;
}

ParsedGraph graph_of_neighbours(const GraphFile& file, const Literal& lists, std::uint64_t first) {
  ParsedGraph parsed{.name = file->path, .file = file};
  parsed.add_numbered_nodes(lists.items.size(), static_cast<NodeId>(first), lists.where);
  for (NodeId row = 0; row < lists.items.size(); ++row) {
    for (const Literal& item : lists.items[row].items) {
      parsed.add_edge({row, parsed.declared(item.spelling(), item.where), false, item.where});
    }
  }
  pair_listed_neighbours(parsed);
  parsed.notes.emplace_back("each list is read as the neighbours of one node");
  return parsed;
}

TextTable table_of(const GraphFile& file, const Literal& lists) {
  TextTable table{.file = file, .separator = ','};
  for (const Literal& list : lists.items) {
    if (list.items.empty()) table.empty_graph().refuse(list.where, "a link needs two nodes");
    TableRow& row =
        table.rows.emplace_back(TableRow{.where = list.where, .width = list.items.size()});
    for (const Literal& item : list.items) row.fields.push_back({item.spelling(), item.where});
  }
  return table;
}

/// Lists of three numbers may be links with weights, but also a part of a matrix, the neighbours of
/// some nodes, or the sources above the targets.
void require_links(const TextTable& table, const Literal& lists) {
  const std::vector<TableRow>& rows = table.rows;
  const std::size_t width = rows[0].width;
  const auto uneven =
      std::ranges::find_if(rows, [&](const TableRow& row) { return row.width != width; });
  if (uneven != rows.end()) {
    table.empty_graph().refuse(
        uneven->where, "these lists differ in length, yet do not give each link at both its ends",
        "if they are the neighbours of nodes 0, 1 and so on, give --graph-format adjacency-list");
  }
  const auto links_bits = [](const TableRow& row) {
    return is_one_of(row.fields[0].text, {"0", "1", "-1"}) &&
           is_one_of(row.fields[1].text, {"0", "1", "-1"});
  };
  if (width < 3 || !std::ranges::all_of(rows[0].fields, &TableField::is_numeral)) return;
  if (rows.size() != 2 && width == 3 && !std::ranges::all_of(rows, links_bits)) return;
  table.empty_graph().refuse(
      lists.where,
      fmt::format("these {} rows of {} numbers are neither links nor an adjacency matrix",
                  rows.size(), width),
      "list each link as a pair; --graph-format edge-list reads a third number as its weight");
}

}  // namespace

std::optional<ParsedGraph> graph_of_rows(const GraphFile& file, const Literal& lists,
                                         std::string_view format) {
  if (format == "edge-list") return std::nullopt;
  // Python prints links as tuples, and rows as lists.
  const bool tuples = lists.items[0].mark == '(';
  const std::optional<std::uint64_t> first = tuples ? std::nullopt : first_listed_node(lists);
  if (format == "adjacency-list" || (first && format != "matrix")) {
    return graph_of_neighbours(file, lists, first.value_or(0));
  }
  const TextTable table = table_of(file, lists);
  for (const MatrixLayout& layout : find_matrix_layouts(table)) {
    const bool square = !layout.is_labelled() && layout.body.size() == table.rows.size();
    if (layout.evidence == Evidence::Certain ||
        (square && (format == "matrix" || table.rows.size() > 3))) {
      ParsedGraph parsed = matrix_graph(table, layout);
      parsed.notes.insert(parsed.notes.begin(), "the file is read as an adjacency matrix");
      return parsed;
    }
    if (square && layout.evidence != Evidence::None && !tuples) {
      table.empty_graph().refuse(lists.where, "this can be read as links or as an adjacency matrix",
                                 "say which: --graph-format edge-list or --graph-format matrix");
    }
  }
  if (format == "matrix")
    table.empty_graph().refuse(lists.where, "this is not an adjacency matrix");
  if (const EdgeListLayout layout = find_edge_list_layout(table); layout.titled)
    return edge_list_graph(table, layout);
  if (!tuples) require_links(table, lists);
  return std::nullopt;
}

}  // namespace stabcheck
