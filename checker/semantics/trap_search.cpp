#include "semantics/trap_search.hpp"

#include <algorithm>
#include <utility>

#include "semantics/describe.hpp"

namespace stabcheck::validating {
namespace {

constexpr double most_steps_of_a_vertex = 4096;

std::vector<NodeId> movers_of(const Step& step) {
  std::vector<NodeId> movers;
  for (const Move& move : step) movers.push_back(move.process);
  return movers;
}

std::set<std::vector<NodeId>> movers_in(const std::vector<Step>& steps) {
  std::set<std::vector<NodeId>> sets;
  for (const Step& step : steps) sets.insert(movers_of(step));
  return sets;
}

class TrapSearch {
 public:
  TrapSearch(const Program& program, const Configuration& first, const std::vector<Step>& loop,
             const TrapRules& rules)
      : program_(program),
        loop_(loop),
        rules_(rules),
        graph_(program, most_steps_of_a_vertex, rules.allows_move, movers_in(loop),
               rules.update_memory),
        requirements_{{Requirement::Kind::VisitMark}, {Requirement::Kind::GoOn}} {
    Configuration at = first;
    for (const Step& step : loop) {
      along_loop_.push_back(graph_.vertex_of(at));
      at = graph_.successor(at, step);
    }
    for (NodeId process = 0; process < program.processes.size(); ++process) {
      const FairnessTraits owed = traits_of(fairness_of(program, process));
      if (owed.allows_starving || traits_of(program.scheduling.daemon).moves_all) continue;
      requirements_.push_back(
          {owed.is_met_by_turns ? Requirement::Kind::Weak : Requirement::Kind::Strong, process});
    }
  }

  TrapFinding run() && {
    // Both keep the validation of a schedule within a second or so.
    const std::size_t most_steps = 400'000 / (1 + graph_.configuration(0).size() / 32);
    constexpr std::size_t most_work = 60'000'000;
    for (std::vector<std::uint32_t> wanted = along_loop_; !wanted.empty();) {
      for (const std::uint32_t vertex : wanted) {
        if (graph_.steps() > most_steps || work_ > most_work) return {TrapFinding::Kind::TooLarge};
        if (!graph_[vertex].listed) graph_.list(vertex);
      }
      if (!narrow(false) && !narrow(true)) {
        return {graph_.is_abridged() ? TrapFinding::Kind::TooLarge : TrapFinding::Kind::None};
      }
      build_strategy();
      wanted = members_;
      std::erase_if(wanted, [&](std::uint32_t vertex) { return graph_[vertex].listed; });
    }
    return {TrapFinding::Kind::Found, members_.size(), described_strategy()};
  }

 private:
  using Decision = DecisionGraph::Decision;

  /// Something that a run must do again and again.
  struct Requirement {
    enum class Kind { VisitMark, GoOn, Weak, Strong };
    Kind kind = Kind::GoOn;
    NodeId process = 0;
  };

  /// The path from one vertex towards a requirement.
  struct Path {
    bool exists = false;
    std::optional<std::uint32_t> decision;  ///< Unset if the vertex itself does the requirement.
    std::optional<std::uint32_t> next;      ///< Unset if the vertex or that decision does.
  };

  [[nodiscard]] bool is_met_at(const Requirement& requirement, std::uint32_t vertex) const {
    const std::vector<bool>& enabled = graph_[vertex].enabled;
    switch (requirement.kind) {
      case Requirement::Kind::VisitMark: return marked_[vertex];
      case Requirement::Kind::GoOn: return std::ranges::count(enabled, true) == 0;
      case Requirement::Kind::Weak: return !enabled[requirement.process];
      case Requirement::Kind::Strong: break;
    }
    return false;
  }

  static bool is_met_by(const Requirement& requirement, const Decision& decision) {
    if (requirement.kind == Requirement::Kind::VisitMark) return false;
    return requirement.kind == Requirement::Kind::GoOn ||
           std::ranges::count(decision.movers, requirement.process) > 0;
  }

  [[nodiscard]] bool is_due(const Requirement& requirement, std::uint32_t vertex) const {
    return graph_[vertex].listed && (requirement.kind != Requirement::Kind::Strong ||
                                     graph_[vertex].enabled[requirement.process]);
  }

  [[nodiscard]] bool is_safe(const Decision& decision) const {
    return std::ranges::all_of(decision.outcomes, [&](std::uint32_t to) { return alive_[to]; });
  }

  /// Shortest paths by the decisions that are `usable`. One to a vertex that is not listed is the
  /// last resort.
  template <typename Usable>
  std::vector<Path> paths_to(const Requirement& requirement, const Usable& usable) {
    std::vector<Path> paths(graph_.size());
    std::vector<std::uint32_t> queue;
    const auto reach = [&](std::uint32_t vertex, Path path) {
      if (paths[vertex].exists || !alive_[vertex]) return;
      paths[vertex] = path;
      queue.push_back(vertex);
    };
    for (std::uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
      if (graph_[vertex].listed && is_met_at(requirement, vertex)) reach(vertex, {true});
      const std::vector<Decision>& decisions = graph_[vertex].decisions;
      for (std::uint32_t i = 0; i < decisions.size() && !paths[vertex].exists; ++i) {
        if (is_met_by(requirement, decisions[i]) && usable(vertex, i)) reach(vertex, {true, i});
      }
    }
    std::size_t head = 0;
    const auto spread = [&] {
      for (; head < queue.size(); ++head) {
        const std::uint32_t to = queue[head];
        for (const auto& [from, i] : arrivals_[to]) {
          if (!paths[from].exists && usable(from, i)) reach(from, {true, i, to});
        }
      }
    };
    spread();
    for (std::uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
      if (!graph_[vertex].listed) reach(vertex, {true});
    }
    spread();
    work_ += graph_.size() + graph_.steps();
    return paths;
  }

  std::vector<Path> safe_paths_to(const Requirement& requirement) {
    return paths_to(requirement, [&](std::uint32_t vertex, std::uint32_t i) {
      return is_safe(graph_[vertex].decisions[i]);
    });
  }

  /// Sets `alive_` to the greatest fair trap, and returns whether the loop begins in it. If
  /// `optimistic`, the trap may hold vertices that are not listed.
  bool narrow(bool optimistic) {
    arrivals_.assign(graph_.size(), {});
    alive_.clear();
    for (std::uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
      if (vertex == marked_.size()) {
        marked_.push_back(rules_.is_marked(graph_.configuration(vertex)));
        allowed_.push_back(rules_.allows_configuration(graph_.configuration(vertex)));
      }
      alive_.push_back(allowed_[vertex] && (optimistic || graph_[vertex].listed));
      for (std::uint32_t i = 0; i < graph_[vertex].decisions.size(); ++i) {
        for (const std::uint32_t to : graph_[vertex].decisions[i].outcomes) {
          arrivals_[to].emplace_back(vertex, i);
        }
      }
    }
    for (std::size_t i = 0, settled = 0; settled < requirements_.size() && alive_[0]; ++i) {
      const Requirement& requirement = requirements_[i % requirements_.size()];
      const std::vector<Path> paths = safe_paths_to(requirement);
      ++settled;
      for (std::uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
        if (!alive_[vertex] || paths[vertex].exists || !is_due(requirement, vertex)) continue;
        alive_[vertex] = false;
        settled = 0;
      }
    }
    return alive_[0];
  }

  void choose(std::uint32_t vertex, std::uint32_t decision) {
    if (!chosen_[vertex].insert(decision).second) return;
    for (const std::uint32_t to : graph_[vertex].decisions[decision].outcomes) {
      if (!is_member_[to]) members_.push_back(to);
      is_member_[to] = true;
    }
  }

  void choose_the_loop() {
    for (std::size_t i = 0; i < loop_.size() && is_member_[along_loop_[i]]; ++i) {
      const std::vector<Decision>& decisions = graph_[along_loop_[i]].decisions;
      const auto found = std::ranges::find_if(decisions, [&](const Decision& decision) {
        return decision.movers == movers_of(loop_[i]) && is_safe(decision) &&
               std::ranges::count(decision.outcomes, along_loop_[(i + 1) % loop_.size()]) > 0;
      });
      if (found == decisions.end()) return;
      choose(along_loop_[i], static_cast<std::uint32_t>(found - decisions.begin()));
    }
  }

  /// Adds decisions until every member can do `requirement`. Returns whether any was needed.
  bool ensure(const Requirement& requirement) {
    std::vector<Path> ensured = paths_to(requirement, [&](std::uint32_t vertex, std::uint32_t i) {
      return chosen_[vertex].contains(i);
    });
    std::vector<Path> paths;
    for (std::size_t next = 0; next < members_.size();) {  // Choosing adds members.
      std::optional<std::uint32_t> at = members_[next++];
      if (ensured[*at].exists || !is_due(requirement, *at)) continue;
      if (paths.empty()) paths = safe_paths_to(requirement);
      for (; at && !std::exchange(ensured[*at].exists, true); at = paths[*at].next) {
        if (const auto decision = paths[*at].decision) choose(*at, *decision);
      }
    }
    return !paths.empty();
  }

  void build_strategy() {
    chosen_.assign(graph_.size(), {});
    is_member_.assign(graph_.size(), false);
    is_member_[0] = true;
    members_ = {0};
    choose_the_loop();
    for (std::size_t i = 0, settled = 0; settled < requirements_.size(); ++i) {
      settled = ensure(requirements_[i % requirements_.size()]) ? 1 : settled + 1;
    }
  }

  [[nodiscard]] std::vector<TrapEntry> described_strategy() const {
    constexpr std::size_t most_entries = 1000;
    std::vector<TrapEntry> entries;
    if (members_.size() > most_entries) return entries;
    for (const std::uint32_t vertex : members_) {
      entries.push_back({describe_configuration(program_, graph_.configuration(vertex))});
      for (const std::uint32_t i : chosen_[vertex]) {
        entries.back().decisions.push_back(graph_.describe(vertex, graph_[vertex].decisions[i]));
      }
    }
    return entries;
  }

  const Program& program_;
  const std::vector<Step>& loop_;
  const TrapRules& rules_;
  DecisionGraph graph_;
  std::vector<Requirement> requirements_;
  std::vector<std::uint32_t> along_loop_;
  std::size_t work_ = 0;
  /// The vertices of the strategy, as it comes upon them.
  std::vector<std::uint32_t> members_;

  // By vertex.
  std::vector<bool> marked_;
  std::vector<bool> allowed_;
  std::vector<bool> alive_;
  std::vector<bool> is_member_;
  std::vector<std::set<std::uint32_t>> chosen_;
  /// The vertices and decisions that can lead to it.
  std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>> arrivals_;
};

}  // namespace

TrapFinding find_trap(const Program& program, const Configuration& first,
                      const std::vector<Step>& loop, const TrapRules& rules) {
  return TrapSearch(program, first, loop, rules).run();
}

}  // namespace stabcheck::validating
