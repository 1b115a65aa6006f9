// Formats that list the neighbours of each node: adjacency lists, also in NetworkX's multiline
// form, Cytoscape's SIF, and the LGL that igraph writes.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readings.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

/// A row with a node and a count, and then that many rows with a neighbour and a dictionary.
bool is_multiline(TableRows rows) {
  for (std::size_t at = 0; at < rows.size();) {
    const TableRow& head = rows[at++];
    const auto count = head.fields.size() == 2 ? parse_natural(head.fields[1].text) : std::nullopt;
    if (!count || head.dictionary || *count > rows.size() - at) return false;
    for (const TableRow& row : rows.subspan(at, *count)) {
      if (row.fields.size() != 1 || !row.dictionary) return false;
    }
    at += *count;
  }
  return std::ranges::any_of(rows, [](const TableRow& row) { return row.dictionary.has_value(); });
}

void add_multiline_rows(TableRows rows, ParsedGraph& parsed) {
  NodeId head = 0;
  for (const TableRow& row : rows) {
    const NodeId node = mention_field(parsed, row, 0);
    if (row.dictionary) {
      parsed.add_edge({head, node, true, row.where, *row.dictionary});
    } else {
      head = node;
    }
  }
}

void add_adjacency_rows(TableRows rows, ParsedGraph& parsed) {
  for (const TableRow& row : rows) {
    if (row.dictionary) parsed.refuse(row.where, "a row of an adjacency list holds only nodes");
    const NodeId head = mention_field(parsed, row, 0);
    for (std::size_t column = 1; column < row.fields.size(); ++column) {
      const NodeId neighbour = mention_field(parsed, row, column);
      parsed.add_edge({head, neighbour, head != neighbour, row.fields[column].where});
    }
  }
}

/// The name in a line "# name" of LGL, or "" for any other line.
std::string lgl_heading(const TableRow& row) {
  return row.fields.size() == 2 && row.fields[0].text == "#" ? row.fields[1].text : "";
}

bool is_lgl_edge(const TableRow& row) {
  return !row.where.starts_with('#') &&
         (row.fields.size() == 1 || (row.fields.size() == 2 && row.fields[1].is_numeral()));
}

}  // namespace

ParsedGraph adjacency_list_graph(const TextTable& table, TableRows rows, bool named) {
  ParsedGraph parsed = table.empty_graph();
  const bool multiline = is_multiline(rows);
  // Nodes are numbered in the order of their rows.
  for (const TableRow& row : rows) {
    if (!row.dictionary) mention_field(parsed, row, 0);
  }
  const std::size_t heads = parsed.nodes.size();
  multiline ? add_multiline_rows(rows, parsed) : add_adjacency_rows(rows, parsed);
  if (table.has_colons && !named) require_neighbour_lists(parsed);
  if (parsed.nodes.size() > heads) {
    parsed.notes.push_back(fmt::format(
        "'{}' has no row of its own, and is read as a node all the same", parsed.nodes[heads].id));
  }
  const bool has_arrows =
      std::ranges::any_of(rows, [](const TableRow& row) { return row.arrow == "->"; });
  has_arrows ? pair_opposite_edges(parsed) : pair_listed_neighbours(parsed);
  return parsed;
}

Evidence adjacency_list_evidence(const TextTable& table, TableRows rows) {
  if (table.has_colons || is_multiline(rows)) return Evidence::Certain;
  const std::vector<std::string> names = ids_in_column(rows, 0);
  const std::set<std::string> heads(names.begin(), names.end());
  const bool has_title = rows[0].fields.size() == 1 && !rows[0].fields[0].is_numeral() &&
                         rows.back().fields[0].is_numeral();
  if (heads.size() < rows.size() || heads.contains("") || has_title) return Evidence::None;
  std::set<std::pair<std::string, std::string>> arcs;
  std::set<std::size_t> widths;
  bool all_have_rows = true;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    if (rows[at].dictionary) return Evidence::None;
    widths.insert(rows[at].fields.size());
    for (const TableField& field : std::span(rows[at].fields).subspan(1)) {
      const std::string id = field.id();
      const bool like_head = parse_natural(id).has_value() == parse_natural(names[at]).has_value();
      if (!heads.contains(id) && !like_head) return Evidence::None;
      if (!arcs.emplace(names[at], id).second) return Evidence::None;
      all_have_rows = all_have_rows && heads.contains(id);
    }
  }
  if (arcs.empty()) return Evidence::None;
  // NetworkX lists each link once, so its last node stands alone.
  if (all_have_rows && widths.contains(1)) return Evidence::Certain;
  if (widths == std::set<std::size_t>{2}) return Evidence::None;
  if (std::ranges::any_of(names, [&](const std::string& name) {
        return arcs.contains({name, name});
      })) {
    return Evidence::None;
  }
  if (!std::ranges::all_of(arcs, [&](const auto& arc) {
        return arcs.contains({arc.second, arc.first});
      })) {
    if (are_all_equal(ids_in_column(rows, 2))) return Evidence::None;
    // Names, unlike weights, do not come again by chance.
    return all_have_rows && !parse_natural(names[0]) ? Evidence::Rival : Evidence::Weak;
  }
  // The weights of a few links may be symmetric by chance.
  return widths == std::set<std::size_t>{3} && rows.size() <= 4 ? Evidence::Rival
                                                                : Evidence::Certain;
}

ParsedGraph read_adjacency_list(const GraphFile& file) {
  const TextTable table = read_text_table(file);
  const bool bare = adjacency_list_evidence(table, table.rows) == Evidence::Certain;
  const EdgeListLayout layout =
      bare ? EdgeListLayout{.body = table.rows} : find_edge_list_layout(table);
  // A first row of numbers is a node with its neighbours, whatever else it resembles.
  const bool headed = layout.header != nullptr &&
                      std::ranges::none_of(layout.header->fields, &TableField::is_numeral) &&
                      layout.body[0].fields[0].is_numeral();
  return adjacency_list_graph(table, headed ? layout.body : table.rows, true);
}

ParsedGraph sif_graph(const TextTable& table) {
  ParsedGraph parsed = table.empty_graph();
  for (const TableRow& row : table.rows) {
    const NodeId head = mention_field(parsed, row, 0);
    // The table has set aside a kind that looks like an arrow.
    const std::size_t first = row.arrow.empty() ? 2 : 1;
    if (row.fields.size() == 2 && first == 2) {
      parsed.refuse(row.where, "a row of SIF has a node, a kind of link, and the other nodes",
                    "write it like 'a link b'");
    }
    for (std::size_t column = first; column < row.fields.size(); ++column) {
      parsed.add_edge({head,
                       mention_field(parsed, row, column),
                       false,
                       row.fields[column].where,
                       {{"interaction", first == 2 ? row.fields[1].text : ""}}});
    }
  }
  const std::vector<std::string> kinds = ids_in_column(table.rows, 1);
  const auto arrow = std::ranges::find_if(kinds, [](const std::string& kind) {
    return is_one_of(kind, {"→", "←", "⇒", "-->", "=>"});
  });
  if (arrow != kinds.end())
    parsed.notes.push_back(fmt::format("'{}' is read as a link, which carries both ways", *arrow));
  return parsed;
}

Evidence sif_evidence(const TextTable& table) {
  std::set<std::string> kinds;
  for (const TableRow& row : table.rows) {
    if (row.fields.size() == 1) continue;
    if (row.fields.size() == 2 || !row.arrow.empty() || row.fields[2].text.empty())
      return Evidence::None;
    const bool numbered = row.fields[0].is_numeral();
    if (numbered != row.fields[2].is_numeral() || (numbered && row.fields[1].is_numeral())) {
      return Evidence::None;
    }
    kinds.insert(row.fields[1].id());
  }
  const ParsedGraph parsed = sif_graph(table);
  const GraphShape shape = shape_of(parsed);
  const auto is_node = [&](const std::string& kind) { return parsed.find(kind).has_value(); };
  if (!shape.connected || std::ranges::any_of(kinds, is_node)) return Evidence::None;
  // In an edge list the third column may be a remark, as in "a,b,fibre", which comes again and
  // again but never starts a row.
  std::set<NodeId> heads;
  for (const ParsedGraph::Edge& edge : parsed.edges) heads.insert(edge.from);
  const auto ends_at_head = [&](const ParsedGraph::Edge& edge) { return heads.contains(edge.to); };
  const bool remarks = (shape.has_parallel_edges || shape.links.size() <= kinds.size()) &&
                       std::ranges::none_of(parsed.edges, ends_at_head);
  return remarks ? Evidence::Weak : Evidence::Rival;
}

bool is_clearly_sif(const TextTable& table) {
  const std::vector<std::string> names = ids_in_column(table.rows, 0);
  const std::set<std::string> heads(names.begin(), names.end());
  const auto is_word = [&](const TableField& field) {
    return is_plain_word(field.text) && !heads.contains(field.id());
  };
  std::vector<std::string> kinds;
  bool has_phrase = false;
  bool has_weight = false;
  bool only_kinds_are_words = true;
  for (const TableRow& row : table.rows) {
    if (row.fields.size() < 3) continue;
    kinds.push_back(row.fields[1].id());
    // In "A connects to B", the word "to" would be a node.
    has_phrase = has_phrase || (table.separator == ' ' && row.fields.size() > 3 &&
                                std::any_of(row.fields.begin() + 2, row.fields.end(), is_word));
    has_weight = has_weight || (row.fields.back().is_numeral() && !row.fields[2].is_numeral());
    only_kinds_are_words = only_kinds_are_words && row.fields.size() == 3 &&
                           is_plain_word(row.fields[1].text) &&
                           !is_plain_word(row.fields[0].text) && !is_plain_word(row.fields[2].text);
  }
  const auto is_standard = [](const std::string& kind) {
    return is_one_of(kind, {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"});
  };
  // Such as "~" and "-5-", or the weight in "a 5 b".
  const auto is_symbol = [&](const std::string& kind) {
    return is_one_of(kind, {"→", "←", "↔", "⇒", "⇔", "–", "—"}) ||
           (kind.find_first_of("-=<~|&:") == 0 &&
            kind.find_last_of("-=>~|&:") == kind.size() - 1) ||
           (!plain_decimal(kind).empty() && table.rows[0].fields.size() == 3);
  };
  if (std::ranges::all_of(kinds, is_standard)) return true;
  if (has_phrase || has_weight) return false;
  // A word that starts every row, as in "link a b", may be no node, and then no kind follows it.
  const bool word_follows = are_all_equal(kinds) && is_plain_word(kinds[0]);
  return std::ranges::all_of(kinds, is_symbol) || only_kinds_are_words ||
         (!are_distinct(kinds) && (heads.size() > 1 || word_follows));
}

ParsedGraph read_sif(const GraphFile& file) { return sif_graph(read_text_table(file)); }

// An edge list may have comments of one word too, but they do not name its nodes.
Evidence lgl_evidence(const GraphFile& file) {
  if (!trimmed(file->text).starts_with("# ") || file->text.find('"') != std::string::npos) {
    return Evidence::None;
  }
  std::set<std::string> headings;
  std::set<std::string> neighbours;
  for (const TableRow& row : read_words(file, "")) {
    if (const std::string heading = lgl_heading(row); !heading.empty()) {
      headings.insert(heading);
    } else if (is_lgl_edge(row)) {
      neighbours.insert(row.fields[0].text);
    } else {
      return Evidence::None;
    }
  }
  if (headings.empty() || neighbours.empty()) return Evidence::None;
  const auto is_neighbour = [&](const std::string& name) { return neighbours.contains(name); };
  if (std::ranges::any_of(headings, is_neighbour)) return Evidence::Rival;
  const bool alike = parse_natural(*headings.begin()).has_value() ==
                     parse_natural(*neighbours.begin()).has_value();
  return alike ? Evidence::Weak : Evidence::None;
}

ParsedGraph read_lgl(const GraphFile& file) {
  ParsedGraph parsed{.name = file->path, .file = file};
  std::optional<NodeId> head;
  for (const TableRow& row : read_words(file, "")) {
    if (!lgl_heading(row).empty()) {
      head = mention_field(parsed, row, 1);
    } else if (head && is_lgl_edge(row)) {
      parsed.add_edge({*head,
                       mention_field(parsed, row, 0),
                       false,
                       row.where,
                       {{"weight", row.fields.size() == 2 ? row.fields[1].text : ""}}});
    } else {
      parsed.refuse(row.where, "in LGL, a line '# node' comes before a line for each neighbour");
    }
  }
  return parsed;
}

}  // namespace stabcheck
