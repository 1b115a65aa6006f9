#include "simulation/adversary.hpp"

#include <numeric>

namespace stabcheck::simulation {
namespace {

class Search {
 public:
  Search(const Program& program, Starts& starts, std::uint64_t seed)
      : program_(program), starts_(starts), dice_(seed) {}

  Trial fresh() {
    Trial trial{.strategy = {.sequence = sequence(), .is_hostile = true}};
    for (std::size_t trait = 0; trait < traits; ++trait) redraw(trial.strategy, trait);
    std::optional<Configuration> start;
    if (dice_.one_in(2)) start = orderly();
    trial.start = start ? std::move(*start) : starts_.random(dice_);
    trial.daemon_seed = dice_.word();
    return trial;
  }

  /// `trial` took `steps` to converge.
  Trial changed(Trial trial, std::uint64_t steps) {
    std::vector<NodeId>& order = trial.strategy.sequence;
    switch (dice_.below(12)) {
      case 0: trial.daemon_seed = dice_.word(); break;
      case 1: order = sequence(); break;
      case 2: std::swap(order.front(), order[dice_.below(order.size())]); break;
      case 3: redraw(trial.strategy, dice_.below(traits)); break;
      case 4: trial.start = orderly().value_or(trial.start); break;
      case 5:
      case 6:
      case 7:
      case 8: add_detour(trial.strategy, dice_.below(steps + 1)); break;
      default: trial.start = near(trial.start).value_or(trial.start);
    }
    return trial;
  }

 private:
  static constexpr std::size_t traits = 5;

  std::optional<Configuration> orderly() {
    return starts_.repaired(starts_.orderly(sequence(), dice_), dice_);
  }

  std::optional<Configuration> near(const Configuration& start) {
    return starts_.repaired(starts_.near(start, dice_), dice_);
  }

  /// The run stays the same up to `position`, so a slow beginning is kept.
  void add_detour(Strategy& strategy, std::uint64_t position) {
    strategy.detours.erase(strategy.detours.lower_bound(position), strategy.detours.end());
    strategy.detours[position] = dice_.word();
  }

  void redraw(Strategy& strategy, std::size_t trait) {
    const Daemon daemon = program_.scheduling.daemon;
    const std::size_t way = dice_.below(3);
    if (trait == 0) strategy.order = static_cast<Strategy::Order>(way);
    if (trait == 1) strategy.candidates = way == 0 ? 4 : 1;
    if (trait == 2) strategy.rules = static_cast<Chooser::Policy>(way);
    if (trait == 3) strategy.values = static_cast<Chooser::Policy>(way);
    if (trait < 4) return;
    const bool is_free = traits_of(daemon).chooses_how_many;
    strategy.movers = !is_free          ? random_strategy(daemon).movers
                      : dice_.one_in(2) ? Strategy::Movers::One
                                        : static_cast<Strategy::Movers>(way);
  }

  /// The processes at random, by number or by distance from a node, in either direction.
  std::vector<NodeId> sequence() {
    std::vector<NodeId> order(program_.processes.size());
    std::iota(order.begin(), order.end(), NodeId{0});
    const std::size_t kind = dice_.below(4);
    if (kind == 0) dice_.shuffle(order);
    if (kind == 1) {
      const auto centre = static_cast<NodeId>(dice_.one_in(2) ? 0 : dice_.below(network().size()));
      const std::vector<std::uint32_t> distances = distances_from(network(), centre);
      std::ranges::stable_sort(
          order, {}, [&](NodeId process) { return distances[program_.processes[process].node]; });
    }
    if (dice_.one_in(2)) std::ranges::reverse(order);
    return order;
  }

  [[nodiscard]] const Network& network() const { return program_.network; }

  const Program& program_;
  Starts& starts_;
  Random dice_;
};

}  // namespace

Trial slowest_trial(Simulator& simulator, Starts& starts, Measure measure, std::uint64_t trials,
                    std::uint64_t seed) {
  Search search(simulator.flat().program, starts, seed);
  Trial slowest;
  Clock longest;
  for (std::uint64_t tried = 0; tried < trials; ++tried) {
    // The first third look around, and the rest climb from the best so far.
    Trial trial = 3 * tried < trials ? search.fresh() : search.changed(slowest, longest.steps);
    trial.coin_seed = mix(mix(seed, trials), tried);
    const Ending ending = simulator.run(trial);
    if (ending.outcome == Outcome::Violated) return trial;
    const bool is_capped = ending.outcome == Outcome::Capped;
    if (!is_capped && ending.time.in(measure) < longest.in(measure)) continue;
    longest = ending.time;
    slowest = std::move(trial);
    if (is_capped) break;
  }
  // Keeping the coins of the slowest trial would be a way to choose them.
  slowest.coin_seed = mix(mix(seed, trials), trials);
  return slowest;
}

}  // namespace stabcheck::simulation
