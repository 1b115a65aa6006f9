// Each mistake gives one error, at its own place, and hides no other.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "edited.hpp"
#include "language/walk.hpp"

namespace stabcheck::lsp {
namespace {

std::string errors_in(std::string text) { return Edited(std::move(text)).errors(); }

std::string bundled(const std::string& name) {
  return read_bytes(STABCHECK_SOURCE_DIR "/protocols/" + name + ".stab");
}

bool is_refused(const std::string& text) {
  try {
    parse_protocol(text, path_of(Edited::uri));
    return false;
  } catch (const InputError&) {
    return true;
  }
}

}  // namespace

TEST_CASE("errors of the lexer, the parser and the checker are found together") {
  CHECK(errors_in(in_process("  rule x == 0 && hidden -> x := 1\n"
                             "  rule x = 1 -> x := true\n"
                             "  rule y > z -> {\n    hidden := 1\n    next.x := 2\n  }",
                             "property p: always x\nproperty q: always 1\n"
                             "expect on ring:3 { r holds, s holds }\n")) ==
        "4:&& | '&&' is not part of the language\n"
        "5:= | '=' does not compare\n"
        "6:y | unknown name 'y'\n"
        "6:z | unknown name 'z'\n"
        "7:1 | expected a boolean, found an integer\n"
        "8:next.x | a process cannot assign another's variable\n"
        "11:x | 'x' belongs to a process, and none is named\n"
        "12:1 | expected a boolean, found an integer\n"
        "13:r holds | this file has no property 'r'\n"
        "13:s holds | this file has no property 's'\n");
}

TEST_CASE("an unfinished line is blamed, and the next is still checked") {
  const std::string next = "\n  rule wrong -> skip";
  const std::string found = ", found the end of the line\n5:wrong | unknown name 'wrong'\n";
  CHECK(errors_in(in_process("  rule x == next." + next)) ==
        "4: | expected the name of a variable" + found);
  CHECK(errors_in(in_process("  def f = min(x," + next)) == "4: | expected an expression" + found);
  CHECK(errors_in(in_process("  rule x == 1" + next)) == "4: | expected '->'" + found);
  CHECK(errors_in(in_process("  var y" + next)) == "4: | expected ':'" + found);
}

TEST_CASE("the body of a broken head is still checked") {
  CHECK(errors_in(in_process("  rule true -> {\n    if x = 1 {\n      x := wrong\n    }\n  }")) ==
        "5:= | '=' does not compare\n6:wrong | unknown name 'wrong'\n");
  CHECK(errors_in(in_process("  rule true -> for i in 3 {\n    x := i + wrong\n  }")) ==
        "4:3 | expected a set or a type, found an integer\n5:wrong | unknown name 'wrong'\n");
}

TEST_CASE("indentation tells which brace is at fault") {
  CHECK(errors_in(in_process("  rule true -> {\n    x := 1\n  rule wrong -> skip")) ==
        "4:{ | this '{' is never closed\n6:wrong | unknown name 'wrong'\n");
  CHECK(errors_in(in_process("  rule true -> x := 1\n  }\n  rule wrong -> skip")) ==
        "5:} | this '}' closes nothing\n6:wrong | unknown name 'wrong'\n");
  CHECK(errors_in("process when id ==\n  var x: bool\n  rule x ->\n    x := wrong\n  }\n}\n") ==
        "1:== | this line does not end with '{'\n3:-> | this line does not end with '{'\n"
        "4:wrong | unknown name 'wrong'\n");
}

TEST_CASE("nothing follows from a mistake") {
  for (const std::string& text : {
           in_process("  regster y: bool\n  rule y -> y := not next.y"),
           in_process("  def ready = x = 1\n  rule ready -> skip"),
           in_process("  def f(a b) = a\n  rule f(1, 2) == 1 -> skip"),
           in_process("  var y: Unknown\n  rule y == 1 and y -> y := self"),
           in_process(
               "  channel C[neighbours]: 3 capacity 1\n  receive C(m) from j -> send C(m) to j"),
           in_process("  use missing\n  priority its_rule > missing"),
           in_process("  use missing\n  receive its_channel(m) from j -> skip"),
           in_process("  var y[neighbours: bool\n  rule y[next] -> skip"),
           in_process("", "propety p: silent\nexpect on ring:3 { p holds }"),
           in_process("",
                      "parm K = 1\nproperty p: silent\nexpect on ring:3 with K = K { p holds }"),
           in_process("  use missing\n  rule its_member -> skip"),
           in_process("  loop {\n    hidden = read(x)\n  }"),
           in_process("  loop {\n    wrte(x, 1)\n  }"),
           in_process("  def a = a + a\n  rule a == 1 -> x := a"),
           in_process("", "expect on path:\n"),
           in_process("  rule true -> skip\n  loop { write(x, 1) }", "process { def f = 1 }"),
           in_process("", "param K = true\nparam M = K + K\n"),
           in_process("", "def idle = 1\ntype T = enum { idle, busy }\n"),
           "import \"missing\"\n" + in_process("  rule imported(x) -> skip"),
       }) {
    const std::string errors = errors_in(text);
    INFO(text, errors);
    CHECK(std::count(errors.begin(), errors.end(), '\n') == 1);
  }
}

TEST_CASE("an error in an import is shown there, and where it is reached") {
  Edited edited("import \"middle\"\n" + in_process("  rule twice(hidden) == 2 -> skip"));
  edited.with("middle.stab", "import \"deep\"\n")
      .with("deep.stab", "def twice(a) = a[0]\nparam =\n");
  const std::string unnamed = "expected the name of a parameter, found '='\n";
  CHECK(edited.errors() ==
        "deep.stab:1:a[0] | 'hidden' is not an array\n"
        "deep.stab:2:= | " +
            unnamed + "1:\"middle\" | in deep.stab, line 2: " + unnamed +
            "5:twice(hidden) | in deep.stab, line 1: 'hidden' is not an array\n"
            "middle.stab:1:\"deep\" | in deep.stab, line 2: " +
            unnamed);
  CHECK(edited.with("deep.stab", "def twice(a) = 2\n").errors() == "");
  CHECK(edited.with("deep.stab", "import \"main\"\n").errors().find("cycle") != std::string::npos);
}

TEST_CASE("text that cannot be a protocol is one error") {
  CHECK(errors_in(std::string("param K = 1\n\0", 13)).find("zero byte") != std::string::npos);
  CHECK(errors_in(std::string(1'100'000, ' ')).find("past the limit") != std::string::npos);
  CHECK(errors_in("language 2\n§ § §\n").find("does not know language 2") != std::string::npos);
}

TEST_CASE("what the parser accepts is left as it is") {
  CHECK(errors_in("property p: silent\nexpect on edges:} { p holds }") == "");
}

TEST_CASE("the number of errors is bounded") {
  for (const char* line : {"def\n", "require 1\n", "§\n", "}\n"}) {
    std::string text;
    for (int i = 0; i < 500; ++i) text += line;
    Edited edited(text);
    CHECK(find_errors(edited.workspace).at(Edited::uri).size() == syntax::Record::error_limit);
  }
}

TEST_CASE("an error that recurs at each of 2^40 expansions is one error") {
  std::string text = "def d0 = wrong\nrequire d40 == 1\n";
  for (int i = 0; i < 40; ++i) text += fmt::format("def d{0} = d{1} + d{1}\n", i + 1, i);
  CHECK(errors_in(text) == "1:wrong | unknown name 'wrong'\n");
}

TEST_CASE("the bundled files have no errors, and each of their names has a meaning") {
  for (const auto& file : std::filesystem::directory_iterator(STABCHECK_SOURCE_DIR "/protocols")) {
    if (file.path().extension() != ".stab") continue;
    const syntax::Inspection inspection = syntax::inspect(file.path().string(), {});
    const NameIndex names = index_names(inspection);
    INFO(file.path().string());
    CHECK(inspection.record.problems().empty());
    std::string unknown;
    syntax::for_each_expression(inspection.protocol, [&](const syntax::Expression& it) {
      const Location& where = it.name.where;
      if (where.file != inspection.protocol.files.front() || it.name.text == "step" ||
          it.kind == syntax::Expression::Kind::Decimal || names.contains(where)) {
        return;
      }
      unknown += std::to_string(where.line) + ":" + it.name.text + " ";
    });
    CHECK(unknown == "");
  }
}

TEST_CASE("while a line is typed, there is an error exactly if the command line finds one") {
  for (const char* name : {"leader_election", "alternating_bit", "read_checking_module"}) {
    const std::string whole = bundled(name);
    for (std::size_t typed = 0; typed < whole.size(); typed += 7) {
      const std::size_t line = whole.rfind('\n', typed) + 1;
      if (whole.substr(line, typed + 1 - line).find('#') != std::string::npos) continue;
      const std::string before = whole.substr(0, typed);
      const std::string after = whole.substr(whole.find('\n', typed));
      Edited edited(before + "‸" + after);
      INFO(before);
      CHECK(edited.errors().empty() != is_refused(before + after));
      CHECK(completions(edited.workspace, Edited::uri, edited.caret).replaced.end <= edited.caret);
    }
  }
}

}  // namespace stabcheck::lsp
