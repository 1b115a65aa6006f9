// Counterexamples found by random walks, and the shrinking of loops.
#include <doctest/doctest.h>

#include <atomic>

#include "analysis/falsification/random_search.hpp"
#include "analysis/local_closure.hpp"
#include "support/programs.hpp"

namespace stabcheck::testing {
namespace {

using runs::millisecond;

/// Walks get a chance however small the program.
const CheckOptions walks_first{.quick = true, .walk_quota = 10 * millisecond};

PropertyResult check_quickly(const Program& program, std::string_view name,
                             const CheckOptions& options = {.quick = true}) {
  const Property& property = property_named(program, name);
  PropertyResult result = check_property(program, property, options);
  if (result.counterexample && property.kind != PropertyKind::Reachable) {
    CHECK(validate(program, property, result.counterexample->schedule).objection == "");
  }
  return result;
}

bool is_early(const PropertyResult& result) {
  return result.verdict == Verdict::Fails && result.counterexample && result.counterexample->early;
}

/// Under the synchronous daemon too, a process may stay at 1, or go round 1 and 2, for ever.
const std::string wanderer = R"(
process {
  register x: 0 .. 3
  rule up: x < 3 -> x := x + 1
  rule back: x == 2 -> x := 1
}
property bounded: always node(0).x < 3
property kept: closed node(0).x == 1
property arrives: eventually node(0).x == 3
property returns: infinitely often node(0).x == 0
property answered: node(0).x == 1 leads to node(0).x == 3
property ends: silent
property settles from initial: stabilizes to all p in nodes: p.x == 3
property narrow from all p in nodes: p.x == 2: always node(0).x != 1
)";

TEST_CASE("walks refute every kind of property under every daemon and fairness") {
  const Protocol protocol = parse_protocol(wanderer);
  for (const Daemon daemon : {Daemon::Central, Daemon::Distributed, Daemon::Synchronous}) {
    for (const Fairness fairness : {Fairness::Weak, Fairness::None}) {
      const Program program = ground(protocol, networks_named("ring:12").front(),
                                     {.daemon = daemon, .fairness = fairness});
      for (const Property& property : program.properties) {
        INFO(property.name, " ", to_string(daemon), " ", to_string(fairness));
        CHECK(is_early(check_quickly(program, property.name, walks_first)));
      }
    }
  }
}

TEST_CASE("a loop that starves a process is a counterexample only without fairness") {
  const std::string text = R"(
process {
  register x: bool
  rule spin: id == 0 -> x := not x
  rule finish: id != 0 and not x -> x := true
}
property done: eventually node(1).x
)";
  CHECK(check_quickly(program_from(text, "path:3"), "done", walks_first).verdict == Verdict::Holds);
  CHECK(
      is_early(check_quickly(program_from("fairness none" + text, "path:3"), "done", walks_first)));
}

TEST_CASE("a quick failure is shrunk, has no figures, and is the same on any number of threads") {
  Program program = bundled_program("maximal_independent_set", "grid:10x10");
  program.scheduling.daemon = Daemon::Distributed;
  const PropertyResult result = check_quickly(program, "maximal_independent");
  REQUIRE(is_early(result));
  CHECK(result.stabilization == Stabilization::Not);
  CHECK(!result.legal);
  const Schedule& schedule = result.counterexample->schedule;
  CHECK(schedule.loop == 0);
  REQUIRE(schedule.steps.size() == 2);
  CHECK(schedule.steps[0].size() == 2);

  const PropertyResult alone =
      check_quickly(program, "maximal_independent", {.threads = 1, .quick = true});
  REQUIRE(is_early(alone));
  CHECK(alone.counterexample->schedule.start == schedule.start);
  CHECK(alone.counterexample->schedule.steps == schedule.steps);
}

TEST_CASE("a quick pass has its figures") {
  const PropertyResult result =
      check_quickly(bundled_program("weak_rendezvous_repaired", "path:2"), "no_loss", walks_first);
  CHECK(result.stabilization == Stabilization::Self);
  CHECK(result.legal == "48347280");
}

TEST_CASE("closure is proved locally only where a move needs a false conjunct") {
  const auto proved = [](const std::string& rules, const std::string& property) {
    const Program program = program_from(
        "process {\nregister x, y: 0 .. 2\n" + rules + "\n}\nproperty claim" + property, "ring:3");
    return is_closed_locally(program, program.properties.front(), {});
  };
  const std::string zero = ": closed all p in nodes: p.x == 0";
  CHECK(proved("rule x > 0 -> x := x - 1", zero));
  CHECK(proved("rule true -> y := x", zero));
  CHECK(!proved("rule next.x > 0 or y == 1 -> x := 1", zero));
  CHECK(!proved("rule y == 1 -> x := 1", zero));
  // An evaluation error, though outside the predicate.
  CHECK(!proved("rule x > 0 -> x := x + 1", zero));
  // The predicate of another binding is no premise.
  CHECK(proved("rule next.x > 0 -> x := 1", zero));
  CHECK(!proved("rule next.x > 0 -> x := 1", ": all p in nodes: closed p.x == 0"));
}

TEST_CASE("a loop with an escape leaves the outcome open") {
  const std::string text = R"(
process {
  register x: 0 .. 2
  rule linger: x == 0 -> x := 0
  rule go: x < 2 -> x := x + 1
}
property settles: stabilizes to node(0).x != 1
)";
  const PropertyResult result = check_quickly(program_from(text, "path:2"), "settles", walks_first);
  REQUIRE(is_early(result));
  CHECK(!result.stabilization);
  CHECK(result.counterexample->violation.stabilization == Stabilization::Pseudo);
}

TEST_CASE("an observer that fails for ever inside the legal set refutes nothing") {
  const std::string text = R"(
process {
  register x: bool
  rule true -> x := true
}
observer unforgiving {
  var spoiled: bool = false
  on node(0) moves {
    if not node(0).x { spoiled := true }
    assert not spoiled
  }
}
property settles: stabilizes to unforgiving
)";
  CHECK(check_quickly(program_from(text, "path:2"), "settles", walks_first).stabilization ==
        Stabilization::Self);
}

TEST_CASE("an evaluation error that a walk meets is reported") {
  const std::string text = R"(
process {
  register x: 0 .. 3
  rule true -> x := x + 1
}
property fine: always node(0).x >= 0
)";
  CHECK_THROWS_AS(check_quickly(program_from(text, "path:20"), "fine", walks_first), InputError);
}

TEST_CASE("a search that runs out of memory keeps the counterexample of the walks") {
  CheckOptions options{.engine = EngineChoice::Explicit};
  options.budget.memory = 1U << 20U;
  int announced = 0;
  options.on_early_failure = [&](const PropertyResult& early) { announced += is_early(early); };
  const PropertyResult result =
      check_quickly(bundled_program("weak_rendezvous", "ring:5"), "clean_start", options);
  CHECK(is_early(result));
  CHECK(result.reason.find("memory") != std::string::npos);
  CHECK(announced == 1);
}

TEST_CASE("a failure is announced while the search goes on, and survives an interruption") {
  std::atomic<bool> interrupted = false;
  CheckOptions options;
  options.budget.interrupted = &interrupted;
  options.on_early_failure = [&](const PropertyResult&) { interrupted = true; };
  const PropertyResult result =
      check_quickly(bundled_program("weak_rendezvous", "grid:4x4"), "clean_start", options);
  CHECK(is_early(result));
  CHECK(result.reason == "interrupted");
}

TEST_CASE("a search that finishes overrides the walks") {
  const PropertyResult result =
      check_quickly(bundled_program("weak_rendezvous", "path:3"), "clean_start", {});
  REQUIRE(result.counterexample);
  CHECK(!result.counterexample->early);
  CHECK(result.counterexample->schedule.steps.size() == 18);
}

TEST_CASE("shrinking takes the needless laps out of a loop") {
  using namespace falsification;
  const Program program = bundled_program("weak_rendezvous", "path:2");
  const Property& property = property_named(program, "no_loss");
  Schedule padded = check_property(program, property, {}).counterexample.value().schedule;
  const std::size_t length = padded.steps.size();
  const std::vector loop(padded.steps.begin() + static_cast<std::ptrdiff_t>(padded.loop.value()),
                         padded.steps.end());
  for (int lap = 0; lap < 9; ++lap)
    padded.steps.insert(padded.steps.end(), loop.begin(), loop.end());

  Work work;
  RandomSearch search(program, property, work);
  Script script = search.script_of(padded);
  search.minimize(script, 10 * millisecond);
  const std::optional<Counterexample> shrunk = search.validated(script);
  REQUIRE(shrunk);
  CHECK(shrunk->violation.stabilization == Stabilization::Not);
  CHECK(shrunk->schedule.steps.size() <= length);
}

}  // namespace
}  // namespace stabcheck::testing
