// Z3's C interface. It is loaded on first use, so that a check which asks for no proof starts fast
// and runs where Z3 is absent.
#pragma once

#include <string>

namespace stabcheck::logic {

/// Throws Obstacle if Z3 is not installed, or lacks the function.
void* z3_address(const char* name);

/// Calls a function of z3_api.h, in which every handle is a pointer.
template <typename Result = void*, typename... Arguments>
Result z3(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(z3_address(name))(arguments...);
}

/// A Z3_context whose errors do not end the program.
class Z3Context {
 public:
  Z3Context();
  ~Z3Context();
  Z3Context(const Z3Context&) = delete;
  Z3Context& operator=(const Z3Context&) = delete;

  [[nodiscard]] void* get() const { return context_; }

 private:
  void* context_;
};

}  // namespace stabcheck::logic
