// An editor counts lines from 0 and columns in UTF-16 code units, in the text as it is. The front
// end counts from 1 in characters, in the text as `decode_text` leaves it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "language/repair.hpp"

namespace stabcheck::lsp {

using syntax::Point;

struct Position {
  std::uint32_t line = 0;
  std::uint32_t character = 0;

  friend auto operator<=>(const Position&, const Position&) = default;
};

struct Range {
  Position start;
  Position end;

  friend auto operator<=>(const Range&, const Range&) = default;
};

/// A stretch of a file that is named by its URI.
struct Link {
  std::string uri;
  Range range;

  friend auto operator<=>(const Link&, const Link&) = default;
};

/// Converts between the two counts. A place beyond the end of a line or the text is at that end.
class Positions {
 public:
  explicit Positions(std::string_view text);

  [[nodiscard]] Position position(Point point) const;
  [[nodiscard]] Point point(Position position) const;
  [[nodiscard]] Range range(const Location& where) const;

 private:
  /// A stretch of characters that are one code unit each.
  struct Run {
    Point point;
    Position position;
    std::uint32_t length = 0;
  };
  std::vector<Run> runs_;
};

/// The offset in bytes of `position` in `text`.
std::size_t offset_of(std::string_view text, Position position);

/// The path of a file: URI. Any other URI gets a path in a folder that does not exist.
std::string path_of(std::string_view uri);
std::string uri_of(std::string_view path);

}  // namespace stabcheck::lsp
