// Serialized steps, the depth-first search, symmetry, shared numberings and narrowed types matter
// only where a protocol converges and its processes get in each other's way, which few of the
// differential test's cases do.
#include <fmt/format.h>

#include "analysis/narrowing.hpp"
#include "analysis/numberings.hpp"
#include "analysis/portfolio.hpp"
#include "runs/random.hpp"
#include "unit/analysis/expect.hpp"

using namespace stabcheck;

namespace {

const CheckOptions eager{.eager = true};

Symmetry symmetry_of(const std::string& text, const std::string& graph) {
  const Program program = testing::program_from(text, graph);
  Compiler compiler(program, eager.budget);
  return useful_symmetry(pose(compiler, program.properties.front(), eager), eager);
}

std::size_t largest_class(const Symmetry& symmetry) {
  std::size_t largest = 1;
  for (const auto& blocks : symmetry.classes) largest = std::max(largest, blocks.size());
  return largest;
}

/// Its rules mostly raise x, so that it often converges, under guards that neighbours can close.
std::string contending_protocol(runs::Random& random) {
  const auto pick = [&](const std::vector<std::string>& options) {
    return random.element(options);
  };
  std::string text = "daemon " + pick({"distributed", "distributed", "distributed", "central",
                                       "locally-central", "synchronous"});
  text += "\nfairness " + pick({"none", "none", "weak", "weak", "strong", "global"});
  text += "\nprocess { register x: 0 .. 2\n";
  for (std::size_t rules = 1 + random.below(3); rules > 0; --rules) {
    const std::string test = "j.x " + pick({"== x", "<= x", "== 0", "< 2", "!= x", "> x", "== 1"});
    const std::string guard =
        pick({"(some j in neighbours: ", "(all j in neighbours: ", "1 == (count j in neighbours: ",
              "(id > 0 and some j in neighbours: ", "(some j in neighbours: j.id < id and ",
              "(some j in neighbours: "}) +
        test + ")";
    text += "rule " + guard +
            pick({" and x < 2 -> x := x + 1", " and x < 2 -> x := x + 1", " and x == 0 -> x := 2",
                  " and x < 2 -> x := 2", " and x == 1 -> x := 0", " and x == 1 -> skip"}) +
            "\n";
  }
  // A flag that flips until a neighbour moves makes loops which only fairness rules out.
  const std::string flag =
      "register f: bool\nrule x == 2 and (some j in neighbours: j.x == 0) -> f := not f\n"
      "rule x == 0 -> x := 1\n";
  text += pick({"", "", "", flag,
                "register to: neighbour\nrule for j in neighbours: j.x > to.x -> to := j\n"});
  text += "}\nproperty claim" + pick({"", "", "", " from (all p in nodes: p.x < 2)",
                                      " from initial", " from node(1).x == 0"});
  return text + pick({": silent", ": silent", ": stabilizes to (count p in nodes: enabled(p)) <= 1",
                      ": stabilizes to not enabled(node(1))",
                      ": stabilizes to (some p in nodes: p.x == 2 or not enabled(p))"});
}

}  // namespace

TEST_CASE("protocols whose moves disturb each other have the reference's figures") {
  std::vector<CheckOptions> settings = differential::every_setting();
  std::erase_if(settings, [](const CheckOptions& one) { return !one.eager || one.threads != 1; });
  const std::vector<std::string> graphs{"complete:3", "complete:4", "star:4",
                                        "ring:4",     "path:4",     "edges:0-1,1-2,2-0,2-3"};
  int converging = 0;
  int symmetric = 0;
  for (std::uint64_t seed = 0; seed < 340; ++seed) {
    runs::Random random(seed);
    const std::string text = contending_protocol(random);
    const std::string& graph = random.element(graphs);
    INFO(text, "\non ", graph);
    const Program program = testing::program_from(text, graph);
    const Property& property = program.properties.front();
    if (differential::configuration_count(program) > 1500) continue;
    const auto answer = differential::reference_answer(program, property, 100'000);
    const auto found = differential::compare(program, property, answer, settings);
    CHECK((found ? differential::describe(found->setting) + ": " + found->what : "") == "");
    converging += answer.holds ? 1 : 0;
    symmetric += answer.holds && !symmetry_of(text, graph).classes.empty() ? 1 : 0;
  }
  CHECK(converging > 150);
  CHECK(symmetric > 50);
}

TEST_CASE("numberings share a search only where the protocol cannot tell them apart") {
  CheckOptions options = eager;
  options.worst_cases = {Measure::Steps, Measure::Moves, Measure::Rounds};
  int sharing = 0;
  int telling_apart = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    runs::Random random(seed);
    const std::string text = contending_protocol(random);
    const Protocol protocol = parse_protocol(text);
    const auto on = [&](const Network& network) { return ground(protocol, network); };
    const std::string graph = random.element<std::string>({"path:3", "path:4", "star:4"});
    SharedNumberings shared;
    std::set<std::string> figures;
    for (const Network& network : variants_of(networks_named(graph).at(0), {.numberings = true})) {
      INFO(text, "\non ", network.name);
      const Program program = on(network);
      const Property& property = program.properties.front();
      const auto answer = differential::reference_answer(program, property, 100'000);
      const PropertyResult result = shared.check(program, 0, options, "", on);
      CHECK(differential::difference(program, property, answer, result) == "");
      if (!answer.holds) continue;
      figures.insert(fmt::format("{}", result.worst_cases.at(1).bound.value_or(0)));
      const PropertyResult afresh = SharedNumberings().check(program, 0, options, "", on);
      const auto start_of = [](const WorstCase& worst) {
        return worst.schedule ? worst.schedule->start : Configuration{};
      };
      CHECK(start_of(result.worst_cases.at(1)) == start_of(afresh.worst_cases.at(1)));
    }
    sharing += shared.searches_saved() > 0 ? 1 : 0;
    telling_apart += figures.size() > 1 ? 1 : 0;
  }
  CHECK(sharing > 20);
  CHECK(telling_apart > 5);
}

TEST_CASE("a walk's counterexample to the canonical case stands for the case itself") {
  const Protocol protocol = parse_protocol(R"(fairness none
    process {
      register x: 0 .. 22
      def s = (1 + sum j in neighbours: j.x * j.x + j.x) mod 23
      rule x != s -> x := s
    }
    property claim: silent)");
  const auto on = [&](const Network& network) { return ground(protocol, network); };
  const Program program = on(networks_named("ring:12").at(0));
  std::atomic<bool> has_failed = false;
  CheckOptions options{.threads = 1, .on_early_failure = [&](const PropertyResult& early) {
                         has_failed = early.verdict == Verdict::Fails;
                       }};
  options.budget.interrupted = &has_failed;
  const PropertyResult result = SharedNumberings().check(program, 0, options, "", on);
  REQUIRE(result.verdict == Verdict::Fails);
  CHECK(result.counterexample->early);
  CHECK(validate(program, program.properties.front(), result.counterexample->schedule).violation);
}

TEST_CASE("a star's leaves are not tried in every company") {
  const Program program =
      ground(load_protocol("maximal_independent_set"), networks_named("star:40").at(0),
             {.daemon = Daemon::Distributed, .properties = {"terminates"}});
  const PropertyResult result = check_property(program, program.properties.front(), {});
  CHECK(result.verdict != Verdict::Incomplete);
  CHECK(result.engine == "symbolic");
}

TEST_CASE("a start with millions of steps leaves its rounds to the symbolic engine") {
  const Program program = testing::program_from(R"(daemon distributed
    process { register x: 0 .. 1; rule x == 0 and (all j in neighbours: j.x == 0) -> x := 1 }
    property claim from initial: silent)",
                                                "complete:26");
  const PropertyResult result =
      check_property(program, program.properties.front(), {.worst_cases = {Measure::Rounds}});
  CHECK(result.worst_cases.at(0).bound == 1);
}

TEST_CASE("a tree with a root is searched once for each place of the root") {
  const Protocol protocol = load_protocol("chen_yu_huang_tree");
  const auto on = [&](const Network& network) { return ground(protocol, network); };
  SharedNumberings shared;
  const auto networks = variants_of(networks_named("path:5").at(0), {.numberings = true});
  for (const Network& network : networks) {
    CHECK(shared.check(on(network), 0, eager, "", on).verdict == Verdict::Holds);
  }
  CHECK(networks.size() - shared.searches_saved() == 3);
}

TEST_CASE("rounds are counted where a state keeps many sets of processes") {
  const Program program = testing::program_from(R"(daemon central
    process { register x: 0 .. 2; rule x < 2 and (some j in neighbours: j.x == x) -> x := x + 1 }
    property claim: silent)",
                                                "ring:10");
  const auto rounds = [&](EngineChoice engine) {
    const CheckOptions options{.engine = engine, .worst_cases = {Measure::Rounds}};
    return check_property(program, program.properties.front(), options).worst_cases.at(0).bound;
  };
  CHECK(rounds(EngineChoice::Explicit).value() == rounds(EngineChoice::Symbolic).value());
}

TEST_CASE("only processes that are alike in everything change places") {
  const auto protocol = [](const std::string& guard, const std::string& claim) {
    return fmt::format(
        "process {{ register x: 0 .. 3\n rule x < 3 and {} -> x := x + 1 }}\nproperty claim{}",
        guard, claim);
  };
  const std::string meets = "(some j in neighbours: j.x == x)";
  const auto on_five = [&](const std::string& guard, const std::string& claim) {
    return largest_class(symmetry_of(protocol(guard, claim), "complete:5"));
  };
  CHECK(on_five(meets, ": silent") == 5);
  CHECK(on_five(meets, ": stabilizes to node(0).x > 0") == 4);
  CHECK(on_five(meets, " from node(4).x == 1: silent") == 4);
  CHECK(on_five("(id != 0 or x != 2) and " + meets, ": silent") == 4);
  CHECK(on_five("(some j in neighbours: j.x == x and j.id < id)", ": silent") == 1);
  CHECK(largest_class(symmetry_of(protocol(meets, ": silent"), "star:5")) == 4);
  CHECK(largest_class(symmetry_of(protocol(meets, ": silent"), "ring:5")) == 1);
}

TEST_CASE("a clique's configurations are counted whole, from its multisets") {
  const Program program = testing::program_from(R"(fairness none
    process { register x: 0 .. 3; rule x < 3 and (some j in neighbours: j.x == x) -> x := x + 1 }
    property claim: stabilizes to all p in nodes: not enabled(p))",
                                                "complete:12");
  const PropertyResult result =
      check_property(program, program.properties.front(), {.worst_cases = {Measure::Steps}});
  CHECK(result.states == "455");  // 15 choose 3
  // Each of 0, 1 and 2 is held at most once: 1 + 3 * 12 + 3 * 12 * 11 + 12 * 11 * 10.
  CHECK(result.legal == "1753");
  CHECK(result.worst_cases.at(0).bound == 11 + 10 + 9);
}

TEST_CASE("types are narrowed to what runs meet, and no further") {
  // Random runs all but never take the one order of moves that stores 700.
  const std::string text = R"(process {
      register x: 0 .. 900
      register up: 0 .. 12
      rule up < 12 -> up := up + 1
      rule x == 0 and up == 12 and (all j in neighbours: j.up == 0) -> x := 700
      rule x < (max j in neighbours: j.x) -> x := (max j in neighbours: j.x)
    }
    property claim from initial: always node(1).x != 700)";
  const Program program = testing::program_from(text, "ring:3");
  const CheckOptions options;
  NarrowCompiler narrow(program, program.properties.front(), options);
  REQUIRE(narrow.is_narrowed());
  CHECK(narrow.compiler().program().variables[0].domain == std::vector<Value>{0, 700});
  const PropertyResult result = check_property(program, program.properties.front(), options);
  CHECK(result.verdict == Verdict::Fails);
}
