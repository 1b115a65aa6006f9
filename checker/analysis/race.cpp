#include "analysis/race.hpp"

#include <algorithm>
#include <limits>

#include "engine/engine.hpp"

namespace stabcheck {

std::size_t Race::add_lane(std::int64_t head_start, std::function<Search()> prepare) {
  Lane& lane = lanes_.emplace_back();
  lane.score = lane.head_start = head_start;
  lane.prepare = std::move(prepare);
  return lanes_.size() - 1;
}

std::optional<std::size_t> Race::leader(const std::function<bool(const Lane&)>& wanted) const {
  std::optional<std::size_t> best;
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    if (wanted(lanes_[lane]) && (!best || lanes_[lane].score < lanes_[*best].score)) best = lane;
  }
  return best;
}

bool Race::has_lost(std::size_t lane) const {
  return leader([&](const Lane& one) { return one.has_arrived || &one == &lanes_[lane]; }) != lane;
}

void Race::start(std::size_t lane) {
  Search search = lanes_[lane].prepare();
  lanes_[lane].thread.emplace([this, lane, search = std::move(search)] { drive(lane, search); });
  lanes_[lane].stage = Stage::Paused;
}

void Race::use_idle_threads() {
  for (; idle_threads_ > 0; --idle_threads_) {
    const auto next = leader([](const Lane& lane) { return lane.stage == Stage::Paused; });
    if (!next) return;
    lanes_[*next].stage = Stage::Running;
    changed_.notify_all();
  }
}

void Race::report(std::size_t lane, std::uint64_t work) {
  // Each change of turns empties the processor's caches, so a turn is this long.
  constexpr std::int64_t turn_length = 4'000'000;
  std::unique_lock lock(mutex_);
  Lane& mine = lanes_[lane];
  if (!mine.has_arrived) mine.score = static_cast<std::int64_t>(work) + mine.head_start;
  for (std::size_t other = 1; lane == 0 && other < lanes_.size(); ++other) {
    if (lanes_[other].stage == Stage::Waiting && lanes_[other].score < mine.score) start(other);
  }
  const auto is_behind = [&](const Lane& other) {
    return other.stage == Stage::Paused && other.score + turn_length < mine.score;
  };
  if (mine.stage == Stage::Running && std::ranges::any_of(lanes_, is_behind)) {
    mine.stage = Stage::Paused;
    ++idle_threads_;
  }
  use_idle_threads();
  changed_.wait(lock, [&] { return mine.stage == Stage::Running; });
  if (fatal_ || has_lost(lane)) throw QuotaSpent();
}

void Race::arrive(std::size_t lane, Answer answer) {
  constexpr std::int64_t unbeatable = std::numeric_limits<std::int64_t>::min();
  const std::scoped_lock lock(mutex_);
  lanes_[lane].has_arrived = true;
  if (answer == Answer::Common) lanes_[lane].score = unbeatable;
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
  ++idle_threads_;
  use_idle_threads();
}

std::size_t Race::run(const Search& first) {
  lanes_[0].stage = Stage::Running;
  drive(0, first);
  for (Lane& lane : lanes_) {
    if (lane.thread) lane.thread->join();
  }
  if (fatal_) std::rethrow_exception(fatal_);
  const std::size_t winner = leader([](const Lane& lane) { return lane.has_arrived; }).value_or(0);
  if (lanes_[winner].thrown) std::rethrow_exception(lanes_[winner].thrown);
  return winner;
}

}  // namespace stabcheck
