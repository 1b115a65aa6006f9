// The circuit, the daemons, coins, starts, statistics and random networks, each by itself.
#include <doctest/doctest.h>

#include <map>
#include <set>

#include "network/links.hpp"
#include "reference.hpp"
#include "simulation/report/statistics.hpp"
#include "support/programs.hpp"

namespace stabcheck::testing {
namespace {

Series series_of(const std::string& text, const std::string& graph, const Experiment& experiment) {
  sweep::Request request{.graphs = {graph}, .threads = 1};
  return simulate(std::make_shared<const Protocol>(parse_protocol(text)), request, experiment)
      .series.at(0);
}

double mean_steps(const Series& series) { return Sample({&series}, Measure::Steps).mean(); }

constexpr const char* each_once = R"(
  process { var done: bool; rule not done -> done := true }
  property ends from initial: silent)";

}  // namespace

TEST_CASE("the work of a move does not grow with the network") {
  for (const char* protocol :
       {"dijkstra_3_state", "maximal_independent_set", "gouda_haddix_ring"}) {
    // The runs of both sizes stop at the same stage.
    const auto work = [&](std::uint64_t nodes) {
      const Series series = simulate(std::make_shared<const Protocol>(load_protocol(protocol)),
                                     {.graphs = {"ring:" + std::to_string(nodes)}},
                                     {.runs = 20'000 / nodes, .limits = {.moves = nodes / 5}})
                                .series.at(0);
      return static_cast<double>(series.evaluations) / static_cast<double>(series.moves_made);
    };
    const double small = work(50);
    CHECK(small > 1);
    CHECK(work(500) < 1.1 * small);
  }
}

TEST_CASE("an error counts only where the interpreter would meet it") {
  const std::string process = "process { register x: 0 .. 2; rule x != 1 -> x := 1 }\n";
  const auto outcome = [&](const std::string& predicate) {
    const Series series =
        series_of(process + "property p: stabilizes to " + predicate, "ring:20", {.runs = 20});
    return series.error ? series.error->message.substr(0, 16) : "none";
  };
  CHECK(outcome("all p in nodes: p.x != 0 and 2 / p.x == 2") == "none");
  CHECK(outcome("(all p in nodes: p.x != 0) and (sum p in nodes: 1 / p.x) == n") == "none");
  CHECK(outcome("(sum p in nodes: 1 / p.x) == n") == "division by zero");
  CHECK(outcome("(sum p in nodes: p.x * 2 ^ 61) != 1") == "the result overf");
  // The least integer is a value like any other.
  CHECK(outcome("node(0).x * 0 - 2 ^ 62 - 2 ^ 62 < 0") == "none");
}

TEST_CASE("nodes share a type only if it does not depend on them") {
  const Program program = program_from(R"(
    def widest = max p in nodes: p.degree
    def nearby = sum j in neighbours: j.degree
    module part(Top) { var given: 0 .. Top }
    process when id == 1 { use part(5); rule false -> skip }
    process {
      use part(id)
      var common: 0 .. widest
      var local: 0 .. nearby + widest
      var pointer: neighbour
      rule false -> skip
    })",
                                       "path:4");
  const auto top = [&](NodeId node, const char* name) {
    return program.variables[variable_named(program, node, name)].domain.back();
  };
  CHECK(std::vector{top(0, "given"), top(1, "given"), top(2, "given")} ==
        std::vector<Value>{0, 5, 2});
  CHECK(std::vector{top(0, "common"), top(3, "common")} == std::vector<Value>{2, 2});
  CHECK(std::vector{top(0, "local"), top(2, "local")} == std::vector<Value>{4, 5});
  CHECK(std::vector{top(0, "pointer"), top(2, "pointer")} == std::vector<Value>{1, 3});
}

TEST_CASE("nodes do not share a value that depends on their inputs") {
  Network network = networks_named("path:3").at(0);
  network.node_attributes["uid"] = {{0, "1"}, {1, "2"}, {2, "3"}};
  CHECK_NOTHROW(ground(parse_protocol(R"(
    input uid: 1 .. n per node
    def rank = count q in nodes: q.uid < uid
    require all p in nodes: p.rank == p.id
    process { rule false -> skip })"),
                       network));
}

TEST_CASE("each daemon moves whom it should") {
  const auto time = [](SimulatedDaemon daemon) {
    return series_of(each_once, "complete:8", {.daemons = {daemon}, .runs = 1}).runs.at(0).time;
  };
  CHECK(time(SimulatedDaemon::Central) == Clock{8, 8, 1});
  CHECK(time(SimulatedDaemon::LocallyCentral) == Clock{8, 8, 1});
  CHECK(time(SimulatedDaemon::Synchronous) == Clock{1, 8, 1});
  // With two processes, a third of the first steps move both.
  const Experiment distributed{.daemons = {SimulatedDaemon::Distributed}, .runs = 3000};
  CHECK(mean_steps(series_of(each_once, "path:2", distributed)) ==
        doctest::Approx(5. / 3).epsilon(0.02));

  // A wave crosses the path in one round if it goes the way of the turns, and else in one each hop.
  const auto rounds = [](const std::string& from) {
    const std::string text =
        "process { register x: bool; var idle: bool\n rule true -> x := " + from + " == none or " +
        from + ".x }\n" + "property p from initial: stabilizes to all p in nodes: p.x";
    return series_of(text, "path:70", {.daemons = {SimulatedDaemon::RoundRobin}, .runs = 1})
        .runs.at(0)
        .time.rounds;
  };
  CHECK(rounds("previous") == 1);
  CHECK(rounds("next") == 70);
}

TEST_CASE("coins have their probabilities, whoever is the daemon") {
  const auto steps = [](const std::string& value, SimulatedDaemon daemon) {
    const std::string text =
        "fairness none\nprocess { var x: 0 .. 3; rule x != 3 -> x := " + value +
        " }\nproperty ends from initial: silent";
    const Series series =
        series_of(text, "path:1", {.daemons = {daemon}, .runs = 2000, .trials = 10});
    return series.count(Outcome::Violated) > 0 ? -1 : mean_steps(series);
  };
  for (const SimulatedDaemon daemon : {SimulatedDaemon::Central, SimulatedDaemon::Adversary}) {
    CHECK(steps("random 0 .. 3", daemon) == doctest::Approx(4).epsilon(0.06));
    CHECK(steps("random { 0: 9/10, 3: 1/10 }", daemon) == doctest::Approx(10).epsilon(0.06));
    CHECK(steps("random { x * 0, 0, 3 }", daemon) == doctest::Approx(2).epsilon(0.06));
  }
  CHECK(steps("any 0 .. 3", SimulatedDaemon::Adversary) == -1);
}

TEST_CASE("starts keep inputs distinct, and meet the property's predicate") {
  const std::string text = R"(
    input uid: 1 .. n per node distinct
    input cost: 1 .. 2 * n per link distinct
    process { var x: 0 .. 9; rule x > 0 -> x := x - 1 }
    def apart = all p in nodes, q in nodes where p != q: p.uid != q.uid and p.cost[p.next] != q.cost[q.next]
    property kept from )";
  for (const SimulatedDaemon daemon : {SimulatedDaemon::Central, SimulatedDaemon::Adversary}) {
    const Experiment experiment{.daemons = {daemon}, .runs = 3, .trials = 12};
    CHECK(series_of(text + "any: always apart", "ring:20", experiment).count(Outcome::Finished) ==
          3);
    const Series numbered = series_of(
        text + "all p in nodes: p.uid == p.id + 1 and p.x == 2: silent", "ring:20", experiment);
    CHECK(mean_steps(numbered) == 40);
  }
  CHECK(series_of(text + "node(0).x > 9: silent", "ring:3", {}).stopped ==
        "no configuration was found in the starting set");
}

TEST_CASE("a part of the network that halts is not passed over") {
  const std::string text = R"(
    process when id == 0 { var left: 0 .. 3 = 3; rule left > 0 -> left := left - 1 }
    process { var x: 0 .. 999; rule true -> x := any 0 .. 999 }
    property progress from initial: all p in nodes: infinitely often p moves)";
  const Series series = series_of(text, "ring:6", {.runs = 2, .limits = {.steps = 2000}});
  CHECK(series.count(Outcome::Capped) == 2);
}

TEST_CASE("percentiles go by nearest rank, and a capped run makes lower bounds of those above it") {
  Series series;
  for (std::uint64_t steps = 1; steps <= 10; ++steps) {
    series.runs.push_back({steps, steps == 8 ? Outcome::Capped : Outcome::Finished, {steps}});
  }
  series.runs.push_back({11, Outcome::Violated, {1000}});
  const Sample sample({&series}, Measure::Steps);
  CHECK(spelled(sample.at(0)) == "1");
  CHECK(spelled(sample.at(50)) == "5");
  CHECK(spelled(sample.at(90)) == ">= 9");
  CHECK(spelled(sample.at(100)) == ">= 10");
}

TEST_CASE("an ordered set finds the next member across words and summaries") {
  OrderedSet set(9000);
  for (const std::size_t member : {5, 63, 64, 4095, 8999}) set.assign(member, true);
  set.assign(64, false);
  std::vector<std::size_t> found;
  for (auto next = set.first_from(0); next; next = set.first_from(*next + 1))
    found.push_back(*next);
  CHECK(found == std::vector<std::size_t>{5, 63, 4095, 8999});
}

TEST_CASE("the name of a random network gives it back") {
  const std::vector<Network> networks = networks_named("random:1..3,40,100..300+100:seed=4..5");
  REQUIRE(networks.size() == 14);
  CHECK(networks.back().name == "random:300:degree=4:seed=5");
  CHECK(link_count(networks.back()) == 600);
  CHECK(networks[12].neighbours != networks[13].neighbours);
  for (const Network& network : networks) {
    CHECK(networks_named(network.name).at(0).neighbours == network.neighbours);
    CHECK(is_connected(network.size(), links_of(network)));
  }
  // Users keep these names, so the links must never change.
  CHECK(spelled_out(networks_named("random:6:degree=3:seed=7").at(0)) ==
        "edges:0-3,0-4,0-5,1-2,1-3,1-5,2-5,3-4,4-5");
  CHECK(spelled_out(networks_named("random-tree:6").at(0)) == "edges:0-3,0-4,1-4,2-5,4-5");
  for (const char* bad :
       {"random:9:degree=1", "random:9:seed=", "random:9:seed=1:seed=2", "random:9:7",
        "random-tree:9:degree=3", "random:4096:degree=40", "random:0", "ring:3,", "ring:3..9+0",
        "ring:3+1", "random:9:seed=4294967296"}) {
    CHECK_THROWS_AS(networks_named(bad), InputError);
  }
}

TEST_CASE("each of the 16 trees on 4 nodes is about as likely") {
  std::map<std::string, int> counts;
  for (const Network& tree : networks_named("random-tree:4:seed=1..3200"))
    ++counts[spelled_out(tree)];
  CHECK(counts.size() == 16);
  for (const auto& entry : counts) CHECK(std::abs(entry.second - 200) < 55);
}

}  // namespace stabcheck::testing
