// The translation into logic against the interpreter, in random configurations of small networks.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "expand/obstacle.hpp"
#include "generator/generator.hpp"
#include "logic/axioms.hpp"
#include "network/links.hpp"
#include "proofs/trials.hpp"
#include "semantics/describe.hpp"
#include "unit/logic/twins.hpp"

namespace stabcheck::testing {
namespace {

using differential::Dice;
using logic::Need;
using logic::Term;

/// How many configurations were compared, and how many had an error that a Need had to catch.
struct Coverage {
  int compared = 0;
  int errors = 0;
};

/// What the interpreter makes of a configuration.
struct Behaviour {
  bool is_start = false;
  bool is_goal = true;
  /// For each node.
  std::vector<std::set<Cells>> successors;
};

Behaviour interpreted(const Program& program, const Configuration& configuration) {
  const auto is_true = [&](ExprId test) { return evaluate(program, test, configuration) != 0; };
  const Property& property = program.properties.front();
  Behaviour found;
  found.is_start = property.start == StartKind::Initial
                       ? configuration == initial_configuration(program)
                       : property.start == StartKind::Any || is_true(property.start_predicate);
  for (NodeId node = 0; node < program.network.size(); ++node) {
    std::set<Cells>& successors = found.successors.emplace_back();
    for (const Move& move : moves_of(program, configuration, node)) {
      successors.insert(cells_of(program, after(configuration, {move})));
    }
    if (property.kind == PropertyKind::Silent && !successors.empty()) found.is_goal = false;
  }
  if (property.kind == PropertyKind::Stabilizes || property.kind == PropertyKind::Always) {
    found.is_goal = is_true(property.predicate);
  }
  for (const Obligation& obligation : property.obligations) {
    if (property.kind == PropertyKind::LeadsTo) is_true(obligation.premise.state);
    found.is_goal = is_true(obligation.goal.state) && found.is_goal;
  }
  return found;
}

bool meets(proof::Sample& sample, const std::vector<Need>& needs) {
  return std::all_of(needs.begin(), needs.end(),
                     [&](const Need& need) { return holds_throughout(sample, need.formula); });
}

/// Nothing if a Need is broken, since no proof then goes through.
std::optional<Behaviour> translated(const logic::System& system, proof::Sample& sample) {
  bool is_safe = meets(sample, system.network_needs) && meets(sample, system.start_needs);
  if (!is_safe || !meets(sample, system.run_needs)) return std::nullopt;
  std::vector<Need> of_steps = system.run_needs;
  std::erase_if(of_steps,
                [](const Need& need) { return need.formula->stage < logic::Stage::Step; });
  Behaviour found{sample.holds(system.start && system.inputs_are_admitted),
                  sample.holds(system.goal)};
  found.successors.resize(sample.size());
  for (const proof::Number node : sample.enabled_nodes()) {
    for_each_move(system, sample, node, [&] {
      is_safe = is_safe && meets(sample, of_steps);
      proof::Sample next = sample;
      next.advance();
      found.successors[node].insert(cells_of(system, next));
    });
  }
  return is_safe ? std::optional(found) : std::nullopt;
}

bool is_true_of(proof::Sample& sample, const logic::Symbol& symbol) {
  return holds_throughout(sample, logic::Axiom::meaning(symbol(symbol.parameters)).formula());
}

/// The axioms of steps must let through whatever the daemon allows.
void check_step(const logic::System& system, const Program& program,
                const Configuration& configuration, proof::Sample sample, Dice& dice) {
  const std::vector<Step> steps = steps_from(program, configuration);
  if (steps.empty()) return;
  std::vector<proof::Number> movers;
  for (const Move& move : dice.one_of(steps)) movers.push_back(move.process);
  sample.move(movers);
  CHECK(is_true_of(sample, *system.moves->symbol));
  for (const logic::Slot& slot : system.variables) CHECK(is_true_of(sample, *slot.symbol->next));
  const bool is_kept = sample.holds(system.goal_is_kept);
  const bool was_goal = sample.holds(system.goal);
  const bool will_be_goal = sample.holds(logic::primed(system.goal));
  sample.advance();
  CHECK(sample.holds(system.goal) == will_be_goal);
  CHECK_FALSE((is_kept && was_goal && !will_be_goal));
  const Cells reached = cells_of(system, sample);
  CHECK(std::any_of(steps.begin(), steps.end(), [&](const Step& step) {
    return cells_of(program, after(configuration, step)) == reached;
  }));
}

void compare_in(const logic::System& system, const Program& program,
                const Configuration& configuration, Dice& dice, Coverage& coverage) {
  INFO(describe_configuration(program, configuration));
  proof::Sample sample = sample_of(system, program, configuration);
  CHECK(sample.holds(system.network_is_admitted));
  const std::optional<Behaviour> found = translated(system, sample);
  Behaviour expected;
  try {
    expected = interpreted(program, configuration);
  } catch (const InputError& error) {
    ++coverage.errors;
    CHECK_MESSAGE(!found, "no Need is broken, though ", std::string(error.what()));
    return;
  }
  if (!found) return;
  ++coverage.compared;
  CHECK((cells_of(system, sample) == cells_of(program, configuration)));
  for (const auto* slots : {&system.inputs, &system.variables}) {
    for (const logic::Slot& slot : *slots)
      CHECK_MESSAGE(is_true_of(sample, *slot.symbol), slot.name);
  }
  CHECK(found->is_start == expected.is_start);
  CHECK(found->is_goal == expected.is_goal);
  for (NodeId node = 0; node < sample.size(); ++node) {
    CAPTURE(node);
    CHECK(sample.at(system.enabled, node) == (expected.successors[node].empty() ? 0 : 1));
    CHECK((found->successors[node] == expected.successors[node]));
  }
  if (sample.size() <= 4) check_step(system, program, configuration, sample, dice);
}

void compare_on(const logic::System& system, const Protocol& protocol, const Network& network,
                const GroundOptions& options, Dice& dice, Coverage& coverage) {
  INFO(network.name);
  std::optional<Program> program;
  try {
    program = ground(protocol, network, options);
  } catch (const InputError& error) {
    proof::Sample sample(system, network, 1);
    const bool is_refused = dynamic_cast<const UnmetRequirement*>(&error) != nullptr;
    if (is_refused && !sample.holds(system.network_is_admitted)) return;
    ++coverage.errors;
    CHECK_MESSAGE(!translated(system, sample), "no Need is broken, though ",
                  std::string(error.what()));
    return;
  }
  // Half of the configurations come from runs, since random ones seldom meet the goal.
  Configuration configuration = initial_configuration(*program);
  for (int count = 0; count < 4; ++count) {
    const int errors = coverage.errors;
    compare_in(system, *program, configuration, dice, coverage);
    if (count % 2 == 0 || coverage.errors > errors) {
      configuration = proof::trials::corrupted(*program, dice);
      continue;
    }
    try {
      for (int step = dice.below(60); step > 0; --step) {
        const auto moves = moves_of(*program, configuration, dice.below(network.size()));
        if (!moves.empty()) configuration = after(configuration, {dice.one_of(moves)});
      }
    } catch (const InputError&) {
      continue;  // The next comparison is in the configuration with the error.
    }
  }
}

/// Each property that has a translation, on a random member of `family`, or of `named` if given.
void compare(const Protocol& protocol, const OpenFamily& family, const std::string& named,
             Dice& dice, Coverage& coverage) {
  for (const syntax::Property& property : protocol.properties) {
    INFO(property.name.text, " on ", family.name);
    const GroundOptions options{.properties = {property.name.text}};
    const logic::Store store;
    std::optional<proof::Expansion> expansion;
    std::optional<logic::System> system;
    try {
      system.emplace(expansion.emplace(proof::expand(protocol, options)), family,
                     protocol.scheduling);
    } catch (const proof::Obstacle&) {
      continue;
    }
    std::mt19937_64 source(dice.below(1000));
    Network member = named.empty() ? proof::random_member(
                                         *system, system->networks.least + dice.below(3), source)
                                   : dice.one_of(networks_named(named));
    member.name = spelled_out(member);
    compare_on(*system, protocol, member, options, dice, coverage);
  }
}

TEST_CASE("random protocols mean in logic what they mean to the interpreter") {
  Coverage coverage;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    std::mt19937_64 source(seed);
    Dice dice(source);
    const proof::trials::Sample sample = proof::trials::generate(dice);
    INFO("seed ", seed, "\n", sample.text);
    Protocol protocol;
    try {
      protocol = parse_protocol(sample.text);
    } catch (const InputError&) {
      REQUIRE(sample.kind == "mutant");
      continue;
    }
    const bool varies = sample.members.empty();
    const Variation variation{varies && dice.percent(30), varies && dice.percent(30)};
    compare(protocol, open_family(sample.family, variation), sample.members, dice, coverage);
  }
  CHECK(coverage.compared > 1000);
}

TEST_CASE("so do those that use the whole language") {
  Coverage coverage;
  for (std::uint64_t seed = 0; seed < 450; ++seed) {
    std::mt19937_64 source(seed);
    Dice dice(source);
    const differential::Case drawn = differential::generate(dice, 900);
    const std::string& graph = drawn.graph;
    const std::string& text = drawn.text;
    INFO("seed ", seed, "\n", text);
    Protocol protocol;
    try {
      protocol = parse_protocol(text);
    } catch (const InputError&) {
      continue;
    }
    const Network network = networks_named(graph).at(0);
    if (network.size() < 2) continue;
    const bool is_line =
        network.size() > 2 && (graph.starts_with("ring") || graph.starts_with("path"));
    compare(protocol, open_family(is_line ? graph.substr(0, 4) + ":3.." : "connected:2.."), graph,
            dice, coverage);
  }
  CHECK(coverage.compared > 300);
}

TEST_CASE("each kind of evaluation error breaks a Need") {
  for (const char* rule :
       {"true -> x := x + 1", "2 / x == 1 -> x := 0", "true -> x := 2 mod x", "to.x == 0 -> x := 1",
        "true -> x := to.id mod 2", "seen[x] -> x := 0", "true -> seen[x] := true",
        "true -> to := node(x + 1)", "true -> to := first j in neighbours: j.x == 1",
        "true -> to := any j in neighbours: j.x == 1", "true -> x := random v in 0 .. 2: v > x",
        "true -> x := min j in neighbours where j.x > 0: j.x",
        "true -> x := any 0 .. 2, x := 2 / x", "some j in neighbours: 1 / j.x == 7 -> x := 0",
        "true -> { for j in neighbours { x := x + j.x } }"}) {
    INFO(std::string(rule));
    const Protocol protocol = parse_protocol(fmt::format(
        "process {{\n register x: 0 .. 2\n var to: neighbour or none\n var seen[0 .. 1]: bool\n"
        " rule {}\n}}\nproperty ends: silent",
        rule));
    std::mt19937_64 source(1);
    Dice dice(source);
    Coverage coverage;
    for (int count = 0; count < 6; ++count) {
      compare(protocol, open_family("connected:2.."), "connected:2..3", dice, coverage);
      compare(protocol, open_family("ring:3.."), "ring:3", dice, coverage);
    }
    CHECK(coverage.errors > 0);
  }
}

TEST_CASE("so do the library's, on every family") {
  Coverage coverage;
  for (const auto& file : std::filesystem::directory_iterator(STABCHECK_SOURCE_DIR "/protocols")) {
    INFO(file.path().string());
    std::mt19937_64 source(1);
    Dice dice(source);
    const Protocol protocol = load_protocol(file.path().string());
    for (const char* family :
         {"connected:2..", "tree:2..", "star:2..", "complete:2..", "ring:3..", "path:2.."}) {
      const Variation variation{dice.percent(30), dice.percent(30)};
      compare(protocol, open_family(family, variation), "", dice, coverage);
    }
  }
  CHECK(coverage.compared > 500);
}

}  // namespace
}  // namespace stabcheck::testing
