// GitHub workflow commands, which put each message on the source line at fault. GitHub shows only
// a few, so a property that fails on many networks is reported on the smallest.
#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "platform/output_file.hpp"
#include "report/findings.hpp"
#include "report/render.hpp"

namespace stabcheck {
namespace reporting {
namespace {

/// GitHub keeps this many of each severity in a step, and drops the rest without a word.
constexpr std::size_t most_annotations = 10;

struct Annotation {
  std::string title;
  Diagnostic diagnostic;
  std::vector<std::string> example;
};

std::string percent_encoded(std::string_view text, std::string_view special) {
  std::string result;
  for (const char byte : printable(text)) {
    if (special.find(byte) == std::string_view::npos) {
      result += byte;
    } else {
      result += fmt::format("%{:02X}", static_cast<unsigned char>(byte));
    }
  }
  return result;
}

/// Empty if the file is outside the workspace, as a bundled protocol may be.
std::string path_in(const std::string& workspace, const std::string& path) {
  namespace fs = std::filesystem;
  if (workspace.empty()) return fs::path(path).lexically_normal().string();
  const fs::path relative = fs::path(real_path(path)).lexically_relative(real_path(workspace));
  return relative.empty() || *relative.begin() == ".." ? "" : relative.string();
}

std::string command(Severity severity, const Annotation& annotation, const std::string& workspace) {
  constexpr std::string_view in_properties = "%:,";
  const auto& [where, message, help] = annotation.diagnostic;
  std::string line = "::" + (severity == Severity::Note ? "notice" : label_of(severity).text) + " ";
  const std::string path = where.file ? path_in(workspace, where.file->path) : "";
  if (!path.empty()) {
    line += "file=" + percent_encoded(path, in_properties) + ",";
    if (where.line != 0) line += fmt::format("line={},", where.line);
    if (where.column != 0) {
      line += fmt::format("col={},endColumn={},", where.column, where.column + where.length);
    }
  }
  line += "title=" + percent_encoded(annotation.title, in_properties) + "::";
  if (where.file && path.empty()) line += percent_encoded(place_of(where), "%") + ": ";
  line += percent_encoded(message, "%");
  for (const std::string& row : annotation.example) line += "%0A" + percent_encoded(row, "%");
  if (!help.empty()) line += "%0A" + percent_encoded(help, "%");
  return line + "\n";
}

/// What is wrong with the verdicts, most telling first.
void add_verdicts(std::vector<Annotation>& errors, const Summary& summary) {
  std::set<std::string> places;
  for (const Diagnostic& mismatch : summary.mismatches.items) {
    if (places.insert(place_of(mismatch.where)).second) {
      errors.push_back({"Expectation not met", mismatch});
    }
  }
  for (const Evidence& evidence : summary.smallest_surprises) {
    const Violation& violation = *violation_of(evidence);
    const Location& where = violation.where.file ? violation.where : evidence.property->where;
    errors.push_back({title_of(evidence), {where, violation.explanation, {}}});
  }
  for (const auto& [property, diagnostic] : summary.undecided) {
    errors.push_back({property.second + " is incomplete", diagnostic});
  }
}

}  // namespace
}  // namespace reporting

std::string render_annotations(const Summary& summary, const std::string& workspace) {
  using namespace reporting;
  std::map<Severity, std::vector<Annotation>> by_severity;
  for (const Message& message : messages_of(summary)) {
    by_severity[message.severity].push_back({"stabcheck", message.diagnostic, message.example});
  }
  add_verdicts(by_severity[Severity::Error], summary);
  std::string out;
  for (auto& [severity, annotations] : by_severity) {
    if (annotations.size() > most_annotations) {
      const std::size_t others = annotations.size() - (most_annotations - 1);
      annotations.resize(most_annotations);
      annotations.back() = {
          "stabcheck",
          {{}, counted(others, "more " + label_of(severity).text) + ": see the job summary", {}}};
    }
    for (const Annotation& annotation : annotations)
      out += command(severity, annotation, workspace);
  }
  return out;
}

}  // namespace stabcheck
