// A change that lasts until the end of a block, even one that is left by an exception.
#pragma once

#include <utility>

namespace stabcheck {

/// Gives a variable another value while it lives.
template <typename Value>
class Override {
 public:
  Override(Value& variable, Value value)
      : variable_(variable), saved_(std::exchange(variable, std::move(value))) {}
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;
  ~Override() { variable_ = std::move(saved_); }

 private:
  Value& variable_;
  Value saved_;
};

}  // namespace stabcheck
