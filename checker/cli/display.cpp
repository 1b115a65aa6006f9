// Standard output gets the same text however long a run takes and in whatever order its cases end.
// All that depends on timing goes to standard error.
#include "cli/display.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/outputs.hpp"
#include "results/wording.hpp"
#include "support/text.hpp"

namespace stabcheck::cli {
namespace {

constexpr double seconds_between_redraws = 0.2;
/// A sweep that ends sooner shows only its report.
constexpr double seconds_before_listing_cases = 2;
constexpr double most_lines_in_a_second = 50;
/// A search that ends this soon after finding an early failure speaks for itself.
constexpr double seconds_before_announcing = 0.1;
constexpr std::size_t longest_log_line = 1000;

std::string summary_of(const CaseReport& report) {
  if (report.error) {
    return "error: " + report.error->message;
  }
  if (!report.skipped.empty()) {
    return "skipped";
  }
  std::string summary;
  const auto add = [&](const std::string& text) {
    summary += (summary.empty() ? "" : ", ") + text;
  };
  for (const ExpectationReport& claim : report.expectations) {
    add(fmt::format("{} {}{}", claim.property, claim.found,
                    claim.verdict == Verdict::Fails ? " (not as expected)" : ""));
  }
  if (report.expectations.empty()) {
    for (const PropertyReport& property : report.properties) {
      add(fmt::format("{} {}", property.name, to_string(property.verdict)));
    }
  }
  return summary;
}

}  // namespace

LiveDisplay::LiveDisplay(const Options& options, Console& console)
    : options_(options),
      console_(console),
      redraws_(options.progress != When::Never && Console::is_interactive()),
      prints_for_people_(prints_for_people(options)) {}

bool LiveDisplay::is_lone_case() const {
  return options_.command == Options::Command::Check && cases_ == 1;
}

std::string LiveDisplay::title_of(const CaseReport& report) const {
  std::string title = report.arrangement.empty() ? report.network.name : report.arrangement;
  for (const auto& [name, value] : report.settings) {
    title += fmt::format(" {}={}", name, value);
  }
  return options_.command == Options::Command::Test ? report.protocol + " on " + title : title;
}

void LiveDisplay::on_stage(const CaseReport& report, const std::string& stage) {
  if (!redraws_ && options_.progress == When::Always) log(title_of(report), stage + " ...");
}

void LiveDisplay::on_activity(std::size_t index, const CaseReport& report,
                              const std::string& activity) {
  if (!redraws_) return;
  Running& running = running_[index];
  if (running.title.empty()) running.title = title_of(report);
  running.activity = activity;
}

template <typename IsFinal>
void LiveDisplay::print_verdicts(const CaseReport& only, IsFinal is_final) {
  if (!std::exchange(heading_printed_, true)) {
    console_.print(render_heading(only, console_.terminal()));
  }
  std::size_t name_width = 0;
  for (const PropertyReport& property : only.properties) {
    name_width = std::max(name_width, count_characters(property.name));
  }
  while (verdicts_printed_ < only.properties.size() &&
         is_final(only.properties[verdicts_printed_])) {
    console_.print(
        render_verdict(only.properties[verdicts_printed_++], name_width, console_.terminal()));
  }
}

void LiveDisplay::on_update(std::size_t index, const CaseReport& report,
                            const PropertyReport* early) {
  announcements_.erase(index);
  if (early != nullptr && early->counterexample && options_.progress != When::Never) {
    announcements_[index].text = fmt::format(
        "{} fails on {}: {}. The search goes on for a shortest schedule; {} stops here.",
        early->name, title_of(report), reporting::shape_of(early->counterexample->trace),
        is_lone_case() ? "Ctrl-C or --quick" : "'check --quick'");
  }
  if (is_lone_case() && prints_for_people_ &&
      (heading_printed_ || (is_laid_out(report) && !report.error))) {
    print_verdicts(report, [&](const PropertyReport& property) {
      // The last one's time is not final until the case has ended.
      return &property != early && &property != &report.properties.back() &&
             (property.verdict != Verdict::Incomplete || !property.reason.empty());
    });
  }
}

void LiveDisplay::on_end(std::size_t index, const CaseReport& report) {
  running_.erase(index);
  announcements_.erase(index);
  ++ended_;
  // Lines that scroll by faster than anyone reads would only slow the sweep down.
  const double seconds = since_start_.seconds();
  const bool is_slow = redraws_ && seconds >= seconds_before_listing_cases &&
                       static_cast<double>(ended_) <= seconds * most_lines_in_a_second;
  if (!is_lone_case() && (options_.progress == When::Always || is_slow)) {
    log(title_of(report), summary_of(report));
  }
}

void LiveDisplay::log(const std::string& title, const std::string& text) {
  const std::string line = fmt::format("[{}/{}] {}: {}", ended_, cases_, title, text);
  console_.log(terminal_line(line, longest_log_line) + "\n");
}

void LiveDisplay::on_tick() {
  std::erase_if(announcements_, [&](const auto& entry) {
    const bool is_due = entry.second.since_found.seconds() >= seconds_before_announcing;
    if (is_due) {
      console_.log(terminal_line(entry.second.text, longest_log_line) + "\n");
    }
    return is_due;
  });
  if (!redraws_ || running_.empty() || since_drawn_.seconds() < seconds_between_redraws) {
    return;
  }
  since_drawn_ = {};
  const Running& first = running_.begin()->second;
  const std::string place =
      is_lone_case() ? "" : fmt::format("[{}/{}] {}: ", ended_, cases_, first.title);
  console_.show_progress(
      fmt::format("{:.0f} s  {}{}", since_start_.seconds(), place, first.activity));
}

void LiveDisplay::finish(const Summary& summary) {
  if (heading_printed_) {
    print_verdicts(*summary.first_case, [](const PropertyReport&) { return true; });
    console_.print(render_closing(summary, console_.terminal()));
  } else {
    console_.print(render_terminal(summary, console_.terminal()));
  }
}

}  // namespace stabcheck::cli
