// A cursor over a network file, and the handling of text that its readers share.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "network/read/readers.hpp"

namespace stabcheck {

inline constexpr std::string_view blank_characters = " \t\n\v\f\r";

/// All the views that it hands out point into the file, so each knows its own place.
class Scanner {
 public:
  explicit Scanner(GraphFile file) : file_(std::move(file)), rest_(file_->text) {}
  /// Its errors have no place, which costs a pass over the file.
  explicit Scanner(std::string_view text) : rest_(text) {}

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] bool at(std::string_view text) const { return rest_.starts_with(text); }

  std::string_view take(std::size_t length);
  std::string_view take_until_any(std::string_view characters);
  /// From `opening` up to and including `closing`, which must follow.
  std::string_view take_enclosed(std::string_view opening, std::string_view closing);
  void skip_blanks();
  /// Blanks too. A comment starts with "#", "%", "//" or "/*".
  void skip_comments();
  /// What has been taken since `start`, an earlier `rest()`.
  [[nodiscard]] std::string_view since(std::string_view start) const;

  [[noreturn]] void refuse(std::string_view where, std::string cause, std::string help = {}) const;
  void limit_nesting(std::size_t depth, std::string_view where) const;

 private:
  GraphFile file_;
  std::string_view rest_;
};

std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string lower_case(std::string_view text);
bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);
/// Two or more small letters, as in a sentence.
bool is_plain_word(std::string_view word);

/// Trimmed, with each run of white space as one space.
std::string on_one_line(std::string_view text);

/// A copy of `file` in which every place is the same, and `parts` are blank.
GraphFile without(const GraphFile& file, const std::vector<std::string_view>& parts);

/// Removes the attribute `name`, and returns its value if it had one.
std::string take_attribute(Attributes& attributes, const std::string& name);

/// Drawing tools store every edge as directed. One that is drawn with two arrowheads, or with none,
/// is a link.
void follow_arrowheads(ParsedGraph::Edge& edge, bool at_source, bool at_target);

/// For formats that write a link at both its ends: makes one undirected edge of each directed edge
/// and its reverse, if their attributes agree.
void pair_opposite_edges(ParsedGraph& parsed);

/// For lists of neighbours. Those of an undirected graph have every link at both its ends, or every
/// link at one. In any others, an edge without its reverse is directed.
void pair_listed_neighbours(ParsedGraph& parsed);

/// With "&amp;", "&#233;" and the like replaced by their characters.
std::string without_entities(std::string_view text);

}  // namespace stabcheck
