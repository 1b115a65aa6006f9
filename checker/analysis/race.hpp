// Two searches for the same answer, of which the one that needs less work wins.
//
// Work is counted, not timed, so the winner is the same on any machine and for any number of
// threads. With two threads the searches run side by side; with one they take turns. The second is
// not started until the first has used up its head start, so an easy question never pays for it.
#pragma once

#include <array>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>

#include "platform/stop.hpp"

namespace stabcheck {

/// Whether the other search would give the very same answer. If so, it need not catch up to see
/// which of the two needed less work.
enum class Answer { Own, Common };

class Race {
 public:
  using Search = std::function<void()>;

  /// `second` is called on the first search's thread, and returns what to run on another.
  /// A negative `head_start` favours the second search.
  Race(std::int64_t head_start, bool side_by_side, std::function<Search()> second);

  /// Runs `first` on this thread, and returns the winner: 0 or 1. A search that throws OutOfRoom
  /// drops out, and if both do, the first one's exception is rethrown. Any other ends the race.
  std::size_t run(const Search& first);

  /// Each search calls this now and then, with all its work so far. Throws QuotaSpent once it has
  /// lost.
  void report(std::size_t lane, std::uint64_t work);

  /// The search has its answer, and what it still does is left out of its score. If it wins and
  /// then throws, so does the race.
  void arrive(std::size_t lane, Answer answer);

 private:
  enum class Stage { Waiting, Running, Over };
  struct Lane {
    Stage stage = Stage::Waiting;
    std::int64_t score = 0;
    bool has_arrived = false;
    std::exception_ptr thrown;
  };

  [[nodiscard]] bool leads(std::size_t lane) const;
  void start_second();
  void drive(std::size_t lane, const Search& search);

  std::int64_t head_start_;
  bool side_by_side_;
  std::function<Search()> second_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::array<Lane, 2> lanes_;
  /// When they take turns, whose it is.
  std::size_t turn_ = 0;
  std::exception_ptr fatal_;
  std::optional<Background> thread_;
};

}  // namespace stabcheck
