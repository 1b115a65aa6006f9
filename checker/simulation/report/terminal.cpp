// The report for a terminal: a table for each property and daemon, then what went wrong.
#include <fmt/format.h>

#include <algorithm>

#include "report/render.hpp"
#include "report/terminal/schedule.hpp"
#include "simulation/report/render.hpp"
#include "simulation/report/statistics.hpp"

namespace stabcheck::simulation {
namespace {

using namespace reporting;

Evidence evidence_of(const CaseReport& counterexample) {
  const PropertyReport& property = counterexample.properties.front();
  return {&counterexample, &property, &property.counterexample.value().trace};
}

/// A schedule has a column for each process, so only a small one is of use on a screen.
std::string draw_counterexample(const CaseReport& report, const Terminal& terminal) {
  constexpr std::size_t most_nodes = 12;
  constexpr std::size_t most_steps = 60;
  const Evidence evidence = evidence_of(report);
  std::string out =
      paragraph(fmt::format("The schedule that violates {} on {} has {}; --trace saves it.",
                            evidence.property->name, case_name(report), shape_of(*evidence.trace)),
                0, Tone::Plain, terminal);
  if (report.network.size() <= most_nodes && evidence.trace->steps.size() <= most_steps) {
    const Violation& violation = evidence.property->counterexample.value().violation;
    out += "\n" + draw_schedule(*evidence.trace, report, &violation, terminal);
  }
  return out + "\n";
}

}  // namespace

std::string render_terminal(const Results& results, const Terminal& terminal) {
  std::string out = paragraph(title_of(results), 0, Tone::Plain, terminal) + "\n";
  for (const auto& group : grouped(results)) {
    out += paragraph(heading_of(group), 0, Tone::Strong, terminal);
    out += draw_table(table_of(group), terminal);
  }
  for (const auto& [severity, message] : messages_of(results)) {
    out += render_diagnostic(message, severity, terminal) + "\n";
  }
  if (results.counterexample) out += draw_counterexample(*results.counterexample, terminal);
  const Cell conclusion = conclusion_of(results);
  return out + paragraph(conclusion.text, 0, conclusion.tone, terminal);
}

std::string render_progress(const Activity& activity) {
  constexpr std::size_t width = 20;
  const double fraction = std::clamp(activity.fraction, 0.0, 1.0);
  const auto filled = static_cast<std::size_t>(fraction * width);
  return fmt::format("[{}{}] {:3}% {}", std::string(filled, '#'), std::string(width - filled, '.'),
                     static_cast<int>(100 * fraction), activity.text);
}

std::string render_schedule(const CaseReport& counterexample) {
  return render_saved_schedule(evidence_of(counterexample));
}

}  // namespace stabcheck::simulation
