#include "analysis/move_layers.hpp"

#include <algorithm>

#include "analysis/fair_runs.hpp"

namespace stabcheck {
namespace {

/// The product set that is `goal` after at least so many moves of one step.
Set after_at_least(Engine& engine, std::size_t moves, const Set& goal) {
  const std::vector<Monitor>& monitors = engine.system().monitors;
  std::vector<Set> by_moves(moves, engine.where(Diagram::Zero));
  by_moves.resize(monitors.back().size(), goal);
  return engine.product(by_moves, static_cast<MonitorId>(monitors.size() - 1));
}

/// The states of `within` with a step of at least so many moves, if the daemon chooses how many.
Set with_step_of(Engine& engine, std::size_t moves, const Set& within) {
  const System& system = engine.system();
  if (system.daemon().separates_neighbours) {
    const auto counter = static_cast<MonitorId>(system.monitors.size() - 1);
    const Set goal = after_at_least(engine, moves, engine.all());
    return engine.when_fresh(engine.pre(goal, engine.product(within, counter), {counter}), counter);
  }
  // By j: where at least j of the processes so far are enabled.
  std::vector<Set> enabled{engine.all()};
  enabled.resize(moves + 1, engine.where(Diagram::Zero));
  for (NodeId process = 0; process < system.process_count(); ++process) {
    const Set resting = engine.where(disabled(system, process));
    for (std::size_t j = moves; j > 0; --j) enabled[j] = enabled[j] | (enabled[j - 1] - resting);
  }
  return within & enabled[moves];
}

/// The system's last monitor counts the moves of a step. With j of them, the step leads from layer
/// k to layer k - j, so a layer depends on several below it, and all are kept. The loss of a
/// message has none, and stays within a layer. The message could be received instead, so a move is
/// possible in every unfinished state.
class MoveLayers final : public WorstCaseLayers {
 public:
  MoveLayers(Engine& engine, const Set& unfinished, bool in_parts)
      : WorstCaseLayers(engine, unfinished, DistanceLayers::Keep::All),
        counter_(static_cast<MonitorId>(engine.system().monitors.size() - 1)),
        most_moves_(engine.system().monitors[counter_].size() - 1),
        within_(engine.product(unfinished, counter_)),
        in_parts_(in_parts),
        ends_at_rest_(in_parts && are_terminal(engine, engine.all() - unfinished)) {}

  bool extend() override {
    WorstCaseLayers::extend();
    return height() < most_moves_ || top() != layer(height() - most_moves_);
  }

  Run slowest_run(const State& first, std::size_t length) override {
    Run run{first};
    for (std::size_t left = length; left > 0;) {
      const Set goal = after_step_from(left - 1, layer(left - 1));
      Transition& step =
          run.steps.emplace_back(engine_.step_into({run.last().digits}, goal, {counter_}).value());
      step.monitor.reset();
      if (is_loss(engine_.system(), step.movers.front())) continue;
      left -= std::min(left, step.movers.size());
    }
    return run;
  }

 private:
  Set next(std::size_t k, const Set& /*below*/) override {
    if (std::optional<Set> found = next_in_parts(k)) return std::move(*found);
    // Each turn after the first adds the states that are one more loss away.
    Set known = engine_.where(Diagram::Zero);
    for (std::size_t losses = most_losses_in_a_row(engine_.system());; --losses) {
      Set more = engine_.when_fresh(engine_.pre(after_step_from(k + 1, known), within_, {counter_}),
                                    counter_);
      if (losses == 0 || more == known) return more;
      known = std::move(more);
    }
  }

  /// The parts of a step have as many moves as the whole, unless the run finishes between them. So
  /// only a step of more than `k` + 1 moves, which shows the layer by itself, is needed whole.
  std::optional<Set> next_in_parts(std::size_t k) {
    if (!in_parts_) return std::nullopt;
    std::vector<Set> goals;
    for (std::size_t j = 1; j <= std::min(k + 1, most_moves_); ++j)
      goals.push_back(layer(k + 1 - j));
    if (ends_at_rest_) goals.resize(most_moves_, engine_.all());
    std::optional<Set> found = engine_.pre_by_movers(goals, layer(k), false);
    if (!found || goals.size() == most_moves_) return found;
    return *found | with_step_of(engine_, k + 2, layer(k));
  }

  /// Where a step must lead, by its number of moves, to show that it starts in layer `k`. The
  /// states `known` are in that layer.
  Set after_step_from(std::size_t k, const Set& known) {
    std::vector<Set> by_moves{known};
    for (std::size_t j = 1; j <= most_moves_; ++j) {
      by_moves.push_back(j > k ? engine_.all() : layer(k - j));
    }
    return engine_.product(by_moves, counter_);
  }

  MonitorId counter_;
  std::size_t most_moves_;
  Set within_;
  bool in_parts_;
  /// If runs finish only where no process is enabled, none does so between the parts of a step.
  bool ends_at_rest_;
};

/// Forwards, a run may be unfinished after k moves or after none, and still make several in its
/// last step. So once no run is unfinished, the layers go on with the states before such a step.
class ForwardMoveLayers final : public WorstCaseLayers {
 public:
  ForwardMoveLayers(Engine& engine, const Set& unfinished)
      : WorstCaseLayers(engine, unfinished, DistanceLayers::Keep::All),
        counter_(static_cast<MonitorId>(engine.system().monitors.size() - 1)),
        most_moves_(engine.system().monitors[counter_].size() - 1),
        after_{unfinished} {}

  bool extend() override {
    WorstCaseLayers::extend();
    return height() >= after_.size() || height() < most_moves_ ||
           top() != layer(height() - most_moves_);
  }

  Run slowest_run(const State& first, std::size_t length) override {
    if (length == 0) return {first};
    std::size_t k = std::min(length, after_.size()) - 1;
    while (with_step_of(engine_, length - k, after_.at(k)).empty()) --k;
    Run run{{engine_.pick(with_step_of(engine_, length - k, after_[k]))}};
    add_step(run, length - k, engine_.all());
    while (k > 0) {
      const Set end = engine_.only(run.start, std::nullopt);
      std::vector<Set> goals{end};
      Set before = engine_.where(Diagram::Zero);
      while ((before = by_movers(goals, after_.at(k - goals.size()), false)).empty()) {
        goals.insert(goals.begin(), before);
      }
      run.start = {engine_.pick(before)};
      add_step(run, goals.size(), end);
      k -= goals.size();
    }
    std::ranges::reverse(run.steps);
    return run;
  }

 private:
  Set next(std::size_t k, const Set& below) override {
    if (k + 1 == after_.size()) {
      std::vector<Set> sources;
      for (std::size_t j = 1; j <= most_moves_; ++j) {
        sources.push_back(after_[k + 1 - std::min(j, k + 1)]);
      }
      const Set found = by_movers(sources, below, true);
      if (!found.empty()) return after_.emplace_back(found);
    }
    Set found = engine_.where(Diagram::Zero);
    for (std::size_t i = after_.size(); i-- > 0 && k + 2 - i <= most_moves_ && found.empty();) {
      found = with_step_of(engine_, k + 2 - i, after_[i]);
    }
    return found;
  }

  Set by_movers(std::span<const Set> goals, const Set& within, bool reversed) {
    std::optional<Set> found = engine_.pre_by_movers(goals, within, reversed);
    // The search backwards has another way, so this one gives up the race.
    if (!found) throw QuotaSpent();
    return std::move(*found);
  }

  /// Adds a step from the start of `run`, whose steps are in reverse order.
  void add_step(Run& run, std::size_t moves, const Set& goal) {
    run.steps.push_back(
        engine_.step_into(run.start, after_at_least(engine_, moves, goal), {counter_}).value());
    run.steps.back().monitor.reset();
  }

  MonitorId counter_;
  std::size_t most_moves_;
  /// By k, as long as there are any: the unfinished states after k moves or more.
  std::vector<Set> after_;
};

}  // namespace

std::unique_ptr<WorstCaseLayers> backward_move_layers(Engine& engine, const Set& unfinished,
                                                      bool in_parts) {
  return std::make_unique<MoveLayers>(engine, unfinished, in_parts);
}

std::unique_ptr<WorstCaseLayers> forward_move_layers(Engine& engine, const Set& unfinished) {
  return std::make_unique<ForwardMoveLayers>(engine, unfinished);
}

}  // namespace stabcheck
