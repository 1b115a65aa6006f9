// Follows a simulated run with the plain interpreter, and measures it by the definitions.
#pragma once

#include <doctest/doctest.h>

#include <set>

#include "semantics/validator.hpp"
#include "simulation/simulator.hpp"

namespace stabcheck::testing {

using namespace simulation;

class Shadow {
 public:
  Shadow(const FlatProgram& flat, const Configuration& start)
      : program_(flat.program), property_(flat.property), configurations_{start} {}

  /// For Simulator::run. Each move must be one of the interpreter's, in a step that the daemon
  /// allows.
  void see_step(Machine& machine) {
    const Configuration now = configurations_.back();
    REQUIRE(machine.circuit().configuration() == now);
    REQUIRE(machine.clock() == clocks_.back());
    const std::set<NodeId> enabled = enabled_in(now);
    const std::vector<NodeId>& claimed = machine.enabled().members();
    REQUIRE(std::set(claimed.begin(), claimed.end()) == enabled);

    machine.sort_step();
    Step& step = steps_.emplace_back();
    std::vector<NodeId> movers;
    for (const CompactMove& action : machine.step()) {
      const std::vector<Move> moves = moves_of(program_, now, action.process);
      const auto same = std::ranges::find_if(moves, [&](const Move& move) {
        return move.rule == action.rule && move.read == action.read &&
               std::ranges::equal(move.assignments, action.assignments(machine.stores()));
      });
      REQUIRE(same != moves.end());
      step.push_back(*same);
      movers.push_back(action.process);
    }
    REQUIRE(std::set(movers.begin(), movers.end()).size() == movers.size());
    REQUIRE(objection_to_movers(program_, movers) == "");
    const bool moves_all = program_.scheduling.daemon == Daemon::Synchronous;
    REQUIRE(movers.size() >= (moves_all ? enabled.size() : 1));
    configurations_.push_back(after(now, step));
    count(enabled, movers);
  }

  [[nodiscard]] const Clock& length() const { return clocks_.back(); }

  /// The point after the last one that the run shows to be illegal.
  [[nodiscard]] Clock time_to_stabilize() const {
    for (std::size_t position = steps_.size(); position-- > 0;) {
      if (violates_from(position)) return clocks_[position + 1];
    }
    return {};
  }

  /// Whether the predicate is false there, or an observer that starts there fails.
  [[nodiscard]] bool violates_from(std::size_t position) const {
    if (evaluate(program_, property_.predicate, configurations_[position]) == 0) return true;
    for (const Observer& observer : property_.observers) {
      Memory memory = fresh_memory(observer);
      for (std::size_t i = position; i < steps_.size(); ++i) {
        if (observe(program_, observer, memory, configurations_[i], steps_[i])) return true;
      }
    }
    return false;
  }

  [[nodiscard]] Schedule schedule() const { return {configurations_.front(), steps_}; }

 private:
  [[nodiscard]] std::set<NodeId> enabled_in(const Configuration& configuration) const {
    std::set<NodeId> enabled;
    for (NodeId process = 0; process < program_.processes.size(); ++process) {
      if (!moves_of(program_, configuration, process).empty()) enabled.insert(process);
    }
    return enabled;
  }

  void count(const std::set<NodeId>& enabled, const std::vector<NodeId>& movers) {
    Clock clock = clocks_.back();
    ++clock.steps;
    for (const NodeId process : movers) {
      if (program_.processes[process].kind != Process::Kind::Loss) ++clock.moves;
    }
    if (owing_.empty()) {
      ++clock.rounds;
      owing_ = enabled;
    }
    const std::set<NodeId> still = enabled_in(configurations_.back());
    std::erase_if(owing_, [&](NodeId process) {
      return std::ranges::count(movers, process) > 0 || !still.contains(process) ||
             program_.processes[process].kind == Process::Kind::Loss;
    });
    clocks_.push_back(clock);
  }

  const Program& program_;
  const Property& property_;
  std::vector<Configuration> configurations_;
  std::vector<Step> steps_;
  std::vector<Clock> clocks_{{}};
  std::set<NodeId> owing_;
};

}  // namespace stabcheck::testing
