// Splits a file into rows and fields, at the separator that most of its rows use.
#include "network/read/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "network/numbers.hpp"
#include "network/read/literal.hpp"
#include "support/text.hpp"

namespace stabcheck {
namespace {

constexpr std::size_t max_table_fields = 8 * max_written_edges;
constexpr std::size_t longest_tuple = 200;
constexpr std::size_t absent = std::string_view::npos;

bool is_table_comment(std::string_view line) {
  const bool marked = line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
  const bool ruler = line.find_first_not_of("-=+|: ") == absent &&
                     (line.find("---") != absent || line.find("===") != absent);
  return (marked && !is_spreadsheet_error(line)) || ruler || line.starts_with("sep=");
}

/// The first of `marks` in a Python expression that is outside its strings and brackets.
std::size_t find_outermost(std::string_view text, std::string_view marks) {
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size() && text[at] != '\n'; ++at) {
    const char character = text[at];
    if (quote != 0) {
      at += character == '\\' ? 1 : 0;
      if (character == quote) quote = 0;
    } else if (depth == 0 && marks.find(character) != absent) {
      return at;
    } else if (character == '\'' || character == '"') {
      quote = character;
    } else {
      depth += character == '(' || character == '[' || character == '{' ? 1 : 0;
      depth -= character == ')' || character == ']' || character == '}' ? 1 : 0;
    }
  }
  return absent;
}

std::string without_quotes(std::string_view text) {
  text = trimmed(text);
  const bool quoted = text.size() > 1 && text.find_first_of("'\"") == 0 && text.back() == text[0];
  return std::string(quoted ? text.substr(1, text.size() - 2) : text);
}

/// Takes "{'weight': 2}" off the front of `text`, if it is there.
std::optional<Attributes> take_dictionary(std::string_view& text) {
  Scanner scanner(text.substr(0, text.find('\n')));
  try {
    const Literal dictionary = take_literal(scanner);
    if (!dictionary.is_dictionary()) return std::nullopt;
    Attributes attributes = dictionary.attributes();
    for (const Literal& entry : dictionary.items) {
      if (entry.items[1].is_list()) attributes[entry.items[0].spelling()] = entry.items[1].where;
    }
    text.remove_prefix(dictionary.where.size());
    return attributes;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// Where the name at the start of an adjacency list's row ends, as in "a: b c" and "0:1,2".
std::size_t find_head_colon(std::string_view line) {
  const std::size_t colon = find_outermost(line, ":,;\t");
  if (colon == absent || colon == 0 || line[colon] != ':' || line.find(':', colon + 1) != absent) {
    return absent;
  }
  const bool spaced = colon + 1 == line.size() || line[colon + 1] == ' ' || line[colon + 1] == '\t';
  return spaced || line.find_first_not_of("0123456789:, ") == absent ? colon : absent;
}

/// Splits a text at one separator. It notes an error instead of throwing it, since the separator
/// may be only on trial.
class RowSplitter {
 public:
  /// With `words_only`, nothing but quotes has a meaning.
  RowSplitter(TextTable& table, bool words_only) : table_(table), words_only_(words_only) {}

  /// Takes a row, and the line end after it, off `text`. The row may have no fields.
  TableRow take_row(std::string_view& text) {
    const std::string_view start = text;
    const std::string_view line = trimmed(text.substr(0, text.find('\n')));
    // People mix tabs with spaces.
    separator_ = table_.separator == '\t' && line.find('\t') == absent ? ' ' : table_.separator;
    TableRow row{.indent = static_cast<std::size_t>(line.data() - start.data())};
    if (const std::size_t colon = table_.has_colons ? find_head_colon(line) : absent;
        colon != absent) {
      row.fields.push_back({without_quotes(line.substr(0, colon)), line.substr(0, colon)});
      text.remove_prefix(static_cast<std::size_t>(line.data() - text.data()) + colon + 1);
    }
    take_fields(text, row);
    row.where = trimmed(start.substr(0, start.size() - text.size()));
    const std::string_view whole = start.substr(0, start.size() - text.size());
    row.width =
        row.fields.size() +
        (row.where.ends_with(separator_) || (separator_ == '\t' && whole.ends_with('\t')) ? 1 : 0);
    text.remove_prefix(std::min(text.size(), std::size_t{1}));
    tidy(row);
    return row;
  }

  [[nodiscard]] bool failed() const { return !error_.empty(); }

  void throw_any_error() const {
    if (failed()) throw InputError(place_of(table_.file, error_place_), error_);
  }

 private:
  void fail(std::string_view where, std::string cause) {
    if (failed()) return;
    error_place_ = where;
    error_ = std::move(cause);
  }

  void take_fields(std::string_view& text, TableRow& row) {
    for (bool may_be_dictionary = !words_only_ && !table_.has_colons; !failed();) {
      text.remove_prefix(
          std::min(text.find_first_not_of(separator_ == '\t' ? " " : " \t"), text.size()));
      if (!words_only_ && !row.fields.empty() && text.starts_with("# ")) {
        text.remove_prefix(std::min(text.find('\n'), text.size()));
      }
      if (text.empty() || text[0] == '\n') return;
      if (text[0] == '{' && !row.fields.empty() && std::exchange(may_be_dictionary, false)) {
        row.dictionary = take_dictionary(text);
        if (row.dictionary) continue;
      }
      if (++fields_ > max_table_fields) {
        fail(text, fmt::format("too many fields: the limit is {}", max_table_fields));
      }
      row.fields.push_back(take_field(text));
      if (text.starts_with(separator_)) text.remove_prefix(1);
    }
  }

  /// The length of the quoted text at the start of `text`, in which "" stands for one quote.
  std::size_t unquote(std::string_view text, std::string& content) {
    std::size_t at = 0;
    while (text.substr(at).starts_with('"')) {
      const std::size_t closing = text.find('"', at + 1);
      if (closing == absent) {
        fail(text.substr(0, 1), "this quote is never closed");
        return 1;
      }
      if (at > 0) content += '"';
      content += text.substr(at + 1, closing - at - 1);
      at = closing + 1;
    }
    // A cell may hold line breaks, but a stray quote must not swallow the rows up to the next one.
    const bool ends_cell = at == text.size() || text[at] == '\n' || text[at] == separator_;
    if (content.find('\n') != absent && (words_only_ || !ends_cell)) {
      fail(text.substr(0, 1), "this quote is never closed");
    }
    return at;
  }

  [[nodiscard]] std::size_t tuple_length(std::string_view text) const {
    const bool opens = text.starts_with('(') || (text.starts_with('[') && !table_.has_colons);
    if (words_only_ || !opens) return 0;
    const std::size_t length = find_outermost(text.substr(1, longest_tuple), ")]");
    return length == absent ? 0 : length + 2;
  }

  TableField take_field(std::string_view& text) {
    std::string content;
    const std::size_t quoted = unquote(text, content);
    const std::size_t enclosed = quoted > 0 ? quoted : tuple_length(text);
    const std::string ends{separator_, '\n', separator_ == ' ' ? '\t' : '\n'};
    std::string_view whole = text.substr(0, text.find_first_of(ends, enclosed));
    const std::size_t remark = whole.find(" # ", enclosed);
    whole = whole.substr(
        0, std::min({remark, whole.find(" {'", enclosed), whole.find(" {}", enclosed)}));
    text.remove_prefix(whole.size());
    TableField field{std::string(visible_part(on_one_line(content.append(whole.substr(quoted))))),
                     whole};
    if (remark != absent && quoted == 0 && !field.is_numeral() && table_.ambiguous_remark.empty()) {
      table_.ambiguous_remark = text.substr(1, 1);
    }
    return field;
  }

  void tidy(TableRow& row) const {
    if (words_only_ || row.fields.empty()) return;
    // People end lines with punctuation, and put brackets round a list of neighbours.
    TableField& last = row.fields.back();
    if (!trimmed(last.where).ends_with('"')) last.text.erase(last.text.find_last_not_of(",; ") + 1);
    const auto list = std::span(row.fields).subspan(table_.has_colons ? 1 : row.fields.size());
    const bool enclosed = !list.empty() && list[0].text.find_first_of("[{") == 0;
    for (TableField& field : list) {
      std::erase_if(field.text, [&](char mark) {
        return enclosed && std::string_view("[]{}").find(mark) != absent;
      });
      field.text = without_quotes(field.text);
    }
    while (!row.fields.empty() && row.fields.back().text.empty()) row.fields.pop_back();
    const auto arrows = {"--", "-", "<->", "->", "<-"};
    if (row.fields.size() > 2 && std::ranges::count(arrows, row.fields[1].text) != 0) {
      row.arrow = trimmed(row.fields[1].where);
      row.fields.erase(row.fields.begin() + 1);
    }
  }

  TextTable& table_;
  bool words_only_;
  char separator_ = ' ';
  std::size_t fields_ = 0;
  std::string_view error_place_;
  std::string error_;
};

/// Whether the comma is part of a field, as in "0 1 2,5", "0,0 0,1" and "(0, 0) (0, 1)".
bool splits_a_field(const TableRow& row) {
  const TableField& first = row.fields[0];
  const TableField& second = row.fields[1];
  const auto is_numbers = [](const TableField& field) {
    return !field.is_quoted() && field.text.find(' ') != absent &&
           field.text.find_first_not_of("0123456789 ") == absent;
  };
  const auto count = [&](char mark) { return std::ranges::count(first.where, mark); };
  if (!first.is_quoted() && count('(') + count('[') > count(')') + count(']')) return true;
  const std::vector<std::string_view> words = split(first.text, ' ');
  return is_numbers(first) || (is_numbers(second) && row.fields.size() == 3) ||
         (!first.is_quoted() && words.size() == 3 && parse_natural(words[2]) &&
          parse_natural(second.where) && row.fields.size() == 2);
}

/// A row of one word suits any separator.
bool most_rows_use_separator(const TextTable& table) {
  int balance = 0;
  bool used = false;
  for (const TableRow& row : table.rows) {
    const bool uses = row.fields.size() > 1 &&
                      (table.separator == '\t' ? row.where.find('\t') != absent

                                               : table.separator != ',' || !splits_a_field(row));
    used = used || uses;
    balance += uses ? 1 : row.where.find_first_of(" \t,;") != absent ? -1 : 0;
  }
  return used && balance >= 0 && (table.separator != '|' || bars_separate_fields(table.rows));
}

/// Splits the file, and says whether the table's separator is the right one.
bool split_rows(TextTable& table) {
  RowSplitter splitter(table, false);
  for (std::string_view text = table.file->text; !text.empty() && !splitter.failed();) {
    std::string_view line = text.substr(0, text.find('\n'));
    if (is_table_comment(trimmed(line))) {
      text.remove_prefix(std::min(line.size() + 1, text.size()));
      TextTable scratch{.separator = table.separator};
      TableRow row = RowSplitter(scratch, false).take_row(line);
      if (row.fields.empty() || row.fields[0].text.find_first_not_of("#%/") == absent) continue;
      if (row.where.find_first_of("#%/s") == 0 && row.where[1] != ' ' &&
          table.ambiguous_comments.size() < max_written_edges) {
        table.ambiguous_comments.push_back(std::move(row));
      }
    } else if (TableRow row = splitter.take_row(text); !row.fields.empty()) {
      table.rows.push_back(std::move(row));
    }
  }
  const bool right = table.separator == ' ' || table.has_colons || most_rows_use_separator(table);
  if (right) splitter.throw_any_error();
  return right;
}

bool all_rows_have_colons(const GraphFile& file) {
  Scanner scanner(file);
  for (scanner.skip_blanks(); !scanner.rest().empty(); scanner.skip_blanks()) {
    const std::string_view line = trimmed(scanner.take_until_any("\n"));
    if (!is_table_comment(line) && find_head_colon(line) == absent) return false;
  }
  return true;
}

/// A name such as "#2" that is known from one row makes rows of the comments that start with it.
void restore_named_comments(TextTable& table) {
  std::multimap<std::string, TableRow> comments;
  for (TableRow& row : std::exchange(table.ambiguous_comments, {})) {
    std::string name = row.fields[0].text;
    comments.emplace(std::move(name), std::move(row));
  }
  std::vector<TableRow> restored;
  const auto restore_from = [&](const std::vector<TableField>& fields) {
    for (const TableField& field : fields) {
      while (auto comment = comments.extract(field.text))
        restored.push_back(std::move(comment.mapped()));
    }
  };
  for (const TableRow& row : table.rows) restore_from(row.fields);
  // The rows that are restored may name further ones, so the list grows while it is walked.
  std::size_t next = 0;
  while (next < restored.size()) restore_from(std::vector(restored[next++].fields));
  take_comments_as_rows(table, std::move(restored));
  for (auto& [name, row] : comments) table.ambiguous_comments.push_back(std::move(row));
}

/// A dash in the second field is no arrow if other fields have it too: it marks an empty cell.
void restore_dashes(TextTable& table) {
  for (const std::string dash : {"-", "--"}) {
    const auto has_dash = [&](const TableRow& row) {
      return std::ranges::count(row.fields, dash, &TableField::text) != 0;
    };
    if (std::ranges::none_of(table.rows, has_dash)) continue;
    for (TableRow& row : table.rows) {
      if (row.arrow == dash)
        row.fields.insert(row.fields.begin() + 1, {dash, std::exchange(row.arrow, {})});
    }
  }
}

/// In "Node 0: 1 2" the node is "0", unless a neighbour is written "Node 1" too.
void drop_word_for_node(TextTable& table) {
  const auto has_word = [](const TableField& field) {
    const std::size_t space = field.text.find(' ');
    return space != absent &&
           is_one_of(lower_case(field.text.substr(0, space)), {"node", "vertex"});
  };
  for (const TableRow& row : table.rows) {
    if (!has_word(row.fields[0]) || std::ranges::count_if(row.fields, has_word) > 1) return;
  }
  for (TableRow& row : table.rows) row.fields[0].text.erase(0, row.fields[0].text.find(' ') + 1);
}

/// A spreadsheet's table need not start in the first column.
void drop_blank_margin(TextTable& table) {
  std::ptrdiff_t margin = max_table_fields;
  for (const TableRow& row : table.rows) {
    const auto filled = [](const TableField& field) { return !field.text.empty(); };
    margin = std::min(margin, std::ranges::find_if(row.fields, filled) - row.fields.begin());
  }
  for (TableRow& row : table.rows) {
    row.fields.erase(row.fields.begin(), row.fields.begin() + margin);
    row.width -= static_cast<std::size_t>(margin);
  }
}

}  // namespace

TextTable read_text_table(const GraphFile& file) {
  const bool has_colons = all_rows_have_colons(file);
  TextTable table;
  for (const char separator : std::string_view(has_colons ? ", " : "\t;,| ")) {
    if (separator != ' ' && file->text.find(separator) == absent) continue;
    table = {.file = file, .separator = separator, .has_colons = has_colons};
    if (split_rows(table)) break;
  }
  if (table.rows.empty()) throw InputError(fmt::format("'{}' has no nodes", file->path));
  restore_named_comments(table);
  restore_dashes(table);
  if (has_colons) drop_word_for_node(table);
  drop_blank_margin(table);
  return table;
}

std::vector<TableRow> read_words(const GraphFile& file, std::string_view comment) {
  TextTable table{.file = file};
  RowSplitter splitter(table, true);
  Scanner scanner(file);
  for (scanner.skip_blanks(); !scanner.rest().empty(); scanner.skip_blanks()) {
    std::string_view line = scanner.take_until_any("\n");
    if (!comment.empty() && line.starts_with(comment)) continue;
    table.rows.push_back(splitter.take_row(line));
    splitter.throw_any_error();
  }
  return std::move(table.rows);
}

void take_comments_as_rows(TextTable& table, std::vector<TableRow> comments) {
  if (comments.empty()) return;
  std::move(comments.begin(), comments.end(), std::back_inserter(table.rows));
  std::ranges::sort(table.rows, {}, [](const TableRow& row) { return row.where.data(); });
}

}  // namespace stabcheck
