// Parses a file for an editor, which needs a tree even if the text has syntax errors.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "language/draft.hpp"
#include "language/parser.hpp"
#include "language/record.hpp"

namespace stabcheck::syntax {

/// Counted as in a Location.
struct Point {
  std::uint32_t line = 0;
  std::uint32_t column = 0;

  friend auto operator<=>(const Point&, const Point&) = default;
};

inline Point start_of(const Token& token) { return {token.line, token.column}; }
inline Point end_of(const Token& token) { return {token.line, token.column + token.length}; }

/// What the grammar allows in the place of the word that is to be completed.
struct CaretContext {
  Location word;           ///< With no file if no word can stand there, as in a comment.
  bool is_import = false;  ///< If so, `word` is what lies between the quotes.
  ProbeReading reading;    ///< With only the keywords that the parser would accept.
  std::string previous;    ///< The token before it.
};

struct Repaired {
  ParsedFile parsed;
  Draft draft;  ///< Its tokens are those that were parsed in the end.
  CaretContext at_caret;
};

/// Adds the syntax errors to `record`. The word at `caret` becomes the probe.
Repaired parse_repairing(const std::shared_ptr<const SourceFile>& file, Record& record,
                         std::optional<Point> caret = {});

}  // namespace stabcheck::syntax
