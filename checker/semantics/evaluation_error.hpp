// What the interpreter throws when a value cannot be computed, as in a division by zero.
#pragma once

#include "support/error.hpp"

namespace stabcheck {

struct EvaluationError : InputError {
  EvaluationError(const Location& where, const std::string& what, const std::string& configuration)
      : InputError(where,
                   configuration.empty() ? what : what + ", in the configuration " + configuration),
        cause(what) {}

  /// The message without the configuration.
  std::string cause;
};

}  // namespace stabcheck
