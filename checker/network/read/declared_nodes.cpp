// Formats of one item a line that declare their nodes before their edges: DIMACS, Pajek, Matrix
// Market and the Trivial Graph Format. An edge to an undeclared node is an error in each.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readings.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

std::uint64_t count_in(const ParsedGraph& parsed, const TableRow& row, std::size_t column) {
  const auto count =
      column < row.fields.size() ? parse_natural(row.fields[column].text) : std::nullopt;
  if (!count)
    parsed.refuse(row.where, fmt::format("word {} of this line must be a count", column + 1));
  return *count;
}

NodeId declared_in(const ParsedGraph& parsed, const TableRow& row, std::size_t column) {
  if (column >= row.fields.size()) parsed.refuse(row.where, "this line lacks a node");
  return parsed.declared(row.fields[column].text, row.fields[column].where);
}

/// The edge between the nodes at `column` and after it. A number that follows is its weight.
ParsedGraph::Edge edge_in(const ParsedGraph& parsed, const TableRow& row, std::size_t column,
                          bool directed) {
  ParsedGraph::Edge edge{declared_in(parsed, row, column), declared_in(parsed, row, column + 1),
                         directed, row.where};
  if (column + 2 < row.fields.size() && row.fields[column + 2].is_numeral()) {
    edge.attributes["weight"] = row.fields[column + 2].text;
  }
  return edge;
}

/// Keeps the words of an edge's line from `column` on, unless they are only its weight.
void keep_further_words(ParsedGraph::Edge& edge, const TableRow& row, std::size_t column) {
  for (column += edge.attributes.size(); column < row.fields.size(); ++column) {
    edge.attributes[fmt::format("column {}", column + 1)] = row.fields[column].text;
  }
}

/// A file that was cut short is still well formed, and only its count shows what is lost.
void require_edge_count(const ParsedGraph& parsed, const TableRow& row, std::uint64_t promised,
                        std::size_t found) {
  if (found == promised) return;
  parsed.refuse(row.where,
                fmt::format("this line counts {} edges, but the file has {}", promised, found),
                "if the file is whole, correct the count");
}

/// Pajek ends a line with pairs of a key and its value.
void keep_pairs(Attributes& attributes, const TableRow& row, std::size_t column) {
  for (; column < row.fields.size(); column += 2) {
    const bool paired = column + 1 < row.fields.size();
    attributes[row.fields[column].text] = paired ? row.fields[column + 1].text : "true";
  }
}

/// A number, a label, coordinates and a shape, and then pairs.
void describe_pajek_vertex(ParsedGraph& parsed, const TableRow& row) {
  ParsedGraph::Node& node = parsed.nodes[declared_in(parsed, row, 0)];
  node.where = row.where;
  if (row.fields.size() > 1) node.attributes["label"] = node.label = row.fields[1].text;
  std::size_t column = 2;
  while (column < row.fields.size() && row.fields[column].is_numeral()) ++column;
  if (column < row.fields.size()) column += (row.fields.size() - column) % 2;
  keep_pairs(node.attributes, row, column);
}

void add_pajek_matrix(ParsedGraph& parsed, const TableRow& heading, TableRows rows) {
  const std::size_t size = parsed.nodes.size();
  if (rows.size() != size)
    parsed.refuse(heading.where, fmt::format("this matrix needs {} rows", size));
  for (NodeId from = 0; from < size; ++from) {
    const std::vector<TableField>& entries = rows[from].fields;
    if (entries.size() != size || !std::ranges::all_of(entries, &TableField::is_numeral)) {
      parsed.refuse(rows[from].where, fmt::format("this row needs {} numbers", size));
    }
    for (NodeId to = 0; to < size; ++to) {
      if (plain_decimal(entries[to].text) == "0") continue;
      parsed.add_edge({from, to, true, entries[to].where, {{"weight", entries[to].text}}});
    }
  }
}

void add_pajek_edges(ParsedGraph& parsed, const TableRow& row, bool directed, bool as_list) {
  if (as_list) {
    for (std::size_t column = 1; column < row.fields.size(); ++column) {
      parsed.add_edge(
          {declared_in(parsed, row, 0), declared_in(parsed, row, column), directed, row.where});
    }
    return;
  }
  ParsedGraph::Edge edge = edge_in(parsed, row, 0, directed);
  keep_pairs(edge.attributes, row, 2 + edge.attributes.size());
  parsed.add_edge(std::move(edge));
}

void read_pajek_section(ParsedGraph& parsed, const TableRow& heading, TableRows rows) {
  const std::string kind = lower_case(heading.fields[0].text);
  if ((kind == "*network" || kind == "*vertices") && !parsed.nodes.empty()) {
    parsed.refuse(heading.where, "a second graph", "give each graph a file of its own");
  }
  if (kind == "*vertices") {
    parsed.add_numbered_nodes(count_in(parsed, heading, 1), 1, heading.where);
    for (const TableRow& row : rows) describe_pajek_vertex(parsed, row);
  } else if (kind == "*matrix") {
    add_pajek_matrix(parsed, heading, rows);
  } else if (kind == "*edges" || kind == "*arcs" || kind == "*edgeslist" || kind == "*arcslist") {
    for (const TableRow& row : rows) {
      add_pajek_edges(parsed, row, kind.starts_with("*arcs"), kind.ends_with("list"));
    }
  } else if (kind != "*network" || !rows.empty()) {
    parsed.refuse(heading.where, "expected *Vertices, *Edges, *Arcs or *Matrix",
                  "save the network alone, without the rest of the project");
  }
}

/// The lines of TGF before and after the line "#".
struct TgfParts {
  std::vector<std::string_view> nodes;
  std::vector<std::string_view> edges;
  std::size_t dividers = 0;
};

TgfParts tgf_parts(const GraphFile& file) {
  TgfParts parts;
  Scanner scanner(file);
  for (scanner.skip_blanks(); !scanner.rest().empty(); scanner.skip_blanks()) {
    const std::string_view line = trimmed(scanner.take_until_any("\n"));
    if (line == "#") {
      ++parts.dividers;
    } else {
      (parts.dividers == 0 ? parts.nodes : parts.edges).push_back(line);
    }
  }
  return parts;
}

/// Takes the first word off `line`. What is left is a label, which may hold anything.
std::string take_tgf_id(std::string_view& line) {
  const std::string_view id = line.substr(0, line.find_first_of(" \t"));
  line = trimmed(line.substr(id.size()));
  return std::string(id);
}

}  // namespace

ParsedGraph read_dimacs(const GraphFile& file) {
  ParsedGraph parsed{.name = file->path, .file = file};
  const std::vector<TableRow> rows = read_words(file, "c");
  if (rows.empty() || rows[0].fields[0].text != "p") {
    parsed.refuse(rows.empty() ? file->text : rows[0].where,
                  "DIMACS starts with a line such as 'p edge 3 2'");
  }
  parsed.add_numbered_nodes(count_in(parsed, rows[0], 2), 1, rows[0].where);
  for (const TableRow& row : TableRows(rows).subspan(1)) {
    const std::string& kind = row.fields[0].text;
    if (kind == "p")
      parsed.refuse(row.where, "a second graph", "give each graph a file of its own");
    if (kind == "n" && row.fields.size() == 3) {
      parsed.nodes[declared_in(parsed, row, 1)].attributes["value"] = row.fields[2].text;
    } else if (kind == "e" || kind == "a" || parse_natural(kind)) {
      const std::size_t column = parse_natural(kind) ? 0 : 1;
      ParsedGraph::Edge edge = edge_in(parsed, row, column, kind == "a");
      keep_further_words(edge, row, column + 2);
      parsed.add_edge(std::move(edge));
    } else {
      parsed.refuse(row.where, "expected an edge, such as 'e 1 2'");
    }
  }
  // Some files write each link twice, and count it once.
  const std::uint64_t promised = count_in(parsed, rows[0], 3);
  if (shape_of(parsed).links.size() != promised) {
    require_edge_count(parsed, rows[0], promised, parsed.edges.size());
  }
  return parsed;
}

ParsedGraph read_pajek(const GraphFile& file) {
  ParsedGraph parsed{.name = file->path, .file = file, .has_default_weight = true};
  const std::vector<TableRow> rows = read_words(file, "%");
  for (auto heading = rows.begin(); heading != rows.end();) {
    const auto next = std::find_if(heading + 1, rows.end(),
                                   [](const TableRow& row) { return row.where.starts_with('*'); });
    read_pajek_section(parsed, *heading, {heading + 1, next});
    heading = next;
  }
  return parsed;
}

ParsedGraph read_matrix_market(const GraphFile& file) {
  ParsedGraph parsed{.name = file->path, .file = file};
  const std::string_view banner = Scanner(file).take_until_any("\n");
  const std::string kind = lower_case(banner);
  const std::vector<TableRow> rows = read_words(file, "%");
  if (kind.find("coordinate") == std::string::npos || rows.empty()) {
    parsed.refuse(banner, "this is not a sparse matrix in Matrix Market's coordinate format",
                  "save it as a sparse matrix, or as rows of numbers");
  }
  if (count_in(parsed, rows[0], 0) != count_in(parsed, rows[0], 1)) {
    parsed.refuse(rows[0].where, "an adjacency matrix has as many rows as columns");
  }
  parsed.add_numbered_nodes(count_in(parsed, rows[0], 0), 1, rows[0].where);
  require_edge_count(parsed, rows[0], count_in(parsed, rows[0], 2), rows.size() - 1);
  const bool directed = kind.find("general") != std::string::npos;
  for (const TableRow& row : TableRows(rows).subspan(1)) {
    ParsedGraph::Edge edge = edge_in(parsed, row, 0, directed);
    keep_further_words(edge, row, 2);
    const bool zero = row.fields.size() == 3 && plain_decimal(row.fields[2].text) == "0";
    if (!zero) parsed.add_edge(std::move(edge));
  }
  if (parsed.edges.size() + 1 < rows.size())
    parsed.notes.emplace_back("an entry of zero is read as no link");
  if (directed) pair_opposite_edges(parsed);
  return parsed;
}

// An edge list may have a line "#" too, but the rows below it do not link just the first words of
// the rows above.
Evidence tgf_evidence(const GraphFile& file) {
  TgfParts parts = tgf_parts(file);
  if (parts.dividers != 1 || parts.nodes.empty()) return Evidence::None;
  std::set<std::string> ids;
  for (std::string_view& line : parts.nodes) {
    if (line.starts_with('#') || !ids.insert(take_tgf_id(line)).second) return Evidence::None;
  }
  const auto joins_ids = [&](std::string_view line) {
    return ids.contains(take_tgf_id(line)) && ids.contains(take_tgf_id(line));
  };
  if (2 * std::ranges::count_if(parts.edges, joins_ids) <= std::ssize(parts.edges))
    return Evidence::None;
  const auto is_like_id = [&](std::string_view label) {
    const std::string word = take_tgf_id(label);
    return ids.contains(word) || parse_natural(word);
  };
  return std::ranges::all_of(parts.nodes, is_like_id) ? Evidence::Rival : Evidence::Certain;
}

ParsedGraph read_tgf(const GraphFile& file) {
  ParsedGraph parsed{.name = file->path, .file = file};
  const TgfParts parts = tgf_parts(file);
  if (parts.dividers != 1 && parts.nodes.size() + parts.edges.size() > 1) {
    parsed.refuse(file->text, "TGF has one line '#', between its nodes and its edges");
  }
  for (const std::string_view line : parts.nodes) {
    std::string_view rest = line;
    parsed.add_node({take_tgf_id(rest), on_one_line(rest), line, {{"label", on_one_line(rest)}}});
  }
  for (const std::string_view line : parts.edges) {
    std::string_view rest = line;
    ParsedGraph::Edge edge{parsed.declared(take_tgf_id(rest), line),
                           parsed.declared(take_tgf_id(rest), line), false, line};
    edge.attributes[plain_decimal(rest).empty() ? "label" : "weight"] = on_one_line(rest);
    parsed.add_edge(std::move(edge));
  }
  return parsed;
}

}  // namespace stabcheck
