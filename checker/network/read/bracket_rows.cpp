// Tables in brackets: lists of rows, in which a matrix is recognised just as it is in a file of
// rows, and the layouts in which pandas writes a frame.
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

/// `{"source": [0, 1], "target": [1, 2]}`, where a cell may be the value of its row's name.
std::optional<std::vector<Literal>> records_of_columns(const ParsedGraph& parsed,
                                                       const Literal& frame) {
  constexpr std::size_t most_columns = 64;
  const auto ends = end_keys(frame);
  // Keys such as "a" and "n1" are nodes, as is any key that a column names.
  if (!ends || (ends->first.size() < 3 && ends->first != "u") || frame.items.size() > most_columns)
    return std::nullopt;
  const std::size_t rows = frame.member(ends->first)->items.size();
  const bool certain = end_keys(frame, true).has_value();
  std::vector<Literal> records(rows, {.kind = Literal::Kind::List, .where = frame.where});
  const Literal* uneven = nullptr;
  for (const Literal& column : frame.items) {
    const std::vector<Literal>& cells = column.items[1].items;
    if (cells.size() != rows) uneven = &column;
    for (std::size_t row = 0; row < std::min(rows, cells.size()); ++row) {
      const bool named = cells[row].kind == Literal::Kind::Entry;
      const Literal& cell = named ? cells[row].items[1] : cells[row];
      if (frame.member((named ? cells[row].items[0] : cell).text) != nullptr ||
          (!certain && cell.is_list()))
        return std::nullopt;
      records[row].items.push_back(
          {.kind = Literal::Kind::Entry, .items = {column.items[0], cell}});
    }
  }
  if (rows == 0) return std::nullopt;
  if (uneven != nullptr)
    parsed.refuse(uneven->where, fmt::format("this column needs {} values", rows));
  return records;
}

/// Keys such as "a" and "b" may title the ends of links, but also the columns of a matrix.
bool are_rows_of_matrix(const std::vector<Literal>& records) {
  for (std::size_t at = 0; at < records.size(); ++at) {
    const Literal& record = records[at];
    if (!record.is_dictionary() || record.items.size() != records.size() ||
        record.items[at].items[1].spelling() != "0" || record.member("source") != nullptr)
      return false;
  }
  return records.size() > 1;
}

}  // namespace

std::optional<std::pair<std::string, std::string>> end_keys(const Literal& record,
                                                            bool only_certain) {
  if (!record.is_dictionary()) return std::nullopt;
  if (record.member("source") != nullptr && record.member("target") != nullptr) {
    return std::pair("source", "target");
  }
  TableRow header;
  for (const Literal& entry : record.items) header.fields.push_back({entry.items[0].text});
  const std::optional<EndColumns> ends = titled_ends(header, only_certain);
  if (!ends) return std::nullopt;
  return std::pair(header.fields[ends->first].text, header.fields[ends->second].text);
}

std::optional<std::vector<Literal>> records_of_frame(const ParsedGraph& parsed,
                                                     const Literal& frame) {
  std::optional<std::vector<Literal>> records = records_of_columns(parsed, frame);
  const auto holds_record = [&](const Literal& entry) {
    const auto ends = end_keys(entry.items[1], true);
    return ends && entry.items[1].member(ends->first)->is_scalar();
  };
  // Where "source" is a node, it has a key of its own.
  if (!records && frame.is_dictionary() && std::ranges::all_of(frame.items, holds_record) &&
      !end_keys(frame, true)) {
    records.emplace();
    for (const Literal& entry : frame.items) records->push_back(entry.items[1]);
  }
  if (are_rows_of_matrix(records ? *records : frame.items) ||
      (frame.member("data") != nullptr &&
       (frame.member("columns") != nullptr || frame.member("schema") != nullptr))) {
    parsed.refuse(frame.where, "a table in this layout may hold links or an adjacency matrix",
                  "save it as CSV");
  }
  return records;
}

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
      if (format.empty()) require_plausible_entries(parsed);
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
