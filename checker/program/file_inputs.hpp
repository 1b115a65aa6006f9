// Which of a protocol's inputs a graph file gives. An input that it does not give takes every
// value, which can make a true property fail, so the report must say which are which.
#pragma once

#include <string>

#include "language/protocol.hpp"
#include "network/network.hpp"

namespace stabcheck {

/// The attribute of `network` that holds the values of `input`, or "" if there is none.
std::string attribute_giving(const syntax::Input& input, const Network& network);

/// Erases the attributes that no input reads. If the network comes from a file, also adds a note
/// for each input that says whether the file gives it.
void match_inputs(Network& network, const Protocol& protocol);

}  // namespace stabcheck
