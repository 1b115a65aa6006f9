#include "explore/daemons.hpp"

namespace stabcheck::explore {

std::vector<RandomDaemon> random_daemons_under(Daemon daemon) {
  using runs::Strategy;
  const DaemonTraits traits = traits_of(daemon);
  const RandomDaemon some{"random-distributed", "some at random", {Strategy::Movers::Half}};
  const RandomDaemon one{"random-central", "one at random"};
  // If the loss of a message had a turn of its own, every message might be lost.
  const RandomDaemon turns{
      "round-robin", "round robin", {.order = Strategy::Order::Cyclic, .spares_messages = true}};
  const RandomDaemon all{"synchronous",
                         traits.separates_neighbours ? "as many as may" : "all at once",
                         {Strategy::Movers::All}};
  if (traits.moves_all) return {all};
  if (traits.chooses_how_many) return {some, one, turns, all};
  return {one, turns};
}

Move drawn(const std::vector<Move>& moves_here, const Move& move, runs::Random& random) {
  constexpr std::size_t grain = std::size_t{1} << 53U;
  double left = static_cast<double>(random.below(grain)) / grain;
  const Move* outcome = &move;
  for (const Move& each : moves_here) {
    if (each.process != move.process || each.decision != move.decision || left < 0) continue;
    outcome = &each;
    left -= each.probability();
  }
  return *outcome;
}

}  // namespace stabcheck::explore
