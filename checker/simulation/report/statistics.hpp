// Order statistics of a series, and the words that every report uses for it.
#pragma once

#include <array>

#include "report/tables.hpp"
#include "simulation/simulation.hpp"

namespace stabcheck::simulation {

inline constexpr std::array all_measures{Measure::Steps, Measure::Moves, Measure::Rounds};

struct Quantile {
  std::uint64_t value = 0;
  /// A capped run counts with the time that it had reached, so it may hide a greater value.
  bool is_lower_bound = false;
};

struct Percentile {
  const char* key;
  const char* heading;
  std::size_t percent;
};
inline constexpr std::array<Percentile, 5> percentiles{{{"min", "min", 0},
                                                        {"median", "median", 50},
                                                        {"p90", "90%", 90},
                                                        {"p99", "99%", 99},
                                                        {"max", "max", 100}}};

/// The times of some runs in one measure. Runs that violate the property have none.
class Sample {
 public:
  Sample(const std::vector<const Series*>& series, Measure measure);

  [[nodiscard]] bool empty() const { return values_.empty(); }
  /// How many of the times are at most `value`.
  [[nodiscard]] std::size_t count_up_to(std::uint64_t value) const;
  /// By nearest rank, so it is always the time of some run.
  [[nodiscard]] Quantile at(std::size_t percent) const;
  [[nodiscard]] double mean() const;

 private:
  std::vector<std::uint64_t> values_;
  std::uint64_t least_capped_ = UINT64_MAX;
};

/// "1,024", ">= 1,024".
std::string spelled(const Quantile& quantile);

/// "converged", "unviolated", "capped", "violated".
std::string_view word_for(Outcome outcome, PropertyKind kind);

/// "ring:400 with K = 3".
std::string name_of(const Series& series);

/// "random central daemon", "adversary".
std::string daemon_of(const Series& series);

/// The series of each property under each daemon, in the order in which they first occur.
std::vector<std::vector<const Series*>> grouped(const Results& results);

/// What the times of such a series measure: "until no process is enabled".
std::string_view meaning_of_times(PropertyKind kind);

/// For one group: "one_token, random central daemon: time until the last violation seen".
std::string heading_of(const std::vector<const Series*>& group);

/// For one group: a row for each measure of each series, with a column for each of `percentiles`.
reporting::Table table_of(const std::vector<const Series*>& group);

/// "ring.stab, seed 1".
std::string title_of(const Results& results);

/// The first violation of each property, the errors, warnings and notes.
std::vector<std::pair<Severity, Diagnostic>> messages_of(const Results& results);

/// The closing line of a report, worded so that it cannot be taken for a proof.
reporting::Cell conclusion_of(const Results& results);

}  // namespace stabcheck::simulation
