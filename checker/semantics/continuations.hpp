// Lists a DecisionGraph breadth first, to tell what can follow a configuration: whether a goal is
// out of reach, and which configurations are illegal. It stops at a fixed size, so that validating
// a schedule stays quick.
#pragma once

#include "semantics/decision_graph.hpp"

namespace stabcheck::validating {

class Continuations {
 public:
  struct Edge {
    Step step;
    std::size_t to = 0;
  };

  Continuations(const Program& program, const Property& property, const Configuration& from);

  /// Vertex 0 is `from`.
  [[nodiscard]] const DecisionGraph& graph() const { return graph_; }
  /// The steps of each configuration, as far as they were listed.
  [[nodiscard]] const std::vector<std::vector<Edge>>& edges() const { return edges_; }
  [[nodiscard]] bool complete() const { return edges_.size() == graph_.size(); }

  /// What to assume of the runs that were not listed.
  enum class Unlisted { Safe, Violating };

  struct Violations {
    /// By configuration: whether it is outside the legal set of the property's specification.
    std::vector<bool> illegal;
    /// Whether, wherever a run goes, the predicate can still be false, or one observer still fail.
    bool endless = false;
    /// Whether nothing had to be assumed.
    bool complete = true;
  };

  /// `memories` holds those of the observers at `from`. If it is empty, they are fresh.
  [[nodiscard]] Violations violations(const std::vector<Memory>& memories, Unlisted unlisted) const;

 private:
  void add_violations(const Observer& observer, const Memory& memory, Unlisted unlisted,
                      Violations& violations) const;

  const Program& program_;
  const Property& property_;
  DecisionGraph graph_;
  std::vector<std::vector<Edge>> edges_;
};

}  // namespace stabcheck::validating
