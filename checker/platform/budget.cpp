#include "platform/budget.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>

#include "platform/machine.hpp"
#include "platform/memory.hpp"
#include "support/error.hpp"

namespace stabcheck {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

std::uint64_t machine_memory() {
  std::ifstream table("/proc/meminfo");
  for (std::string word; table >> word;) {
    std::uint64_t kilobytes = 0;
    if (word == "MemAvailable:" && table >> kilobytes) return kilobytes * 1024;
  }
  return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) *
         static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

std::uint64_t resource_limit() {
  std::uint64_t least = unlimited;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      least = std::min<std::uint64_t>(least, limit.rlim_cur);
    }
  }
  return least;
}

}  // namespace

std::uint64_t available_memory() {
  // A tenth is left for the system and for other programs.
  static const std::uint64_t bytes =
      std::min(
          {machine_memory(), container_limits().memory.value_or(unlimited), resource_limit()}) /
      10 * 9;
  return bytes;
}

std::string format_bytes(double bytes) {
  constexpr std::array units{"B", "KB", "MB", "GB", "TB", "PB", "EB"};
  double amount = bytes;
  for (const char* unit : units) {
    if (amount < 1024) return fmt::format("{:.{}f} {}", amount, amount < 10 ? 1 : 0, unit);
    amount /= 1024;
  }
  return fmt::format("{:.1e} bytes", std::min(bytes, std::numeric_limits<double>::max()));
}

void Budget::poll() const {
  if (interrupted != nullptr && interrupted->load(std::memory_order_relaxed)) {
    throw Incomplete("interrupted");
  }
  if (deadline && std::chrono::steady_clock::now() >= *deadline) throw Incomplete("timed out");
  require_spare_memory();
}

void Budget::progress(std::string_view activity) const {
  poll();
  if (on_progress) on_progress(activity);
}

void Budget::require(double bytes, std::string_view what) const {
  if (bytes <= static_cast<double>(memory)) return;
  throw OutOfRoom(fmt::format("{} needs at least {} of memory, and the limit is {}", what,
                              format_bytes(bytes + static_cast<double>(reserved_memory())),
                              limit_in_words(*this)));
}

}  // namespace stabcheck
