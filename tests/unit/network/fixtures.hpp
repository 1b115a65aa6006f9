// Short ways to read a network from text, and to see why one is refused.
#pragma once

#include <doctest/doctest.h>

#include <memory>
#include <string>
#include <vector>

#include "network/links.hpp"
#include "network/read/readers.hpp"

namespace stabcheck::testing {

using Names = std::vector<std::string>;

inline NetworkList list_in(const std::string& path, const std::string& text,
                           const NetworkOptions& options = {}) {
  return read_networks(std::make_shared<const SourceFile>(SourceFile{path, text + "\n"}), options);
}

inline std::vector<Network> networks_in(const std::string& path, const std::string& text) {
  return all_in(list_in(path, text));
}

inline Network network_in(const std::string& path, const std::string& text,
                          const NetworkOptions& options = {}) {
  return list_in(path, text, options).at(0);
}

inline std::string links_in(const std::string& path, const std::string& text,
                            const NetworkOptions& options = {}) {
  return spelled_out(network_in(path, text, options));
}

/// "0-1=5 1-2=7" for an attribute of links, or "0=5 2=7" for one of nodes.
inline std::string values_of(const Network& network, const std::string& attribute) {
  std::string text;
  if (network.link_attributes.contains(attribute)) {
    for (const auto& [link, value] : network.link_attributes.at(attribute)) {
      text += " " + std::to_string(link.first) + "-" + std::to_string(link.second) + "=" + value;
    }
  }
  if (network.node_attributes.contains(attribute)) {
    for (const auto& [node, value] : network.node_attributes.at(attribute)) {
      text += " " + std::to_string(node) + "=" + value;
    }
  }
  return text.erase(0, 1);
}

/// "line: message", or "accepted".
template <class Read>
std::string outcome_of(const Read& read) {
  try {
    read();
    return "accepted";
  } catch (const InputError& error) {
    return std::to_string(error.diagnostic().where.line) + ": " + error.what();
  }
}

inline std::string refusal(const std::string& path, const std::string& text) {
  return outcome_of([&] { networks_in(path, text); });
}

inline constexpr const char* path_links = "edges:0-1,1-2";
inline constexpr const char* triangle_links = "edges:0-1,0-2,1-2";

inline void check_all_give(const std::string& links, std::initializer_list<std::string> texts) {
  for (const std::string& text : texts) {
    CAPTURE(text);
    std::string found;
    CHECK(outcome_of([&] { found = links_in("rows.txt", text); }) == "accepted");
    CHECK(found == links);
  }
}

/// All the notes, or else the error's help.
inline std::string advice_on(const std::string& text) {
  try {
    std::string notes;
    for (const std::string& note : network_in("rows.txt", text).notes) notes += note + "\n";
    return notes;
  } catch (const InputError& error) {
    return "refused: " + error.diagnostic().help;
  }
}

/// Each text is refused with a message that has `cause` in it.
inline void check_all_refused(const std::string& cause, std::initializer_list<std::string> texts) {
  for (const std::string& text : texts) {
    const std::string outcome = refusal("rows.txt", text);
    CAPTURE(text);
    CAPTURE(outcome);
    CHECK(outcome.find(cause) != std::string::npos);
  }
}

inline std::string repeated(const std::string& text, int times) {
  std::string whole;
  while (times-- > 0) whole += text;
  return whole;
}

}  // namespace stabcheck::testing
