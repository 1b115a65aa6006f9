#include "logic/z3.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <unordered_map>

#include "expand/obstacle.hpp"

namespace stabcheck::logic {
namespace {

struct Library {
  void* handle = nullptr;
  /// Why the first name could not be loaded.
  std::string error;
};

Library open_library() {
  const char* path = std::getenv("STABCHECK_Z3");
  Library library;
  for (const char* name : {"libz3.so.4", "libz3.so", "libz3.dylib"}) {
    library.handle = dlopen(path != nullptr ? path : name, RTLD_NOW | RTLD_LOCAL);
    if (library.handle != nullptr) break;
    if (library.error.empty()) library.error = dlerror();
  }
  return library;
}

}  // namespace

void* z3_address(const char* name) {
  static const Library library = open_library();
  thread_local std::unordered_map<const char*, void*> known;
  void*& address = known[name];
  if (address == nullptr && library.handle != nullptr) address = dlsym(library.handle, name);
  if (address != nullptr) return address;
  throw proof::Obstacle{
      {},
      "a proof needs Z3, which could not be loaded (" +
          (library.handle != nullptr ? std::string("it lacks ") + name : library.error) +
          "). If it is missing, install libz3-4 (Debian, Ubuntu) or z3 (conda-forge, Homebrew), or "
          "set STABCHECK_Z3 to its library"};
}

Z3Context::Z3Context() {
  // On these queries, Z3's older solver for arithmetic is several times faster than its default.
  static const bool is_tuned = (z3<void>("Z3_global_param_set", "smt.arith.solver", "2"), true);
  static_cast<void>(is_tuned);
  void* const settings = z3("Z3_mk_config");
  context_ = z3("Z3_mk_context", settings);
  z3<void>("Z3_del_config", settings);
  z3<void>("Z3_set_error_handler", context_, static_cast<void*>(nullptr));
}

Z3Context::~Z3Context() { z3<void>("Z3_del_context", context_); }

}  // namespace stabcheck::logic
