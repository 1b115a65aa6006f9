// Follows a proof's ranking function along random runs, on networks far larger than any that a
// method builds.
#include <fmt/format.h>

#include <algorithm>

#include "network/links.hpp"
#include "proof/graph/neighbourhoods.hpp"
#include "proof/line/line.hpp"
#include "proofs/trials.hpp"
#include "semantics/describe.hpp"

namespace stabcheck::proof::trials {
namespace {

__extension__ using Sum = __int128;
using Rank = std::function<std::vector<Sum>(const Configuration&)>;

/// Empty in a terminal configuration.
Step random_step(const Program& program, const Configuration& configuration, Dice& dice) {
  Step enabled;
  for (NodeId node = 0; node < program.processes.size(); ++node) {
    const std::vector<Move> moves = moves_of(program, configuration, node);
    if (!moves.empty()) enabled.push_back(dice.one_of(moves));
  }
  const Daemon daemon = program.scheduling.daemon;
  if (enabled.empty() || daemon == Daemon::Synchronous) return enabled;
  Step step;
  std::vector<NodeId> movers;
  for (const Move& move : enabled) {
    if (daemon == Daemon::Central || dice.percent(50) || is_excluded(program, move.process, movers))
      continue;
    step.push_back(move);
    movers.push_back(move.process);
  }
  return step.empty() ? Step{dice.one_of(enabled)} : step;
}

void require_descent(const Program& program, const Rank& rank, Dice& dice) {
  for (int run = 0; run < 3; ++run) {
    Configuration configuration = corrupted(program, dice);
    for (int steps = 0; steps < 40; ++steps) {
      const Step step = random_step(program, configuration, dice);
      if (step.empty()) break;
      const Configuration next = after(configuration, step);
      if (!(rank(next) < rank(configuration))) {
        throw Disagreement(fmt::format("on {}, a step of {} does not lower the ranking in {}",
                                       program.network.name, step.front().process,
                                       describe_configuration(program, configuration)));
      }
      configuration = next;
    }
  }
}

std::int64_t weight_of(const RankingLevel& level, const Pattern& pattern) {
  const auto found = level.weights.find(pattern);
  return found == level.weights.end() ? 0 : found->second;
}

void check_line_ranking(const Trial& trial, Dice& dice) {
  const Expansion expansion = expand(trial.protocol, trial.grounding);
  const NodePredicate predicate = node_predicate(expansion);
  const bool is_ring = trial.family.name == "ring";
  const Line line = tabulate_line(trial.protocol, trial.grounding, is_ring, predicate,
                                  line_locality(expansion, predicate));
  const Ranking ranking = rank_line(line, *trial.grounding.budget);
  // 16 to the power of more nodes would not fit in a Sum.
  const NodeId nodes = 26;
  if (line.nodes() > nodes) return;
  const Program program =
      ground(trial.protocol, list_networks(fmt::format("{}:{}", trial.family.name, nodes)).at(0),
             trial.grounding);
  std::vector<Position> positions;
  for (NodeId node = 0; node < nodes; ++node) positions.emplace_back(program, node, is_ring);
  if (!is_ring) positions.emplace_back();
  const auto rank = [&](const Configuration& configuration) {
    const auto state = [&](std::size_t at) {
      const Position& position = positions[at % positions.size()];
      return position.names[position.load(configuration)];
    };
    std::vector<Sum> sums;
    for (const RankingLevel& level : ranking) {
      Sum sum = 0;
      Sum grown = 1;
      for (std::size_t node = 0; node < nodes; ++node, grown *= level.growth) {
        sum *= level.decay;
        const std::string left = state(node + positions.size() - 1);
        for (const std::string& place : {std::string(), place_name(node, nodes, line.margin)}) {
          sum += grown * (weight_of(level, {place, state(node)}) +
                          weight_of(level, {place, state(node), state(node + 1)}) +
                          weight_of(level, {place, left, state(node), state(node + 1)}));
        }
      }
      sums.push_back(sum);
    }
    return sums;
  };
  require_descent(program, rank, dice);
}

void check_graph_ranking(const Trial& trial, Dice& dice) {
  const Expansion expansion = expand(trial.protocol, trial.grounding);
  const GraphLocality locality = graph_locality(expansion, "", {});
  const Ranking ranking = rank_graphs(trial.protocol, trial.grounding, locality);
  // No more nodes can have distinct inputs.
  const NodeId nodes = trial.protocol.inputs.empty() ? 30 : 12;
  const Program program =
      ground(trial.protocol, random_network(dice, nodes, dice.below(3 * std::size_t{nodes})),
             trial.grounding);
  const Viewer viewer(program, locality, {"uid"});
  const auto rank = [&](const Configuration& configuration) {
    const auto name = [&](NodeId node, std::optional<NodeId> peer) {
      return viewer.name(viewer.view(configuration, node, peer), node, peer);
    };
    std::vector<Pattern> patterns;
    for (NodeId node = 0; node < nodes; ++node) patterns.push_back({name(node, std::nullopt)});
    for (const auto& [a, b] : links_of(program.network)) {
      Pattern& views = patterns.emplace_back(Pattern{name(a, b), name(b, a)});
      std::sort(views.begin(), views.end());
    }
    std::vector<Sum> sums;
    for (const RankingLevel& level : ranking) {
      Sum& sum = sums.emplace_back(0);
      for (const Pattern& pattern : patterns) sum += weight_of(level, pattern);
    }
    return sums;
  };
  require_descent(program, rank, dice);
}

}  // namespace

void check_ranking(const Trial& trial, const Proof& proof, Dice& dice) {
  proof.method == "weights on windows" ? check_line_ranking(trial, dice)
                                       : check_graph_ranking(trial, dice);
}

}  // namespace stabcheck::proof::trials
