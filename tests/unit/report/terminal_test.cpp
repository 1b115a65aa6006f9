// What the terminal shows: diagnostics, schedules, the matrix of a sweep and the table of a test.
#include <algorithm>

#include "samples.hpp"
#include "support/plain_text.hpp"

using namespace stabcheck;
using namespace stabcheck::testing;

namespace {

std::string diagnostic_at(const std::string& line, std::uint32_t column, std::uint32_t length) {
  const auto file = std::make_shared<const SourceFile>(SourceFile{"a.stab", "\n" + line + "\n"});
  return render_diagnostic({{file, 2, column, length}, "no", "yes"}, Severity::Error, {});
}

std::size_t widest_line(const std::string& text) {
  std::size_t width = 0;
  for (const std::string_view line : reporting::split_lines(text)) {
    width = std::max(width, reporting::display_width(line));
  }
  return width;
}

/// With each run of spaces as one.
std::string squeezed(const Report& report) {
  std::string text = render_terminal(report, {});
  text.erase(
      std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && a == b; }),
      text.end());
  return text;
}

/// A token going once round a ring, shown as a worst case.
Report lap_of_ring(NodeId size) {
  const Program program = program_from(token_ring, "ring:" + std::to_string(size), {{"K", "2"}});
  Turns turns;
  for (NodeId node = 0; node < size; ++node) turns.push_back({node});
  const Schedule schedule = schedule_of(program, initial_configuration(program), turns);
  Report report{.cases = {describe_case(program)}};
  report.cases[0].protocol = program.properties[0].where.file->path;
  report.cases[0].properties.push_back(
      {.name = "one_token",
       .verdict = Verdict::Holds,
       .worst_cases = {{Measure::Steps, size, describe_schedule(program, schedule)}}});
  return report;
}

}  // namespace

TEST_CASE("a diagnostic gives the place, the cause, the line and the way out") {
  CHECK(diagnostic_at("  write(i.R, 1)", 9, 3) ==
        "a.stab:2:9: error: no\n"
        "    2 |   write(i.R, 1)\n"
        "      |         ^^^\n"
        "help: yes\n");
  CHECK(render_diagnostic({{}, "no", {}}, Severity::Warning, {}) == "warning: no\n");
}

TEST_CASE("the marks stand under their characters") {
  CHECK(contains(diagnostic_at("\tx := y", 7, 1), "|     x := y\n      |          ^\n"));
  CHECK(contains(diagnostic_at("état := y", 9, 1), "|         ^\n"));
  CHECK(contains(diagnostic_at("e\u0301 := y", 7, 1), "|      ^\n"));
  CHECK(contains(diagnostic_at("状態 := 値", 7, 1), "|         ^^\n"));
  CHECK(contains(diagnostic_at("x :=", 5, 0), "|     ^\n"));
  CHECK(contains(diagnostic_at("x", 4000, 4000), "|  ^\n"));
}

TEST_CASE("a very long line is cut down to the part that is marked") {
  const std::string filler(100'000, '(');
  const std::string text = diagnostic_at(filler + "here" + filler, 100'001, 4);
  const auto lines = reporting::split_lines(text);
  CHECK(widest_line(text) <= 100);
  CHECK(lines.at(1).find("here") == lines.at(2).find("^^^^"));
  CHECK(widest_line(diagnostic_at(filler, 1, 100'000)) <= 100);
}

TEST_CASE("a counterexample has a column for each process, and one sentence") {
  const std::string text = render_terminal(lost_message(), {});
  INFO(text);
  const auto lines = reporting::split_lines(text);
  const auto line_with = [&](const std::string& part) {
    return *std::ranges::find_if(lines,
                                 [&](auto line) { return contains(std::string(line), part); });
  };
  REQUIRE(contains(text, "   step  line  0"));
  REQUIRE(contains(text, "read 0.Write[1] = 0"));
  REQUIRE(contains(text, ">    15"));
  CHECK(line_with("step  line").find('1') == line_with("read 0.Write[1]").find("read"));
  CHECK(line_with("step  line").find('0') == line_with(">    15").find("write Write[1] := 0"));
  CHECK(contains(text, "1,048,576 configurations"));
  CHECK(contains(text, "15 steps from the clean start"));
  CHECK(contains(text, "0 wrote Write[1] at steps 5 and 15, and 1 did not read it between"));
  CHECK(contains(text, ": write(Write[i], any Message)"));
  CHECK(text.ends_with("1 property: 1 fails.\n"));
}

TEST_CASE("colour is only there on request") {
  CHECK_FALSE(contains(render_terminal(lost_message(), {}), "\x1b"));
  CHECK(contains(render_terminal(lost_message(), {.colour = true}), "\x1b[1;31mfails\x1b[0m"));
}

TEST_CASE("a lasso shows its loop, and its escape") {
  CHECK(contains(squeezed(pseudo_stabilization()),
                 " ----- the loop starts here -----\n"
                 " 1 3 idle: x := 1\n"
                 " ----- back to step 1, forever -----\n"
                 " ----- or, after any number of laps -----\n"
                 "> 2 4 jump: x := 2\n"));
}

TEST_CASE("simultaneous moves stand side by side, or else one under the other") {
  const Report report = synchronous_livelock();
  CHECK(contains(squeezed(report), "1 x := 1 (line 5) x := 0 (line 9) x := 1 (line 9)\n"));
  CHECK(contains(render_terminal(report, {.width = 40}), "    &     9  ."));
}

TEST_CASE("an idle process with one variable shows its value") {
  CHECK(contains(squeezed(lap_of_ring(3)),
                 " start 0: x = 0; 1: x = 0; 2: x = 0\n\n"
                 " step line 0 1 2\n"
                 " 1 5 x := 1 0 0\n"
                 " 2 9 1 x := 1 0\n"));
}

TEST_CASE("every move is shown, however many the processes and narrow the terminal") {
  for (const NodeId size : {3U, 12U, 40U}) {
    for (const std::size_t width : {40U, 60U, 80U, 200U}) {
      const std::string text = render_terminal(lap_of_ring(size), {.width = width});
      INFO(text);
      CHECK(widest_line(text) <= width);
      const auto is_move = [](auto line) { return contains(std::string(line), "x := 1"); };
      CHECK(std::ranges::count_if(reporting::split_lines(text), is_move) == size);
    }
  }
}

TEST_CASE("a sweep names the least value that works and the smallest network that fails") {
  const std::string text = squeezed({.cases = {
                                         verdict_on("ring:5", Verdict::Fails, "9"),
                                         verdict_on("ring:5", Verdict::Fails, "10"),
                                         verdict_on("ring:4", Verdict::Holds, "10"),
                                         verdict_on("ring:4", Verdict::Fails, "9"),
                                         verdict_on("ring:3", Verdict::Holds, "9"),
                                         verdict_on("ring:3", Verdict::Holds, "10"),
                                     }});
  INFO(text);
  CHECK(contains(text,
                 " p K = 9 K = 10 least K\n"
                 " ring:5 fails fails none of these\n"
                 " ring:4 fails holds 10\n"
                 " ring:3 holds holds at most 9\n"));
  CHECK(contains(text, "Smallest failing network for p: ring:4 with K = 9.\n"));
  CHECK(text.ends_with("6 verdicts in 6 cases: 3 hold, 3 fail.\n"));
}

TEST_CASE("an unfinished case leaves the least and the smallest open") {
  const std::string text = squeezed({.cases = {
                                         verdict_on("ring:3", Verdict::Incomplete, "2"),
                                         verdict_on("ring:4", Verdict::Fails, "2"),
                                         verdict_on("ring:4", Verdict::Incomplete, "3"),
                                         verdict_on("ring:4", Verdict::Holds, "4"),
                                     }});
  INFO(text);
  CHECK(contains(text, " ring:4 fails incomplete holds at most 4\n"));
  CHECK(contains(text, "(a smaller one has no verdict)"));
  CHECK(contains(text, "out of time"));
}

TEST_CASE("a failure above the least value is pointed out") {
  CHECK(contains(squeezed({.cases = {verdict_on("ring:4", Verdict::Fails, "2"),
                                     verdict_on("ring:4", Verdict::Holds, "3"),
                                     verdict_on("ring:4", Verdict::Fails, "4")}}),
                 " fails holds fails 3, but fails at 4\n"));
}

TEST_CASE("a sweep over a parameter that should be small names the greatest value that works") {
  using enum Verdict;
  const std::map<std::string, std::vector<Verdict>> rows{{"ring:3", {Holds, Fails, Fails}},
                                                         {"ring:4", {Holds, Incomplete, Fails}},
                                                         {"ring:5", {Holds, Holds, Fails}},
                                                         {"ring:6", {Holds, Holds, Holds}},
                                                         {"ring:7", {Fails, Holds, Fails}}};
  Report report;
  for (const auto& [network, verdicts] : rows) {
    for (std::size_t k = 0; k < verdicts.size(); ++k) {
      report.cases.push_back(verdict_on(network, verdicts[k], std::to_string(k)));
    }
  }
  CHECK(contains(squeezed(report),
                 " p K = 0 K = 1 K = 2 greatest K\n"
                 " ring:3 holds fails fails 0\n"
                 " ring:4 holds incomplete fails at least 0\n"
                 " ring:5 holds holds fails 1\n"
                 " ring:6 holds holds holds at least 2\n"
                 " ring:7 fails holds fails 1, but fails at 0\n"));
}

TEST_CASE("a property that holds throughout such a sweep is judged as the others are") {
  Report report{.cases = {verdict_on("ring:3", Verdict::Holds, "1"),
                          verdict_on("ring:3", Verdict::Fails, "2")}};
  for (CaseReport& each : report.cases) each.properties.push_back({"q", {}, Verdict::Holds});
  CHECK(contains(squeezed(report), " q K = 1 K = 2 greatest K\n ring:3 holds holds at least 2\n"));
}

TEST_CASE("the arrangements of a network hold only together") {
  Report report{
      .cases = {verdict_on("ring:3", Verdict::Holds), verdict_on("ring:3", Verdict::Holds)},
      .all_orders = true};
  CHECK(contains(squeezed(report), "ring:3 holds in 2 of 2"));
  CHECK(contains(squeezed(report), "Covered: every order of neighbours, 2 cases in all."));
  report.cases[1] = verdict_on("ring:3", Verdict::Incomplete);
  CHECK(contains(squeezed(report), "ring:3 incomplete"));
  CHECK_FALSE(contains(squeezed(report), "Covered"));
  report.cases[1] = verdict_on("ring:3", Verdict::Fails);
  report.cases[1].arrangement = "neighbours:2-1/0-2/0-1";
  CHECK(contains(squeezed(report), "ring:3 fails in 1 of 2"));
  CHECK(contains(squeezed(report), "for p: ring:3 (neighbours:2-1/0-2/0-1)."));
}

TEST_CASE("a wide matrix goes on below") {
  Report report;
  for (int k = 1; k <= 30; ++k) {
    report.cases.push_back(verdict_on("ring:3", Verdict::Holds, std::to_string(k)));
  }
  const std::string text = render_terminal(report, {.width = 60});
  CHECK(widest_line(text) <= 60);
  CHECK(contains(text, "K = 30"));
}

TEST_CASE("a network's name is never wrapped") {
  const std::string name = networks_named("connected:6").back().name;
  for (const std::size_t width : {30U, 60U, 80U}) {
    Report report{
        .cases = {verdict_on(name, Verdict::Fails), verdict_on("ring:9", Verdict::Holds)}};
    const std::string text = render_terminal(report, {.width = width});
    CHECK(contains(text, "\n  " + name + "  fails"));
    CHECK(contains(text, name + "."));
    report.judged = Judged::Expectations;
    CHECK(contains(render_terminal(report, {.width = width}), "\n  " + name + "  "));
  }
}

TEST_CASE("a lone case shows the links that were read from a file, if they are few") {
  Report report{.cases = {verdict_on("path:3", Verdict::Holds)}};
  CHECK_FALSE(contains(squeezed(report), "links:"));
  report.cases[0].network.name = "lab.csv";
  report.cases[0].network.node_names = {"a", "New York", "c"};
  CHECK(contains(squeezed(report), "\nlinks: a-\"New York\", \"New York\"-c\n"));
  report.cases[0].network = networks_named("complete:9").at(0);
  report.cases[0].network.name = "lab.csv";
  CHECK_FALSE(contains(squeezed(report), "links:"));
}

TEST_CASE("a matrix that is full still finds the least value, and counts every case") {
  Summary summary;
  CaseReport fails = verdict_on("ring:3", Verdict::Fails);
  CaseReport holds = verdict_on("ring:3", Verdict::Holds);
  for (int k = 1; k <= 22'000; ++k) {
    CaseReport& report = k < 21'000 || k == 21'500 ? fails : holds;
    report.settings = {{"K", std::to_string(k)}};
    summary.add(report);
  }
  const std::string text = render_terminal(summary, {.width = 200});
  CHECK(contains(text, " 21000,\n"));
  CHECK(contains(text, " but fails at 21500\n"));
  CHECK(contains(text, "1,997 more cases are left out"));
  CHECK(text.ends_with("22,000 verdicts in 22,000 cases: 1,000 hold, 21,000 fail.\n"));
}

TEST_CASE("cases that were never started are not a pass") {
  Summary summary = Report{.cases = {verdict_on("ring:3", Verdict::Holds)}, .all_orders = true};
  summary.not_started = {5, "timed out"};
  CHECK(summary.status() == Status::Incomplete);
  const std::string text = render_terminal(summary, {});
  CHECK(contains(text, "not finished: every order of neighbours, 6 cases in all."));
  CHECK(text.ends_with("1 holds; 5 more cases not started.\n"));
}

TEST_CASE("a test shows a schedule only for what was not expected") {
  Report report = lost_message();
  report.judged = Judged::Expectations;
  report.cases[0].expectations = {{"clean_start", "fails", "fails", Verdict::Holds}};
  CHECK(contains(squeezed(report), " path:2 clean_start fails met\n"));
  CHECK_FALSE(contains(squeezed(report), "did not read"));
  report.cases[0].expectations = {{"clean_start", "holds", "fails", Verdict::Fails}};
  CHECK(contains(squeezed(report), " path:2 clean_start holds NOT MET: fails\n"));
  CHECK(contains(squeezed(report), "did not read"));
  CHECK(squeezed(report).ends_with("1 expectation: 1 not met.\n"));
}

TEST_CASE("a report with no verdict does not look like a pass") {
  CHECK(render_terminal(Report{}, {}) == "No verdict.\n");
  const Report stopped{.cases = {{.protocol = "a.stab", .stopped = "interrupted"}}};
  CHECK(render_terminal(stopped, {}).ends_with("No verdict; 1 case not finished.\n"));
}
