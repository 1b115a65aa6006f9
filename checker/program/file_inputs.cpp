// Matches a protocol's inputs with the attributes of a graph file.
#include "program/file_inputs.hpp"

#include <fmt/format.h>

#include "language/attributes.hpp"

namespace stabcheck {
namespace {

std::string origin_of(const syntax::Input& input, const Network& network) {
  const std::string& name = input.variable.name.text;
  const char* const owner = input.per == syntax::Input::Per::Node ? "node" : "link";
  const std::string attribute = attribute_giving(input, network);
  if (attribute.empty()) {
    return fmt::format("input '{}' is not given by the file, so it takes every value: {}", name,
                       input.per == syntax::Input::Per::Network
                           ? "a file gives only inputs per node or per link"
                           : fmt::format("there is no {} attribute '{}'", owner, input.attribute));
  }
  std::string note = fmt::format("input '{}' is given by the file, as the {} attribute '{}'", name,
                                 owner, attribute);
  if (input.per == syntax::Input::Per::Link && attribute == "weight" &&
      network.default_weights > 0) {
    note += fmt::format("; it is the format's default, 1, on {} of {} links",
                        network.default_weights, link_count(network));
  }
  return note;
}

}  // namespace

std::string attribute_giving(const syntax::Input& input, const Network& network) {
  for (std::string& name : syntax::attribute_spellings(input)) {
    if ((input.per == syntax::Input::Per::Node && network.node_attributes.contains(name)) ||
        (input.per == syntax::Input::Per::Link && network.link_attributes.contains(name))) {
      return std::move(name);
    }
  }
  return {};
}

void match_inputs(Network& network, const Protocol& protocol) {
  if (!network.from_file && network.node_attributes.empty() && network.link_attributes.empty())
    return;
  for (const syntax::Input& input : protocol.inputs) {
    if (network.from_file) network.notes.push_back(origin_of(input, network));
  }
  keep_attributes(network, attributes_read(protocol));
}

}  // namespace stabcheck
