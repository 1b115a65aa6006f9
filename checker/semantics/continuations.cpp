#include "semantics/continuations.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace stabcheck::validating {
namespace {

constexpr std::size_t most_observed_steps = 400'000;

/// How many moves to list. Observers and variables make each cost more.
std::size_t quota_of_moves(const Program& program, const Property& property) {
  return 100'000 / (1 + property.observers.size() / 4) / (1 + program.variables.size() / 32);
}

using Predecessors = std::vector<std::vector<std::size_t>>;

/// `set`, with every vertex that has a path into it.
std::vector<bool> with_ancestors(const Predecessors& predecessors, std::vector<bool> set) {
  std::vector<std::size_t> open;
  for (std::size_t vertex = 0; vertex < set.size(); ++vertex) {
    if (set[vertex]) open.push_back(vertex);
  }
  for (std::size_t i = 0; i < open.size(); ++i) {
    for (const std::size_t before : predecessors[open[i]]) {
      if (!set[before]) open.push_back(before);
      set[before] = true;
    }
  }
  return set;
}

bool never_leaves(const Predecessors& predecessors, std::size_t from, std::vector<bool> set) {
  set.flip();
  return !with_ancestors(predecessors, std::move(set))[from];
}

}  // namespace

Continuations::Continuations(const Program& program, const Property& property,
                             const Configuration& from)
    : program_(program),
      property_(property),
      graph_(program, static_cast<double>(quota_of_moves(program, property)) / 8) {
  const std::size_t quota = quota_of_moves(program, property);
  graph_.vertex_of(from);
  for (std::size_t moves = 0; !complete() && moves < quota;) {
    std::vector<Edge> edges;
    graph_.list(static_cast<std::uint32_t>(edges_.size()), [&](const Step& step, std::uint32_t to) {
      moves += step.size();
      edges.push_back({step, to});
    });
    // A configuration that lacks some of its steps must count as not listed.
    if (graph_.is_abridged()) break;
    edges_.push_back(std::move(edges));
  }
}

Continuations::Violations Continuations::violations(const std::vector<Memory>& memories,
                                                    Unlisted unlisted) const {
  Predecessors predecessors(graph_.size());
  for (std::size_t from = 0; from < edges_.size(); ++from) {
    for (const Edge& edge : edges_[from]) predecessors[edge.to].push_back(from);
  }
  Violations violations{.complete = complete()};
  for (std::size_t i = 0; i < graph_.size(); ++i) {
    violations.illegal.push_back((i >= edges_.size() && unlisted == Unlisted::Violating) ||
                                 evaluate(program_, property_.predicate, graph_.configuration(i)) ==
                                     0);
  }
  violations.illegal = with_ancestors(predecessors, std::move(violations.illegal));
  violations.endless = never_leaves(predecessors, 0, violations.illegal);
  if (violations.endless) return violations;
  for (std::size_t i = 0; i < property_.observers.size(); ++i) {
    const Observer& observer = property_.observers[i];
    add_violations(observer, memories.empty() ? fresh_memory(observer) : memories[i], unlisted,
                   violations);
  }
  violations.illegal = with_ancestors(predecessors, std::move(violations.illegal));
  return violations;
}

/// Searches the product with `observer`, from `memory` in the first configuration and from a fresh
/// start in each.
void Continuations::add_violations(const Observer& observer, const Memory& memory,
                                   Unlisted unlisted, Violations& violations) const {
  using Pair = std::pair<std::size_t, Memory>;
  std::vector<Pair> pairs;
  std::map<Pair, std::size_t> numbers;
  Predecessors predecessors;
  const auto number_of = [&](Pair pair) {
    const auto [entry, is_new] = numbers.emplace(std::move(pair), numbers.size());
    if (is_new) pairs.push_back(entry->first);
    predecessors.resize(pairs.size());
    return entry->second;
  };
  for (std::size_t i = 0; i < graph_.size(); ++i) number_of({i, fresh_memory(observer)});
  const std::size_t present = number_of({0, memory});

  std::vector<bool> failing;
  std::size_t observed = 0;
  for (std::size_t from = 0; from < pairs.size(); ++from) {
    const auto [at, before] = Pair(pairs[from]);
    if (at >= edges_.size() || observed > most_observed_steps) {
      violations.complete = false;
      failing.push_back(unlisted == Unlisted::Violating);
      continue;
    }
    bool fails = false;
    for (const Edge& edge : edges_[at]) {
      Memory next = before;
      fails = observe(program_, observer, next, graph_.configuration(at), edge.step) || fails;
      const std::size_t to = number_of({edge.to, std::move(next)});
      predecessors[to].push_back(from);
      ++observed;
    }
    failing.push_back(fails);
  }
  failing = with_ancestors(predecessors, std::move(failing));
  for (std::size_t i = 0; i < graph_.size(); ++i) {
    if (failing[i]) violations.illegal[i] = true;
  }
  violations.endless =
      violations.endless || never_leaves(predecessors, present, std::move(failing));
}

}  // namespace stabcheck::validating
