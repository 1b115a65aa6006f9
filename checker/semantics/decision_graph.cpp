#include "semantics/decision_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "semantics/describe.hpp"
#include "semantics/validator.hpp"

namespace stabcheck::validating {

Configuration DecisionGraph::successor(const Configuration& before, const Step& step) const {
  Configuration next = after(before, step);
  if (update_memory_) update_memory_(before, step, next);
  return next;
}

std::uint32_t DecisionGraph::vertex_of(const Configuration& configuration) {
  const std::uint32_t vertex = configurations_.intern(configuration);
  vertices_.resize(size());
  return vertex;
}

std::set<std::vector<NodeId>> DecisionGraph::sets_of_movers(const MovesByProcess& moves) {
  const DaemonTraits daemon = traits_of(program_.scheduling.daemon);
  std::vector<NodeId> enabled;
  double steps = 1;
  for (NodeId process = 0; process < moves.size(); ++process) {
    if (!moves[process].empty()) enabled.push_back(process);
    steps *= 1 + static_cast<double>(moves[process].size());
  }
  if (daemon.moves_all) return {enabled};
  std::set<std::vector<NodeId>> sets{{}};
  const bool lists_all = !daemon.moves_one() && steps <= most_steps_;
  for (const NodeId process : enabled) {
    for (std::vector<NodeId> set : lists_all ? sets : std::set<std::vector<NodeId>>{{}}) {
      set.push_back(process);
      if (objection_to_movers(program_, set).empty()) sets.insert(std::move(set));
    }
  }
  if (lists_all || daemon.moves_one()) return sets;
  abridged_ = true;
  for (const std::vector<NodeId>& set : favoured_) {
    if (std::ranges::includes(enabled, set)) sets.insert(set);
  }
  return sets;
}

void DecisionGraph::add_decisions(std::uint32_t vertex, const MovesByProcess& moves,
                                  const std::vector<NodeId>& movers, const Visitor& visit) {
  double count = 1;
  for (const NodeId process : movers) count *= static_cast<double>(moves[process].size());
  if (count > most_steps_ && movers.size() > 1) {
    abridged_ = true;
    return;
  }
  std::map<std::vector<std::uint32_t>, std::set<std::uint32_t>> outcomes;
  std::set<std::vector<std::uint32_t>> barred;
  Step step(movers.size());
  for (std::size_t index = 0; index < static_cast<std::size_t>(count); ++index, ++steps_) {
    std::vector<std::uint32_t> numbers;
    bool allowed = true;
    std::size_t rest = index;
    for (const NodeId process : movers) {
      const Move& move = moves[process][rest % moves[process].size()];
      rest /= moves[process].size();
      step[numbers.size()] = move;
      numbers.push_back(move.decision);
      allowed = allowed && (!allowed_ || allowed_(move));
    }
    if (!allowed) barred.insert(numbers);
    const std::uint32_t to = vertex_of(successor(configuration(vertex), step));
    outcomes[numbers].insert(to);
    if (visit) visit(step, to);
  }
  for (const auto& [numbers, targets] : outcomes) {
    if (barred.contains(numbers)) continue;
    vertices_[vertex].decisions.push_back({movers, numbers, {targets.begin(), targets.end()}});
  }
}

void DecisionGraph::list(std::uint32_t vertex, const Visitor& visit) {
  MovesByProcess moves;
  for (NodeId process = 0; process < program_.processes.size(); ++process) {
    moves.push_back(moves_of(program_, configuration(vertex), process));
    vertices_[vertex].enabled.push_back(!moves.back().empty());
  }
  for (const std::vector<NodeId>& movers : sets_of_movers(moves)) {
    if (!movers.empty()) add_decisions(vertex, moves, movers, visit);
  }
  std::ranges::stable_sort(vertices_[vertex].decisions, {}, [](const Decision& decision) {
    return std::pair(decision.outcomes.size(), decision.movers.size());
  });
  vertices_[vertex].listed = true;
}

std::string DecisionGraph::describe(std::uint32_t vertex, const Decision& decision) const {
  std::string text;
  for (std::size_t i = 0; i < decision.movers.size(); ++i) {
    const NodeId process = decision.movers[i];
    text += fmt::format("{}{} does", i == 0 ? "" : "; ", describe_node(program_, process));
    const char* separator = " ";
    for (const Move& move : moves_of(program_, configuration(vertex), process)) {
      if (move.decision != decision.numbers[i]) continue;
      const std::string local = describe_local_effects(program_, move);
      text += std::exchange(separator, " or ") + describe_move(program_, move);
      if (!move.rule && !local.empty()) text += ", " + local;
    }
  }
  return text;
}

}  // namespace stabcheck::validating
