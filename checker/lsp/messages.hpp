// Our answers as the JSON of the Language Server Protocol, version 3.17.
#pragma once

#include <nlohmann/json.hpp>
#include <set>

#include "lsp/features.hpp"

namespace stabcheck::lsp {

using Json = nlohmann::json;

/// The value at `path` in `json`, or null.
const Json& field(const Json& json, std::initializer_list<const char*> path);

/// Discarded if `body` is not JSON. What is not Unicode in it becomes U+FFFD.
Json parse_message(std::string_view body);

/// The SymbolKinds or CompletionItemKinds that a client has declared.
using Kinds = std::set<int>;
/// From a capability's `valueSet`. A client without one knows the kinds of the first version.
Kinds declared_kinds(const Json& value_set);

Json capabilities();
Json encode(const Range& range);
Json encode(const Link& link);
Json encode(const Error& error);
Json encode(const Hover& hover, bool as_markdown);
Json encode(const Completions& completions, const Kinds& kinds);
Json encode(const Heading& heading, const Kinds& kinds);
/// Adds `heading` and those under it to `list`, for a client that shows no tree.
void flatten(const Heading& heading, const std::string& uri, const std::string& container,
             const Kinds& kinds, Json& list);

template <typename Item, typename... Options>
Json encode(const std::vector<Item>& items, const Options&... options) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(encode(item, options...));
  return list;
}

}  // namespace stabcheck::lsp
