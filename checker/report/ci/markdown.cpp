// The summary of a CI job, in GitHub's Markdown: the last word first, then the evidence for it.
#include <algorithm>
#include <cctype>

#include "report/findings.hpp"
#include "report/terminal/schedule.hpp"

namespace stabcheck {
namespace reporting {
namespace {

/// GitHub refuses a summary of more than 1 MiB.
constexpr std::size_t summary_limit = 1'000'000;

bool is_word_character(char byte) { return std::isalnum(static_cast<unsigned char>(byte)) != 0; }

/// Whether text[i] could start markup, a link or an emoji. The raw file should stay readable too,
/// so "no_loss" and "path:2" are left alone.
bool is_markup(std::string_view text, std::size_t i) {
  const char before = i > 0 ? text[i - 1] : ' ';
  const char after = i + 1 < text.size() ? text[i + 1] : ' ';
  switch (text[i]) {
    case '_': return !is_word_character(before) || !is_word_character(after);
    case ':': return after != ' ' && (after < '0' || after > '9');
    case '.': return text.substr(0, i).ends_with("www");
    case '-':
    case '+': return i == 0;
    default: return std::string_view("\\`*[]<>#|~&$@!").find(text[i]) != std::string_view::npos;
  }
}

std::string escape_markdown(std::string_view raw) {
  const std::string text = printable(raw);
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (is_markup(text, i)) result += '\\';
    result += text[i];
  }
  return result;
}

std::string cell_markdown(const Cell& cell) {
  const bool stands_out = cell.tone == Tone::Bad || cell.tone == Tone::Doubtful;
  std::string text = escape_markdown(cell.text);
  return stands_out && !text.empty() ? "**" + text + "**" : text;
}

/// The fence is longer than any run of backticks in `text`, so nothing in there can close it.
std::string fenced(const std::string& text) {
  std::string fence = "```";
  while (text.find(fence) != std::string::npos) fence += fence;
  return fence + "text\n" + text + fence + "\n\n";
}

std::string table_markdown(const Table& table) {
  std::string out;
  if (!table.title.empty()) out += "### " + escape_markdown(table.title) + "\n\n";
  for (const std::string& line : table.subtitles) out += escape_markdown(line) + "\n\n";
  for (const std::string& name : table.header) out += "| " + escape_markdown(name) + " ";
  out += "|\n";
  for (std::size_t i = 0; i < table.header.size(); ++i) out += "|---";
  out += "|\n";
  for (const std::vector<Cell>& row : table.rows) {
    for (const Cell& cell : row) out += "| " + cell_markdown(cell) + " ";
    out += "|\n";
  }
  return out + "\n";
}

}  // namespace
}  // namespace reporting

std::string render_markdown(const Summary& summary) {
  using namespace reporting;
  std::string out = "## stabcheck\n\n" + cell_markdown(conclusion_of(summary)) + "\n\n";
  const auto add = [&](const std::string& block) {
    const bool fits = out.size() + block.size() < summary_limit;
    out += fits ? block : "*A part too long for a job summary is left out here.*\n\n";
  };
  const Overview overview = overview_of(summary);
  for (const Table& table : overview.tables) add(table_markdown(table));
  for (const Cell& remark : overview.remarks) add(escape_markdown(remark.text) + "\n\n");
  std::string messages;
  for (const Message& message : messages_of(summary)) {
    messages += render_message(message, {});
  }
  if (!messages.empty()) add(fenced(messages));
  for (const std::string& proof : draw_proofs(summary, {})) add(fenced(proof));
  for (const Evidence& evidence : schedules_to_show(summary)) {
    add(fenced(draw_evidence(evidence, {})));
  }
  return out;
}

}  // namespace stabcheck
