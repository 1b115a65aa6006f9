// A few searches for the same answer, of which the one that needs the least work wins.
//
// Work is counted, not timed, so the winner is the same on any machine and for any number of
// threads. Searches run side by side as far as there are threads, and otherwise take turns. None is
// started until the first has used up its head start over it, so an easy question pays for one.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>

#include "platform/stop.hpp"

namespace stabcheck {

/// Whether the other searches would give the very same answer. If so, they need not catch up to see
/// which needed the least work.
enum class Answer { Own, Common };

class Race {
 public:
  using Search = std::function<void()>;

  explicit Race(unsigned threads) : idle_threads_(threads - 1) {}

  /// Adds a lane after the first, and returns its number. `prepare` is called on the first search's
  /// thread, and returns what to run on another. A negative `head_start` favours the new lane.
  std::size_t add_lane(std::int64_t head_start, std::function<Search()> prepare);

  /// Runs `first` in lane 0 on this thread, and returns the winner. A search that throws OutOfRoom
  /// drops out, and if all do, the first one's exception is rethrown. Any other ends the race.
  std::size_t run(const Search& first);

  /// Each search calls this now and then, with all its work so far. Throws QuotaSpent once it has
  /// lost.
  void report(std::size_t lane, std::uint64_t work);

  /// The search has its answer, and what it still does is left out of its score. If it wins and
  /// then throws, so does the race.
  void arrive(std::size_t lane, Answer answer);

 private:
  enum class Stage { Waiting, Paused, Running, Over };
  struct Lane {
    Stage stage = Stage::Waiting;
    std::int64_t head_start = 0;
    std::int64_t score = 0;
    bool has_arrived = false;
    std::function<Search()> prepare;
    std::exception_ptr thrown;
    std::optional<Background> thread;
  };

  /// Of the lanes that are `wanted`, that with the least score, and of those the first.
  [[nodiscard]] std::optional<std::size_t> leader(
      const std::function<bool(const Lane&)>& wanted) const;
  [[nodiscard]] bool has_lost(std::size_t lane) const;
  void start(std::size_t lane);
  void use_idle_threads();
  void drive(std::size_t lane, const Search& search);

  unsigned idle_threads_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Lane> lanes_{1};
  std::exception_ptr fatal_;
};

}  // namespace stabcheck
