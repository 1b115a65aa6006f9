// A parsed JSON document takes some 80 bytes for each bracket that is left open, and copying or
// printing it recurses as deep. So every reader of JSON checks the depth of its text first.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace stabcheck {

inline constexpr std::size_t max_json_nesting = 200;

/// The offset of the first bracket that is nested deeper than that.
std::optional<std::size_t> find_deep_json(std::string_view text);

}  // namespace stabcheck
