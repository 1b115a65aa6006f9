// Configurations, with the daemon's decisions in each and all the outcomes of those, listed with
// the plain interpreter. The validator uses it for claims that no single run can show. A
// configuration is listed only when asked for, so a small trap can be checked in a large program.
#pragma once

#include <functional>
#include <set>

#include "semantics/interpreter.hpp"
#include "support/interner.hpp"

namespace stabcheck::validating {

/// Updates, in the configuration after a step, values that are kept after the program's variables,
/// such as an observer's memory.
using MemoryUpdate =
    std::function<void(const Configuration& before, const Step&, Configuration& next)>;

class DecisionGraph {
 public:
  struct Decision {
    std::vector<NodeId> movers;
    std::vector<std::uint32_t> numbers;   ///< By mover, its Move::decision.
    std::vector<std::uint32_t> outcomes;  ///< Vertices, each once.
  };

  struct Vertex {
    bool listed = false;
    std::vector<bool> enabled;  ///< By process.
    /// Those with the fewest outcomes first.
    std::vector<Decision> decisions;
  };

  /// A decision is left out if one of its moves is not `allowed`. Of a configuration with over
  /// `most_steps` steps, only those of lone movers and of the `favoured` sets are listed.
  DecisionGraph(const Program& program, double most_steps,
                std::function<bool(const Move&)> allowed = {},
                std::set<std::vector<NodeId>> favoured = {}, MemoryUpdate update_memory = {})
      : program_(program),
        most_steps_(most_steps),
        allowed_(std::move(allowed)),
        favoured_(std::move(favoured)),
        update_memory_(std::move(update_memory)) {}

  [[nodiscard]] Configuration successor(const Configuration& before, const Step& step) const;

  std::uint32_t vertex_of(const Configuration& configuration);
  /// `visit` is shown each step, allowed or not, and the vertex that it leads to.
  using Visitor = std::function<void(const Step&, std::uint32_t to)>;
  void list(std::uint32_t vertex, const Visitor& visit = {});

  [[nodiscard]] std::uint32_t size() const { return configurations_.size(); }
  [[nodiscard]] const Vertex& operator[](std::uint32_t vertex) const { return vertices_[vertex]; }
  [[nodiscard]] const Configuration& configuration(std::size_t vertex) const {
    return configurations_[vertex];
  }
  /// How many steps have been listed.
  [[nodiscard]] std::size_t steps() const { return steps_; }
  /// Whether a listed vertex lacks some decisions for being too many.
  [[nodiscard]] bool is_abridged() const { return abridged_; }

  /// "0 does x := 0 or x := 1; 2 does x := 1"
  [[nodiscard]] std::string describe(std::uint32_t vertex, const Decision& decision) const;

 private:
  using MovesByProcess = std::vector<std::vector<Move>>;

  std::set<std::vector<NodeId>> sets_of_movers(const MovesByProcess& moves);
  void add_decisions(std::uint32_t vertex, const MovesByProcess& moves,
                     const std::vector<NodeId>& movers, const Visitor& visit);

  const Program& program_;
  double most_steps_;
  std::function<bool(const Move&)> allowed_;  ///< May be empty.
  std::set<std::vector<NodeId>> favoured_;
  MemoryUpdate update_memory_;  ///< May be empty.
  Interner<Configuration> configurations_;
  std::vector<Vertex> vertices_;
  std::size_t steps_ = 0;
  bool abridged_ = false;
};

}  // namespace stabcheck::validating
