// The configurations in which runs begin: uniformly random ones, as after faults everywhere, and
// the orderly ones and small changes that searches try. Hill climbing brings them into a starting
// set.
#pragma once

#include <map>

#include "runs/expressions.hpp"
#include "runs/random.hpp"

namespace stabcheck::runs {

/// The variables of each group must have distinct values.
using InputGroups = std::vector<std::vector<VariableId>>;

struct ClimbingLimits {
  int passes = 32;
  std::size_t tries_per_variable = 256;
  std::uint64_t work_per_conjunct = UINT64_MAX;
};

/// For one thread.
class Starts {
 public:
  Starts(const Expressions& expressions, const Property& property, InputGroups distinct = {},
         const ClimbingLimits& limits = {});

  /// A uniform configuration, repaired. Throws Incomplete if no start can be found.
  Configuration draw(Random& random);

  /// Brings `start` into the starting set of the property, unless that fails.
  std::optional<Configuration> repaired(Configuration start, Random& random);

  // These three may need repair.
  /// Each variable is drawn by itself, among its `most_values` lowest values.
  Configuration uniform(Random& random, std::size_t most_values = SIZE_MAX) const;
  /// The variables of each declaration are all equal, or rise or fall along `sequence`.
  Configuration orderly(const std::vector<NodeId>& sequence, Random& random) const;
  /// `start` with a few variables changed.
  Configuration near(Configuration start, Random& random) const;

  /// Tries once to give each of `conjuncts` the value `wanted`, and stops at the first that fails.
  void climb(const std::vector<ExprId>& conjuncts, bool wanted, Configuration& start,
             Random& random);

 private:
  [[nodiscard]] bool is_free(VariableId variable) const;
  /// Keeps inputs distinct by a swap, so doing it again with the old value undoes it.
  /// Returns the other variable that changed, if any.
  std::optional<VariableId> assign(Configuration& start, VariableId variable, Value value) const;
  bool climb_one(ExprId conjunct, bool wanted, Configuration& start, Random& random);

  const Expressions& expressions_;
  const Program& program_;
  const Property& property_;
  InputGroups distinct_;
  ClimbingLimits limits_;
  std::map<VariableId, std::size_t> groups_;
  /// The variables of the conjuncts that the climb under way is done with.
  std::vector<bool> is_settled_;
};

}  // namespace stabcheck::runs
