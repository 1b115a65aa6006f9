// JUnit XML: a suite for each protocol, and a test for each property or expectation of each case.
#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "report/summary.hpp"

namespace stabcheck {

class JunitReport {
 public:
  /// GitLab refuses a file of 30 MB, so a long sweep has its later tests counted and not listed.
  static constexpr std::size_t usual_limit = std::size_t{16} << 20U;

  explicit JunitReport(Judged judged, std::size_t byte_limit = usual_limit)
      : judged_(judged), byte_limit_(byte_limit) {}

  void add(const CaseReport& report);
  /// Whether another failure would be listed with its schedule.
  [[nodiscard]] bool shows_schedules() const { return bytes_ < byte_limit_ / 4 * 3; }
  /// The whole document. `summary` was given the same cases.
  std::string finish(const Summary& summary) &&;

 private:
  struct Test {
    std::string name;
    /// "failure", "error", "skipped", or empty for a pass.
    std::string_view element;
    std::string message;
    /// What follows the message in the element's text, or else the output of a pass.
    std::string details;
    Location where;
    double seconds = 0;
  };
  struct Totals {
    /// By element.
    std::map<std::string_view, std::size_t> tests;
    double seconds = 0;

    [[nodiscard]] std::string attributes() const;
  };
  struct Suite {
    std::string class_name;
    std::string xml;
    Totals totals;
    /// By the hash of a test's name.
    std::unordered_map<std::size_t, std::size_t> uses;
  };

  [[nodiscard]] std::string schedule_of(const CaseReport& report,
                                        const PropertyReport* property) const;
  [[nodiscard]] Test test_of(const PropertyReport& property, const CaseReport& report) const;
  [[nodiscard]] Test test_of(const ExpectationReport& expectation, const CaseReport& report) const;
  void offer(const std::string& protocol, Test test);
  void list(const std::string& protocol, Test test);

  Judged judged_;
  std::size_t byte_limit_;
  std::map<std::string, Suite> suites_;
  Totals listed_;
  Totals unlisted_;
  std::size_t bytes_ = 0;
};

}  // namespace stabcheck
