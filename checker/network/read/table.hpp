// Rows and fields of a file separated by tabs, semicolons, commas, bars or spaces.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "network/read/readers.hpp"

namespace stabcheck {

struct TableField {
  /// Without quotes, and on one line.
  std::string text;
  std::string_view where;

  [[nodiscard]] bool is_quoted() const { return where.starts_with('"'); }
  [[nodiscard]] bool is_numeral() const;
  /// The node that it names: "12.0" and "12" are one, as are two Unicode forms of a name.
  [[nodiscard]] std::string id() const;
};

struct TableRow {
  /// Never empty, and the last is never blank.
  std::vector<TableField> fields;
  std::string_view where;
  /// The number of fields, with the blank ones at the end.
  std::size_t width = 0;
  /// The number of blanks before the first field.
  std::size_t indent = 0;
  /// The Python dictionary that NetworkX writes after a link.
  std::optional<Attributes> dictionary;
  /// "--", "->" or the like, if it stood between the first two fields.
  std::string_view arrow;
};

using TableRows = std::span<const TableRow>;

struct TextTable {
  GraphFile file;
  /// A space stands for any run of white space.
  char separator = ' ';
  /// Whether each row starts like "a:", as in an adjacency list.
  bool has_colons = false;
  std::vector<TableRow> rows;
  /// Comments with no space after their mark, such as "#2,db", split as if they were rows.
  std::vector<TableRow> ambiguous_comments;
  /// The first comment that follows a name in which a space is allowed, as in "a,Room # 2".
  std::string_view ambiguous_remark;

  [[nodiscard]] ParsedGraph empty_graph() const { return {.name = file->path, .file = file}; }
};

/// Leaves out comments and empty rows. A line that starts with "#" is no comment if its first field
/// comes in another row too. Throws InputError if no row is left.
TextTable read_text_table(const GraphFile& file);

/// For formats with a syntax of their own: each line that is not blank and does not start with
/// `comment`, split at white space outside quotes.
std::vector<TableRow> read_words(const GraphFile& file, std::string_view comment);

/// Puts `comments` among the rows, in the order of the file.
void take_comments_as_rows(TextTable& table, std::vector<TableRow> comments);

/// Whether `text` starts with "#N/A" or the like, which is neither a comment nor a name.
bool is_spreadsheet_error(std::string_view text);

/// The node that the field `column` of `row` names, which is added if it is new.
NodeId mention_field(ParsedGraph& parsed, const TableRow& row, std::size_t column);

/// Whether `numbers` are 0, 1, 2 and so on, or 1, 2, 3 and so on.
bool counts_up(const std::vector<std::string>& numbers);

/// The ids in one column, with "" for a row that is too short.
std::vector<std::string> ids_in_column(TableRows rows, std::size_t column);

/// For rows that are split at bars. A bar may instead be part of a name, as in "gi|12 gi|34", or
/// stand between a node and its neighbours, as in "a | b c".
bool bars_separate_fields(TableRows rows);

bool are_distinct(const std::vector<std::string>& ids);
bool are_all_equal(const std::vector<std::string>& ids);

}  // namespace stabcheck
