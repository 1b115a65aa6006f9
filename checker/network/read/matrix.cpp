// Adjacency matrices, with or without labels on their rows and columns. An entry other than zero is
// an edge from its row to its column, and is that edge's weight.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "network/numbers.hpp"
#include "network/read/readings.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

constexpr std::size_t max_rows_above_matrix = 5;

/// The entry as a plain decimal, "" for the other ways to write that there is no link, and nothing
/// for text that is no entry.
std::optional<std::string> matrix_entry(const std::string& text) {
  if (std::string number = plain_decimal(text); !number.empty()) return number;
  const std::string word = lower_case(text);
  if (word == "true" || word == "false") return word == "true" ? "1" : "0";
  const bool missing =
      is_one_of(word, {"", ".", "-", "--", "–", "—", "na", "n/a", "nan", "inf", "infinity", "∞"});
  return missing ? std::optional<std::string>("") : std::nullopt;
}

/// A mark crosses out a cell of the diagonal, and elsewhere ticks a link.
bool is_mark(const std::string& text) {
  return is_one_of(lower_case(text), {"x", "×", "*", "•", "✓", "✔", "\\", "/", "y", "yes"});
}

bool is_on_diagonal(const MatrixLayout& layout, std::size_t row, std::size_t column) {
  if (!layout.has_same_labels) return row == column;
  return layout.body[row].fields[0].id() == layout.column_labels[column].id();
}

std::string entry_at(const MatrixLayout& layout, std::size_t row, std::size_t column) {
  const std::vector<TableField>& fields = layout.body[row].fields;
  const std::size_t field = column + (layout.has_row_labels ? 1 : 0);
  if (field >= fields.size()) return "";
  if (std::optional<std::string> entry = matrix_entry(fields[field].text)) return *entry;
  return is_mark(fields[field].text) && !is_on_diagonal(layout, row, column) ? "1" : "";
}

bool is_edge_entry(const std::string& entry) { return !entry.empty() && entry != "0"; }

std::vector<std::string> ids_of(std::span<const TableField> labels) {
  std::vector<std::string> ids;
  for (const TableField& label : labels) ids.push_back(label.id());
  return ids;
}

bool have_same_labels(const MatrixLayout& layout) {
  const std::vector<std::string> rows = ids_in_column(layout.body, 0);
  const std::vector<std::string> columns = ids_of(layout.column_labels);
  return layout.has_row_labels &&
         std::set(rows.begin(), rows.end()) == std::set(columns.begin(), columns.end());
}

/// R turns the label "New York" into the column title "New.York", and "7" into "X7".
bool have_alike_labels(const MatrixLayout& layout) {
  const auto stem = [](std::string label) {
    std::erase_if(label, [](char mark) {
      return std::string_view(" .-_()X,").find(mark) != std::string::npos;
    });
    return label;
  };
  return std::ranges::equal(ids_in_column(layout.body, 0), ids_of(layout.column_labels), {}, stem,
                            stem);
}

/// Takes `row` for the column labels of `layout`, if it can be them.
bool take_column_labels(MatrixLayout& layout, const TableRow& row) {
  const std::size_t size = layout.body.size();
  const bool has_corner = layout.has_row_labels && row.fields.size() == size + 1;
  if (row.fields.size() != size && !has_corner) return false;
  MatrixLayout labelled = layout;
  labelled.column_labels = std::span(row.fields).last(size);
  if (has_corner) labelled.corner = row.fields.data();
  if (labelled.column_labels[0].text.empty()) return false;
  labelled.has_same_labels = have_same_labels(labelled);
  const bool fit = !layout.has_row_labels || has_numbered_titles(row, has_corner ? 1 : 0) ||
                   labelled.has_same_labels || have_alike_labels(labelled);
  if (!fit || !are_distinct(ids_of(labelled.column_labels))) return false;
  layout = labelled;
  return true;
}

/// The first field that is no entry. Off the diagonal, marks need labels that show the table to be
/// a matrix, and no numbers beside them, since "x" among weights may mean either a link or none.
const TableField* first_non_entry(const MatrixLayout& layout) {
  const TableField* tick = nullptr;
  bool has_numbers = false;
  for (std::size_t row = 0; row < layout.body.size(); ++row) {
    const auto entries = std::span(layout.body[row].fields).subspan(layout.has_row_labels ? 1 : 0);
    for (std::size_t column = 0; column < entries.size(); ++column) {
      const TableField& field = entries[column];
      if (column >= layout.body.size()) return &field;
      if (const std::optional<std::string> entry = matrix_entry(field.text)) {
        has_numbers = has_numbers || is_edge_entry(*entry);
      } else if (!is_mark(field.text)) {
        if (!layout.has_same_labels || !is_one_of(lower_case(field.text), {"n", "no"}))
          return &field;
      } else if (tick == nullptr && !is_on_diagonal(layout, row, column)) {
        tick = &field;
      }
    }
  }
  return has_numbers || !layout.has_same_labels ? tick : nullptr;
}

/// A title, or a line that gives the size.
bool may_stand_above_matrix(const TableRow& row, std::size_t size) {
  const auto is_size = [size](const TableField& field) {
    return parse_natural(field.text) == size;
  };
  if (row.fields.size() <= 2 && std::ranges::all_of(row.fields, is_size)) return size > 2;
  if (row.fields[0].text.empty() || has_numbered_titles(row, 0)) return false;
  return !row.fields[0].is_numeral() && (row.fields.size() == 1 || size > 2) &&
         !(row.fields.size() > 1 && row.fields[1].is_numeral());
}

std::optional<MatrixLayout> matrix_layout(TableRows rows, std::size_t width, bool has_row_labels) {
  const std::size_t size = width - (has_row_labels ? 1 : 0);
  if (size == 0 || size > rows.size() || rows.size() > size + max_rows_above_matrix)
    return std::nullopt;
  MatrixLayout layout{rows.last(size), has_row_labels};
  for (const TableRow& row : layout.body) {
    if (row.width < width || row.fields.size() > width || row.dictionary || !row.arrow.empty()) {
      return std::nullopt;
    }
  }
  if (has_row_labels && !are_distinct(ids_in_column(layout.body, 0))) return std::nullopt;
  TableRows above = rows.first(rows.size() - size);
  if (!above.empty() && take_column_labels(layout, above.back()))
    above = above.first(above.size() - 1);
  if (first_non_entry(layout) != nullptr) return std::nullopt;
  const auto is_title = [size](const TableRow& row) { return may_stand_above_matrix(row, size); };
  return std::ranges::all_of(above, is_title) ? std::optional(layout) : std::nullopt;
}

/// The layout in which a row near the top names the rows below it, whatever those hold.
std::optional<MatrixLayout> fully_labelled_layout(TableRows rows) {
  for (std::size_t at = 0; at < max_rows_above_matrix && at + 2 < rows.size(); ++at) {
    MatrixLayout layout{rows.subspan(at + 1), true};
    // A row of an adjacency list may name the other rows too, but it has a node in the corner.
    if (take_column_labels(layout, rows[at]) && layout.has_same_labels &&
        (rows[at].fields[0].text.empty() ||
         (layout.body.size() > 2 && !layout.column_labels[0].is_numeral()))) {
      return layout;
    }
    if (!may_stand_above_matrix(rows[at], layout.body.size() - 1)) break;
  }
  return std::nullopt;
}

struct MatrixTraits {
  bool symmetric = true;
  bool zero_diagonal = true;
  bool binary = true;
  /// Whether all the cells on one side of the diagonal are empty.
  bool triangular = false;
  /// Of the first two columns, as an edge list would have them: whether they are whole numbers, and
  /// whether they also make distinct links.
  bool whole_ends = true;
  bool simple_ends = true;
};

MatrixTraits traits_of(const MatrixLayout& layout) {
  MatrixTraits traits;
  std::set<std::pair<std::string, std::string>> links;
  bool above = false;
  bool below = false;
  for (std::size_t row = 0; row < layout.body.size(); ++row) {
    for (std::size_t column = 0; column < layout.body.size(); ++column) {
      const std::string entry = entry_at(layout, row, column);
      above = above || (row < column && !entry.empty());
      below = below || (row > column && !entry.empty());
      traits.symmetric = traits.symmetric && entry == entry_at(layout, column, row);
      traits.binary = traits.binary && (entry == "1" || !is_edge_entry(entry));
    }
    const std::string diagonal = entry_at(layout, row, row);
    traits.zero_diagonal =
        traits.zero_diagonal && !is_edge_entry(diagonal) && diagonal == entry_at(layout, 0, 0);
    const std::string from = entry_at(layout, row, 0);
    const std::string to = entry_at(layout, row, 1);
    traits.whole_ends = traits.whole_ends && parse_natural(from) && parse_natural(to);
    traits.simple_ends = traits.simple_ends && traits.whole_ends && from != to &&
                         links.insert(std::minmax(from, to)).second;
  }
  traits.triangular = above != below;
  return traits;
}

/// Three weighted links are also three rows of three numbers, and two links two rows of two. What
/// sets a matrix apart is that its first two columns make no sense as links.
Evidence matrix_evidence(const MatrixLayout& layout, const TableRow& first_row, bool titled) {
  const std::size_t size = layout.body.size();
  const bool has_titles = !layout.column_labels.empty();
  const bool named =
      has_titles && std::ranges::none_of(layout.column_labels, &TableField::is_numeral);
  if (named && layout.has_same_labels && size > 1) return Evidence::Certain;

  const MatrixTraits traits = traits_of(layout);
  const bool textbook =
      (traits.symmetric || (traits.triangular && layout.corner != nullptr)) && traits.zero_diagonal;
  // The first row and column of any symmetric matrix agree, and so could be labels.
  if (layout.corner != nullptr && layout.corner->is_numeral() &&
      (size < 3 || !counts_up(ids_of(layout.column_labels)) ||
       layout.corner != first_row.fields.data())) {
    return Evidence::None;
  }
  if (size == 1) return textbook && !layout.is_labelled() ? Evidence::Certain : Evidence::None;
  if (size == 2) {
    if (!textbook || titled) return Evidence::None;
    // Only labels that are numbers could be the ends of links.
    const bool marked = !layout.is_labelled() || !first_row.fields[0].is_numeral();
    return marked ? Evidence::Certain : Evidence::Weak;
  }
  if (textbook) return Evidence::Certain;
  if (titled) return Evidence::None;
  // A label that is a number, with none across from it, may be a part of a link.
  const bool ambiguous = layout.has_row_labels ? !has_titles : has_titles && !named;
  if (traits.binary || (traits.symmetric && !traits.simple_ends)) {
    return ambiguous ? Evidence::Rival : Evidence::Certain;
  }
  if (ambiguous)
    return traits.zero_diagonal && !traits.simple_ends ? Evidence::Rival : Evidence::None;
  if (traits.zero_diagonal || !traits.whole_ends || (size > 3 && !traits.simple_ends))
    return Evidence::Rival;
  return traits.symmetric ? Evidence::Weak : Evidence::None;
}

/// Adds the nodes, and returns the node of each column.
std::vector<NodeId> add_matrix_nodes(const MatrixLayout& layout, ParsedGraph& parsed) {
  std::vector<NodeId> columns;
  for (std::size_t row = 0; row < layout.body.size(); ++row) {
    std::string id =
        without_float_notation(layout.has_row_labels           ? layout.body[row].fields[0].text
                               : !layout.column_labels.empty() ? layout.column_labels[row].text
                                                               : std::to_string(row));
    // R prints the label of a row as "[1,]".
    if (id.starts_with('[') && id.ends_with(",]")) id = id.substr(1, id.size() - 3);
    if (id.empty()) parsed.refuse(layout.body[row].where, "this row has no label");
    if (parsed.find(id)) parsed.refuse(layout.body[row].where, "a second row has this label");
    columns.push_back(parsed.add_node({.id = id, .where = layout.body[row].where}));
  }
  if (!layout.has_same_labels) return columns;
  std::map<std::string, NodeId> row_of;
  for (const NodeId row : columns) row_of[layout.body[row].fields[0].id()] = row;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    columns[column] = row_of.at(layout.column_labels[column].id());
  }
  return columns;
}

ParsedGraph read_chosen_matrix(const GraphFile& file, bool labelled) {
  const TextTable table = read_text_table(file);
  const std::vector<MatrixLayout> layouts = find_matrix_layouts(table);
  if (layouts.empty() || (labelled && !layouts.back().is_labelled())) {
    table.empty_graph().refuse(
        table.rows[0].where,
        fmt::format("this is not {} adjacency matrix", labelled ? "a labelled" : "an"),
        "write a row of N numbers for each of N nodes; labels on rows and columns must agree");
  }
  return matrix_graph(table, labelled ? layouts.back() : layouts.front());
}

}  // namespace

std::vector<MatrixLayout> find_matrix_layouts(const TextTable& table) {
  if (table.has_colons) return {};
  // The last row is too short only if it ends in blanks, and then one before it is not.
  std::size_t width = table.rows.back().fields.size();
  for (const TableRow& row : table.rows) {
    if (row.fields.size() <= table.rows.back().width) width = std::max(width, row.fields.size());
  }
  std::vector<MatrixLayout> layouts;
  for (const bool has_row_labels : {false, true}) {
    std::optional<MatrixLayout> layout = matrix_layout(table.rows, width, has_row_labels);
    // Rows may leave out their last empty cells, if separators show which column a cell is in.
    if (!layout && has_row_labels && table.separator != ' ') {
      layout = fully_labelled_layout(table.rows);
      if (layout && (layout->corner == nullptr || !layout->corner->text.empty() ||
                     first_non_entry(*layout) != nullptr))
        layout.reset();
    }
    if (!layout) continue;
    const bool titled = table.rows.size() > 1 && find_edge_list_layout(table).titled;
    layout->evidence = matrix_evidence(*layout, table.rows[0], titled);
    // A blank corner shows that the first row and column are labels, though they be numbers.
    if (layout->corner != nullptr && layout->corner->text.empty()) layouts.clear();
    layouts.push_back(*layout);
  }
  return layouts;
}

ParsedGraph matrix_graph(const TextTable& table, const MatrixLayout& layout) {
  ParsedGraph parsed = table.empty_graph();
  const std::vector<NodeId> columns = add_matrix_nodes(layout, parsed);
  const MatrixTraits traits = traits_of(layout);
  const bool weighted = !traits.binary;
  const bool halved = traits.triangular && std::ranges::is_sorted(columns);
  if (halved)
    parsed.notes.emplace_back("half of the matrix is empty, so each entry is read as a link");
  std::set<std::string> no_link;
  for (NodeId row = 0; row < columns.size(); ++row) {
    for (std::size_t column = 0; column < columns.size(); ++column) {
      const std::string entry = entry_at(layout, row, column);
      if (!is_edge_entry(entry)) {
        if (row != columns[column]) no_link.insert(entry);
        continue;
      }
      const TableField& field = layout.body[row].fields[column + (layout.has_row_labels ? 1 : 0)];
      // "1,000" may be a thousand, so a number with a comma stays as it is written.
      const std::string& weight = field.text.find(',') == std::string::npos ? entry : field.text;
      parsed.add_edge({row, columns[column], row != columns[column] && !halved, field.where,
                       weighted ? Attributes{{"weight", weight}} : Attributes{}});
    }
  }
  pair_opposite_edges(parsed);
  if (no_link.size() > 1 && !halved) {
    parsed.notes.emplace_back("both a zero and a missing entry of the matrix are read as no link");
  }
  return parsed;
}

void refuse_damaged_matrix(const TextTable& table) {
  const std::optional<MatrixLayout> layout = fully_labelled_layout(table.rows);
  // pandas numbers the rows and the columns of a short edge list alike.
  if (!layout || (layout->body.size() <= 3 && layout->column_labels[0].is_numeral())) return;
  const TableField* const field = first_non_entry(*layout);
  table.empty_graph().refuse(
      field != nullptr ? field->where : table.rows[0].where,
      field != nullptr
          ? fmt::format(
                "the labels are those of an adjacency matrix, but '{}' is not an entry of it",
                field->text)
          : "the labels are those of an adjacency matrix, but its rows lack entries",
      "write a number for each pair of nodes, with 0 for no link");
}

ParsedGraph read_matrix(const GraphFile& file) { return read_chosen_matrix(file, false); }

ParsedGraph read_labelled_matrix(const GraphFile& file) { return read_chosen_matrix(file, true); }

}  // namespace stabcheck
