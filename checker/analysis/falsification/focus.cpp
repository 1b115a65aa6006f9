#include "analysis/falsification/focus.hpp"

#include <algorithm>
#include <numeric>

namespace stabcheck::falsification {

Focus draw_focus(const Program& program, bool for_observers, Random& random) {
  const Network& network = program.network;
  const std::size_t size = network.size();
  const auto centre = static_cast<NodeId>(random.below(size));
  const std::vector<std::uint32_t> distance = distances_from(network, centre);
  std::vector<NodeId> nodes(size);
  std::iota(nodes.begin(), nodes.end(), 0);
  random.shuffle(nodes);
  std::ranges::stable_sort(nodes, {}, [&](NodeId node) { return distance[node]; });

  const std::size_t star = 1 + network.neighbours[centre].size();
  const std::size_t few = 1 + random.below(2 * star);
  std::size_t count = random.among({size, size, size, star, star, 2, few});
  if (for_observers && !random.one_in(8)) count = 2;
  if (traits_of(program.scheduling.daemon).moves_all) count = size;
  Focus focus{.is_member = std::vector<bool>(program.processes.size())};
  for (std::size_t i = 0; i < std::min(size, count); ++i) focus.is_member[nodes[i]] = true;

  // The processes of a channel go with its receiver. Few walks would get far if all lost messages.
  const std::size_t loss_odds = random.among({1, 4, SIZE_MAX});
  for (auto process = static_cast<NodeId>(size); process < program.processes.size(); ++process) {
    const bool inside = focus.is_member[program.processes[process].node];
    const bool loses = program.processes[process].kind == Process::Kind::Loss;
    if (loses && !(inside && random.one_in(loss_odds))) continue;
    focus.is_member[process] = inside;
    nodes.push_back(process);
  }
  for (const NodeId process : nodes) {
    const auto inside = [&](NodeId other) -> bool { return focus.is_member[other]; };
    (inside(process) ? focus.members : focus.others).push_back(process);
    const NodeId node = process < size ? process : program.processes[process].node;
    if (!inside(process) && std::ranges::any_of(network.neighbours[node], inside)) {
      focus.border.push_back(process);
    }
  }
  return focus;
}

std::uint32_t draw_pause(const Program& program, const Focus& focus, NodeId process,
                         Random& random) {
  const Process& code = program.processes[process];
  const auto is_shared = [&](const Candidate& candidate) -> bool {
    const Variable& variable = program.variables[candidate.variable];
    return focus.is_member[variable.owner] && focus.is_member[variable.peer.value_or(process)];
  };
  std::vector<std::uint32_t> places;
  for (std::uint32_t place = 0; place < code.accesses.size(); ++place) {
    const Instruction& access = code.code[code.accesses[place]];
    const bool reads = access.kind == Instruction::Kind::Read;
    const Place& registers = reads ? access.source : access.target;
    const auto is_own = [&](const Candidate& candidate) {
      return program.variables[candidate.variable].owner == process;
    };
    if (reads && std::ranges::all_of(registers, is_own)) continue;
    if (std::ranges::any_of(registers, is_shared)) places.push_back(place);
  }
  if (!places.empty() && !random.one_in(8)) return random.element(places);
  return static_cast<std::uint32_t>(random.below(std::max<std::size_t>(1, code.accesses.size())));
}

Configuration corrupted_within(const Program& program, const Focus& focus, Random& random) {
  Configuration configuration = initial_configuration(program);
  for (VariableId id = 0; id < configuration.size(); ++id) {
    const Variable& variable = program.variables[id];
    if (!focus.is_member[variable.owner]) continue;
    if (!focus.is_member[variable.peer.value_or(variable.owner)]) continue;
    configuration[id] = variable.kind == Variable::Kind::Counter
                            ? draw_pause(program, focus, variable.owner, random)
                            : random.element(variable.domain);
  }
  return configuration;
}

}  // namespace stabcheck::falsification
