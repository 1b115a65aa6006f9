#include "compile/reduce/symmetry.hpp"

#include <algorithm>
#include <numeric>

#include "compile/reduce/isomorphism.hpp"

namespace stabcheck {
namespace {

bool have_same_neighbours(const Network& network, NodeId p, NodeId q) {
  const auto others = [&](NodeId node) {
    std::vector<NodeId> list = network.neighbours[node];
    std::erase_if(list, [&](NodeId other) { return other == p || other == q; });
    std::ranges::sort(list);
    return list;
  };
  return others(p) == others(q);
}

/// Whether the system stays the same if two processes change places, each digit with the one in
/// the same position.
bool may_exchange(const System& system, Diagram start, NodeId p, NodeId q,
                  const std::vector<Symmetry::Block>& blocks) {
  Renaming exchange{std::vector<NodeId>(system.process_count()),
                    std::vector<DigitId>(system.digits.size())};
  std::iota(exchange.processes.begin(), exchange.processes.end(), 0);
  std::iota(exchange.digits.begin(), exchange.digits.end(), 0);
  std::swap(exchange.processes[p], exchange.processes[q]);
  for (std::size_t i = 0; i < blocks[p].size(); ++i) {
    std::swap(exchange.digits[blocks[p][i]], exchange.digits[blocks[q][i]]);
  }
  Isomorphism isomorphism(system, system, exchange);
  // The exchange is its own inverse, so the steps of `q` need no look of their own.
  if (!isomorphism.keeps_digits() || !isomorphism.keeps_steps_of(p) ||
      !isomorphism.maps(start, start) || !isomorphism.keeps_predicates()) {
    return false;
  }
  for (NodeId process = 0; process < system.process_count(); ++process) {
    if (process != p && process != q && !isomorphism.keeps_steps_of(process)) return false;
  }
  return true;
}

}  // namespace

Symmetry find_symmetry(const System& system, Diagram start, double least_gain) {
  const Network& network = system.program->network;
  const auto speaks_of_nodes = [&](const Digit& digit) {
    return digit.peer || std::ranges::any_of(digit.variables, [&](VariableId id) {
             return system.program->variables[id].display.kind == Display::Kind::Node;
           });
  };
  if (system.process_count() != network.size() || system.permutations.size() > 0) return {};
  std::vector<Symmetry::Block> blocks(network.size());
  // A block is sorted as one word. One that names nodes would hardly pass, and is slow to try.
  std::vector<double> sizes(network.size(), 1);
  for (DigitId d = 0; d < system.digits.size(); ++d) {
    const Digit& digit = system.digits[d];
    blocks[digit.owner].push_back(d);
    sizes[digit.owner] *= speaks_of_nodes(digit) ? 0x1p64 : 2.0 * digit.radix;
  }
  double permutations = 1;
  for (NodeId q = 0; q < network.size(); ++q) {
    double places = 1;
    for (NodeId p = 0; p < q; ++p) places += have_same_neighbours(network, p, q) ? 1 : 0;
    permutations *= places;
  }
  if (permutations < least_gain) return {};
  std::vector<std::vector<NodeId>> classes;
  for (NodeId q = 0; q < network.size(); ++q) {
    if (blocks[q].empty() || sizes[q] >= 0x1p64) continue;
    // A few tries are enough, since processes that are alike are mostly numbered in a row.
    std::size_t tries = 0;
    const auto alike = std::find_if(classes.rbegin(), classes.rend(), [&](const auto& members) {
      const NodeId p = members.back();
      return blocks[p].size() == blocks[q].size() && have_same_neighbours(network, p, q) &&
             ++tries <= 2 && may_exchange(system, start, p, q, blocks);
    });
    (alike == classes.rend() ? classes.emplace_back() : *alike).push_back(q);
  }
  Symmetry symmetry;
  for (const std::vector<NodeId>& members : classes) {
    if (members.size() < 2) continue;
    std::vector<Symmetry::Block>& found = symmetry.classes.emplace_back();
    for (const NodeId process : members) found.push_back(blocks[process]);
    std::ranges::sort(found, {}, [](const Symmetry::Block& block) { return block.back(); });
  }
  return symmetry;
}

double approximate_orbit_count(const System& system, const Symmetry& symmetry) {
  std::vector<double> factors;
  for (const Digit& digit : system.digits) factors.push_back(digit.radix);
  for (const std::vector<Symmetry::Block>& blocks : symmetry.classes) {
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      double size = 1;
      for (const DigitId d : blocks[i]) size *= std::exchange(factors[d], 1);
      factors[blocks[i][0]] = (size + static_cast<double>(i)) / static_cast<double>(i + 1);
    }
  }
  return std::accumulate(factors.begin(), factors.end(), 1.0, std::multiplies());
}

}  // namespace stabcheck
