#include "engine/symbolic/order_search.hpp"

#include <algorithm>

#include "engine/symbolic/moves.hpp"

namespace stabcheck {
namespace {

/// One order's try at the task.
class Trial {
 public:
  Trial(const System& system, const Bands& bands, const Budget& budget)
      : encoding_(system, budget,
                  {.memory = budget.memory / 4, .on_work = [](std::uint64_t) {}, .bands = bands}),
        forest_(encoding_.forest()),
        after_(encoding_.universe()),
        before_(after_) {}

  /// Each of these returns false if it needed more than `most` work, or more memory.
  bool set_up(std::uint64_t most) {
    return within(most, [&] {
      const System& system = encoding_.system();
      std::vector<std::vector<MoveGroup>> groups;
      for (NodeId p = 0; p < system.process_count(); ++p)
        groups.push_back(move_groups(encoding_, p));
      for (NodeId p = 0; p < system.process_count(); ++p) {
        backwards_.emplace_back(forest_, lone_moves(encoding_, groups, {.movers = {p}}));
        forwards_.emplace_back(forest_,
                               lone_moves(encoding_, groups, {.movers = {p}, .reversed = true}));
        resting_.push_back(encoding_.condition(disabled(system, p)));
      }
    });
  }
  bool take_turn(std::uint64_t most) {
    return within(most, [&] {
      for (std::size_t p = 0; p < resting_.size(); ++p) {
        after_ = forwards_[p].add_image(after_, after_ & resting_[p]);
        before_ = backwards_[p].image(before_);
      }
    });
  }

  [[nodiscard]] std::uint64_t work() const { return forest_.work(); }

 private:
  bool within(std::uint64_t most, const std::function<void()>& operations) {
    try {
      return work() < most && forest_.within_work(most - work(), operations);
    } catch (const OutOfRoom&) {
      return false;
    }
  }

  Encoding encoding_;
  Forest& forest_;
  /// By process.
  std::vector<Events> forwards_;
  std::vector<Events> backwards_;
  std::vector<Mdd> resting_;
  /// Where the steps so far lead, and where they can begin.
  Mdd after_;
  Mdd before_;
};

Bands without(Bands bands, const std::string& name) {
  for (std::vector<std::string>& band : bands) std::erase(band, name);
  std::erase(bands, std::vector<std::string>{});
  return bands;
}

}  // namespace

void OrderSearch::list_names(const System& system) {
  std::map<std::string, std::uint32_t> radices;
  for (const Digit& digit : system.digits) {
    if (digit.variables.empty() || digit.radix == 1) continue;
    const auto [entry, is_new] = radices.try_emplace(name_in_bands(system, digit));
    if (is_new) names_.push_back(entry->first);
    entry->second = std::max(entry->second, digit.radix);
  }
  widest_first_.assign(names_.rbegin(), names_.rend());
  std::ranges::stable_sort(widest_first_, std::greater(),
                           [&](const std::string& name) { return radices.at(name); });
  // Programs with loops do not gain, since a counter ties their variables together.
  if (std::ranges::any_of(system.digits, &Digit::holds_counter)) return;
  if (names_.size() > 1) list_neighbours(in_use_.empty() ? Bands{names_} : in_use_);
}

/// Each name goes to a last band of its own, or else to the front of all.
void OrderSearch::list_neighbours(const Bands& bands) {
  listed_.insert(bands);
  untried_.clear();
  for (const bool to_front : {true, false}) {
    for (auto name = widest_first_.rbegin(); name != widest_first_.rend(); ++name) {
      Bands moved = without(bands, *name);
      if (to_front && !moved.empty()) {
        moved[0].insert(moved[0].begin(), *name);
      } else {
        moved.push_back({*name});
      }
      if (!listed_.contains(moved)) untried_.push_back(std::move(moved));
    }
  }
}

/// A trial that is broken off for want of work will be made again.
void OrderSearch::try_orders(const System& system, const Budget& budget) {
  // A shorter task would tell little.
  constexpr std::uint64_t least_task = 200'000;
  constexpr unsigned most_turns = 3;
  while (!untried_.empty() && !is_worth_adopting()) {
    // The first order to be tried is the likeliest by far.
    const std::uint64_t work = listed_.size() == 1 ? due_ : due_ / 3;
    if (spent_ + work_of_best_ >= work) return;
    const bool is_first = work_in_use_ == 0;
    const std::uint64_t left = work - spent_;
    Trial trial(system, is_first ? in_use_ : untried_.back(), budget);
    // Setting up takes far longer than its count of work says.
    bool done = trial.set_up(is_first ? due_ / 12 : left);
    const std::uint64_t before = trial.work();
    const std::uint64_t most = is_first ? left : std::min(left, before + work_of_best_);
    unsigned turns = 0;
    for (; done &&
           (is_first ? turns < most_turns && trial.work() - before < least_task : turns < turns_);
         ++turns) {
      done = trial.take_turn(most);
    }
    spent_ += before + trial.work();
    if (!done && most == left) return;
    const std::uint64_t task = 1 + trial.work() - before;
    if (is_first) {
      work_in_use_ = work_of_best_ = task;
      turns_ = turns;
      continue;
    }
    const Bands tried = std::move(untried_.back());
    untried_.pop_back();
    listed_.insert(tried);
    if (!done || task * 21 > work_of_best_ * 20) continue;
    best_ = tried;
    work_of_best_ = task;
    list_neighbours(best_);
  }
}

/// The more work there is to lose, the more must be won.
bool OrderSearch::is_worth_adopting() const {
  return work_of_best_ * (due_ == first_due ? 21 : 28) < work_in_use_ * 20;
}

bool OrderSearch::has_better_after(std::uint64_t work, const System& system, const Budget& budget) {
  const std::scoped_lock lock(mutex_);
  for (; work >= due_; due_ *= 3) {
    try_orders(system, budget);
    if (is_worth_adopting()) return true;
  }
  return false;
}

const Bands& OrderSearch::adopt() {
  work_in_use_ = work_of_best_;
  due_ *= 3;
  return in_use_ = best_;
}

Bands OrderSearch::unusual() const {
  Bands bands;
  for (auto name = names_.rbegin(); name != names_.rend(); ++name) {
    if (bands.empty() || bands.back().size() == bands.size()) bands.emplace_back();
    bands.back().push_back(*name);
  }
  return bands;
}

}  // namespace stabcheck
