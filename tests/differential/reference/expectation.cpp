#include "reference/expectation.hpp"

#include <algorithm>
#include <bit>
#include <boost/multiprecision/cpp_int.hpp>
#include <map>
#include <utility>

namespace stabcheck::differential {
namespace {

using Rational = boost::multiprecision::number<boost::multiprecision::cpp_rational_backend,
                                               boost::multiprecision::et_off>;

/// Each is the edges of one decision.
std::vector<std::vector<const Edge*>> decisions_of(const Graph& graph, Vertex v) {
  std::vector<std::vector<const Edge*>> decisions;
  for (const Edge& edge : graph.edges[v]) {
    decisions.resize(std::max<std::size_t>(decisions.size(), edge.decision + 1));
    decisions[edge.decision].push_back(&edge);
  }
  return decisions;
}

template <typename Number>
Number probability_of(const Edge& edge) {
  return Number(edge.weight) / Number(edge.total);
}

/// Each row ends with its right-hand side. The matrix is I - P for a policy that finishes, so no
/// pivot is 0.
template <typename Number>
std::vector<Number> solved(std::vector<std::vector<Number>> rows) {
  const std::size_t size = rows.size();
  for (std::size_t pivot = 0; pivot < size; ++pivot) {
    for (std::size_t row = 0; row < size; ++row) {
      if (row == pivot || rows[row][pivot] == 0) continue;
      const Number factor = rows[row][pivot] / rows[pivot][pivot];
      for (std::size_t column = pivot; column <= size; ++column) {
        if (rows[pivot][column] != 0) rows[row][column] -= factor * rows[pivot][column];
      }
    }
  }
  std::vector<Number> values;
  for (std::size_t row = 0; row < size; ++row) values.push_back(rows[row][size] / rows[row][row]);
  return values;
}

/// A decision is replaced only by one that is better by more than `margin`.
template <typename Number>
std::vector<double> by_policy_iteration(const Graph& graph,
                                        const std::map<Vertex, std::size_t>& index,
                                        std::optional<Processes> movers, const Number& margin) {
  const std::size_t size = index.size();
  const auto cost = [&](const Edge& edge) {
    return movers ? std::popcount(edge.movers & *movers) : 1;
  };
  std::vector<Number> values(size);
  std::vector<std::vector<Number>> equations(size);
  for (bool improved = true; std::exchange(improved, false);) {
    for (const auto& [v, row] : index) {
      Number best = values[row];
      for (const std::vector<const Edge*>& decision : decisions_of(graph, v)) {
        Number value = cost(*decision.front());
        for (const Edge* edge : decision) {
          if (index.contains(edge->to))
            value += probability_of<Number>(*edge) * values[index.at(edge->to)];
        }
        if (!equations[row].empty() && value <= best + margin * best) continue;
        best = value;
        improved = true;
        equations[row].assign(size + 1, 0);
        equations[row][row] = 1;
        equations[row][size] = cost(*decision.front());
        for (const Edge* edge : decision) {
          if (index.contains(edge->to))
            equations[row][index.at(edge->to)] -= probability_of<Number>(*edge);
        }
      }
    }
    if (improved) values = solved(equations);
  }
  std::vector<double> by_vertex(graph.size());
  for (const auto& [v, row] : index) by_vertex[v] = static_cast<double>(values[row]);
  return by_vertex;
}

}  // namespace

std::optional<std::vector<double>> greatest_expectations(const Graph& graph,
                                                         const Vertices& unfinished,
                                                         std::optional<Processes> movers) {
  std::map<Vertex, std::size_t> index;
  for (Vertex v = 0; v < graph.size(); ++v) {
    if (unfinished[v]) index.emplace(v, index.size());
  }
  if (index.size() <= 48) return by_policy_iteration<Rational>(graph, index, movers, 0);
  if (index.size() <= 400) return by_policy_iteration<double>(graph, index, movers, 1e-11);
  return std::nullopt;
}

std::vector<double> least_probabilities(const Graph& graph, const Vertices& unfinished,
                                        const Vertices& starts, std::size_t steps) {
  std::vector<double> finished(graph.size());
  for (Vertex v = 0; v < graph.size(); ++v) finished[v] = unfinished[v] ? 0 : 1;
  std::vector<double> least;
  while (least.size() <= steps) {
    least.push_back(1);
    std::vector<double> later(graph.size(), 1);
    for (Vertex v = 0; v < graph.size(); ++v) {
      if (!unfinished[v]) continue;
      if (starts[v]) least.back() = std::min(least.back(), finished[v]);
      for (const std::vector<const Edge*>& decision : decisions_of(graph, v)) {
        double sum = 0;
        for (const Edge* edge : decision) sum += probability_of<double>(*edge) * finished[edge->to];
        later[v] = std::min(later[v], sum);
      }
    }
    finished = later;
  }
  return least;
}

}  // namespace stabcheck::differential
