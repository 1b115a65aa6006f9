// Which columns of a table hold the two ends of its links, from their titles and their contents.
#include <algorithm>
#include <set>

#include "network/read/readings.hpp"
#include "network/read/scanner.hpp"

namespace stabcheck {
namespace {

/// "source" for "Source", "source_id" and "SourceNodeId"; "cost" for "Cost (ms)".
std::string plain_title(const TableField& field) {
  std::string title = lower_case(field.id());
  title.resize(std::min(title.size(), title.find(" (")));
  std::erase_if(title, [](char letter) { return letter == '_' || letter == ' ' || letter == '.'; });
  for (const std::string_view suffix : {"id", "name", "node"}) {
    if (title.ends_with(suffix) && title != suffix) title.resize(title.size() - suffix.size());
  }
  return title;
}

std::optional<std::size_t> column_titled(const TableRow& header,
                                         std::initializer_list<std::string_view> words) {
  for (std::size_t column = 0; column < header.fields.size(); ++column) {
    if (is_one_of(plain_title(header.fields[column]), words)) return column;
  }
  return std::nullopt;
}

/// These can title other things, as "start" and "end" title times, so they count only where the
/// ends are expected.
bool are_opposites(const std::string& one, const std::string& other) {
  return is_one_of(
      std::min(one, other) + " " + std::max(one, other),
      {"end start", "begin end", "destination origin", "child parent", "head tail", "col row",
       "column row", "receiver sender", "first second", "left right", "neighbor node",
       "neighbour node", "object subject", "nach von", "quelle ziel"});
}

/// Such as "a" and "b", or "host1" and "host2".
bool are_numbered_alike(const std::string& one, const std::string& other) {
  return !one.empty() && one.size() == other.size() &&
         one.starts_with(other.substr(0, other.size() - 1)) &&
         is_one_of(std::string{one.back(), other.back()}, {"12", "01", "ab", "ij", "uv"});
}

/// The columns from `first` on whose titles do not name a property of a link.
std::vector<std::size_t> possible_ends(const TableRow& header, std::size_t first) {
  std::vector<std::size_t> columns;
  for (std::size_t column = first; column < header.fields.size(); ++column) {
    if (!is_one_of(plain_title(header.fields[column]),
                   {"weight",      "w",     "cost",      "length", "distance", "capacity",
                    "latency",     "delay", "bandwidth", "speed",  "score",    "time",
                    "timestamp",   "date",  "type",      "kind",   "relation", "predicate",
                    "interaction", "port1", "port2",     "porta",  "portb"})) {
      columns.push_back(column);
    }
  }
  return columns;
}

/// Two titles that belong together, among the first three of `columns`.
std::optional<EndColumns> paired_titles(const TableRow& header,
                                        const std::vector<std::size_t>& columns) {
  const auto title = [&](std::size_t at) {
    return at < columns.size() ? plain_title(header.fields[columns[at]]) : "";
  };
  for (const std::size_t at : {0, 1}) {
    const bool numbered = are_numbered_alike(title(at), title(at + 1));
    if (numbered || are_opposites(title(at), title(at + 1)))
      return EndColumns{columns[at], columns[at + 1]};
    // What follows a column of nodes may be "neighbour1" and "neighbour2".
    if (is_one_of(title(0), {"node", "vertex", "name"})) break;
  }
  return std::nullopt;
}

std::optional<EndColumns> source_and_target(const TableRow& header) {
  const auto from = column_titled(header, {"source", "src", "from", "node1", "nodea", "u"});
  const auto to =
      column_titled(header, {"target", "dst", "dest", "destination", "to", "node2", "nodeb", "v"});
  return from && to ? std::optional(EndColumns{*from, *to}) : std::nullopt;
}

bool share_a_value(TableRows rows, EndColumns columns) {
  const std::vector<std::string> ids = ids_in_column(rows, columns.first);
  const std::set<std::string> known(ids.begin(), ids.end());
  return std::ranges::any_of(ids_in_column(rows, columns.second),
                             [&](const std::string& id) { return known.contains(id); });
}

}  // namespace

std::optional<EndColumns> titled_ends(const TableRow& header, bool only_certain) {
  if (const auto ends = source_and_target(header); ends || only_certain) return ends;
  return paired_titles(header, possible_ends(header, 0));
}

bool holds_numbers(TableRows rows, std::size_t column) {
  return std::ranges::all_of(rows, [column](const TableRow& row) {
    return column < row.fields.size() && row.fields[column].is_numeral();
  });
}

EndColumns likely_ends(const TableRow& header, TableRows body, std::size_t first) {
  const std::vector<std::size_t> columns = possible_ends(header, first);
  if (columns.size() < 2) return {first, first + 1};
  const auto is_number = [&](std::size_t column) { return holds_numbers(body, column); };
  const auto paired = paired_titles(header, columns);
  if (paired && is_number(paired->first) == is_number(paired->second) &&
      (is_number(columns[0]) || !is_number(paired->first))) {
    return *paired;
  }
  // The two ends of a link are written alike, and some node is at one end here and at the other
  // there.
  std::vector<std::size_t> names = columns;
  std::erase_if(names, is_number);
  if (is_number(columns[0]) != is_number(columns[1]) && names.size() >= 2 &&
      share_a_value(body, {names[0], names[1]})) {
    return {names[0], names[1]};
  }
  return {columns[0], columns[1]};
}

bool titles_name_ends(const EdgeListLayout& layout) {
  const std::vector<TableField>& titles = layout.header->fields;
  if (layout.to >= titles.size()) return false;
  const std::string from = plain_title(titles[layout.from]);
  const std::string to = plain_title(titles[layout.to]);
  if (are_opposites(from, to)) return true;
  // "Router A,Router B" is a header above "r1,r2", but a link above "Router C,Router D".
  constexpr std::size_t shortest_word = 4;
  return are_numbered_alike(from, to) && from.size() >= shortest_word &&
         std::ranges::none_of(layout.body, [&](const TableRow& row) {
           return std::ranges::any_of(row.fields, [&](const TableField& field) {
             return plain_title(field).starts_with(from.substr(0, from.size() - 1));
           });
         });
}

}  // namespace stabcheck
