// Random walks on members of a family that are too large for the engines.
#include "proof/walks.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "program/unsuitable_network.hpp"
#include "proof/members.hpp"
#include "support/programs.hpp"

namespace stabcheck::testing {
namespace {

/// Each node counts its distance from node 0, in a register that ends at 30.
constexpr const char* counting = R"(
fairness none
process when id == 0 {{
  register d: 0 .. 30
  rule d != 0 -> d := 0
}}
process {{
  register d: 0 .. 30
  def best = min({}, 1 + (min j in neighbours: j.d))
  rule d != best -> d := best
}}
property claim: stabilizes to {}
)";
constexpr const char* is_right = "(all p in nodes: p.d == distance(node(0), p))";

/// The name of the member that the walks refute the claim on, or "". They have no limit of time.
std::string failing_member(const std::string& text, const std::string& family) {
  const auto found = proof::walk_large_members(parse_protocol(text), open_family(family),
                                               {.properties = {"claim"}}, {}, 1e6);
  if (!found) return "";
  const Program& member = found->member.value();
  CHECK(found->result.verdict == Verdict::Fails);
  const Schedule& schedule = found->result.counterexample.value().schedule;
  CHECK(validate(member, member.properties.front(), schedule).violation);
  return member.network.name;
}

std::string counting_to_30(const std::string& claim) { return fmt::format(counting, 30, claim); }

TEST_CASE("a counter that stops at 30 fails on the first member that needs 31") {
  CHECK(failing_member(counting_to_30(is_right), "connected:2..") == "path:32");
  CHECK(failing_member(counting_to_30(is_right), "tree:2..") == "path:32");
  CHECK(failing_member(counting_to_30(is_right), "ring:3..") == "ring:62");
}

TEST_CASE("a failure is found on odd sizes only, and on one size only") {
  CHECK(failing_member(counting_to_30("n mod 2 == 0 or n < 27"), "ring:3..") == "ring:27");
  CHECK(failing_member(counting_to_30("n != 29"), "ring:3..") == "ring:29");
}

TEST_CASE("walks keep to the family, and to what the protocol requires") {
  CHECK(failing_member(counting_to_30("n >= 100"), "star:100..") == "");
  CHECK(failing_member(counting_to_30(is_right), "path:70..") == "path:70");
  CHECK(failing_member("require n >= 35 and n <= 40" + counting_to_30(is_right), "path:2..") ==
        "path:35");
}

TEST_CASE("an evaluation error on a large member is reported with that member") {
  CHECK_THROWS_WITH_AS(failing_member(fmt::format(counting, 31, is_right), "path:2.."),
                       doctest::Contains("on path:64"), InputError);
}

TEST_CASE("an error that names its member does not get that name twice") {
  const Network ring = list_networks("ring:3").at(0);
  const auto named = [&](const InputError& error) -> std::string {
    return proof::naming_network(error, ring).what();
  };
  CHECK(named(UnsuitableNetwork("ring:3 is not a tree")) == "ring:3 is not a tree");
  CHECK(named(InputError("string:3 is out of range")) == "on ring:3: string:3 is out of range");
}

}  // namespace
}  // namespace stabcheck::testing
