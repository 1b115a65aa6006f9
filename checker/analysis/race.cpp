#include "analysis/race.hpp"

#include <limits>

#include "engine/engine.hpp"

namespace stabcheck {
namespace {

constexpr std::int64_t unbeatable = std::numeric_limits<std::int64_t>::min();

}  // namespace

Race::Race(std::int64_t head_start, bool side_by_side, std::function<Search()> second)
    : head_start_(head_start), side_by_side_(side_by_side), second_(std::move(second)) {
  lanes_[1].score = head_start;
}

bool Race::leads(std::size_t lane) const {
  return std::pair(lanes_[lane].score, lane) < std::pair(lanes_[1 - lane].score, 1 - lane);
}

void Race::start_second() {
  Search search = second_();
  thread_.emplace([this, search = std::move(search)] { drive(1, search); });
  lanes_[1].stage = Stage::Running;
}

void Race::report(std::size_t lane, std::uint64_t work) {
  // Each change of turns empties the processor's caches, so a turn is this long.
  constexpr std::int64_t turn_length = 4'000'000;
  std::unique_lock lock(mutex_);
  Lane& mine = lanes_[lane];
  const Lane& other = lanes_[1 - lane];
  if (!mine.has_arrived)
    mine.score = static_cast<std::int64_t>(work) + (lane == 1 ? head_start_ : 0);
  if (other.stage == Stage::Waiting && !leads(lane)) start_second();
  if (!side_by_side_ && turn_ == lane && mine.score > other.score + turn_length) {
    turn_ = 1 - lane;
    changed_.notify_all();
  }
  changed_.wait(lock,
                [&] { return side_by_side_ || turn_ == lane || other.stage != Stage::Running; });
  if (fatal_ || (other.has_arrived && !leads(lane))) throw QuotaSpent();
}

void Race::arrive(std::size_t lane, Answer answer) {
  const std::scoped_lock lock(mutex_);
  lanes_[lane].has_arrived = true;
  if (answer == Answer::Common && lanes_[1 - lane].score != unbeatable) {
    lanes_[lane].score = unbeatable;
  }
}

void Race::drive(std::size_t lane, const Search& search) {
  std::exception_ptr thrown;
  bool is_fatal = false;
  try {
    report(lane, 0);
    search();
  } catch (const OutOfRoom&) {
    thrown = std::current_exception();
  } catch (const std::bad_alloc&) {
    thrown = std::current_exception();
  } catch (...) {
    thrown = std::current_exception();
    is_fatal = true;
  }
  const std::scoped_lock lock(mutex_);
  lanes_[lane].stage = Stage::Over;
  if (!thrown) lanes_[lane].has_arrived = true;
  lanes_[lane].thrown = thrown;
  if (is_fatal && !fatal_) fatal_ = thrown;
  changed_.notify_all();
}

std::size_t Race::run(const Search& first) {
  lanes_[0].stage = Stage::Running;
  drive(0, first);
  if (thread_) thread_->join();
  if (fatal_) std::rethrow_exception(fatal_);
  const std::size_t winner = lanes_[1].has_arrived && (!lanes_[0].has_arrived || leads(1)) ? 1 : 0;
  if (lanes_[winner].thrown) std::rethrow_exception(lanes_[winner].thrown);
  return winner;
}

}  // namespace stabcheck
