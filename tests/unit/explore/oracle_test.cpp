// The oracle's answer for every configuration, against a search of the interpreter's own graph.
#include "analysis/oracle.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <set>

#include "support/programs.hpp"

using namespace stabcheck;
using namespace stabcheck::testing;

namespace {

constexpr std::uint64_t endless = 1'000'000;

std::vector<Configuration> every_configuration(const Program& program) {
  std::vector<Configuration> all{{}};
  for (const Variable& variable : program.variables) {
    std::vector<Configuration> longer;
    for (const Configuration& start : all) {
      for (const Value value : variable.domain) longer.emplace_back(start).push_back(value);
    }
    all = std::move(longer);
  }
  return all;
}

using Owed = std::set<NodeId>;
using Node = std::pair<Configuration, Owed>;

/// For a property without observers.
class NaiveOracle {
 public:
  NaiveOracle(const Program& program, const Property& property) {
    const bool silent = property.kind == Property::Kind::Silent;
    for (const Configuration& each : every_configuration(program)) {
      steps_[each] = steps_from(program, each);
      for (const Step& step : steps_[each]) {
        for (const Move& move : step) enabled_[each].insert(move.process);
      }
      if (silent ? !steps_[each].empty() : evaluate(program, property.predicate, each) == 0) {
        illegal_.insert(each);
      }
    }
    for (std::size_t known = 0;
         !silent && std::exchange(known, illegal_.size()) != illegal_.size();) {
      for (const auto& [each, steps] : steps_) {
        for (const Step& step : steps) {
          if (illegal_.contains(after(each, step))) illegal_.insert(each);
        }
      }
    }
  }

  [[nodiscard]] bool is_legal(const Configuration& at) const { return !illegal_.contains(at); }

  /// Who is still owed a move after `step`, and whether the step begins a round or is counted.
  std::pair<Owed, std::uint64_t> count(Measure measure, const Configuration& at, Owed owed,
                                       const Step& step) {
    if (measure != Measure::Rounds) return {{}, measure == Measure::Steps ? 1 : step.size()};
    const std::uint64_t begins = owed.empty() ? 1 : 0;
    if (owed.empty()) owed = enabled_[at];
    for (const Move& move : step) owed.erase(move.process);
    const Owed& next = enabled_[after(at, step)];
    std::erase_if(owed, [&](NodeId process) { return !next.contains(process); });
    return {owed, begins};
  }

  /// Longest paths by relaxation. One that costs more than all states can goes round a cycle. A
  /// round under way counts as one.
  std::map<Node, std::uint64_t> remaining(Measure measure) {
    std::map<Node, std::size_t> numbers;
    std::vector<Node> nodes;
    const auto number = [&](const Node& node) {
      if (numbers.emplace(node, nodes.size()).second) nodes.push_back(node);
      return numbers[node];
    };
    for (const auto& entry : steps_) number({entry.first, {}});
    std::vector<std::array<std::uint64_t, 3>> edges;
    std::vector<std::uint64_t> longest;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const auto [at, owed] = Node(nodes[i]);
      longest.push_back(!is_legal(at) && steps_[at].empty() ? endless : 0);
      for (const Step& step : is_legal(at) ? std::vector<Step>{} : steps_[at]) {
        const auto [still_owed, cost] = count(measure, at, owed, step);
        edges.push_back({i, number({after(at, step), still_owed}), cost});
      }
    }
    std::uint64_t dearest = 1;
    for (const auto& [from, to, cost] : edges) dearest = std::max(dearest, cost);
    for (bool grew = true; std::exchange(grew, false);) {
      for (const auto& [from, to, cost] : edges) {
        const std::uint64_t length =
            longest[to] + cost > dearest * nodes.size() ? endless : longest[to] + cost;
        if (length <= longest[from]) continue;
        longest[from] = length;
        grew = true;
      }
    }
    std::map<Node, std::uint64_t> found;
    for (const auto& [node, i] : numbers) {
      const bool is_under_way = !node.second.empty() && !is_legal(node.first);
      found[node] = std::min(endless, longest[i] + (is_under_way ? 1 : 0));
    }
    return found;
  }

  /// How long `steps` take, which must be a run from `from` that ends on becoming legal.
  std::uint64_t length_of(Measure measure, const Node& from, const std::vector<Step>& steps) {
    auto [at, owed] = from;
    std::uint64_t length = owed.empty() || steps.empty() ? 0 : 1;
    for (const Step& step : steps) {
      REQUIRE(!is_legal(at));
      REQUIRE(std::ranges::count(steps_[at], step) > 0);
      const auto [still_owed, cost] = count(measure, at, owed, step);
      owed = still_owed;
      length += cost;
      at = after(at, step);
    }
    REQUIRE(is_legal(at));
    return length;
  }

 private:
  std::map<Configuration, std::vector<Step>> steps_;
  std::map<Configuration, Owed> enabled_;
  std::set<Configuration> illegal_;
};

RoundUnderWay round_of(const Program& program, const Owed& owed) {
  RoundUnderWay round(program.processes.size());
  for (const NodeId process : owed) round[process] = true;
  return round;
}

void compare_oracle(const Program& program, Oracle& oracle, NaiveOracle& naive, Measure measure,
                    const std::map<Node, std::uint64_t>& expected) {
  // What is said before the last stage must be true already.
  do {
    for (const auto& [node, truth] : expected) {
      const auto [kind, count] =
          oracle.standing(node.first, round_of(program, node.second)).remaining;
      REQUIRE((kind == Remaining::Kind::AtLeast   ? count <= truth
               : kind == Remaining::Kind::Exactly ? count == truth
                                                  : truth == endless));
    }
  } while (oracle.refine());
  std::uint64_t worst = 0;
  for (const auto& [node, truth] : expected) {
    const Configuration& at = node.first;
    const RoundUnderWay round = round_of(program, node.second);
    const Standing standing = oracle.standing(at, round);
    REQUIRE(standing.legal == naive.is_legal(at));
    REQUIRE(standing.remaining == (truth == endless ? Remaining{Remaining::Kind::Unbounded}
                                                    : Remaining{Remaining::Kind::Exactly, truth}));
    const std::vector<Step> slowest = oracle.slowest_run(at, round);
    if (truth != endless) REQUIRE(naive.length_of(measure, node, slowest) == truth);
    if (truth == endless && node.second.empty()) {
      Configuration later = at;
      for (const Step& step : slowest) later = after(later, step);
      REQUIRE(expected.at({later, {}}) == endless);
    }
    if (node.second.empty()) worst = std::max(worst, truth);
  }
  if (worst > 0) CHECK(expected.at({oracle.worst_start().value(), {}}) == worst);
}

void compare_everywhere(Program program, const std::string& name) {
  for (const Daemon daemon :
       {Daemon::Central, Daemon::LocallyCentral, Daemon::Distributed, Daemon::Synchronous}) {
    program.scheduling.daemon = daemon;
    const Property& property = property_named(program, name);
    NaiveOracle naive(program, property);
    for (const Measure measure : {Measure::Steps, Measure::Moves, Measure::Rounds}) {
      const auto expected = naive.remaining(measure);
      for (const EngineChoice engine : {EngineChoice::Explicit, EngineChoice::Symbolic}) {
        INFO(name, " ", to_string(daemon), " ", to_string(measure), " ", static_cast<int>(engine));
        with_oracle(
            program, property, measure, {.engine = engine, .threads = 1},
            [&](Oracle& oracle) { compare_oracle(program, oracle, naive, measure, expected); });
      }
    }
  }
}

}  // namespace

TEST_CASE("the oracle agrees with a plain search on every configuration") {
  compare_everywhere(bundled_program("dijkstra_k_state", "ring:4", {{"K", "3"}}), "one_token");
  compare_everywhere(bundled_program("hsu_huang_matching", "ring:3"), "terminates");
  compare_everywhere(program_from(R"(
    process {
      register x: 0 .. 2
      rule x == 1 and some j in neighbours: j.x == 0 -> x := any {0, 2}
    }
    property stuck: stabilizes to all p in nodes: p.x == 0)",
                                  "path:3"),
                     "stuck");
  compare_everywhere(program_from(R"(
    process {
      register R: bool
      var seen: bool
      loop { for j in neighbours { seen := read(j.R) }; write(R, id == 1 and seen) }
    }
    property calm: stabilizes to all p in nodes: not p.R)",
                                  "path:2"),
                     "calm");
}

TEST_CASE("the oracle counts with the unluckiest draws") {
  compare_everywhere(program_from(R"(
    process {
      register x: 0 .. 2
      rule x == 2 -> x := random 0 .. 1
      rule x == 1 and previous.x == 1 -> x := random {0, 2}
    }
    property apart: stabilizes to all p in nodes: not enabled(p))",
                                  "ring:3"),
                     "apart");
}

TEST_CASE("with observers and channels, the oracle adds up to what a check reports") {
  const Program program = bundled_program("alternating_bit", "path:2", {{"room", "1"}});
  const Property& property = property_named(program, "stop_and_wait");
  const PropertyResult checked =
      check_property(program, property, {.worst_cases = {Measure::Rounds}});
  with_oracle(program, property, Measure::Rounds, {}, [&](Oracle& oracle) {
    while (oracle.refine()) {
    }
    std::size_t legal = 0;
    std::uint64_t worst = 0;
    for (const Configuration& each : every_configuration(program)) {
      const Standing standing = oracle.standing(each, {});
      legal += standing.legal ? 1 : 0;
      worst = std::max(worst, standing.remaining.count);
      if (standing.legal) continue;
      Property invariant = property;
      invariant.kind = Property::Kind::Always;
      CHECK(validate(program, invariant, {each, oracle.run_to_violation(each)}).violation);
    }
    CHECK(std::to_string(legal) == checked.legal);
    CHECK(worst == checked.worst_cases.at(0).bound);
  });
}

TEST_CASE("the oracle tells a fair endless run from an unfair one") {
  const Program program = program_from(R"(
    process when id == 0 { register x: bool; rule true -> x := not x }
    process { register y: 0 .. 2; rule y == 1 -> y := 0 }
    property p: stabilizes to node(1).y == 0)",
                                       "path:2");
  with_oracle(program, program.properties[0], Measure::Steps, {}, [&](Oracle& oracle) {
    while (oracle.refine()) {
    }
    CHECK(oracle.standing({0, 1}, {}).remaining.kind == Remaining::Kind::Unbounded);
    CHECK(oracle.standing({0, 1}, {}).fairly_endless == false);
    CHECK(oracle.standing({0, 2}, {}).fairly_endless == true);
    CHECK(oracle.worst_start().value().at(1) == 2);
  });
}

TEST_CASE("a configuration that can reach an evaluation error is never called legal") {
  const Program program = program_from(R"(
    process { register x: 0 .. 3; rule x >= 2 -> x := x + 1 }
    property p from node(0).x < 2: stabilizes to true)",
                                       "path:1");
  with_oracle(program, program.properties[0], Measure::Steps, {}, [&](Oracle& oracle) {
    CHECK(oracle.standing({1}, {}).legal);
    CHECK(oracle.standing({2}, {}).erring);
    CHECK(!oracle.standing({2}, {}).legal);
    CHECK(oracle.run_to_violation({2}).size() == 1);
  });
}
