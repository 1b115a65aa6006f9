// Signals, the timeout, and the threads that keep the main one free to notice them.
#include "platform/stop.hpp"

#include <fmt/format.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <ctime>
#include <mutex>

#include "platform/memory.hpp"
#include "support/error.hpp"

namespace stabcheck {
namespace {

constexpr std::pair<int, const char*> stop_signals[] = {{SIGINT, "interrupted"},
                                                        {SIGTERM, "stopped by SIGTERM"},
                                                        {SIGHUP, "stopped by SIGHUP"},
                                                        {SIGXCPU, "out of CPU time"}};

const Stopwatch since_start;
std::atomic<int> first_signal = 0;
std::atomic<std::int64_t> first_signal_milliseconds = 0;
std::optional<double> seconds_allowed;
std::optional<std::string> requested;
bool abandoned = false;

void on_signal(int signal) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = std::int64_t{time.tv_sec} * 1000 + time.tv_nsec / 1'000'000;
  if (first_signal == 0) {
    first_signal_milliseconds = now;
    first_signal = signal;
  } else if (now - first_signal_milliseconds >= 1000) {
    // timeout(1) and mpirun send their one request twice over, which is not impatience.
    _exit(static_cast<int>(Status::Incomplete));
  }
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  sigaction(signal, &action, nullptr);
}

/// Whether the program was started under nohup.
bool keeps_ignoring(int signal) {
  struct sigaction action {};
  return signal == SIGHUP && sigaction(signal, nullptr, &action) == 0 &&
         action.sa_handler == SIG_IGN;
}

/// glibc reserves 128 MB of addresses to give a thread a heap. Under `ulimit -v` that wastes the
/// allowance, or fails, and then every small allocation becomes a system call.
void share_heap_if_addresses_are_scarce() {
#ifdef __GLIBC__
  rlimit addresses{};
  if (getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_cur != RLIM_INFINITY) {
    mallopt(M_ARENA_MAX, 1);
  }
#endif
}

}  // namespace

void watch_signals() {
  for (const auto& entry : stop_signals) {
    if (!keeps_ignoring(entry.first)) {
      handle(entry.first, on_signal);
    }
  }
  handle(SIGPIPE, SIG_IGN);
  handle(SIGXFSZ, SIG_IGN);
  // If this were inherited as ignored, no worker's exit status could be read.
  handle(SIGCHLD, SIG_DFL);
}

void release_signals() {
  // A terminal sends these two to the parent as well.
  handle(SIGINT, SIG_IGN);
  handle(SIGHUP, SIG_IGN);
  handle(SIGTERM, SIG_DFL);
  handle(SIGXCPU, SIG_DFL);
}

void set_timeout(double seconds) { seconds_allowed = seconds; }

void request_stop(const std::string& reason) { requested = requested.value_or(reason); }

std::optional<std::string> stop_reason() {
  for (const auto& [signal, reason] : stop_signals) {
    if (signal == first_signal) {
      request_stop(reason);
    }
  }
  if (seconds_allowed && since_start.seconds() >= *seconds_allowed) {
    request_stop(fmt::format("timed out after {:g} s", *seconds_allowed));
  }
  if (!requested) requested = memory_overrun();
  return requested;
}

std::string describe_exception() {
  try {
    throw;
  } catch (const Incomplete& limit) {
    return limit.what();
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& error) {
    return fmt::format("internal error: {}", error.what());
  } catch (...) {
    return "internal error";
  }
}

struct Background::State {
  std::function<void()> work;
  pthread_t thread{};
  bool joined = false;
  std::mutex mutex;
  std::condition_variable changed;
  bool finished = false;
  std::exception_ptr thrown;

  static void* run(void* argument) {
    const std::unique_ptr<std::shared_ptr<State>> owner(
        static_cast<std::shared_ptr<State>*>(argument));
    State& state = **owner;
    try {
      state.work();
    } catch (...) {
      state.thrown = std::current_exception();
    }
    state.work = nullptr;
    const std::lock_guard lock(state.mutex);
    state.finished = true;
    state.changed.notify_one();
    return nullptr;
  }

  bool finishes_soon() {
    std::unique_lock lock(mutex);
    return changed.wait_for(lock, wait_within_memory(tick), [this] { return finished; });
  }
};

Background::Background(std::function<void()> work) : state_(std::make_shared<State>()) {
  share_heap_if_addresses_are_scarce();
  state_->work = std::move(work);
  auto* const share = new std::shared_ptr<State>(state_);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  const int error = pthread_create(&state_->thread, &attributes, State::run, share);
  pthread_attr_destroy(&attributes);
  if (error != 0) {
    delete share;
    throw Incomplete(fmt::format("cannot start a thread: {}", std::strerror(error)));
  }
}

Background::~Background() {
  if (!state_->joined) {
    abandoned = true;
    pthread_detach(state_->thread);
  }
}

void Background::wait() {
  while (!state_->finishes_soon()) {
    if (const std::optional<std::string> reason = stop_reason()) {
      throw Incomplete(*reason);
    }
  }
  join();
  if (state_->thrown) {
    std::rethrow_exception(state_->thrown);
  }
}

void Background::join() {
  pthread_join(state_->thread, nullptr);
  state_->joined = true;
}

bool work_was_abandoned() { return abandoned; }

}  // namespace stabcheck
