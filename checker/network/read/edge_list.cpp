// Edge lists: a link a row. The format does not mark its header, but the network must be connected,
// so a first row whose names never come again cannot be a link.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readings.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

constexpr std::size_t max_header_rows = 5;

bool links_numbers(const TableRow& row) {
  return row.fields.size() >= 2 && row.fields[0].is_numeral() && row.fields[1].is_numeral();
}

/// R and pandas leave the title of the index blank, and make one up if they read the file back.
bool marks_index(const EdgeListLayout& layout) {
  const TableRow& header = *layout.header;
  const std::string& corner = header.fields[0].text;
  if (layout.has_short_header()) {
    const std::vector<std::string> first = ids_in_column(layout.body, 0);
    return are_distinct(first) &&
           (layout.body[0].fields[0].is_quoted() || has_numbered_titles(header, 0) ||
            (header.indent > layout.body[0].indent + first[0].size() && counts_up(first)));
  }
  return header.fields.size() > 2 &&
         (corner.empty() || corner == "Unnamed: 0" || has_numbered_titles(header, 1)) &&
         !has_numbered_titles(header, 0);
}

/// The layout if the header is the last of the first `count` rows.
EdgeListLayout layout_below(TableRows rows, std::size_t count) {
  EdgeListLayout layout{.header = &rows[count - 1], .body = rows.subspan(count)};
  if (const auto ends = titled_ends(*layout.header, true)) {
    layout = {layout.header, layout.body, true, ends->first, ends->second};
  }
  if (marks_index(layout)) layout = layout.with_index();
  if (!layout.titled && !layout.has_short_header() && !layout.body.empty()) {
    std::tie(layout.from, layout.to) = likely_ends(*layout.header, layout.body, layout.from);
  }
  return layout;
}

/// Whether a name in the `head` of a table comes again as the end of a link.
bool shares_a_name(TableRows head, const EdgeListLayout& layout) {
  const std::size_t shift = layout.indexed && layout.has_short_header() ? 1 : 0;
  std::set<std::string> names;
  for (const std::size_t column : {layout.from, layout.to}) {
    for (std::string& name : ids_in_column(head, column - shift)) names.insert(std::move(name));
  }
  names.erase("");
  const auto has_one = [&](std::size_t column) {
    return std::ranges::any_of(ids_in_column(layout.body, column),
                               [&](const std::string& id) { return names.contains(id); });
  };
  return has_one(layout.from) || has_one(layout.to);
}

bool is_header(TableRows head, const EdgeListLayout& layout) {
  const TableRow& header = head.back();
  if (header.fields[0].text.empty() && layout.indexed) return true;
  if (shares_a_name(head, layout)) return false;
  if (layout.titled) return true;
  // A last row such as "-1 -1" ends a list, and makes no titles of the rows above it.
  if (layout.body.size() == 1 &&
      ids_in_column(layout.body, layout.from) == ids_in_column(layout.body, layout.to))
    return false;
  if (links_numbers(header)) {
    return has_numbered_titles(header, 0) && std::ranges::none_of(layout.body, links_numbers);
  }
  if (has_numbered_titles(header, 0) || (layout.indexed && header.fields[0].is_quoted()))
    return true;
  // "hub 1 2" may be a row of an adjacency list, and "3" a node.
  const auto rest = std::span(header.fields).subspan(header.fields.size() > 1 ? 1 : 0);
  if (std::ranges::all_of(rest, &TableField::is_numeral)) return false;
  if (header.fields.size() == 2 && header.fields[0].is_numeral()) return false;
  if (std::ranges::all_of(layout.body, links_numbers)) return true;
  if (std::ranges::any_of(header.fields, &TableField::is_numeral)) return false;
  for (std::size_t column = 0; header.fields.size() > 2 && column < header.fields.size();
       ++column) {
    if (holds_numbers(layout.body, column) && !is_missing_value(header.fields[column].text))
      return true;
  }
  return titles_name_ends(layout);
}

/// The name of the attribute in each column, or "" for the ends and the index.
std::vector<std::string> attribute_names(const EdgeListLayout& layout) {
  std::vector<std::string> names(layout.indexed && layout.has_short_header() ? 1 : 0);
  const bool made_up = layout.header == nullptr || has_numbered_titles(*layout.header, 0) ||
                       has_numbered_titles(*layout.header, 1);
  if (!made_up) {
    for (const TableField& title : layout.header->fields) names.push_back(title.text);
  }
  for (const TableRow& row : layout.body) names.resize(std::max(names.size(), row.fields.size()));
  std::set<std::string> taken;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const auto is_weight = [column](const TableRow& row) {
      return column >= row.fields.size() || row.fields[column].is_numeral();
    };
    std::string& name = names[column];
    if (name.empty() && column == (layout.indexed ? 3 : 2) &&
        std::ranges::all_of(layout.body, is_weight)) {
      name = "weight";
    }
    if (name.empty() || !taken.insert(name).second) name = fmt::format("column {}", column + 1);
    if (column == layout.from || column == layout.to || (column == 0 && layout.indexed))
      name.clear();
  }
  return names;
}

/// Gephi has a column Type, which says "Directed" or "Undirected".
bool take_direction(Attributes& attributes) {
  const auto type = attributes.find("Type");
  if (type == attributes.end() || (type->second != "Directed" && type->second != "Undirected")) {
    return false;
  }
  return take_attribute(attributes, "Type") == "Directed";
}

void note_header(const TextTable& table, const EdgeListLayout& layout, ParsedGraph& parsed) {
  if (layout.header == nullptr || (layout.titled && layout.header == table.rows.data())) return;
  const std::string columns =
      layout.titled ? "" : fmt::format(", in columns {} and {}", layout.from + 1, layout.to + 1);
  parsed.notes.push_back(fmt::format("the links start on line {}, below a header{}",
                                     place_of(table.file, layout.body[0].where).line, columns));
}

}  // namespace

bool has_numbered_titles(const TableRow& row, std::size_t first_column) {
  std::vector<std::string> numbers;
  for (std::size_t column = first_column; column < row.fields.size(); ++column) {
    std::string_view title = row.fields[column].text;
    for (const std::string_view prefix : {"V", "X", "Var", "Column", "[,"}) {
      if (title.starts_with(prefix) && title.find_first_of("0123456789") == prefix.size()) {
        title.remove_prefix(prefix.size());
      }
    }
    numbers.emplace_back(title.substr(0, title.find(']')));
  }
  return numbers.size() >= 2 && counts_up(numbers);
}

bool EdgeListLayout::has_short_header() const {
  return header != nullptr && !body.empty() && header->fields.size() >= 2 &&
         std::ranges::all_of(body, [&](const TableRow& row) {
           return row.fields.size() == header->fields.size() + 1;
         });
}

EdgeListLayout EdgeListLayout::with_index() const {
  if (indexed) return *this;
  const std::size_t shift = (!titled && from == 0) || has_short_header() ? 1 : 0;
  return {header, body, titled, from + shift, to + shift, true};
}

EdgeListLayout find_edge_list_layout(const TextTable& table) {
  const TableRows rows = table.rows;
  if (rows.size() == 1 && layout_below(rows, 1).titled) {
    table.empty_graph().refuse(rows[0].where, "there are no links below this header");
  }
  for (std::size_t count = 1; count <= max_header_rows && count < rows.size(); ++count) {
    const EdgeListLayout layout = layout_below(rows, count);
    if (is_header(rows.first(count), layout)) return layout;
    if (links_numbers(*layout.header)) break;
  }
  return {.body = rows};
}

ParsedGraph edge_list_graph(const TextTable& table, const EdgeListLayout& layout) {
  ParsedGraph parsed = table.empty_graph();
  const std::vector<std::string> names = attribute_names(layout);
  for (const TableRow& row : layout.body) {
    ParsedGraph::Edge edge{
        mention_field(parsed, row, layout.from), mention_field(parsed, row, layout.to),
        row.arrow == "->" || row.arrow == "<-", row.where, row.dictionary.value_or(Attributes{})};
    if (row.arrow == "<-") std::swap(edge.from, edge.to);
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      if (!names[column].empty())
        edge.attributes.try_emplace(names[column], row.fields[column].text);
    }
    edge.directed = take_direction(edge.attributes) || edge.directed;
    parsed.add_edge(std::move(edge));
  }
  note_header(table, layout, parsed);
  return parsed;
}

ParsedGraph read_edge_list(const GraphFile& file) {
  const TextTable table = read_text_table(file);
  return edge_list_graph(table, find_edge_list_layout(table));
}

ParsedGraph read_headed_edge_list(const GraphFile& file) {
  TextTable table = read_text_table(file);
  std::vector<TableRow> comments = std::move(table.ambiguous_comments);
  std::erase_if(comments, [&](const TableRow& row) {
    return row.fields.size() < 2 || row.where.data() < table.rows[0].where.data();
  });
  take_comments_as_rows(table, std::move(comments));
  if (table.rows.size() == 1) {
    table.empty_graph().refuse(table.rows[0].where, "there are no links below this header");
  }
  const EdgeListLayout layout = find_edge_list_layout(table);
  return edge_list_graph(table, layout.header != nullptr ? layout : layout_below(table.rows, 1));
}

ParsedGraph read_indexed_edge_list(const GraphFile& file) {
  const TextTable table = read_text_table(file);
  EdgeListLayout layout = find_edge_list_layout(table);
  // An index that counts the rows also shows where they start.
  if (layout.header == nullptr && table.rows.size() > 1 && !table.rows[0].fields[0].is_numeral() &&
      counts_up(ids_in_column(layout.body.subspan(1), 0))) {
    layout = layout_below(table.rows, 1);
  }
  return edge_list_graph(table, layout.with_index());
}

}  // namespace stabcheck
