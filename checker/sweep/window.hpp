// The cases of a sweep that are in memory. They are drawn from the plan as workers need them and
// may end in any order, but leave in the plan's order, so one slow case holds up those after it.
#pragma once

#include <deque>
#include <optional>
#include <string>

#include "sweep/plan.hpp"

namespace stabcheck::sweep {

/// A case, and how far it has come.
struct Slot : Case {
  /// Takes in what a worker has found. `is_early` if that is a verdict whose search goes on.
  void merge(CaseReport news, bool is_early);
  /// Gives `reason` to all that is left undone.
  void cut_short(const std::string& reason);

  bool ended = false;
  /// The property that has a verdict, and is still being searched or measured.
  std::optional<std::size_t> searching_on;
  /// An estimate of the memory that the case takes.
  std::size_t bytes = 0;
};

/// Cases go by their index in the plan.
class Window {
 public:
  /// It takes `least_cases` whatever they weigh, and more while they weigh less than `bytes`.
  Window(const Plan& plan, std::size_t bytes, std::size_t least_cases)
      : cursor_(plan), most_bytes_(bytes), least_cases_(least_cases) {}

  /// The cases that are in the window are from `begin` up to `end`.
  [[nodiscard]] std::size_t begin() const { return begin_; }
  [[nodiscard]] std::size_t end() const { return begin_ + slots_.size(); }
  [[nodiscard]] std::size_t undrawn() const { return cursor_.left(); }
  [[nodiscard]] bool can_draw() const;

  Slot& operator[](std::size_t index) { return slots_.at(index - begin_); }
  /// Returns the index of the new case.
  std::size_t draw();
  void add_weight(std::size_t index, std::size_t bytes);
  void drop_first();

 private:
  CaseCursor cursor_;
  std::deque<Slot> slots_;
  std::size_t begin_ = 0;
  std::size_t bytes_ = 0;
  std::size_t most_bytes_;
  std::size_t least_cases_;
};

}  // namespace stabcheck::sweep
