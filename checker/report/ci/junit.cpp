// JUnit has no specification, so this follows what GitLab and Jenkins read. What did not finish is
// an error, since both count a skipped test as a pass.
#include "report/ci/junit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "network/open_family.hpp"
#include "report/findings.hpp"
#include "report/terminal/schedule.hpp"
#include "results/status.hpp"

namespace stabcheck {
namespace reporting {
namespace {

/// For the tests that belong to no protocol.
constexpr const char* whole_run = "stabcheck";

/// Jenkins splits a class name at its last dot, so "protocols/ring.stab" is "protocols.ring".
std::string class_name_of(const std::string& protocol) {
  std::filesystem::path path = std::filesystem::path(protocol).lexically_normal().relative_path();
  if (path.extension() == ".stab") path.replace_extension();
  std::vector<std::string> parts;
  for (const std::filesystem::path& part : path) {
    if (part.empty() || part == "." || part == "..") continue;
    std::ranges::replace(parts.emplace_back(part.string()), '.', '_');
  }
  return parts.empty() ? whole_run : join(parts, ".");
}

/// The prover's warnings, which say why a proof failed or a lemma was not used.
std::string proof_warnings(const CaseReport& report, const PropertyReport* property) {
  if (property == nullptr || !is_open_family(report.network.name)) return {};
  std::string text;
  for (const Diagnostic& warning : property->warnings)
    text += render_message(warning_of(warning, report), {});
  return text;
}

}  // namespace
}  // namespace reporting

using namespace reporting;

std::string JunitReport::Totals::attributes() const {
  const auto count = [&](std::string_view element) {
    return tests.contains(element) ? tests.at(element) : 0;
  };
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}")",
                     count("") + count("failure") + count("error") + count("skipped"),
                     count("failure"), count("error"), count("skipped"), seconds);
}

std::string JunitReport::schedule_of(const CaseReport& report,
                                     const PropertyReport* property) const {
  if (property == nullptr || !property->counterexample || !shows_schedules()) return {};
  const CaseReport failing = failing_case(report, *property);
  return draw_evidence({&failing, property, &property->counterexample->trace}, {});
}

JunitReport::Test JunitReport::test_of(const PropertyReport& property,
                                       const CaseReport& report) const {
  Test test{.name = property.name + " on " + case_name(report),
            .details = schedule_of(report, &property) + proof_warnings(report, &property),
            .where = property.where,
            .seconds = property.seconds};
  if (property.verdict != Verdict::Fails && is_unfinished(property)) {
    test.element = "error";
    test.message = "incomplete: " + shortfall_of(property);
  } else if (property.verdict == Verdict::Fails) {
    test.element = "failure";
    test.message =
        property.counterexample ? property.counterexample->violation.explanation : "fails";
    if (is_early(property)) test.message += fmt::format(" (the schedule is {})", early_mark);
  }
  return test;
}

JunitReport::Test JunitReport::test_of(const ExpectationReport& expectation,
                                       const CaseReport& report) const {
  const PropertyReport* property = find_property(report, expectation.property);
  Test test{.name = fmt::format("{} {} on {}", expectation.property, expectation.expected,
                                case_name(report)),
            .message = mismatch_of(expectation, report),
            .where = expectation.where,
            .seconds = property != nullptr ? property->seconds : 0};
  if (expectation.verdict == Verdict::Fails) {
    test.element = "failure";
    test.details = schedule_of(report, property);
  } else if (property != nullptr && !property->reason.empty()) {
    // Even if an early counterexample met the expectation: the run's status is not a pass either.
    test.element = "error";
    test.message = "incomplete: " + shortfall_of(*property);
  } else if (expectation.verdict == Verdict::Incomplete) {
    test.element = "error";
  }
  test.details += proof_warnings(report, property);
  return test;
}

void JunitReport::add(const CaseReport& report) {
  const std::string& suite = report.protocol;
  if (!report.skipped.empty()) return offer(suite, {case_name(report), "skipped", report.skipped});
  if (judged_ == Judged::Expectations) {
    for (const ExpectationReport& item : report.expectations) offer(suite, test_of(item, report));
  } else {
    for (const PropertyReport& item : report.properties) offer(suite, test_of(item, report));
  }
  if (const std::optional<Diagnostic>& error = report.error) {
    offer(suite, {case_name(report), "error", error->message,
                  render_diagnostic(*error, Severity::Error, {}), error->where});
  }
  if (!report.stopped.empty()) {
    offer(suite, {case_name(report), "error", "incomplete: " + report.stopped});
  }
}

/// Passes may fill only half of the file, which leaves room for what went wrong after them.
void JunitReport::offer(const std::string& protocol, Test test) {
  const bool went_wrong = test.element == "failure" || test.element == "error";
  if (bytes_ < (went_wrong ? byte_limit_ : byte_limit_ / 2)) return list(protocol, std::move(test));
  ++unlisted_.tests[test.element];
}

void JunitReport::list(const std::string& protocol, Test test) {
  Suite& suite = suites_[protocol];
  if (suite.class_name.empty()) suite.class_name = escape_markup(class_name_of(protocol));
  // GitLab keeps only the first of the tests that share a name.
  if (const std::size_t use = ++suite.uses[std::hash<std::string>{}(test.name)]; use > 1) {
    test.name += fmt::format(" #{}", use);
  }
  for (Totals* totals : {&suite.totals, &listed_}) {
    ++totals->tests[test.element];
    totals->seconds += test.seconds;
  }
  std::string xml = fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")",
                                suite.class_name, escape_markup(test.name), test.seconds);
  if (test.where.file) {
    xml += fmt::format(R"( file="{}" line="{}")", escape_markup(test.where.file->path),
                       test.where.line);
  }
  std::string details;
  for (const std::string_view line : split_lines(test.details))
    details += escape_markup(line) + "\n";
  if (test.element.empty()) {
    xml += test.details.empty()
               ? "/>\n"
               : ">\n      <system-out>" + details + "</system-out>\n    </testcase>\n";
  } else {
    // Jenkins shows the attribute, and GitLab only the text.
    xml += fmt::format(">\n      <{0} message=\"{1}\">{1}\n{2}", test.element,
                       escape_markup(test.message), test.details.empty() ? "" : "\n");
    xml += fmt::format("{}</{}>\n    </testcase>\n", details, test.element);
  }
  bytes_ += xml.size();
  suite.xml += xml;
}

std::string JunitReport::finish(const Summary& summary) && {
  for (const Diagnostic& error : summary.errors) {
    list(error.where.file ? error.where.file->path : whole_run,
         {"input", "error", error.message, render_diagnostic(error, Severity::Error, {}),
          error.where});
  }
  for (const auto& [element, count] : unlisted_.tests) {
    const std::string outcome = element.empty() ? "passed" : std::string(element);
    list(whole_run, {fmt::format("{} ({})", counted(count, "more test"), outcome), element,
                     left_out(count, "test")});
  }
  if (const auto& [cases, reason] = summary.not_started; cases > 0) {
    list(whole_run,
         {"the remaining cases", "error",
          fmt::format("incomplete: {} not started: {}", counted(cases, "case"), reason)});
  }
  // Jenkins rejects a report in which no test passes or fails, as that of an empty shard would be.
  if (listed_.tests.size() == listed_.tests.count("skipped")) {
    list(whole_run, {"nothing to check" +
                     (summary.notes.empty() ? "" : " (" + join(summary.notes, "; ") + ")")});
  }
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"stabcheck\" {}>\n",
      listed_.attributes());
  for (auto& [name, suite] : suites_) {
    xml += fmt::format("  <testsuite name=\"{}\" {}>\n", escape_markup(name),
                       suite.totals.attributes());
    xml.append(std::exchange(suite.xml, {})).append("  </testsuite>\n");
  }
  return std::move(xml) + "</testsuites>\n";
}

}  // namespace stabcheck
