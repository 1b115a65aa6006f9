// Counts the effort of a search instead of timing it, so that the search is repeatable.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>

namespace stabcheck::runs {

/// Units of work are estimates of nanoseconds, made from the sizes of what is evaluated.
inline constexpr std::uint64_t millisecond = 1'000'000;

class Work {
 public:
  /// `checkpoint` is called several times a millisecond. It may sleep, or throw to end the search.
  explicit Work(std::function<void()> checkpoint = [] {}) : checkpoint_(std::move(checkpoint)) {}

  [[nodiscard]] std::uint64_t done() const { return done_; }

  void add(std::uint64_t units) {
    done_ += units;
    if (done_ < next_checkpoint_) return;
    next_checkpoint_ = done_ + millisecond / 4;
    checkpoint_();
  }

 private:
  std::function<void()> checkpoint_;
  std::uint64_t done_ = 0;
  std::uint64_t next_checkpoint_ = 0;
};

}  // namespace stabcheck::runs
