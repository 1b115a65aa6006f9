// The stated limits of grounding. Each is tested before the memory that it guards is taken.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "platform/budget.hpp"
#include "support/error.hpp"

namespace stabcheck::grounding {

inline constexpr std::uint64_t max_range_size = 65'536;
inline constexpr std::uint64_t max_variables = 100'000;
inline constexpr std::uint64_t max_domain_values = 4'194'304;
inline constexpr std::uint64_t max_instructions = 250'000;
inline constexpr std::uint64_t max_expressions = 1'000'000;
inline constexpr std::uint64_t max_expansion_steps = 10'000'000;
/// GroundOptions::large multiplies the five limits above. On n nodes, one variable of n values at
/// each takes n * n values, so those get more.
inline constexpr std::uint64_t large_factor = 10;
inline constexpr std::uint64_t large_factor_for_values = 64;
inline constexpr std::uint64_t max_arguments = 256;
inline constexpr std::int64_t max_sequence_length = 256;
/// The last of them mentions the first 2^15 times.
inline constexpr std::uint64_t max_distinct_inputs = 16;
/// Only a long chain of parameters can nest deeper than the type checker allows.
inline constexpr std::uint32_t max_nesting = 2'000;
/// These two keep a recursive walk of one expression within the stack, and finite in practice.
inline constexpr std::uint32_t max_expression_depth = 4'000;
inline constexpr std::uint32_t max_expression_tree = 100'000'000;

/// The protocol may make sense, but is too large to ground.
class PastLimit : public InputError {
  using InputError::InputError;
};

[[noreturn]] inline void refuse_size(const Location& where, std::uint64_t limit,
                                     std::string_view unit) {
  throw PastLimit(where,
                  "laid over this network, the protocol passes the limit of " +
                      std::to_string(limit) + " " + std::string(unit),
                  "use a smaller network, smaller parameters or fewer nested loops");
}

/// A count that may not pass its limit.
class Quota {
 public:
  Quota(std::uint64_t limit, std::string_view unit, const Budget* budget = nullptr)
      : limit_(limit), unit_(unit), budget_(budget) {}

  void spend(std::uint64_t amount, const Location& where) {
    if (amount > limit_ - spent_) refuse_size(where, limit_, unit_);
    spent_ += amount;
    if (budget_ != nullptr && spent_ >= next_poll_) {
      next_poll_ = spent_ + poll_interval;
      poll(where);
    }
  }

 private:
  static constexpr std::uint64_t poll_interval = 4096;

  /// If the memory has run out, the reason quotes what is written at `where`.
  void poll(const Location& where) const;

  std::uint64_t limit_;
  std::string_view unit_;
  const Budget* budget_;
  std::uint64_t spent_ = 0;
  std::uint64_t next_poll_ = 0;
};

}  // namespace stabcheck::grounding
