// What the readings of a table ask of its fields and columns.
#include <algorithm>
#include <set>

#include "network/numbers.hpp"
#include "network/read/scanner.hpp"
#include "network/read/table.hpp"
#include "support/text.hpp"

namespace stabcheck {

bool is_spreadsheet_error(std::string_view text) {
  const auto errors = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

bool TableField::is_numeral() const { return !plain_decimal(text).empty(); }

std::string TableField::id() const { return without_float_notation(canonical_text(text)); }

NodeId mention_field(ParsedGraph& parsed, const TableRow& row, std::size_t column) {
  if (column >= row.fields.size() || row.fields[column].text.empty()) {
    parsed.refuse(row.where, "a link needs two nodes",
                  "write one link a row, such as '0 1', or name the format with --graph-format");
  }
  const TableField& field = row.fields[column];
  if (is_spreadsheet_error(field.text)) {
    parsed.refuse(field.where, "a spreadsheet's error stands where a node should");
  }
  return parsed.mention(without_float_notation(field.text), field.where);
}

bool counts_up(const std::vector<std::string>& numbers) {
  std::size_t next = !numbers.empty() && numbers[0] == "1" ? 1 : 0;
  return std::ranges::all_of(
      numbers, [&](const std::string& number) { return parse_natural(number) == next++; });
}

std::vector<std::string> ids_in_column(TableRows rows, std::size_t column) {
  std::vector<std::string> ids;
  for (const TableRow& row : rows)
    ids.push_back(column < row.fields.size() ? row.fields[column].id() : "");
  return ids;
}

bool bars_separate_fields(TableRows rows) {
  const std::vector<std::string> first = ids_in_column(rows, 0);
  const std::set<std::string_view> heads(first.begin(), first.end());
  const auto is_head = [&](std::string_view word) { return heads.contains(word); };
  const auto has_bar = [](std::string_view word) {
    return word.size() > 2 && word.substr(1, word.size() - 2).find('|') != std::string_view::npos;
  };
  std::size_t in_names = 0;
  for (const TableRow& row : rows) {
    const std::string line = on_one_line(row.where);
    in_names += std::ranges::count_if(split(line, ' '), has_bar) > 1 ? 1 : 0;
    const std::vector<std::string_view> last = split(row.fields.back().text, ' ');
    if (row.fields.size() == 2 && last.size() > 1 && std::ranges::all_of(last, is_head))
      return false;
  }
  return 2 * in_names <= rows.size();
}

bool are_all_equal(const std::vector<std::string>& ids) {
  return std::ranges::adjacent_find(ids, std::not_equal_to()) == ids.end();
}

bool are_distinct(const std::vector<std::string>& ids) {
  return std::set<std::string_view>(ids.begin(), ids.end()).size() == ids.size();
}

}  // namespace stabcheck
