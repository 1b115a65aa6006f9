#include "analysis/sampling.hpp"

#include <map>
#include <numeric>
#include <set>

#include "runs/random.hpp"

namespace stabcheck {
namespace {

constexpr std::uint64_t most_daemons = 2000;
/// How many more are tried for a shorter run, once one is found.
constexpr std::uint64_t improving_daemons = 200;
constexpr std::size_t longest_run = 4000;

using runs::mix;

/// Gives the processes their turns in a fixed order. Its choices depend on the state alone.
class PeriodicDaemon {
 public:
  PeriodicDaemon(Engine& engine, const Set& within, const Steps& steps, std::uint64_t seed)
      : engine_(engine),
        system_(engine.system()),
        within_(within),
        steps_(steps),
        seed_(seed),
        order_(system_.process_count()) {
    std::iota(order_.begin(), order_.end(), 0);
    runs::Random(seed).shuffle(order_);
  }

  [[nodiscard]] Run run(const State& start) const {
    Run run{start};
    std::map<State, std::size_t> seen;
    while (run.steps.size() < longest_run) {
      if (const auto [entry, is_new] = seen.emplace(run.last(), run.steps.size()); !is_new) {
        if (entry->second < run.steps.size()) run.loop = entry->second;
        break;
      }
      for (const NodeId process : order_) take_turn(run, process);
    }
    return run;
  }

 private:
  /// Depends on the counter if the process has one, and otherwise on all its digits.
  [[nodiscard]] std::uint64_t position(const State& state, NodeId process) const {
    std::uint64_t hash = mix(seed_, process);
    for (DigitId d = 0; d < state.digits.size(); ++d) {
      if (system_.digits[d].owner != process) continue;
      hash = mix(hash, state.digits[d]);
      if (system_.digits[d].holds_counter) break;
    }
    return hash;
  }

  void take_turn(Run& run, NodeId process) const {
    const std::uint64_t stop_odds = std::uint64_t{3} << (seed_ % 4);
    const Steps alone = steps_.moving({process});
    std::set<State> visited;
    do {
      if (!visited.insert(run.last()).second) return;
      std::vector<Transition> options;
      find_transition(system_, run.last(), alone, [&](const Transition& step) {
        if (step.movers.size() > 1) return true;
        if (engine_.contains(within_, step.to, steps_.monitor)) options.push_back(step);
        return false;
      });
      if (options.empty()) return;
      std::uint64_t choice = seed_;
      for (const std::uint32_t digit : run.last().digits) choice = mix(choice, digit);
      run.steps.push_back(std::move(options[choice % options.size()]));
    } while (position(run.last(), process) % stop_odds != 0 && run.steps.size() < longest_run);
  }

  Engine& engine_;
  const System& system_;
  const Set& within_;
  const Steps& steps_;
  std::uint64_t seed_;
  std::vector<NodeId> order_;
};

/// Leaves out each stretch of the stem, and of the loop, that comes back to where it began.
Run without_detours(const Run& run) {
  Run direct{run.start};
  std::map<State, std::size_t> position{{run.start, 0}};
  for (std::size_t i = 0; i < run.steps.size(); ++i) {
    if (run.loop == i) {
      direct.loop = direct.steps.size();
      position = {{direct.last(), direct.steps.size()}};
    }
    direct.steps.push_back(run.steps[i]);
    const std::size_t first = position.emplace(direct.last(), direct.steps.size()).first->second;
    for (; direct.steps.size() > first && i + 1 < run.steps.size(); direct.steps.pop_back()) {
      if (direct.steps.size() > first + 1) position.erase(direct.steps.back().from);
    }
  }
  return direct;
}

}  // namespace

Digits after_random_steps(const System& system, Digits digits) {
  const NodeId count = system.process_count();
  const bool lockstep = system.daemon().moves_all;
  Transition step{{std::move(digits)}};
  std::vector<EffectId> effects;
  for (std::uint64_t turn = 0; turn < longest_run; ++turn) {
    effects.clear();
    for (NodeId process = 0; process < count; ++process) {
      if (!lockstep && process != mix(0, turn) % count) continue;
      const Moves& moves =
          system.moves_at(system.diagrams->evaluate(system.steps[process], step.from.digits));
      if (!moves.empty()) effects.push_back(moves[mix(turn + 1, process) % moves.size()]);
    }
    take_moves(system, effects, step);
    std::swap(step.from, step.to);
  }
  return step.from.digits;
}

bool worth_sampling(const Engine& engine) {
  constexpr double large = 2e9;
  return engine.minds_shape() && !engine.system().daemon().moves_all &&
         approximate_state_count(engine.system()) > large;
}

std::optional<Run> sample_run(Engine& engine, const State& start, const Set& within,
                              const Steps& steps, const std::function<bool(Run&)>& accept) {
  const auto cost = [](const Run& run) { return run.steps.size() - run.loop.value_or(0); };
  std::optional<Run> best;
  for (std::uint64_t seed = 0, end = most_daemons; seed < end; ++seed) {
    engine.system().diagrams->budget().progress("looking for a counterexample");
    Run run = PeriodicDaemon(engine, within, steps, seed).run(start);
    if (!accept(run)) continue;
    if (Run direct = without_detours(run); accept(direct)) run = std::move(direct);
    if (!best) end = seed + improving_daemons;
    if (!best || cost(run) < cost(*best)) best = std::move(run);
  }
  return best;
}

}  // namespace stabcheck
