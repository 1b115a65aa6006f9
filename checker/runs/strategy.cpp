#include "runs/strategy.hpp"

namespace stabcheck::runs {
namespace {

/// One step in so many is random. That makes a run fair with probability 1, in every sense.
constexpr std::size_t odds_of_random_step = 8;

}  // namespace

Strategy random_strategy(Daemon daemon) {
  const DaemonTraits traits = traits_of(daemon);
  using enum Strategy::Movers;
  return {.movers = traits.moves_all ? All : traits.chooses_how_many ? Half : One};
}

StrategyDaemon::StrategyDaemon(Machine& machine)
    : flat_(machine.flat()),
      machine_(machine),
      fair_(random_strategy(flat_.program.scheduling.daemon)),
      separates_neighbours_(traits_of(flat_.program.scheduling.daemon).separates_neighbours),
      ranks_(flat_.processes.size()),
      enabled_ranks_(flat_.processes.size()),
      excluded_(flat_.processes.size()) {}

void StrategyDaemon::restart(const Strategy& strategy, std::uint64_t daemon_seed,
                             std::uint64_t coin_seed) {
  strategy_ = &strategy;
  chooser_ = {.choices = Random(daemon_seed), .coins = Random(coin_seed)};
  const bool passes_nobody_over =
      strategy.movers != Strategy::Movers::One ||
      (strategy.order == Strategy::Order::Cyclic && strategy.candidates == 1);
  // The processes of a channel may be owed more than the program's fairness says.
  const bool has_channels = flat_.processes.size() > flat_.program.network.size();
  const bool turns_suffice = traits_of(flat_.program.scheduling.fairness).is_met_by_turns;
  is_fair_itself_ =
      !strategy.is_adversarial || (passes_nobody_over && turns_suffice && !has_channels);
  next_random_step_ = strategy.random_steps.begin();
  next_rank_ = strategy.first_turn;
  enabled_ranks_.clear();
  for (std::uint32_t rank = 0; rank < ranks_.size(); ++rank) ranks_[process_at(rank)] = rank;
  for (const NodeId process : machine_.enabled().members()) update_rank(process);
}

void StrategyDaemon::plan_step(bool may_starve) {
  if (strategy_->order != Strategy::Order::Random && machine_.clock().steps > 0) {
    for (const NodeId process : machine_.toggled()) update_rank(process);
  }
  if (next_random_step_ != strategy_->random_steps.end() &&
      next_random_step_->first == machine_.clock().steps) {
    chooser_.choices = Random(next_random_step_++->second);
    return follow(strategy_->movers == Strategy::Movers::One ? Strategy{} : fair_);
  }
  const bool yields =
      !is_fair_itself_ && !may_starve && chooser_.choices.one_in(odds_of_random_step);
  follow(yields ? fair_ : *strategy_);
}

void StrategyDaemon::follow(const Strategy& strategy) {
  chooser_.rules = strategy.rules;
  chooser_.values = strategy.values;
  if (strategy.movers == Strategy::Movers::One) return add_one(strategy);
  while (machine_.step().empty()) add_several(strategy.movers);
}

void StrategyDaemon::add_one(const Strategy& strategy) {
  const std::vector<NodeId>& enabled = machine_.enabled().members();
  std::size_t from = strategy.order == Strategy::Order::Cyclic ? next_rank_ : 0;
  const auto next_candidate = [&] {
    if (strategy.order == Strategy::Order::Random) return chooser_.choices.element(enabled);
    std::optional<std::size_t> rank = enabled_ranks_.first_from(from);
    if (!rank) rank = enabled_ranks_.first_from(0);
    if (!rank) return enabled.front();  // Only losses are enabled.
    from = *rank + 1;
    return process_at(*rank);
  };
  NodeId best = next_candidate();
  if (const std::size_t count = std::min<std::size_t>(strategy.candidates, enabled.size());
      count > 1) {
    std::size_t most = machine_.enabled_after(best, chooser_);
    for (std::size_t tried = 1; tried < count; ++tried) {
      const NodeId other = next_candidate();
      const std::size_t left = machine_.enabled_after(other, chooser_);
      if (left > most) best = other;
      most = std::max(most, left);
    }
  }
  if (strategy.order == Strategy::Order::Cyclic) next_rank_ = ranks_[best] + 1;
  machine_.add_move(best, chooser_);
}

void StrategyDaemon::add_several(Strategy::Movers movers) {
  const std::vector<NodeId>* enabled = &machine_.enabled().members();
  if (separates_neighbours_) {
    reordered_ = *enabled;
    chooser_.choices.shuffle(reordered_);
    enabled = &reordered_;
    excluded_.clear();
  } else if (8 * enabled->size() > ranks_.size()) {
    // Many processes move much faster in the order in which they lie in memory.
    reordered_.clear();
    for (NodeId process = 0; process < ranks_.size(); ++process) {
      if (machine_.enabled().contains(process)) reordered_.push_back(process);
    }
    enabled = &reordered_;
  }
  std::uint64_t bits = 0;
  for (std::size_t place = 0; place < enabled->size(); ++place, bits >>= 1U) {
    if (place % 64 == 0)
      bits = movers == Strategy::Movers::All ? UINT64_MAX : chooser_.choices.word();
    if ((bits & 1U) != 0) add_unless_excluded((*enabled)[place]);
  }
}

void StrategyDaemon::add_unless_excluded(NodeId process) {
  if (separates_neighbours_) {
    if (excluded_.contains(process)) return;
    for (const NodeId other : flat_.program.network.neighbours[process]) excluded_.insert(other);
  }
  machine_.add_move(process, chooser_);
}

inline void StrategyDaemon::update_rank(NodeId process) {
  const bool is_spared = strategy_->spares_messages && flat_.processes[process].is_loss;
  enabled_ranks_.assign(ranks_[process], !is_spared && machine_.enabled().contains(process));
}

NodeId StrategyDaemon::process_at(std::size_t rank) const {
  return strategy_->sequence.empty() ? static_cast<NodeId>(rank) : strategy_->sequence[rank];
}

}  // namespace stabcheck::runs
