// The report for a terminal or a log: verdicts first, then schedules, messages and the last word.
#include <algorithm>
#include <numeric>

#include "report/findings.hpp"
#include "report/terminal/schedule.hpp"
#include "results/replay.hpp"

namespace stabcheck {
namespace reporting {
namespace {

using Row = std::vector<Cell>;

std::string draw_titles(const Table& table, const Terminal& terminal) {
  if (table.title.empty()) return {};
  std::string out = paragraph(table.title, 0, Tone::Strong, terminal);
  for (const std::string& line : table.subtitles) out += paragraph(line, 0, Tone::Plain, terminal);
  return out + "\n";
}

/// The cells of `columns`, each wrapped to its width.
std::string draw_row(const Table& table, const Row& row, const std::vector<std::size_t>& columns,
                     const std::vector<std::size_t>& widths, const Terminal& terminal) {
  std::vector<std::vector<std::string>> lines;
  std::size_t height = 0;
  for (const std::size_t column : columns) {
    lines.push_back(wrap_list(row[column].text, widths[column]));
    height = std::max(height, lines.back().size());
  }
  std::string out;
  for (std::size_t line = 0; line < height; ++line) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string text = line < lines[i].size() ? lines[i][line] : "";
      const std::size_t width = widths[columns[i]];
      const std::size_t room = width - std::min(width, display_width(text));
      const std::size_t before = table.holds_figures(columns[i]) ? room : 0;
      out.append(gap + before, ' ').append(paint(text, row[columns[i]].tone, terminal));
      out.append(room - before, ' ');
    }
    end_line(out);
  }
  return out;
}

constexpr std::size_t least_column_width = 20;

/// The first column holds networks' names, which people paste, so it is never wrapped. If it leaves
/// no room for another, lines must run past the edge anyway, and the others need not pay for it.
std::size_t width_charged_for_names(std::size_t width, const Terminal& terminal) {
  return width + 2 * gap + least_column_width <= terminal.width
             ? width
             : std::min(width, terminal.width / 4);
}

/// Takes from the widest columns until all fit, or until no more can be spared.
std::vector<std::size_t> column_widths(const std::vector<Row>& rows, const Terminal& terminal) {
  std::vector<std::size_t> widths(rows.front().size(), 0);
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t width = display_width(row[i].text);
      widths[i] = std::max(widths[i], i == 0 ? width : std::min(width, terminal.width));
    }
  }
  std::size_t total =
      std::accumulate(widths.begin() + 1, widths.end(),
                      gap * widths.size() + width_charged_for_names(widths.front(), terminal));
  for (std::size_t widest = terminal.width; widest > least_column_width; --widest) {
    for (std::size_t i = 1; i < widths.size() && total > terminal.width; ++i) {
      if (widths[i] != widest) continue;
      --widths[i];
      --total;
    }
  }
  return widths;
}

}  // namespace

/// A table that is still too wide goes on below, with its first column repeated.
std::string draw_table(const Table& table, const Terminal& terminal) {
  std::vector<Row> rows(1);
  for (const std::string& name : table.header) rows.front().push_back({name, Tone::Faint});
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  for (Row& row : rows) {
    for (Cell& cell : row) cell.text = printable(cell.text);
  }
  const std::vector<std::size_t> widths = column_widths(rows, terminal);
  std::string out = draw_titles(table, terminal);
  for (std::size_t next = 1; next < widths.size();) {
    std::vector<std::size_t> columns{0};
    std::size_t used = gap + width_charged_for_names(widths.front(), terminal);
    do {
      used += gap + widths[next];
      columns.push_back(next++);
    } while (next < widths.size() &&
             (table.figure_columns > 0 || used + gap + widths[next] <= terminal.width));
    for (const Row& row : rows) out += draw_row(table, row, columns, widths, terminal);
    out += "\n";
  }
  return out;
}

namespace {

std::string draw_mismatches(const Summary& summary, const Terminal& terminal) {
  std::string out;
  for (const Diagnostic& mismatch : summary.mismatches.items) {
    out += render_diagnostic(mismatch, Severity::Error, terminal);
  }
  if (const std::size_t others = summary.mismatches.left_out; others > 0) {
    out +=
        render_diagnostic({{}, left_out(others, "unmet expectation")}, Severity::Error, terminal);
  }
  return out;
}

std::string draw_closing(const Summary& summary, const Overview& overview,
                         const Terminal& terminal) {
  std::string out;
  const auto add_block = [&](const std::string& block) {
    if (!block.empty()) out += block + "\n";
  };
  std::string remarks;
  for (const Cell& remark : overview.remarks) {
    remarks += paragraph(remark.text, 0, remark.tone, terminal);
  }
  add_block(remarks);
  for (const std::string& proof : draw_proofs(summary, terminal)) add_block(proof);
  for (const Evidence& evidence : schedules_to_show(summary)) {
    add_block(draw_evidence(evidence, terminal));
  }
  std::string messages;
  for (const Message& message : messages_of(summary)) {
    messages += render_message(message, terminal);
  }
  add_block(messages + draw_mismatches(summary, terminal));
  const Cell conclusion = conclusion_of(summary);
  return out + paragraph(conclusion.text, 0, conclusion.tone, terminal);
}

Cell outcome_of(const Replay& replay) {
  const std::string& property = replay.report.properties.front().name;
  if (replay.outcome == Replay::Outcome::StillViolates) {
    return {"The schedule " + std::string(replay.was_counterexample ? "still " : "") + "violates " +
                property + ".",
            Tone::Bad};
  }
  const std::string caveat = " Only `stabcheck check` can tell whether " + property + " holds.";
  if (replay.outcome == Replay::Outcome::NoLongerViolates) {
    const std::string verb =
        replay.was_counterexample ? "no longer violates " : "does not violate ";
    return {"The schedule " + verb + property + "." + caveat, Tone::Good};
  }
  const std::string moment = replay.step == 0 ? "its start" : "step " + std::to_string(replay.step);
  return {"The schedule no longer applies at " + moment + "." + caveat, Tone::Doubtful};
}

}  // namespace
}  // namespace reporting

using namespace reporting;

std::string render_heading(const CaseReport& report, const Terminal& terminal) {
  return draw_titles(table_of_case(report), terminal);
}

std::string render_verdict(const PropertyReport& property, std::size_t name_width,
                           const Terminal& terminal) {
  constexpr std::size_t least_details_width = 24;
  const Cell verdict = label_of(property.verdict);
  const std::string name = pad_right(printable(property.name), name_width);
  std::string out = "  " + name + "  " + paint(verdict.text, verdict.tone, terminal);
  std::size_t column = gap + display_width(name) + gap + verdict.text.size();
  const std::size_t indent =
      column + gap + least_details_width <= terminal.width ? column + gap : 2 * gap;
  const std::size_t room = std::max(terminal.width, indent + least_details_width / 2) - indent;

  const auto add = [&](const std::string& text, Tone tone) {
    if (text.empty()) return;
    for (const std::string& line : wrap_list(printable(text), room)) {
      const bool fits = column + gap + display_width(line) <= terminal.width;
      out += (fits ? "  " : "\n" + std::string(indent, ' ')) + paint(line, tone, terminal);
      column = (fits ? column + gap : indent) + display_width(line);
    }
  };
  add(details_of(property), Tone::Plain);
  if (!property.engine.empty()) add("[" + effort_of(property) + "]", Tone::Faint);
  return out + "\n";
}

std::string render_closing(const Summary& summary, const Terminal& terminal) {
  const bool after_verdicts = summary.first_case && !summary.first_case->properties.empty();
  return (after_verdicts ? "\n" : "") + draw_closing(summary, overview_of(summary), terminal);
}

std::string render_terminal(const Summary& summary, const Terminal& terminal) {
  if (summary.is_lone_case()) {
    const CaseReport& only = *summary.first_case;
    std::size_t name_width = 0;
    for (const PropertyReport& property : only.properties) {
      name_width = std::max(name_width, display_width(printable(property.name)));
    }
    std::string out = render_heading(only, terminal);
    for (const PropertyReport& property : only.properties) {
      out += render_verdict(property, name_width, terminal);
    }
    return out + render_closing(summary, terminal);
  }
  const Overview overview = overview_of(summary);
  std::string out;
  for (const Table& table : overview.tables) out += draw_table(table, terminal);
  return out + draw_closing(summary, overview, terminal);
}

std::string render_terminal(const Replay& replay, const Terminal& terminal) {
  const auto& counterexample = replay.report.properties.front().counterexample;
  std::string out = render_heading(replay.report, terminal);
  if (replay.outcome != Replay::Outcome::NoLongerApplies || replay.step > 0) {
    out += draw_schedule(replay.trace, replay.report,
                         counterexample ? &counterexample->violation : nullptr, terminal);
    out += "\n";
  }
  out += draw_explanation(replay.explanation, replay.where, terminal) + "\n";
  for (const std::string& note : replay.notes) {
    out += render_diagnostic({{}, note, {}}, Severity::Note, terminal);
  }
  const Cell outcome = outcome_of(replay);
  return out + paragraph(outcome.text, 0, outcome.tone, terminal);
}

}  // namespace stabcheck
