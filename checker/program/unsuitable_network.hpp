// What the grounder throws when a protocol makes no sense on one network.
#pragma once

#include "support/error.hpp"

namespace stabcheck {

/// Its message names the network.
class UnsuitableNetwork : public InputError {
  using InputError::InputError;
};

}  // namespace stabcheck
