// Stopping promptly. The main thread never does long work: it waits for other threads and processes
// and watches for a reason to stop, so it can always write the reports, whatever they are doing.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace stabcheck {

/// How long the main thread waits between looks at `stop_reason`.
inline constexpr std::chrono::milliseconds tick{50};

/// The default stack can be too small for the deepest expressions that the language allows.
inline constexpr std::size_t stack_bytes = std::size_t{16} << 20U;

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Makes the signals that ask a program to end into reasons to stop, and those that a failed write
/// raises into errors. A second request, a second or more after the first, exits at once.
void watch_signals();

/// For a forked worker, which leaves stopping to its parent.
void release_signals();

/// Counts from the start of the program.
void set_timeout(double seconds);

void request_stop(const std::string& reason);

/// Why the run must stop, once it must. For the main thread.
std::optional<std::string> stop_reason();

/// Why the exception being handled leaves work incomplete.
std::string describe_exception();

/// Work on another thread, which is left running if this is destroyed first. So the work must own
/// all that it uses.
class Background {
 public:
  /// Throws Incomplete if no thread can be had.
  explicit Background(std::function<void()> work);
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  ~Background();

  /// Waits for the work, and rethrows what it threw. Throws Incomplete if the run must stop first.
  void wait();
  /// Waits for work that is known to be ending.
  void join();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Whether any work was left running, in which case static objects must not be destroyed.
bool work_was_abandoned();

/// The result of `work`, or Incomplete as soon as the run must stop. `work` must own its inputs.
template <typename Work>
auto interruptibly(Work work) {
  const auto result = std::make_shared<std::optional<decltype(work())>>();
  Background([result, work = std::move(work)] { result->emplace(work()); }).wait();
  return std::move(**result);
}

}  // namespace stabcheck
