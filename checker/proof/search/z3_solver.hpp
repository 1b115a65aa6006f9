// Hands terms to Z3 one by one, which is faster for a search than text is.
#pragma once

#include <unordered_map>

#include "logic/term.hpp"
#include "logic/z3.hpp"

namespace stabcheck::proof {

class Z3Terms {
 public:
  void* of(logic::Term term);
  [[nodiscard]] void* context() const { return context_.get(); }

 private:
  void* build(logic::Term term, const std::vector<void*>& operands);

  logic::Z3Context context_;
  std::unordered_map<std::uint32_t, void*> known_;
};

class Z3Solver {
 public:
  enum class Result : std::int8_t { Unsat = -1, Unknown = 0, Sat = 1 };

  explicit Z3Solver(Z3Terms& terms);
  ~Z3Solver();
  Z3Solver(const Z3Solver&) = delete;
  Z3Solver& operator=(const Z3Solver&) = delete;

  void add(logic::Term formula);
  /// Limits each check to about this many seconds of work. Z3 counts its own steps, so the outcome
  /// does not depend on the machine or its load.
  void limit(double seconds);
  Result check(const logic::Terms& assumed);
  /// After Unsat: the indices of enough of those assumed.
  std::vector<std::size_t> core(const logic::Terms& assumed);
  /// After Sat.
  std::int64_t value(logic::Term term);

 private:
  /// Throws OutOfRoom if Z3 has met an error, which only a lack of memory causes.
  void insist_on_success() const;

  Z3Terms& terms_;
  void* context_;
  void* solver_;
  void* model_ = nullptr;
  /// For each formula that was assumed, a constant that implies it.
  std::unordered_map<std::uint32_t, void*> switches_;
};

}  // namespace stabcheck::proof
