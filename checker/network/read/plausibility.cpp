// Nearly any text makes some graph if each row is taken for a link. Where nobody has named the
// format, these checks refuse a reading that leaves a field unexplained, or whose names do not look
// like names.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readings.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

/// Fields that no title accounts for are taken for attributes only if they can be little else.
void check_untitled_fields(const TextTable& table, const EdgeListLayout& layout) {
  const TableRows rows = layout.body;
  const std::size_t ends = std::max(layout.from, layout.to) + 1;
  const std::size_t titles =
      layout.header == nullptr
          ? 0
          : layout.header->fields.size() + (layout.indexed && layout.has_short_header() ? 1 : 0);
  const std::size_t known = std::max(ends, titles);
  const auto wide = std::ranges::find_if(
      rows, [known](const TableRow& row) { return row.fields.size() > known; });
  if (wide == rows.end()) return;
  const char* const help =
      "quote names with spaces, or give --graph-format edge-list (a link a row) or "
      "--graph-format adjacency-list (a node and its neighbours)";
  for (const TableRow& row : rows) {
    const std::vector<TableField>& fields = row.fields;
    // The last titled column may be a remark of several words.
    if (known > ends && (fields.size() <= known || !fields.back().is_numeral())) continue;
    const bool only_weight = layout.titled && table.separator != ' ' &&
                             fields.size() <= known + 1 &&
                             (fields.size() <= known || fields.back().is_numeral());
    if (fields.size() != wide->fields.size() && !only_weight) {
      table.empty_graph().refuse(wide->fields[known].where,
                                 "some rows have more fields than a link needs, and others differ",
                                 help);
    }
    const auto word = std::ranges::find_if_not(fields.begin() + static_cast<std::ptrdiff_t>(known),
                                               fields.end(), &TableField::is_numeral);
    if (table.separator == ' ' && word != fields.end() && !word->is_quoted()) {
      table.empty_graph().refuse(word->where, "a third name in a row that should hold one link",
                                 help);
    }
  }
}

/// The first two columns of any block of numbers make some graph: those of an adjacency matrix
/// with a column too many or too few, of an incidence matrix, or of sources above targets.
void check_not_a_matrix(const ParsedGraph& parsed, const EdgeListLayout& layout) {
  const TableRows rows = layout.body;
  const std::size_t first = layout.indexed ? 1 : 0;
  const std::size_t width = rows[0].fields.size() - first;
  const auto is_number = [](const ParsedGraph::Node& node) {
    return !plain_decimal(node.id).empty();
  };
  const bool transposed = layout.header == nullptr
                              ? rows.size() == 2 && width > 4
                              : rows.size() > 1 && rows.size() <= 3 && width > rows.size() + 1 &&
                                    layout.indexed && has_numbered_titles(*layout.header, 1);
  if (layout.titled || width + first < 3) return;
  if (!(transposed && layout.indexed) && !std::ranges::all_of(parsed.nodes, is_number)) return;

  const auto is_bit = [](const ParsedGraph::Node& node) {
    return node.id == "0" || node.id == "1" || node.id == "-1";
  };
  const bool has_self_loops = shape_of(parsed).has_self_loops;
  const bool binary =
      std::ranges::all_of(parsed.nodes, is_bit) && (rows.size() > 2 || has_self_loops);
  bool zero_diagonal = std::min(width, rows.size()) > 2;
  for (std::size_t at = 0; at < std::min(width, rows.size()); ++at) {
    zero_diagonal = zero_diagonal && ids_in_column(rows.subspan(at, 1), first + at)[0] == "0";
  }
  const bool nearly_square =
      rows.size() <= width + 2 && width <= rows.size() + 2 && rows.size() != width;
  const bool wide = width > 3 && rows.size() <= 2 * width;
  if (!binary && !transposed && !(zero_diagonal && (nearly_square || wide)) &&
      !(wide && has_self_loops))
    return;
  parsed.refuse(rows[0].where,
                fmt::format("these {} rows of {} fields are neither links nor an adjacency matrix",
                            rows.size(), width),
                "a matrix is a square of numbers, with the same labels on its rows and columns; "
                "--graph-format edge-list reads the first two columns as links");
}

[[noreturn]] void refuse_third_name(const ParsedGraph& parsed, const TableField& field) {
  parsed.refuse(field.where, "a third name in a row that should hold one link",
                "give --graph-format edge-list (a link a row) or --graph-format adjacency-list (a "
                "node and its neighbours)");
}

/// "eth" for "eth0".
std::string name_stem(const std::string& name) {
  return lower_case(name.substr(0, name.find_last_not_of("0123456789 _") + 1));
}

/// A table of one row may be a link with attributes, or a list of nodes or of links.
void check_lone_row(ParsedGraph& parsed, const std::vector<TableField>& fields) {
  if (fields.size() < 3 || (fields.size() == 3 && fields[2].is_numeral())) return;
  const auto continues_names = [&](std::size_t column) {
    const std::string& name = fields[column].text;
    const std::string& second = fields[1].text;
    if (!fields[column].is_numeral()) {
      // As in "a-b, b-c, c-a".
      const std::size_t mark = second.find_first_of("-([{<>");
      const bool marked_alike =
          mark != std::string::npos &&
          std::ranges::count(name, second[mark]) == std::ranges::count(second, second[mark]);
      return marked_alike || name_stem(name) == name_stem(second) ||
             (name.size() == 1 && second.size() == 1);
    }
    const auto before = parse_natural(fields[column - 1].text);
    return parsed.find(name) ||
           (fields[1].is_numeral() && before && parse_natural(name) == *before + 1);
  };
  for (std::size_t column = 2; column < fields.size(); ++column) {
    if (column > 3 || continues_names(column)) refuse_third_name(parsed, fields[column]);
  }
  parsed.notes.push_back(
      fmt::format("the one row is read as a link with attributes; if '{}' is a node, give "
                  "--graph-format adjacency-list, or write one link a row",
                  fields[2].text));
}

/// A further field that names a third node belongs to some other layout.
void check_further_fields(ParsedGraph& parsed, const EdgeListLayout& layout) {
  if (layout.header != nullptr) return;
  const std::vector<TableField>& top = layout.body[0].fields;
  const std::vector<std::string> first = ids_in_column(layout.body, 0);
  if (top.size() > 2 && top[1].is_numeral() == top[2].is_numeral() && are_all_equal(first) &&
      is_one_of(lower_case(first[0]), {"e", "edge", "link"})) {
    parsed.refuse(top[0].where, "this word starts every row, and may be no node",
                  "remove it, or give --graph-format edge-list if it is a node");
  }
  for (const TableRow& row : layout.body) {
    const std::vector<TableField>& fields = row.fields;
    for (std::size_t column = 2; column < fields.size(); ++column) {
      const std::string& text = fields[column].text;
      const bool is_own_end =
          fields.size() == 3 && (text == fields[0].text || text == fields[1].text);
      if (!fields[column].is_numeral() && parsed.find(text) && !is_own_end)
        refuse_third_name(parsed, fields[column]);
    }
  }
  if (layout.body.size() == 1) check_lone_row(parsed, top);
}

/// A column of fractions beside one of whole numbers holds weights.
void check_ends_alike(const ParsedGraph& parsed, const EdgeListLayout& layout) {
  if (layout.titled || layout.body[0].fields.size() < 3) return;
  for (const auto& [whole, other] :
       {EndColumns{layout.from, layout.to}, EndColumns{layout.to, layout.from}}) {
    if (!holds_numbers(layout.body, other) ||
        !std::ranges::all_of(ids_in_column(layout.body, whole),
                             [](const std::string& id) { return parse_natural(id).has_value(); }))
      continue;
    for (const TableRow& row : layout.body) {
      if (plain_decimal(row.fields[other].text).find('.') == std::string::npos) continue;
      parsed.refuse(row.fields[other].where, "a fraction stands where a node should",
                    "title the columns of the two ends 'source' and 'target'");
    }
  }
}

/// Whether `name` is several nodes that a second separator has joined, as "b,c" is in "a<tab>b,c".
bool lists_nodes(const ParsedGraph& parsed, const std::string& name) {
  if (name.starts_with('(') || name.starts_with('[')) return false;
  return std::ranges::any_of(std::string_view(",; "), [&](char separator) {
    const std::vector<std::string_view> parts = split(name, separator);
    const auto is_node = [&](std::string_view part) {
      return parsed.find(trimmed(part)).has_value();
    };
    const bool has_spaces = name.find(' ') != std::string::npos;
    return parts.size() > 1 &&
           (has_spaces ? std::ranges::all_of(parts, is_node) : std::ranges::any_of(parts, is_node));
  });
}

bool looks_like_syntax(const std::string& name) {
  const auto has = [&](std::string_view part) { return name.find(part) != std::string::npos; };
  const auto is_unbalanced = [&](const char* pair) {
    return std::ranges::count(name, pair[0]) != std::ranges::count(name, pair[1]);
  };
  return name.find_first_not_of("-=<>.:|?~&\\ ") == std::string::npos ||
         is_one_of(name, {"–", "—", "…", "→", "↔"}) ||
         std::ranges::any_of(std::initializer_list<const char*>{"()", "[]", "{}"}, is_unbalanced) ||
         name.starts_with("- ") || name.starts_with("* ") || name.starts_with("• ") || has("->") ||
         has(" -- ") || name.find_first_of(",;") == 0 || name.ends_with(',') ||
         name.ends_with(';') || (name.ends_with(':') && !has("::"));
}

/// Whether the point at the end of a name ends a sentence, or follows the number of a row.
bool has_full_stop(const ParsedGraph& parsed, const ParsedGraph::Node& node) {
  if (!node.id.ends_with('.')) return false;
  const std::string stem = node.id.substr(0, node.id.size() - 1);
  const auto has_point = [](const ParsedGraph::Node& other) { return other.id.ends_with('.'); };
  return parsed.find(stem) || trimmed(parsed.file->text).ends_with("-" + node.id) ||
         (parse_natural(stem) && !std::ranges::all_of(parsed.nodes, has_point));
}

/// Whether `node` is "NA" beside others such as "EU" and "AS".
bool is_among_codes(const ParsedGraph& parsed, const ParsedGraph::Node& node) {
  return node.id == "NA" && std::ranges::all_of(parsed.nodes, [](const ParsedGraph::Node& other) {
           return other.id.size() == 2 && std::ranges::all_of(other.id, [](char letter) {
                    return letter >= 'A' && letter <= 'Z';
                  });
         });
}

/// What `node` is more likely to be than a node, or "".
std::string_view likelier_meaning(const ParsedGraph& parsed, const ParsedGraph::Node& node) {
  const std::string& name = node.id;
  if (is_one_of(lower_case(name), {"edges", "neighbors", "neighbours"})) return "a heading";
  if (node.where.find_first_of("\"'") != 0) {
    if (is_missing_value(name) && !is_among_codes(parsed, node)) return "a missing value";
    const bool cuts_string = node.where.find_first_of("[{") == 0 && name.starts_with('\'');
    if (cuts_string || looks_like_syntax(name) || has_full_stop(parsed, node)) return "punctuation";
  }
  return !node.where.starts_with('\'') && lists_nodes(parsed, name) ? "a list of nodes" : "";
}

}  // namespace

bool is_missing_value(std::string_view text) {
  return is_one_of(
      text, {"NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "undefined", "\\N"});
}

void require_plausible_names(ParsedGraph& parsed) {
  for (const ParsedGraph::Node& node : parsed.nodes) {
    if (!node.where.starts_with('"') && is_among_codes(parsed, node))
      parsed.notes.emplace_back(
          "'NA' is read as a node; if it is a missing value, remove its links");
    const std::string_view stranger = likelier_meaning(parsed, node);
    if (stranger.empty()) continue;
    parsed.refuse(node.where,
                  fmt::format("'{}' looks like {}, not like the name of a node", node.id, stranger),
                  "if it is a name, give the format with --graph-format, such as edge-list");
  }
}

void require_neighbour_lists(ParsedGraph& parsed) {
  std::map<NodeId, std::size_t> lengths;
  std::set<Link> arcs;
  std::size_t loops = 0;
  for (const ParsedGraph::Edge& edge : parsed.edges) {
    ++lengths[edge.from];
    arcs.emplace(edge.from, edge.to);
    loops += edge.from == edge.to ? 1 : 0;
  }
  const auto is_number = [&](NodeId node) { return !plain_decimal(parsed.nodes[node].id).empty(); };
  const auto all_arcs = [&](const auto& test) { return std::ranges::all_of(arcs, test); };
  if (all_arcs([&](Link arc) { return arcs.contains({arc.second, arc.first}); })) return;
  const std::size_t length = lengths.begin()->second;
  const bool even =
      std::ranges::all_of(lengths, [&](const auto& list) { return list.second == length; });
  const bool several = lengths.size() > 1;
  // Numbered links, records and columns are all of one length, and only by chance name their keys.
  const bool repeats =
      (even && length > 1 && (arcs.size() < parsed.edges.size() || (several && loops > 0))) ||
      (several && loops == lengths.size());
  const bool apart = several && all_arcs([&](Link arc) { return !lengths.contains(arc.second); });
  const bool records = even && (length == 2 || (length > 2 && !parsed.edges[0].attributes.empty() &&
                                                length + lengths.size() == parsed.nodes.size()));
  const bool unlike =
      all_arcs([&](Link arc) { return is_number(arc.first) != is_number(arc.second); });
  if (!repeats && !(apart && (records || unlike))) return;
  const ParsedGraph::Node& key = parsed.nodes[lengths.begin()->first];
  const bool labelled =
      is_one_of(name_stem(key.id),
                {"e", "edge", "l", "link", "row", "from", "- from", "source", "src"}) ||
      (unlike && even && (length == 1 || (length == 2 && is_number(lengths.begin()->first))));
  // Keys that no list names may just be one side of a bipartite graph.
  if (!repeats && !labelled && parsed.edges[0].attributes.empty()) {
    parsed.notes.push_back(
        fmt::format("'{}' is read as a node with its neighbours; if it only labels a link or a "
                    "record, write one link a row",
                    key.id));
    return;
  }
  parsed.refuse(key.where,
                "this may be a node with its neighbours, or only the label of a link or a record",
                "write one link a row, such as 'a b', or give --graph-format adjacency-list");
}

void require_plausible_entries(const ParsedGraph& matrix) {
  const auto is_minus_one = [](const ParsedGraph::Edge& edge) {
    return edge.from != edge.to && edge.attributes == Attributes{{"weight", "-1"}};
  };
  const auto entry = std::ranges::find_if(matrix.edges, is_minus_one);
  const std::size_t nodes = matrix.nodes.size();
  if (entry == matrix.edges.end() || nodes < 3 ||
      shape_of(matrix).links.size() < nodes * (nodes - 1) / 2)
    return;
  matrix.refuse(entry->where, "this -1 may be a weight, or may mean that there is no link",
                "write 0 for no link, or give --graph-format matrix");
}

void refuse_prose(const TextTable& table, TableRows rows) {
  // Several rows of prose make no connected graph when they are split at commas, and a space
  // follows each comma in prose.
  const bool spaced =
      rows[0].where.find(std::string{table.separator, ' '}) != std::string_view::npos;
  if (table.separator != ' ' && (rows.size() > 1 || !spaced)) return;
  const std::string line = on_one_line(rows[0].where);
  const std::vector<std::string_view> words = split(line, ' ');
  const auto is_word = [](std::string_view word) {
    return is_plain_word(word.substr(0, word.find_last_not_of(".,:;!?") + 1));
  };
  if (words.size() < 4 || std::ranges::count_if(words, is_word) < 2 ||
      line.find_first_of("\"{") != std::string::npos)
    return;
  table.empty_graph().refuse(
      rows[0].where, "this looks like prose, not like a network",
      "write one link a row, such as 'a b', or name the format with --graph-format");
}

ParsedGraph checked_edge_list_graph(const TextTable& table, const EdgeListLayout& layout) {
  refuse_damaged_matrix(table);
  if (layout.header == nullptr) refuse_prose(table, layout.body);
  check_untitled_fields(table, layout);
  ParsedGraph parsed = edge_list_graph(table, layout);
  check_not_a_matrix(parsed, layout);
  check_further_fields(parsed, layout);
  check_ends_alike(parsed, layout);
  return parsed;
}

}  // namespace stabcheck
