#include "platform/memory.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/time.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>

#include "support/error.hpp"

namespace stabcheck {
namespace {

using MemoryClock = std::chrono::steady_clock;

constexpr std::int64_t megabyte = 1 << 20;
/// About as fast as a thread can touch new pages.
constexpr std::int64_t bytes_in_a_millisecond = 4 * megabyte;

// A sanitizer's own memory dwarfs the program's.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr bool is_sanitized = true;
#else
constexpr bool is_sanitized = false;
#endif

std::atomic<std::uint64_t> memory_limit = 0;
std::atomic<std::int64_t> first_threshold = INT64_MAX;
std::atomic<std::int64_t> second_threshold = INT64_MAX;
std::atomic<std::int64_t> inherited_bytes = 0;
/// The first threshold cannot be reached before this time, so there is no need to measure.
std::atomic<MemoryClock::time_point> safe_until = MemoryClock::time_point::max();
const std::int64_t page_bytes = sysconf(_SC_PAGESIZE);

std::uint64_t reserve_within(std::uint64_t limit) {
  return std::min<std::uint64_t>(limit / 2, 20 * megabyte + limit / 64);
}

/// 0 if the system does not say. A signal handler may call it.
std::int64_t resident_bytes() {
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  std::array<char, 64> text{};
  const ssize_t length = read(file, text.data(), text.size());
  close(file);
  // The second number counts the resident pages.
  const char* const begin = text.data();
  const char* const end = begin + std::max<ssize_t>(length, 0);
  const char* const space = std::find(begin, end, ' ');
  std::int64_t pages = 0;
  if (space != end) std::from_chars(space + 1, end, pages);
  return pages * page_bytes - inherited_bytes;
}

/// What is resident, or 0 if that is known to be below the first threshold.
std::int64_t bytes_at_risk() {
  const MemoryClock::time_point now = MemoryClock::now();
  if (now < safe_until.load(std::memory_order_relaxed)) return 0;
  std::int64_t bytes = resident_bytes();
#ifdef __GLIBC__
  // What an abandoned search has freed stays resident until the heap is told to return it.
  if (bytes > first_threshold && malloc_trim(0) != 0) bytes = resident_bytes();
#endif
  const std::int64_t microseconds = (first_threshold - bytes) / (bytes_in_a_millisecond / 1000);
  safe_until = now + std::chrono::microseconds(std::min<std::int64_t>(microseconds, 50'000));
  return bytes;
}

void on_processor_time(int /*signal*/) {
  const int error = errno;
  if (resident_bytes() > second_threshold) _exit(status_after_memory_overrun);
  errno = error;
}

}  // namespace

void limit_memory(std::uint64_t bytes) {
  if (memory_limit.exchange(bytes) == bytes || is_sanitized) return;
  const auto limit =
      static_cast<std::int64_t>(std::clamp<std::uint64_t>(bytes, least_process_memory, INT64_MAX));
  const auto reserve = static_cast<std::int64_t>(reserve_within(static_cast<std::uint64_t>(limit)));
  first_threshold = limit - reserve / 2;
  second_threshold = limit - reserve / 4;
  safe_until = MemoryClock::now();
}

std::uint64_t reserved_memory() { return reserve_within(memory_limit); }

std::string limit_in_words(const Budget& budget) {
  return format_bytes(static_cast<double>(budget.memory + reserved_memory()));
}

std::string out_of_memory_reason(std::uint64_t limit) {
  return fmt::format("this needs more than the {} of memory allowed",
                     format_bytes(static_cast<double>(limit)));
}

void require_spare_memory() {
  if (bytes_at_risk() > first_threshold) throw OutOfRoom(out_of_memory_reason(memory_limit));
}

std::optional<std::string> memory_overrun() {
  if (bytes_at_risk() <= second_threshold) return std::nullopt;
  return out_of_memory_reason(memory_limit);
}

std::chrono::milliseconds wait_within_memory(std::chrono::milliseconds wanted) {
  const auto safe =
      std::chrono::ceil<std::chrono::milliseconds>(safe_until.load() - MemoryClock::now());
  return std::min(wanted, std::max(safe, std::chrono::milliseconds{1}));
}

void exit_on_memory_overrun() {
  inherited_bytes += resident_bytes();
  // Memory grows only while the process computes, so the timer runs on its processor time. A
  // watching thread would make every allocation and every shared pointer take a lock.
  struct sigaction action {};
  action.sa_handler = on_processor_time;
  action.sa_flags = SA_RESTART;
  sigaction(SIGPROF, &action, nullptr);
  constexpr timeval interval{.tv_sec = 0, .tv_usec = 2000};
  constexpr itimerval timer{.it_interval = interval, .it_value = interval};
  if (!is_sanitized) setitimer(ITIMER_PROF, &timer, nullptr);
}

}  // namespace stabcheck
