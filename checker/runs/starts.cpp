#include "runs/starts.hpp"

#include <algorithm>

namespace stabcheck::runs {

Starts::Starts(const Expressions& expressions, const Property& property, InputGroups distinct,
               const ClimbingLimits& limits)
    : expressions_(expressions),
      program_(expressions.program()),
      property_(property),
      distinct_(std::move(distinct)),
      limits_(limits) {
  for (std::size_t group = 0; group < distinct_.size(); ++group) {
    for (const VariableId variable : distinct_[group]) groups_[variable] = group;
  }
}

Configuration Starts::draw(Random& random) {
  constexpr int most_tries = 8;
  for (int tries = 0; tries < most_tries; ++tries) {
    if (auto start = repaired(uniform(random), random)) return std::move(*start);
  }
  throw Incomplete("no configuration was found in the starting set");
}

Configuration Starts::orderly(const std::vector<NodeId>& sequence, Random& random) const {
  std::vector<std::size_t> ranks(sequence.size());
  for (std::size_t rank = 0; rank < sequence.size(); ++rank) ranks[sequence[rank]] = rank;
  const std::uint64_t key = random.word();
  Configuration start = uniform(random);
  for (VariableId id = 0; id < start.size(); ++id) {
    const Variable& variable = program_.variables[id];
    Random pattern(mix(mix(key, variable.where.line), variable.where.column));
    if (!is_free(id) || pattern.one_in(4)) continue;
    const std::size_t count = variable.domain.size();
    const std::size_t offset = pattern.among({0, count - 1, pattern.below(count)});
    const std::size_t slope = pattern.among({0, 1, count - 1});
    assign(start, id, variable.domain[(offset + slope * ranks[variable.owner]) % count]);
  }
  return start;
}

Configuration Starts::near(Configuration start, Random& random) const {
  if (start.empty()) return start;
  for (std::size_t changes = random.among({1, 1, 2, 1 + start.size() / 16}); changes > 0;
       --changes) {
    const auto id = static_cast<VariableId>(random.below(start.size()));
    const auto& domain = program_.variables[id].domain;
    // In a large type, a value matters mostly by being equal or next to another.
    Value value = start[random.below(start.size())];
    if (value < domain.back() && random.one_in(3)) ++value;
    if (random.one_in(2) || !std::ranges::binary_search(domain, value)) {
      value = domain[random.below(domain.size())];
    }
    if (is_free(id)) assign(start, id, value);
  }
  return start;
}

bool Starts::is_free(VariableId variable) const {
  return !property_.from_initial || program_.variables[variable].kind == Variable::Kind::Input;
}

Configuration Starts::uniform(Random& random, std::size_t most_values) const {
  Configuration start = initial_configuration(program_);
  for (VariableId id = 0; id < start.size(); ++id) {
    const auto& domain = program_.variables[id].domain;
    if (is_free(id)) start[id] = domain[random.below(std::min(domain.size(), most_values))];
  }
  for (const std::vector<VariableId>& group : distinct_) {
    if (group.empty()) continue;
    std::vector<Value> values = program_.variables[group.front()].domain;
    random.shuffle(values);
    for (std::size_t place = 0; place < group.size(); ++place) start[group[place]] = values[place];
  }
  return start;
}

std::optional<VariableId> Starts::assign(Configuration& start, VariableId variable,
                                         Value value) const {
  const Value old = std::exchange(start[variable], value);
  const auto group = groups_.find(variable);
  if (group == groups_.end()) return std::nullopt;
  for (const VariableId other : distinct_[group->second]) {
    if (other == variable || start[other] != value) continue;
    start[other] = old;
    return other;
  }
  return std::nullopt;
}

std::optional<Configuration> Starts::repaired(Configuration start, Random& random) {
  if (property_.start != StartKind::Where) return start;
  const std::vector<ExprId> conjuncts = expressions_.conjuncts(property_.start_predicate);
  for (int pass = 0; pass < limits_.passes; ++pass) {
    if (expressions_.holds(property_.start_predicate, start)) return start;
    climb(conjuncts, true, start, random);
  }
  return std::nullopt;
}

void Starts::climb(const std::vector<ExprId>& conjuncts, bool wanted, Configuration& start,
                   Random& random) {
  is_settled_.assign(start.size(), false);
  for (const ExprId conjunct : conjuncts) {
    if (!climb_one(conjunct, wanted, start, random)) return;
  }
}

/// Gives variables new values while that takes the conjunct no further from `wanted`. A swap may
/// not take its value from a variable of an earlier conjunct.
bool Starts::climb_one(ExprId conjunct, bool wanted, Configuration& start, Random& random) {
  double distance = expressions_.distance(conjunct, wanted, start);
  if (distance == 0 && distinct_.empty()) return true;
  std::vector<VariableId> variables = expressions_.variables_in({conjunct});
  std::erase_if(variables, [&](VariableId id) { return !is_free(id); });
  const std::uint64_t began = expressions_.work().done();
  for (std::size_t tries = limits_.tries_per_variable * variables.size(); tries > 0 && distance > 0;
       --tries) {
    if (expressions_.work().done() - began > limits_.work_per_conjunct) break;
    const VariableId id = random.element(variables);
    const auto& domain = program_.variables[id].domain;
    const Value old = start[id];
    // The distance is often just what one variable lacks, and copying meets an equation at once.
    const auto gap = static_cast<std::uint64_t>(std::min(distance, 1e9));
    const auto base = static_cast<std::uint64_t>(old);
    auto value = random.one_in(2) ? static_cast<Value>(random.one_in(2) ? base + gap : base - gap)
                                  : start[random.element(variables)];
    if (!random.one_in(4) || !std::ranges::binary_search(domain, value)) {
      value = domain[random.below(domain.size())];
    }
    const std::optional<VariableId> other = assign(start, id, value);
    const double now = expressions_.distance(conjunct, wanted, start);
    if (now > distance || (other && is_settled_[*other])) {
      assign(start, id, old);
    } else {
      distance = now;
    }
  }
  for (const VariableId id : variables) is_settled_[id] = true;
  return distance == 0;
}

}  // namespace stabcheck::runs
