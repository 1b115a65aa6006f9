// The checks that need no network. Arguments are passed by name, so the type checker walks the
// protocol as if every call were expanded, but takes both branches of every condition and each loop
// once. What nothing calls is then walked on its own, with parameters that fit everything.
#pragma once

#include <span>

#include "language/protocol.hpp"
#include "language/record.hpp"

namespace stabcheck::syntax::check {

/// Throws InputError at the first error. Given a `record`, it instead writes each error there and
/// goes on, and throws Incomplete only after too many. `protocol` is resolved.
void check_protocol(const Protocol& protocol, Record* record = nullptr);

/// Checks only the parameters, of which the resolved `overrides` replace their namesakes.
void check_parameters(const Protocol& protocol, std::span<const Parameter> overrides);

}  // namespace stabcheck::syntax::check
