// Compound values, inputs and priorities on one network: evaluation errors, refusals and texts.
#include "helpers.hpp"
#include "semantics/describe.hpp"

namespace stabcheck::testing {
namespace {

/// What the first move from the initial configuration stores, or its error.
std::string first_move(const std::string& members, const std::string& body) {
  std::string text;
  const std::string error = error_of([&] {
    const Program program =
        program_from("process { " + members + "\nrule r: true -> " + body + " }", "path:2");
    text = describe_move(program, moves_of(program, initial_configuration(program), 0).at(0));
  });
  return text.empty() ? error : text;
}

Program weighted(const std::string& input, const std::map<Link, std::string>& weights) {
  Network network = networks_named("path:3").front();
  network.link_attributes["cost"] = weights;
  return ground(
      parse_protocol(input +
                     "\nprocess { var x: 0 .. 9\n rule x < 9 -> x := sum j in neighbours: w[j] }"),
      network);
}

}  // namespace

TEST_CASE("values are shown as they are written") {
  CHECK(first_move("var t: (at: neighbour or none, path: sequence of enum { l, r } up to 2)",
                   "t := (next, [r, l])") == "r: t := (at: 1, path: [r, l])");
  CHECK(first_move("var s: set of (bool, 5 .. 6 or none)", "s := {(true, none), (false, 6)}") ==
        "r: s := {(false, 6), (true, none)}");
  CHECK(first_move("var o: -1 .. 1 or none = -1; var p: -1 .. 1 or none", "(o, p) := (p, o)") ==
        "r: o := none, p := -1");
  CHECK(first_move("var x: -9 .. 9 = 2", "x := -x ^ 3 + 2 ^ 2 ^ 0 + (-1) ^ (x * 1000 + 1)") ==
        "r: x := -7");
}

TEST_CASE("a field is found where a constant condition picks a tuple without names") {
  const std::string members = "var t: (a: 0 .. 1, b: 0 .. 2); var x: 0 .. 2";
  const std::string body = "x := (if id == 0 then (1, 2) else t).b";
  CHECK(first_move(members, body) == "r: x := 2");
  check_mentions(first_move(members + "; def other = (b: 0, c: 0)", body), "have no names");
}

TEST_CASE("what does not fit, or is not there, is an evaluation error") {
  const std::string members =
      "var t: (a: 0 .. 1, b: {0, 2}); var s: sequence of 0 .. 1 up to 1\n"
      "var m: set of 0 .. 1; var o: 0 .. 1 or none; var x: -1 .. 1 = 0\n"
      "var u: (a: bool, b: bool) or none; var f: {(0, 0), (1, 1)}; var y[0 .. 1]: bool";
  for (const auto& [body, cause] : std::vector<std::pair<std::string, std::string>>{
           {"t.a := x + 2", "out of range for t.a"},
           {"t := (0, x + 1)", "out of range for t.b"},
           {"f := (x, 1)", "(0, 1) is out of range for f"},
           {"s := s + [0, x]", "too long for s"},
           {"s := [x - 1]", "out of range for a cell of s"},
           {"x := s[x]", "no such cell"},
           {"s[0] := 1", "no such cell"},
           {"m := m union {x + 2}", "a member is out of range for m"},
           {"x := o", "none is out of range for x"},
           {"x := o + 1", "this is none"},
           {"x := (if id == 0 then none else 1) + 1", "this is none"},
           {"y[o] := true", "this is none"},
           {"u.a := true", "this is none"},
           {"o := x - 1", "out of range for o"},
           {"x := 2 ^ (x - 1)", "negative"},
           {"x := 2 ^ (x + 63)", "64 bits"},
           {"(x, o) := (o, x)", "none is out of range for x"},
           {"(t.a, t.b) := (1, 2)", "may be the same variable"}}) {
    check_mentions(first_move(members, body), cause);
  }
}

TEST_CASE("types that are too large are refused") {
  const auto typed = [](const std::string& type) {
    return refusal("process { var x: " + type + " }", "path:2");
  };
  check_mentions(typed("set of 0 .. 16"), "limit of 65536 values");
  check_mentions(typed("(0 .. 999, 0 .. 999)"), "limit of 65536 values");
  check_mentions(typed("sequence of bool up to 16"), "limit of 65536 values");
  check_mentions(typed("sequence of {0} up to 257"), "from 0 to 256");
  check_mentions(typed("{{k} : k in 0 .. 70}"), "63 bits");
  check_mentions(typed("(0 .. 1, 1 .. 0)"), "is empty");
  check_mentions(
      refusal("process { register R: 5 .. 6; var x: 5 .. 6 or none\nloop { x := read(R) } }",
              "path:2"),
      "different bounds");
}

TEST_CASE("a file's attributes fix an input") {
  const std::string input = "input w: 1 .. 5 per link distinct from \"cost\"";
  const Program program = weighted(input, {{{0, 1}, "2"}, {{1, 2}, "5"}});
  CHECK(describe_move(program, moves_of(program, initial_configuration(program), 1).at(0)) ==
        "rule 1: x := 7");
  const auto refused = [&](const std::map<Link, std::string>& weights) {
    return error_of([&] { weighted(input, weights); });
  };
  check_mentions(refused({{{0, 1}, "2"}}), "the link from node 1 to node 2 no 'cost'");
  check_mentions(refused({{{0, 1}, "2"}, {{1, 2}, "2.5"}}), "\"2.5\", which is not of this type");
  check_mentions(refused({{{0, 1}, "2"}, {{1, 2}, "2"}}), "the same cost");
  CHECK(weighted("input cost: bool per node; input w: {1} per link", {}).warnings.size() == 1);
}

TEST_CASE("channels refuse what has no meaning") {
  const std::string channel = "process { channel C[neighbours]: 0 .. 1 capacity 1\n";
  const std::string receive = "receive C(m) from j -> skip\n";
  check_mentions(refusal(channel + "}", "path:2"), "has no `receive`");
  check_mentions(refusal(channel + receive + receive + "}", "path:2"), "received twice");
  check_mentions(refusal("daemon distributed\n" + channel + receive + "}", "path:2"),
                 "central daemon");
  check_mentions(
      refusal("process { channel C[{next}]: bool capacity 1\n" + receive + "}", "path:3"),
      "only to its neighbours");
  check_mentions(
      refusal("process { channel C[neighbours]: bool capacity 0\n" + receive + "}", "path:2"),
      "at least 1");
  check_mentions(
      refusal("process { channel C[neighbours]: 0 .. 9 capacity 5\n" + receive + "}", "path:2"),
      "65536 values");
  check_mentions(
      refusal("process { channel C[neighbours]: bool capacity 256 unordered\n" + receive + "}",
              "path:2"),
      "a sequence of up to 256 messages with 2 values each, passes the limit of 63 bits");
  CHECK(refusal("process { channel C[neighbours]: bool capacity 20 unordered\n" + receive + "}",
                "path:2") == "no error");
  check_mentions(refusal(channel + receive +
                             "channel L[neighbours]: bool capacity 1 lossy\nreceive L(m) from j -> "
                             "send C(0) to j }",
                         "path:2"),
                 "cannot send on a reliable one");
  const std::string members =
      "channel C[neighbours]: 0 .. 1 capacity 1; var p: neighbour or none; var x: 2 .. 3\n" +
      receive;
  check_mentions(first_move(members, "send C(0) to p"), "out of range for 'C'");
  check_mentions(first_move(members, "send C(x) to next"), "out of range for a message of C");
  CHECK(first_move(members, "send C(x - 1) to next") == "r: C[1] := [1]");
}

TEST_CASE("inputs, priorities and trees refuse what makes no sense on the network") {
  check_mentions(refusal("input u: 1 .. 2 per node distinct\nprocess {}", "path:3"),
                 "needs 3 distinct values");
  check_mentions(refusal("input u: 1 .. n per node distinct\nprocess {}", "path:17"),
                 "limit of 16");
  check_mentions(refusal("input u: bool per node\nprocess { rule node(0).u -> skip }", "path:3"),
                 "not its neighbour");
  check_mentions(refusal("process { rule a: true -> skip; rule b: true -> skip\n priority a > b\n "
                         "priority b > a }",
                         "path:1"),
                 "3: 'a' cannot be below 'b'");
  check_mentions(refusal("process { rule parent == none -> skip }", "ring:3"), "not a tree");
}

}  // namespace stabcheck::testing
