// Results as tables, which the terminal, Markdown and HTML each draw their way.
#pragma once

#include <string>
#include <vector>

#include "results/wording.hpp"

namespace stabcheck::reporting {

/// A table takes every entry until it has this many, and then only as many again as `most_messages`
/// among those that stand out. That covers every connected graph on 8 nodes.
inline constexpr std::size_t most_entries = 20'000;

/// The first column names the row, and is empty in one that continues the row above. Every row is
/// as long as the header.
struct Table {
  std::string title;
  std::vector<std::string> subtitles;
  std::vector<std::string> header;
  std::vector<std::vector<Cell>> rows;
  /// So many of the last columns hold figures, which are aligned right and stay on one line.
  std::size_t figure_columns = 0;

  [[nodiscard]] bool holds_figures(std::size_t column) const {
    return column + figure_columns >= header.size();
  }
};

/// For a terminal.
std::string draw_table(const Table& table, const Terminal& terminal);

struct Overview {
  std::vector<Table> tables;
  /// Sentences on the tables: the smallest failures, what was covered, the engines picked.
  std::vector<Cell> remarks;
};

/// A row for each property.
Table table_of_case(const CaseReport& report);

/// For `stabcheck test`: a table for each protocol, with a row for each expectation of each case.
class ExpectationTables {
 public:
  void add(const CaseReport& report);
  [[nodiscard]] Overview overview() const;

 private:
  void add_row(std::vector<Cell> row);

  std::vector<Table> tables_;
  /// That of the first case of the latest table.
  Scheduling usual_;
  std::size_t rows_ = 0;
  std::size_t left_out_ = 0;
};

}  // namespace stabcheck::reporting
