// This process's environment, program and descriptors.
#pragma once

#include <string>
#include <string_view>

namespace stabcheck {

/// The value of an environment variable, or "".
std::string environment(const char* name);

/// The running program's file, with links resolved, or "" if the system does not say.
std::string program_path();

/// The address of `symbol` in the shared library at `path`, which stays loaded. Its symbols are
/// made global, since Open MPI's plug-ins look for them there. Throws InputError.
void* load_symbol(const std::string& path, const char* symbol);

/// Waits for some bytes, and returns all that have come. Empty at the end of the input.
std::string read_available(int descriptor);

/// Returns 0, or the errno that kept some of `bytes` from being written.
int write_all(int descriptor, std::string_view bytes);

}  // namespace stabcheck
