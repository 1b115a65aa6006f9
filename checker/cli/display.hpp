// What the user sees of a run while it lasts, and the report that ends it.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "cli/console.hpp"
#include "platform/stop.hpp"

namespace stabcheck::cli {

/// Cases go by their index in the plan.
class LiveDisplay {
 public:
  LiveDisplay(const Options& options, Console& console);

  void begin(std::size_t cases) { cases_ = cases; }
  void on_resumed() { ++ended_; }
  void on_stage(const CaseReport& report, const std::string& stage);
  void on_activity(std::size_t index, const CaseReport& report, const std::string& activity);
  /// Prints the verdicts of a lone case, as they are reached. `early` is null, or a property that
  /// fails but is still being searched.
  void on_update(std::size_t index, const CaseReport& report, const PropertyReport* early);
  void on_end(std::size_t index, const CaseReport& report);
  /// Redraws the progress line, and announces early failures.
  void on_tick();

  /// Prints all of the report that is not yet on the screen.
  void finish(const Summary& summary);

 private:
  struct Running {
    std::string title;
    std::string activity;
  };
  struct Announcement {
    std::string text;
    Stopwatch since_found;
  };

  [[nodiscard]] bool is_lone_case() const;
  [[nodiscard]] std::string title_of(const CaseReport& report) const;
  /// Up to the first property for which `is_final` is false.
  template <typename IsFinal>
  void print_verdicts(const CaseReport& only, IsFinal is_final);
  void log(const std::string& title, const std::string& text);

  const Options& options_;
  Console& console_;
  const bool redraws_;
  const bool prints_for_people_;
  const Stopwatch since_start_;
  Stopwatch since_drawn_;
  std::map<std::size_t, Running> running_;
  std::map<std::size_t, Announcement> announcements_;
  std::size_t cases_ = 0;
  std::size_t ended_ = 0;
  bool heading_printed_ = false;
  std::size_t verdicts_printed_ = 0;
};

}  // namespace stabcheck::cli
