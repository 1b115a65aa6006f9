// Keeps the thread that walks to a small share of a core, since its work is wasted whenever the
// property holds.
#pragma once

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "platform/stop.hpp"

namespace stabcheck::falsification {

class Throttle {
 public:
  enum class Pace { Full, Shared, Stopped };

  /// May be called from any thread. Time counts from the change to Shared.
  void set(Pace pace) {
    {
      const std::scoped_lock lock(mutex_);
      pace_ = pace;
      clock_ = {};
    }
    changed_.notify_one();
  }

  [[nodiscard]] Pace pace() {
    const std::scoped_lock lock(mutex_);
    return pace_;
  }

  /// Sleeps while the caller is ahead of its share, which is half of the time if it is `urgent`.
  void wait(bool urgent) {
    std::unique_lock lock(mutex_);
    while (pace_ == Pace::Shared) {
      const double now = clock_.seconds();
      const double used = now - slept_;
      if (urgent) used_urgently_ = used;
      if (used < (urgent ? now / 2 : used_urgently_ + allowance(now))) return;
      changed_.wait_for(lock, std::chrono::milliseconds(urgent ? 5 : 100));
      slept_ += clock_.seconds() - now;
    }
  }

 private:
  /// Nothing at first, then a tenth of the time, and 3% of it after about five seconds.
  static double allowance(double seconds) {
    return std::min(0.1 * (seconds - 0.3), 0.3 + 0.03 * seconds);
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  Pace pace_ = Pace::Full;
  Stopwatch clock_;
  double slept_ = 0;
  double used_urgently_ = 0;
};

}  // namespace stabcheck::falsification
