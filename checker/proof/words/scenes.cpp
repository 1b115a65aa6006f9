#include "proof/words/scenes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "proof/words/spelling.hpp"

namespace stabcheck::proof {
namespace {

std::string cell_text(const logic::Slot& slot, const Numbers& cell, Number value,
                      const char* sign = "=") {
  std::string text = slot.name;
  for (std::size_t i = 1; i < cell.size(); ++i) text += fmt::format("[{}]", cell[i]);
  return fmt::format("{} {} {}", text, sign, spell_value(slot, value));
}

/// What is known of a few nodes, as a line for each.
struct Scene {
  struct Node {
    std::set<std::string> values, changes;
    std::string move;
  };
  std::map<Number, Node> nodes;
  std::set<std::string> facts;
  std::set<std::pair<Number, Number>> links;

  void add(const logic::Slot& slot, const Numbers& cell, Number value) {
    (cell.empty() ? facts : nodes[cell[0]].values).insert(cell_text(slot, cell, value));
  }

  [[nodiscard]] std::string text() const {
    std::string lines = fmt::format("  {}", fmt::join(facts, ", "));
    for (const auto& [from, to] : links)
      lines +=
          fmt::format("{} {}-{}", std::pair(from, to) == *links.begin() ? "; links" : "", from, to);
    for (const auto& [number, node] : nodes) {
      if (node.values.empty() && node.move.empty()) continue;
      lines += fmt::format("\n  node {}: {}", number, fmt::join(node.values, ", "));
      if (!node.move.empty())
        lines += fmt::format("{}takes {}", node.values.empty() ? "" : "; ", node.move);
      if (!node.move.empty() && !node.changes.empty())
        lines += fmt::format(": {}", fmt::join(node.changes, ", "));
    }
    return lines;
  }
};

Scene scene_of(const logic::System& system, const Answer& answer) {
  std::map<std::pair<const logic::Symbol*, Numbers>, Number> known;
  Scene scene;
  for (const auto& [term, cell, value] : answer.model) {
    if (term->symbol != nullptr) known[{term->symbol, cell}] = value;
    if (term == system.k || term == system.networks.n)
      scene.facts.insert(fmt::format("{} = {}", spell(system, term), value));
  }
  const auto lookup = [&](const logic::Symbol* symbol, const Numbers& cell) {
    const auto found = known.find({symbol, cell});
    return found == known.end() ? unknown : found->second;
  };
  const Number n = lookup(system.networks.n->symbol, {});
  for (const auto& [term, cell, value] : answer.model) {
    const logic::Symbol* symbol = term->symbol;
    if (symbol == nullptr || (!cell.empty() && (cell[0] < 0 || cell[0] >= n))) continue;
    if (symbol == system.networks.symbols.link && value == 1)
      scene.links.insert(std::minmax(cell[0], cell[1]));
    if (symbol == system.networks.symbols.distance && cell[1] >= 0 && cell[1] < n) {
      scene.nodes[cell[1]].values.insert(fmt::format("distance from {} = {}", cell[0], value));
    }
    if (symbol == system.moves->symbol && value == 1) {
      const Number rule = lookup(system.choices.front().symbol, cell);
      scene.nodes[cell[0]].move =
          rule >= 0 && rule < std::ssize(system.rules) ? system.rules[rule].name : "a step";
    }
    const logic::Slot* slot = slot_of(system, symbol);
    if (slot == nullptr || slot->symbol->stage == logic::Stage::Step) continue;
    if (symbol == slot->symbol) {
      scene.add(*slot, cell, value);
    } else if (lookup(slot->symbol, cell) != value) {
      scene.nodes[cell[0]].changes.insert(cell_text(*slot, cell, value, ":="));
    }
  }
  return scene;
}

}  // namespace

Diagnostic explain(Search& search, const Search::Failure& failure) {
  const logic::System& system = search.system;
  Diagnostic note{failure.where, "it could not be shown that " + failure.obligation.title,
                  failure.advice};
  // The whole state of the nodes that the obligation is about is shown, whether it matters or not.
  logic::Terms nodes = failure.obligation.goal->variables;
  if (failure.obligation.goal.is(false)) nodes.push_back(system.mover);
  logic::Terms watched{system.networks.n};
  for (const logic::Slot& slot : system.variables) {
    for (const logic::Term node : nodes) {
      if (!node->is_node || slot.indices.size() != 1) continue;
      watched.push_back(system.at(logic::choose(slot.is_present, slot.value(), 0), node));
      if (node == system.mover)
        watched.push_back(
            system.at(logic::choose(slot.is_present, logic::primed(slot.value()), 0), node));
    }
  }
  for (const Number more : {1, 4, 60, int{max_network_nodes}}) {
    logic::Obligation small = failure.obligation;
    small.facts.push_back(logic::at_most(system.networks.n, system.networks.least + more));
    const Answer answer = search.solver().prove(small, watched, 1);
    if (answer.is == Answer::Is::Unknown) break;
    if (answer) continue;
    note.message += ". Nothing that is known rules this out:\n" + scene_of(system, answer).text();
    return note;
  }
  note.message += ", since the solver gave up";
  return note;
}

std::string schedule_of(const logic::System& system, std::vector<Sample>& run) {
  Sample& start = run.front();
  Scene scene{.facts = {fmt::format("n = {}", start.size())}};
  for (NodeId node = 0; node < start.size(); ++node) {
    for (const NodeId other : start.network().neighbours[node])
      scene.links.insert(std::minmax<Number>({node, other}));
  }
  for (const std::vector<logic::Slot>* slots : {&system.inputs, &system.variables}) {
    for (const logic::Slot& slot : *slots) {
      for (const Numbers& cell : start.cells(slot))
        scene.add(slot, cell, start.apply(*slot.symbol, cell));
    }
  }
  std::string lines = scene.text();
  for (std::size_t step = 1; step < run.size(); ++step) {
    Sample& before = run[step - 1];
    std::vector<std::string> moves;
    for (const Number node : std::set(before.movers().begin(), before.movers().end())) {
      std::vector<std::string> changes;
      for (const logic::Slot& slot : system.variables) {
        for (const Numbers& cell : before.cells(slot)) {
          const Number value = run[step].apply(*slot.symbol, cell);
          if (cell[0] == node && value != before.apply(*slot.symbol, cell))
            changes.push_back(cell_text(slot, cell, value, ":="));
        }
      }
      moves.push_back(
          fmt::format("node {} takes {}{}{}", node,
                      system.rules.at(before.at(system.choices.front().value(), node)).name,
                      changes.empty() ? "" : ": ", fmt::join(changes, ", ")));
    }
    lines += fmt::format("\n  step {}: {}", step, fmt::join(moves, "; "));
  }
  return lines;
}

}  // namespace stabcheck::proof
