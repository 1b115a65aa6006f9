// Usage: proof_trials FIRST LAST SECONDS
// Runs the seeds from FIRST to LAST, with SECONDS for each proof. Prints each disagreement, and
// then the share proved.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "proofs/trials.hpp"

namespace stabcheck::proof::trials {
namespace {

struct Tally {
  std::size_t properties = 0;
  std::size_t true_on_members = 0;
  std::size_t proved = 0;
};

bool has_loops(const Protocol& protocol) {
  const auto has_loop = [](const auto& block) {
    return std::any_of(
        block.members.begin(), block.members.end(),
        [](const syntax::Member& member) { return std::holds_alternative<syntax::Loop>(member); });
  };
  return std::any_of(protocol.processes.begin(), protocol.processes.end(), has_loop) ||
         std::any_of(protocol.modules.begin(), protocol.modules.end(), has_loop);
}

/// For rules, every arrangement of up to three nodes, and now and then of four; then a few larger
/// networks.
std::vector<Network> members_of(const Trial& trial, bool is_thorough, Dice& dice) {
  const std::string& name = trial.family.name;
  const bool is_costly = has_loops(trial.protocol);
  if (name != "connected") {
    return networks_named(fmt::format("{}:{}..{}", name, trial.family.least, is_costly ? 3 : 15));
  }
  if (is_costly) {
    return {networks_named("path:2").front(), random_network(dice, 3, 0),
            random_network(dice, 3, 9)};
  }
  std::vector<Network> networks;
  for (const Network& shape : networks_named(is_thorough ? "connected:2..4" : "connected:2..3")) {
    for (Network& variant : variants_of(shape, {true, true}))
      networks.push_back(std::move(variant));
  }
  networks.push_back(networks_named("star:6").front());
  networks.push_back(networks_named("complete:4").front());
  for (NodeId count = 0; count < 6; ++count)
    networks.push_back(random_network(dice, 4 + count / 4, dice.below(5)));
  return networks;
}

/// The first network on which the property fails or meets an error, or else nothing.
std::optional<std::string> refutation(const Trial& trial, const std::vector<Network>& networks) {
  for (const Network& network : networks) {
    try {
      const Program program = ground(trial.protocol, network, trial.grounding);
      const Verdict verdict =
          check_property(program, program.properties.front(), trial.checking).verdict;
      if (verdict == Verdict::Fails) return "it fails on " + network.name;
    } catch (const UnmetRequirement&) {
      continue;
    } catch (const InputError& error) {
      return "on " + network.name + ", " + error.what();
    }
  }
  return std::nullopt;
}

/// Asks the prover as `check` does, but gives it no time to search members for a failure, which
/// could hide a false proof.
std::optional<Proof> proof_of(const Trial& trial, double seconds) {
  try {
    const PropertyResult result =
        check_family(trial.protocol, trial.family, trial.grounding, trial.checking,
                     {.proof_seconds = seconds, .search_seconds = 0})
            .result;
    if (result.verdict == Verdict::Holds) return result.proof.value();
  } catch (const InputError&) {
    return std::nullopt;  // A member met an evaluation error.
  }
  return std::nullopt;
}

void try_property(const Protocol& protocol, const Sample& sample, const syntax::Property& property,
                  bool is_thorough, double seconds, Dice& dice, Tally& tally) {
  const OpenFamily family = open_family(sample.family);
  const CheckOptions checking{.threads = 1, .quick = true};
  const GroundOptions grounding{.daemon = protocol.scheduling.daemon,
                                .fairness = protocol.scheduling.fairness,
                                .properties = {property.name.text},
                                .budget = &checking.budget};
  const Trial trial{protocol, family, grounding, checking};
  const std::optional<Proof> proof = proof_of(trial, seconds);
  const auto flaw =
      refutation(trial, sample.members.empty() ? members_of(trial, is_thorough && proof, dice)
                                               : networks_named(sample.members));
  ++tally.properties;
  tally.true_on_members += flaw ? 0 : 1;
  if (!proof) return;
  ++tally.proved;
  if (flaw) throw Disagreement("it was proved, but " + *flaw);
  // This runs on a network of its own, which a hard construct need not suit.
  if (sample.members.empty() && !proof->model.empty()) check_projection(trial, *proof, dice);
}

/// Returns how many disagreements it printed.
int try_sample(const Sample& sample, std::uint64_t seed, double seconds, Dice& dice, Tally& tally) {
  Protocol protocol;
  try {
    protocol = parse_protocol(sample.text);
  } catch (const InputError&) {
    if (sample.kind == "mutant") return 0;
    fmt::print("seed {} does not parse:\n{}", seed, sample.text);
    throw;
  }
  int disagreements = 0;
  for (const syntax::Property& property : protocol.properties) {
    try {
      try_property(protocol, sample, property, seed % 64 == 0, seconds, dice, tally);
    } catch (const Disagreement& disagreement) {
      ++disagreements;
      fmt::print("seed {} ({}), {} on {}: {}\n{}\n", seed, sample.kind, property.name.text,
                 sample.family, disagreement.what(), sample.text);
      std::fflush(stdout);
    }
  }
  return disagreements;
}

int run(std::uint64_t first, std::uint64_t last, double seconds) {
  std::map<std::string, Tally> tallies;
  int disagreements = 0;
  // Trials that prove nothing test nothing. On a slow machine, such a kind gets another pass.
  for (const bool is_second_pass : {false, true}) {
    for (std::uint64_t seed = first; seed <= last; ++seed) {
      std::mt19937_64 source(seed);
      Dice dice(source);
      const Sample sample = generate(dice);
      Tally& tally = tallies[sample.kind];
      if (is_second_pass && (tally.proved > 0 || tally.true_on_members == 0)) continue;
      disagreements += try_sample(sample, seed, is_second_pass ? 60 : seconds, dice, tally);
    }
  }
  bool proves_each_kind = true;
  for (const auto& [kind, tally] : tallies) {
    fmt::print("{}: {} properties, {} true on the members tried, {} proved\n", kind,
               tally.properties, tally.true_on_members, tally.proved);
    proves_each_kind = proves_each_kind && (tally.proved > 0 || tally.true_on_members == 0);
  }
  fmt::print("{} disagreements\n", disagreements);
  return disagreements == 0 && proves_each_kind ? 0 : 1;
}

}  // namespace
}  // namespace stabcheck::proof::trials

int main(int count, char** arguments) {
  try {
    if (count != 4) throw std::invalid_argument("usage: proof_trials FIRST LAST SECONDS");
    return stabcheck::proof::trials::run(std::stoull(arguments[1]), std::stoull(arguments[2]),
                                         std::stod(arguments[3]));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  return 2;
}
