#include "support/json_nesting.hpp"

namespace stabcheck {

std::optional<std::size_t> find_deep_json(std::string_view text) {
  bool quoted = false;
  std::size_t depth = 0;
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    const char c = text[offset];
    if (c == '"') {
      quoted = !quoted;
    } else if (quoted) {
      if (c == '\\') ++offset;
    } else if (c == '[' || c == '{') {
      if (++depth > max_json_nesting) return offset;
    } else if ((c == ']' || c == '}') && depth > 0) {
      --depth;
    }
  }
  return std::nullopt;
}

}  // namespace stabcheck
