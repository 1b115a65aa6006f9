// JUnit and annotations, as GitLab, Jenkins and GitHub read them.
#include <algorithm>

#include "samples.hpp"

using namespace stabcheck;
using namespace stabcheck::testing;

namespace {

Diagnostic error_in(const std::string& path, const std::string& message = "no") {
  return {{std::make_shared<const SourceFile>(SourceFile{path, "x"}), 1}, message};
}

}  // namespace

TEST_CASE("JUnit counts an unfinished check as an error") {
  const std::string xml = junit_of(
      {.cases = {verdict_on("ring:3", Verdict::Holds), verdict_on("ring:4", Verdict::Fails),
                 verdict_on("ring:5", Verdict::Incomplete)}});
  CHECK(contains(xml,
                 R"(<testsuite name="ring.stab" tests="3" failures="1" errors="1" skipped="0")"));
  CHECK(contains(xml, R"(<failure message="it broke">)"));
  CHECK(contains(xml, R"(<error message="incomplete: out of time">)"));
}

TEST_CASE("an annotation stands on the line at fault") {
  const std::string text = render_annotations(pseudo_stabilization(), "");
  CHECK(text.starts_with("::error file="));
  CHECK(contains(text, ",line=4,col=3,"));
  CHECK(contains(text, ",title=settles fails on path%3A1"));
  CHECK(render_annotations(Report{.cases = {verdict_on("ring:3", Verdict::Holds)}}, "").empty());
}

TEST_CASE("JUnit has the reason in the element's text, which is all that GitLab shows") {
  CaseReport skipped = verdict_on("ring:6", Verdict::Incomplete);
  skipped.skipped = "too large";
  const std::string xml = junit_of({.cases = {verdict_on("ring:4", Verdict::Fails),
                                              verdict_on("ring:5", Verdict::Incomplete), skipped}});
  CHECK(contains(xml, ">it broke\n"));
  CHECK(contains(xml, ">incomplete: out of time\n</error>"));
  CHECK(contains(xml, ">too large\n</skipped>"));
}

TEST_CASE("a JUnit class is the protocol, and its package the folder") {
  for (const auto& [path, name] : {std::pair{"ring.stab", "ring"},
                                   {"./protocols/v1.2/ring.v2.stab", "protocols.v1_2.ring_v2"},
                                   {"../a/ring.stab", "a.ring"},
                                   {"/a/ring", "a.ring"}}) {
    Report report{.cases = {verdict_on("ring:3", Verdict::Holds)}};
    report.cases[0].protocol = path;
    CHECK(contains(junit_of(report), std::string("classname=\"") + name + '"'));
  }
}

TEST_CASE("JUnit always has a test that passes or fails") {
  CHECK(contains(junit_of({}), R"(tests="1" failures="0" errors="0" skipped="0")"));
  CHECK(contains(junit_of({.cases = {{.skipped = "too small"}}}),
                 R"(tests="2" failures="0" errors="0" skipped="1")"));
  CHECK_FALSE(contains(junit_of({.errors = {error_in("a.stab")}}), "nothing to check"));
}

TEST_CASE("a JUnit file that is full still counts every test, and hides no failure") {
  Report report{.cases = std::vector(100, verdict_on("ring:3", Verdict::Holds))};
  report.cases.push_back(verdict_on("ring:4", Verdict::Fails));
  CHECK(contains(junit_of(report, 2000), R"(name="p on ring:4")"));
  const std::string xml = junit_of(report, 0);
  CHECK(contains(xml, "100 more tests (passed)"));
  CHECK(contains(xml, "1 more test (failure)"));
  CHECK(contains(xml, R"(failures="1")"));
}

TEST_CASE("an annotation's path is relative to the workspace") {
  const auto annotation = [](const std::string& path) {
    return render_annotations(Report{.errors = {error_in(path)}}, "/absent/repo/");
  };
  CHECK(annotation("/absent/repo/a/../b/c.stab") ==
        "::error file=b/c.stab,line=1,title=stabcheck::no\n");
  CHECK(annotation("/absent/repo2/c.stab") ==
        "::error title=stabcheck::/absent/repo2/c.stab:1: no\n");
}

TEST_CASE("the tenth annotation says how many GitHub would drop") {
  Report report;
  for (int i = 0; i < 10; ++i) report.errors.push_back(error_in("a.stab", std::to_string(i)));
  CHECK(render_annotations(report, "").ends_with("::9\n"));
  report.errors.resize(25, error_in("b.stab"));
  const std::string text = render_annotations(report, "");
  CHECK(std::ranges::count(text, '\n') == 10);
  CHECK(text.ends_with("::16 more errors: see the job summary\n"));
}

TEST_CASE("the prover's example is shown as lines, and a user's line break is not") {
  const std::string text = "nothing rules this out:\n  n = 3\n  node 0: x = <1>";
  for (const Verdict verdict : {Verdict::Holds, Verdict::Incomplete}) {
    CaseReport member = verdict_on("ring:3", verdict);
    member.properties[0].warnings = {{.message = text}};
    CaseReport family = member;
    family.network = {.name = "ring:3.."};
    family.configurations.clear();
    const Report report{.cases = {family}};
    const std::string markup = "this out:\n  n = 3\n  node 0: x = &lt;1&gt;\n";
    CHECK(contains(render_terminal(report, {}), text + "\n"));
    CHECK(contains(render_markdown(report), text + "\n"));
    CHECK(contains(render_html(report), markup));
    CHECK(contains(junit_of(report), markup));
    CHECK(contains(render_annotations(report, ""), "this out:%0A  n = 3%0A  node 0: x = <1>\n"));
    CHECK(contains(json_of(report), R"(this out:\u000a  n = 3\u000a  node 0: x = <1>")"));
    CHECK(deserialize_case(serialize(family, {}), {}).properties[0].warnings[0].message == text);

    const std::string both = render_terminal(Report{.cases = {family, member}}, {});
    CHECK(contains(both, "this out (on ring:3..):\n  n = 3\n"));
    CHECK(contains(both, R"(this out:\n  n = 3\n  node 0: x = <1> (on ring:3))"));
  }
}

TEST_CASE("a long run is not cut") {
  CaseReport family = verdict_on("ring:3", Verdict::Holds);
  family.network = {.name = "ring:3.."};
  std::string text = "the lemma is wrong";
  for (int step = 1; step <= 500; ++step) text += "\n  step " + std::to_string(step);
  family.properties[0].warnings = {{.message = text}};
  CHECK(contains(render_terminal(Report{.cases = {family}}, {}), text));
}
