// The readings of a table: as an edge list, an adjacency list or an adjacency matrix, and the
// evidence for each. choose_reading.cpp weighs them against one another.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "network/read/table.hpp"

namespace stabcheck {

/// How well the rows suit one reading.
enum class Evidence {
  None,
  /// They would suit it by chance, so it is only mentioned in a note.
  Weak,
  /// As good as the reading as an edge list, so the user must choose if the graphs differ.
  Rival,
  /// Chance is no explanation.
  Certain,
};

/// Where the links of an edge list are.
struct EdgeListLayout {
  /// The row of column titles, if there is one, and the rows below it.
  const TableRow* header = nullptr;
  TableRows body;
  /// Whether the header says which columns hold the ends, as "source,target" does.
  bool titled = false;
  std::size_t from = 0;
  std::size_t to = 1;
  /// Whether the first column only names the rows, as R and pandas write it.
  bool indexed = false;

  /// R writes no title over the names of the rows.
  [[nodiscard]] bool has_short_header() const;
  /// The same rows, with the first column set aside.
  [[nodiscard]] EdgeListLayout with_index() const;
};

using EndColumns = std::pair<std::size_t, std::size_t>;

/// The columns that `header` titles as the ends of a link. "source" and "target" are certain, and
/// "start" and "end" or "a" and "b" are not.
std::optional<EndColumns> titled_ends(const TableRow& header, bool only_certain = false);
/// Where no titles are certain: the two columns from `first` on that titles and contents suggest.
EndColumns likely_ends(const TableRow& header, TableRows body, std::size_t first);
/// Whether the titles above the ends are words for ends, and so are not the names of two nodes.
bool titles_name_ends(const EdgeListLayout& layout);
bool holds_numbers(TableRows rows, std::size_t column);

/// Takes as a header only what cannot be a link of a connected graph.
EdgeListLayout find_edge_list_layout(const TextTable& table);

/// Whether `row` holds titles that a tool made up: "V1,V2", "X0,X1", "[,1] [,2]", "0,1".
bool has_numbered_titles(const TableRow& row, std::size_t first_column);

/// The columns other than the two ends and the index become attributes.
ParsedGraph edge_list_graph(const TextTable& table, const EdgeListLayout& layout);

/// The same where nobody has said that the rows are links. Refuses them unless that accounts for
/// every field.
ParsedGraph checked_edge_list_graph(const TextTable& table, const EdgeListLayout& layout);

/// Refuses a node whose name, without quotes, is more likely a missing value or a piece of syntax.
void require_plausible_names(ParsedGraph& parsed);
/// Refuses lists that are more likely something else under labels, as in "e1: a b", and notes
/// those that only may be. It takes an edge from each key to each item of its list.
void require_neighbour_lists(ParsedGraph& parsed);
/// Refuses a matrix in which -1 may stand for no link.
void require_plausible_entries(const ParsedGraph& matrix);
/// Such as "NA" or "null".
bool is_missing_value(std::string_view text);
/// Refuses a table that opens with a sentence.
void refuse_prose(const TextTable& table, TableRows rows);

/// A row for each node: its name, and then its neighbours. Unless the user has `named` the
/// format, rows such as "a: b c" must pass `require_neighbour_lists`.
ParsedGraph adjacency_list_graph(const TextTable& table, TableRows rows, bool named = false);
Evidence adjacency_list_evidence(const TextTable& table, TableRows rows);

/// Cytoscape's Simple Interaction Format: a node, the kind of its links, and then its neighbours.
ParsedGraph sif_graph(const TextTable& table);
Evidence sif_evidence(const TextTable& table);
/// Nearly any words are valid SIF, so it is taken unasked only if the kinds of link look like
/// kinds.
bool is_clearly_sif(const TextTable& table);

Evidence tgf_evidence(const GraphFile& file);
Evidence lgl_evidence(const GraphFile& file);

/// A square of numbers at the end of a table, and the names round it.
struct MatrixLayout {
  TableRows body;
  bool has_row_labels = false;
  std::span<const TableField> column_labels;
  /// Above the row labels, if the row of column labels has a field there.
  const TableField* corner = nullptr;
  /// Whether the rows and the columns have the same labels, in any order.
  bool has_same_labels = false;
  Evidence evidence = Evidence::None;

  [[nodiscard]] bool is_labelled() const { return has_row_labels || !column_labels.empty(); }
};

/// Each way in which the table is a matrix, the one without row labels first.
std::vector<MatrixLayout> find_matrix_layouts(const TextTable& table);
ParsedGraph matrix_graph(const TextTable& table, const MatrixLayout& layout);
/// For a table that is no matrix: refuses it at the entry at fault if it is labelled like one.
void refuse_damaged_matrix(const TextTable& table);

}  // namespace stabcheck
