#include "report/messages.hpp"

#include <fmt/format.h>

#include "network/open_family.hpp"

namespace stabcheck::reporting {

std::string left_out(std::size_t count, std::string_view noun) {
  return fmt::format("{} {} left out; --json lists every case",
                     counted(count, "more " + std::string(noun)), count == 1 ? "is" : "are");
}

Message warning_of(const Diagnostic& warning, const CaseReport& report) {
  Message message{Severity::Warning, warning};
  // Elsewhere a line break comes from a user's path or node name. An open family has neither.
  const std::size_t end = warning.message.find("\n  ");
  if (end == std::string::npos || !is_open_family(report.network.name)) return message;
  message.diagnostic.message.resize(end);
  for (const std::string_view line : split_lines(std::string_view(warning.message).substr(end + 1)))
    message.example.emplace_back(line);
  return message;
}

void MessageList::add(const CaseReport& report) {
  ++cases_;
  for (const std::string& note : report.network.notes) add({Severity::Note, {{}, note}}, report);
  if (!report.skipped.empty()) add({Severity::Note, {{}, "skipped: " + report.skipped}}, report);
  if (!report.stopped.empty()) {
    add({Severity::Warning, {{}, "not finished: " + report.stopped}}, report);
  }
  for (const PropertyReport& property : report.properties) {
    for (const Diagnostic& warning : property.warnings) add(warning_of(warning, report), report);
  }
  for (const Diagnostic& warning : report.warnings) add({Severity::Warning, warning}, report);
  if (report.error) add({Severity::Error, *report.error}, report);
}

void MessageList::add(Message message, const CaseReport& report) {
  Bounded<Entry>& entries = entries_.at(static_cast<std::size_t>(message.severity));
  auto& index = by_place_and_text_.at(static_cast<std::size_t>(message.severity));
  std::pair key(place_of(message.diagnostic.where),
                message.diagnostic.message + join(message.example, "\n"));
  if (const auto known = index.find(key); known != index.end()) {
    Entry& entry = entries.items[known->second];
    if (std::exchange(entry.latest_case, cases_) != cases_) ++entry.cases;
  } else if (entries.add({std::move(message), case_name(report), 1, cases_})) {
    index.emplace(std::move(key), entries.items.size() - 1);
  }
}

std::vector<Message> MessageList::of_severity(Severity severity, bool name_cases) const {
  const Bounded<Entry>& entries = entries_.at(static_cast<std::size_t>(severity));
  std::vector<Message> messages;
  for (const Entry& entry : entries.items) {
    messages.push_back(entry.message);
    if (!name_cases) continue;
    std::string& text = messages.back().diagnostic.message;
    const bool introduces_example = !entry.message.example.empty() && text.ends_with(':');
    text.insert(
        text.size() - (introduces_example ? 1 : 0),
        fmt::format(" (on {}{})", entry.first_case,
                    entry.cases == 1 ? "" : " and " + counted(entry.cases - 1, "other case")));
  }
  if (entries.left_out > 0) {
    messages.push_back({severity, {{}, left_out(entries.left_out, label_of(severity).text)}});
  }
  return messages;
}

}  // namespace stabcheck::reporting
