// Looks for a better order of the levels than that which keeps each site's variables together.
//
// A clock or a distance is often compared with those of the neighbours and with little else. It is
// then better off in a band of its own, next to them. Nothing in the text of a protocol tells so
// reliably, so orders are tried on a small task: each process in turn takes a step, from every
// state and into every state. The search is a local one, and moves one name at a time.
#pragma once

#include <mutex>
#include <set>

#include "engine/symbolic/symbolic_engine.hpp"

namespace stabcheck {

class OrderSearch {
 public:
  /// `bands` is the order in use.
  OrderSearch(const System& system, Bands bands) : in_use_(std::move(bands)) { list_names(system); }

  /// Whether another order is worth starting afresh for, after `work` in the one in use. The trials
  /// take a share of that work. The answer depends on nothing else, whichever thread asks first,
  /// and `system` is that thread's copy.
  bool has_better_after(std::uint64_t work, const System& system, const Budget& budget);

  /// The work after which that was found, or after which the trials will go on.
  [[nodiscard]] std::uint64_t due() const { return due_; }

  /// Returns that order, which is then the one in use.
  const Bands& adopt();

  /// An order far from the usual one, for tests.
  [[nodiscard]] Bands unusual() const;

 private:
  void list_names(const System& system);
  void list_neighbours(const Bands& bands);
  [[nodiscard]] bool is_worth_adopting() const;
  void try_orders(const System& system, const Budget& budget);

  std::mutex mutex_;
  /// In the usual order, and with those that have the most values first.
  std::vector<std::string> names_;
  std::vector<std::string> widest_first_;
  Bands in_use_;
  Bands best_;
  /// The work of the task, in these two orders. 0 until it is known.
  std::uint64_t work_in_use_ = 0;
  std::uint64_t work_of_best_ = 0;
  /// How many times each process takes a step in the task.
  unsigned turns_ = 0;
  /// The next is last.
  std::vector<Bands> untried_;
  std::set<Bands> listed_;
  std::uint64_t spent_ = 0;
  std::uint64_t due_ = first_due;

  static constexpr std::uint64_t first_due = 9'000'000;
};

}  // namespace stabcheck
