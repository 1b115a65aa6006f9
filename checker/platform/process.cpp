#include "platform/process.hpp"

#include <dlfcn.h>
#include <poll.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "support/error.hpp"

namespace stabcheck {

std::string environment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string program_path() {
#ifdef __APPLE__
  std::uint32_t size = 0;
  _NSGetExecutablePath(nullptr, &size);
  std::string buffer(size, '\0');
  _NSGetExecutablePath(buffer.data(), &size);
  const char* const path = buffer.c_str();
#else
  const char* const path = "/proc/self/exe";
#endif
  std::error_code error;
  return std::filesystem::canonical(path, error).string();
}

void* load_symbol(const std::string& path, const char* symbol) {
  void* const library = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* const address = library == nullptr ? nullptr : dlsym(library, symbol);
  if (address == nullptr) throw InputError(dlerror());
  return address;
}

std::string read_available(int descriptor) {
  constexpr std::size_t enough = std::size_t{16} << 20U;
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (bytes.size() < enough) {
    pollfd readable{descriptor, POLLIN, 0};
    if (poll(&readable, 1, bytes.empty() ? -1 : 0) == 0) break;
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count > 0) {
      bytes.append(buffer.data(), static_cast<std::size_t>(count));
    } else if (count == 0 || (errno != EINTR && errno != EAGAIN)) {
      break;
    }
  }
  return bytes;
}

int write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

}  // namespace stabcheck
