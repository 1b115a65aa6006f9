// Definitions, references, hovers and the outline.
#include "edited.hpp"

namespace stabcheck::lsp {
namespace {

std::string definition_in(std::string text) {
  Edited edited(std::move(text));
  return edited.show(definitions(edited.analysis(), edited.caret));
}

std::string references_in(Edited& edited, bool with_declarations = true) {
  return edited.show(references(edited.workspace, Edited::uri, edited.caret, with_declarations));
}

std::string hover_in(std::string text) {
  Edited edited(std::move(text));
  const std::optional<Hover> found = hover(edited.analysis(), edited.caret);
  return found ? found->code + found->summary : "nothing";
}

std::string summary_in(std::string text) {
  const std::string shown = hover_in(std::move(text));
  return shown.substr(shown.rfind('\n') + 1);
}

std::string show_outline(const std::vector<Heading>& headings) {
  std::string text;
  for (const Heading& it : headings) {
    text += it.name + " " + std::to_string(it.range.start.line + 1) + "-" +
            std::to_string(it.range.end.line + 1) +
            (it.children.empty() ? "; " : " { " + show_outline(it.children) + "} ");
  }
  return text;
}

}  // namespace

TEST_CASE("a name leads to the declaration that the checker takes it for") {
  CHECK(definition_in(in_process("  rule ‸x == 1 -> skip", "def x = 1")) == "2:x");
  CHECK(definition_in(in_process("  def f(x) = x‸ + 1")) == "4:x");
  CHECK(definition_in(in_process("  rule all x in nodes:\n x.‸x == 1 -> skip")) == "2:x");
  CHECK(definition_in(in_process("  rule all x in nodes:\n ‸x.x == 1 -> skip")) == "4:x");
  CHECK(definition_in(in_process("  def f(a) = a\n  rule next.‸f(1) == 1 -> skip")) == "4:f");
  CHECK(definition_in(in_process("  rule true -> ‸reset()", "procedure reset() {}")) == "6:reset");
  CHECK(definition_in(in_process("  use ‸m", "module m {}")) == "6:m");
  CHECK(definition_in("type T = enum { a, b }\ndef f = ‸b") == "1:b");
  CHECK(definition_in("module m {\n register R: bool\n def f = next.‸R\n}") == "2:R");
  CHECK(definition_in(in_process("  rule ‸n == 1 -> skip")) == "");
}

TEST_CASE("a member that several roles have leads to each") {
  CHECK(definition_in("process when id == 0 { register x: bool }\nprocess { register x: bool }\n"
                      "property p: always node(0).‸x") == "1:x 2:x");
}

TEST_CASE("a bare member leads to what it means in its own role") {
  const std::string root = "process when id == 0 { register x, degree: bool }\n";
  CHECK(definition_in(root + "process { register x: bool; rule ‸x -> skip }") == "2:x");
  CHECK(definition_in(root + "def x = true\nprocess { rule ‸x -> skip }") == "2:x");
  CHECK(summary_in(root + "process { rule ‸degree == 1 -> skip }").starts_with("built-in degree"));
}

TEST_CASE("a name that is passed as an argument leads to the member, rule or label") {
  const std::string watch = "observer o(R) { on node(0) writes R {} }\nproperty p: always o(‸x)";
  CHECK(definition_in(in_process("", watch)) == "2:x");
  CHECK(definition_in(in_process("  rule step: true -> skip",
                                 "def can(r) = enabled(node(0), r)\n"
                                 "property p: always can(‸step)")) == "4:step");
  CHECK(definition_in(in_process("  loop { here: write(x, 1) }",
                                 "def is(l) = node(0) at l\nproperty p: always is(‸here)")) ==
        "4:here");
}

TEST_CASE("the rules of a module that no process uses are found") {
  CHECK(definition_in("module m {\n rule a: true -> skip\n rule b: true -> skip\n"
                      " priority a > ‸b\n}") == "3:b");
}

TEST_CASE("labels, rules, channels, fields, properties and settings lead to theirs") {
  const std::string rule = "  rule step: true -> skip\n";
  CHECK(definition_in(in_process(rule, "property p: eventually node(0) fires ‸step")) == "4:step");
  CHECK(definition_in(in_process(rule, "property p: always enabled(node(0), ‸step)")) == "4:step");
  CHECK(definition_in(in_process(rule + "  rule b: true -> skip\n  priority b > ‸step")) ==
        "4:step");
  CHECK(definition_in(in_process("  loop { here: write(x, 1) }",
                                 "property p: eventually node(0) at ‸here")) == "4:here");
  CHECK(definition_in(in_process("  channel C[neighbours]: bool capacity 1\n"
                                 "  receive ‸C(m) from j -> skip")) == "4:C");
  CHECK(definition_in(in_process("  var t: (a: bool, b: bool)\n  rule t.‸b -> skip")) == "4:b");
  CHECK(definition_in("property p: silent\nexpect on ring:3 { ‸p holds }") == "1:p");
  CHECK(definition_in(
            "param K = 1\nproperty p: silent\nexpect on ring:3 with ‸K = 2 { p holds }") == "1:K");
  CHECK(definition_in(in_process("  rule at_next(x) == 1 -> skip", "def at_next(R) = next.‸R")) ==
        "6:R");
}

TEST_CASE("a lemma's names lead to theirs, and it is in the outline") {
  CHECK(definition_in("property p: silent\nlemma l for ‸p: always true") == "1:p");
  CHECK(definition_in("lemma l: all k in 0 .. n:\n stabilizes to true within ‸k rounds") == "1:k");
  CHECK(summary_in("lemma ‸l: decreases n") == "lemma l");
  Edited edited("lemma l:\n  decreases n\n");
  CHECK(show_outline(outline(edited.analysis())) == "l 1-2; ");
}

TEST_CASE("names are found in and after an error") {
  CHECK(definition_in(in_process("  rule ‸x == ")) == "2:x");
  CHECK(definition_in(in_process("  rule unknown(‸x) -> skip")) == "2:x");
  CHECK(definition_in(in_process("  rule true -> { n := ‸x }")) == "2:x");
  CHECK(definition_in(in_process("  def half = x +\n  rule ‸half == 1 -> skip")) == "4:half");
}

TEST_CASE("references cross files, in both directions") {
  Edited edited("param ‸K = 2\ndef twice = 2 * K\ndef other(K) = K\n");
  edited.with("user.stab", "import \"main\"\nrequire K > 1\n");
  CHECK(references_in(edited) == "1:K 2:K user.stab:2:K");
  CHECK(references_in(edited, false) == "2:K user.stab:2:K");

  Edited importer("import \"other\"\nrequire ‸K > 1\n");
  importer.with("other.stab", "param K = 2\ndef unused = K\n");
  CHECK(references_in(importer) == "2:K other.stab:1:K other.stab:2:K");
  CHECK(importer.show(definitions(importer.analysis(), {0, 9})) == "other.stab:1:");
}

TEST_CASE("references include the text of assertions, and other spellings") {
  Edited text(in_process("",
                         "observer o {\n var ‸seen: bool\n"
                         " on node(0) moves { assert seen else \"😀 {step(seen)}\" }\n}"));
  CHECK(references_in(text) == "7:seen 8:seen 8:seen");
  Edited spelt("def ‸𝑥 = 1\ndef y = 𝑥 + x");
  CHECK(references_in(spelt) == "1:𝑥 2:𝑥 2:x");
}

TEST_CASE("a hover shows the declaration, its comment and the type") {
  CHECK(hover_in(in_process("  # The least.\n  def low = min j in neighbours:\n    j.x\n"
                            "  rule ‸low == 1 -> skip")) ==
        "# The least.\ndef low = min j in neighbours:\n  j.x\ndefinition low: an integer");
  CHECK(summary_in(in_process("  var ‸r[neighbours][bool]: 0 .. 1 or none")) ==
        "variable r: an integer or none, indexed by a node and by a boolean");
  CHECK(summary_in(in_process("  rule some j in neighbours: ‸j.x == 1 -> skip")) ==
        "bound variable j: a node");
  CHECK(summary_in("def ‸pair = (a: 1, b: {true})") ==
        "definition pair: a tuple (a: an integer, b: a set (each a boolean))");
  CHECK(summary_in("def same(‸a) = a\nrequire same(true) and same(1) == 1") ==
        "argument a: a boolean; or an integer");
  CHECK(summary_in("def same(a) = a\nrequire same(true) and ‸same(1) == 1") ==
        "definition same: an integer");
  CHECK(summary_in("param p: probability = 1/2\ndef q = ‸p") == "parameter p: a probability");
  CHECK(summary_in("require ‸n > 1") == "built-in n: an integer. The number of nodes.");
  CHECK(hover_in("require n > 1 # ‸n") == "nothing");
}

TEST_CASE("the outline is a tree in the order of the file, even of a broken one") {
  Edited edited(
      "import \"other\"\nproperty p:\n  silent\n"
      "process root when id == 0 {\n  register a, b: bool\n  def half = a and\n"
      "  rule a -> {\n    b := a\n  }\n  use\n}\n"
      "observer o {\n  on node(0) moves {}\n}\nexpect on ring:3 { p holds }\n");
  edited.with("other.stab", "param K = 1\n");
  CHECK(show_outline(outline(edited.analysis())) ==
        "p 2-3; root 4-11 { a 5-5; b 5-5; half 6-6; rule a 7-9; } "
        "o 12-14 { on node(0) moves 13-13; } expect on ring:3 15-15; ");
}

}  // namespace stabcheck::lsp
