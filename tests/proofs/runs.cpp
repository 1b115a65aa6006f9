// Random networks, and random runs on them that the one-link protocol must be able to follow.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "network/links.hpp"
#include "proofs/trials.hpp"
#include "semantics/describe.hpp"

namespace stabcheck::proof::trials {
namespace {

/// Counts up in mixed radix. Returns false on coming back to zero.
bool count_up(std::vector<std::size_t>& digits, const std::vector<std::size_t>& radices) {
  for (std::size_t place = 0; place < digits.size(); ++place) {
    if (++digits[place] < radices[place]) return true;
    digits[place] = 0;
  }
  return false;
}

/// Follows node 0 of the one-link protocol beside one real process and one of its links.
class Shadow {
 public:
  Shadow(const Program& real, const Program& model, NodeId node, NodeId peer)
      : model_(model), node_(node), peer_(peer), real_(real) {
    for (VariableId id = 0; id < real.variables.size(); ++id) {
      const Variable& variable = real.variables[id];
      const bool is_near = variable.owner == node;
      if ((!is_near && variable.owner != peer) || variable.peer != (is_near ? peer : node))
        continue;
      const std::string name =
          variable.name.substr(0, variable.name.find('[')) + (is_near ? "[1]" : "[0]");
      for (VariableId own = 0; own < model.variables.size(); ++own) {
        if (model.variables[own].name == name) images_[id] = own;
      }
    }
  }

  void start(const Configuration& real, const Property* clean) {
    std::vector<VariableId> free;
    std::vector<std::size_t> radices;
    for (VariableId id = 0; id < model_.variables.size(); ++id) {
      if (model_.variables[id].owner != 0 || model_.variables[id].peer) continue;
      free.push_back(id);
      radices.push_back(model_.variables[id].domain.size());
    }
    Configuration state = synchronized(initial_configuration(model_), real);
    std::vector<std::size_t> digits(free.size());
    do {
      for (std::size_t i = 0; i < free.size(); ++i)
        state[free[i]] = model_.variables[free[i]].domain[digits[i]];
      if (clean == nullptr || evaluate(model_, clean->start_predicate, state) != 0)
        states_.insert(state);
    } while (count_up(digits, radices));
  }

  void follow(const Configuration& before, const Move& move) {
    if (move.process != node_) return;
    const Configuration next = after(before, {move});
    const auto on_link = images_.find(accessed(move));
    std::set<Configuration> successors;
    for (const Configuration& known : states_) {
      const Configuration state = synchronized(known, before);
      for (const Move& own : moves_of(model_, state, 0)) {
        const bool is_elsewhere = model_.variables[accessed(own)].name == "Elsewhere";
        if (on_link == images_.end() ? !is_elsewhere : accessed(own) != on_link->second) continue;
        std::vector<Configuration> results{after(state, {own})};
        if (is_elsewhere) results.push_back(state);
        for (const Configuration& result : results) {
          if (result == synchronized(result, next)) successors.insert(result);
        }
      }
    }
    if (successors.empty()) {
      throw Disagreement(fmt::format("on {}, the link {}-{} cannot account for: {}",
                                     real_.network.name, node_, peer_, describe_move(real_, move)));
    }
    states_ = std::move(successors);
  }

 private:
  static VariableId accessed(const Move& move) {
    return move.read ? move.read->variable : move.writes.front().variable;
  }

  [[nodiscard]] Configuration synchronized(Configuration state, const Configuration& real) const {
    for (const auto& [variable, image] : images_) state[image] = real[variable];
    return state;
  }

  const Program& model_;
  NodeId node_;
  NodeId peer_;
  const Program& real_;
  std::map<VariableId, VariableId> images_;
  std::set<Configuration> states_;
};

}  // namespace

Network random_network(Dice& dice, NodeId nodes, NodeId extra) {
  std::vector<NodeId> number(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    number[node] = node;
    std::swap(number[node], number[dice.below(node + 1)]);
  }
  std::set<Link> links;
  for (NodeId node = 1; node < nodes; ++node) {
    links.insert(std::minmax(number[node], number[dice.below(node)]));
  }
  for (; extra > 0; --extra) {
    const NodeId a = dice.below(nodes);
    const NodeId b = dice.below(nodes);
    if (a != b) links.insert(std::minmax(a, b));
  }
  Network network = network_from_links("", nodes, {links.begin(), links.end()});
  for (std::vector<NodeId>& around : network.neighbours) {
    for (std::size_t i = 1; i < around.size(); ++i) std::swap(around[i], around[dice.below(i + 1)]);
  }
  network.name = spelled_out(network);
  return network;
}

Configuration corrupted(const Program& program, Dice& dice) {
  Configuration configuration;
  for (const Variable& variable : program.variables)
    configuration.push_back(dice.one_of(variable.domain));
  return configuration;
}

void check_projection(const Trial& trial, const Proof& proof, Dice& dice) {
  const Program model = ground(parse_protocol(proof.model), list_networks("path:2").at(0));
  const Program real = ground(trial.protocol, random_network(dice, 12, 12), trial.grounding);
  const bool is_clean = proof.model.find(" at start ") != std::string::npos;
  Configuration configuration = is_clean ? initial_configuration(real) : corrupted(real, dice);
  std::vector<Shadow> shadows;
  for (NodeId node = 0; node < 6; ++node) {
    shadows.emplace_back(real, model, node, dice.one_of(real.network.neighbours[node]))
        .start(configuration, is_clean ? &model.properties.front() : nullptr);
  }
  for (int step = 0; step < 800; ++step) {
    const Move move = dice.one_of(moves_of(real, configuration, dice.below(real.network.size())));
    for (Shadow& shadow : shadows) shadow.follow(configuration, move);
    configuration = after(configuration, {move});
  }
}

}  // namespace stabcheck::proof::trials
