// A message with its place, its source line and its way out, laid out as compilers do.
#include <fmt/format.h>

#include <algorithm>

#include "report/messages.hpp"
#include "results/wording.hpp"
#include "support/plain_text.hpp"
#include "support/text.hpp"

namespace stabcheck {
namespace reporting {
namespace {

/// A message that quotes a huge token should not fill the screen.
constexpr std::size_t longest_message = 2000;
constexpr std::size_t least_excerpt_width = 30;

/// Removes up to `count` characters from the front of `text`.
std::string_view take_characters(std::string_view& text, std::size_t count) {
  std::size_t offset = 0;
  for (; count > 0 && offset < text.size(); --count) next_character(text, offset);
  const std::string_view taken = text.substr(0, offset);
  text.remove_prefix(offset);
  return taken;
}

/// The end of printable `text`, in at most `width` columns.
std::string tail_of(std::string_view text, std::size_t width) {
  std::size_t columns = display_width(text);
  if (columns <= width) return std::string(text);
  while (!text.empty() && columns + 3 > width) columns -= display_width(take_characters(text, 1));
  return "..." + std::string(text);
}

/// A source line around its marked stretch.
struct Excerpt {
  std::string before;
  std::string marked;
  std::string after;
};

Excerpt excerpt_at(const Location& where, std::size_t width) {
  std::string_view line = source_line(*where.file, where.line);
  // A line may have megabytes. Some characters take no column, but this many fill the width.
  const std::size_t enough = 8 * width;
  std::string_view before = take_characters(line, std::max(where.column, 1U) - 1);
  take_characters(before, std::max(count_characters(before), enough) - enough);
  std::string_view marked = take_characters(line, where.length);
  Excerpt excerpt{printable_code(before), printable_code(take_characters(marked, enough)),
                  printable_code(take_characters(line, enough))};

  const std::size_t rest = display_width(excerpt.marked) + display_width(excerpt.after);
  excerpt.before = tail_of(excerpt.before, std::max(width / 3, width - std::min(width, rest)));
  std::size_t room = width - display_width(excerpt.before);
  excerpt.marked = cut(excerpt.marked, room);
  room -= display_width(excerpt.marked);
  excerpt.after = cut(excerpt.after, room);
  return excerpt;
}

std::string render_excerpt(const Location& where, Tone tone, const Terminal& terminal) {
  if (!where.file || where.line == 0 || source_line(*where.file, where.line).empty()) return {};
  const std::string gutter = fmt::format("{:>5} | ", where.line);
  const Excerpt excerpt = excerpt_at(
      where, std::max(terminal.width, gutter.size() + least_excerpt_width) - gutter.size());
  std::string out =
      paint(gutter, Tone::Faint, terminal) + excerpt.before + excerpt.marked + excerpt.after;
  end_line(out);
  if (where.column == 0) return out;
  const std::string carets(std::max<std::size_t>(display_width(excerpt.marked), 1), '^');
  out += paint(pad_left("| ", gutter.size()), Tone::Faint, terminal);
  out.append(display_width(excerpt.before), ' ');
  return out + paint(carets, tone, terminal) + "\n";
}

}  // namespace

std::string render_message(const Message& message, const Terminal& terminal) {
  const Diagnostic& diagnostic = message.diagnostic;
  const Cell label = label_of(message.severity);
  const std::string place = printable(place_of(diagnostic.where));
  std::string out = place.empty() ? "" : paint(place + ":", Tone::Strong, terminal) + " ";
  out += paint(label.text + ":", label.tone, terminal) + " ";
  out += cut(printable(diagnostic.message), longest_message) + "\n";
  for (const std::string& line : message.example) out += printable(line) + "\n";
  out += render_excerpt(diagnostic.where, label.tone, terminal);
  if (!diagnostic.help.empty()) {
    out += paint("help:", Tone::Accent, terminal) + " ";
    out += cut(printable(diagnostic.help), longest_message) + "\n";
  }
  return out;
}

}  // namespace reporting

std::string render_diagnostic(const Diagnostic& diagnostic, Severity severity,
                              const Terminal& terminal) {
  return reporting::render_message({severity, diagnostic}, terminal);
}

}  // namespace stabcheck
