// Finds names of nodes that are probably one name mistyped.
#include "network/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "network/numbers.hpp"
#include "support/text.hpp"

namespace stabcheck {

std::vector<Diagnostic> similar_name_warnings(const Network& network) {
  const std::vector<std::string>& names = network.node_names;
  const auto is_plain_number = [](const std::string& name) {
    return parse_natural(name) && (name.size() == 1 || name[0] != '0');
  };
  if (std::ranges::all_of(names, is_plain_number)) return {};
  std::map<std::string, const std::string*> first_of;
  std::vector<std::pair<const std::string*, const std::string*>> pairs;
  for (const std::string& name : names) {
    const auto [first, is_new] =
        first_of.try_emplace(parse_natural(name) ? plain_decimal(name) : case_folded(name), &name);
    if (!is_new) pairs.emplace_back(first->second, &name);
  }
  if (pairs.empty()) return {};
  const auto [one, other] = pairs[0];
  return {
      {{},
       fmt::format("the names '{}' and '{}' differ only in {}, and are read as two nodes{}", *one,
                   *other, parse_natural(*one) ? "leading zeros" : "case",
                   pairs.size() == 1 ? "" : fmt::format(" ({} such pairs in all)", pairs.size())),
       "if they are one node, spell them alike"}};
}

}  // namespace stabcheck
