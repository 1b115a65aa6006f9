// Each measure can also be layered forwards: layer k then holds the unfinished states that a run
// can be in after k of them. Where every state is a start, those layers shrink as the backward
// ones do, and end as soon. They give the greatest worst case, but not that of a given state.
#include "analysis/worst_case_layers.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/fair_runs.hpp"
#include "analysis/move_layers.hpp"

namespace stabcheck {
namespace {

using Keep = DistanceLayers::Keep;

class StepLayers final : public WorstCaseLayers {
 public:
  StepLayers(Engine& engine, const Set& unfinished, Keep keep, bool forwards, bool in_parts)
      : WorstCaseLayers(engine, unfinished, keep), forwards_(forwards), in_parts_(in_parts) {}

  Run slowest_run(const State& first, std::size_t length) override {
    Run run{first};
    for (std::size_t left = length; left > 1; --left) {
      const Set& below = layer(left - 2);
      if (!forwards_) {
        step_into(engine_, run, below, {});
        continue;
      }
      const Set end = engine_.only(run.start, std::nullopt);
      run.start = {engine_.pick(engine_.pre(end, below, {}))};
      run.steps.push_back(engine_.step_into(run.start, end, {}).value());
    }
    if (forwards_) std::ranges::reverse(run.steps);
    if (length > 0) step_into(engine_, run, engine_.all(), {});
    return run;
  }

 private:
  Set next(std::size_t /*k*/, const Set& below) override {
    return engine_.pre(below, below, {.reversed = forwards_, .in_parts = in_parts_});
  }

  bool forwards_;
  bool in_parts_;
};

/// In layer k, all the bits of the round counter have the parity of k.
class RoundLayers final : public WorstCaseLayers {
 public:
  RoundLayers(Engine& engine, const RoundCounter& counter, const Set& unfinished, Keep keep,
              bool forwards, bool in_parts)
      : WorstCaseLayers(engine, unfinished & engine.where(counter.complete[0]), keep),
        counter_(counter),
        complete_{engine.where(counter.complete[0]), engine.where(counter.complete[1])},
        unfinished_(unfinished),
        last_even_(top()),
        keep_(keep),
        forwards_(forwards),
        in_parts_(in_parts) {}

  bool extend() override {
    WorstCaseLayers::extend();
    return height() % 2 == 1 || std::exchange(last_even_, top()) != top();
  }

  Run slowest_run(const State& first, std::size_t length) override {
    Run run{first};
    for (std::size_t left = length; left > 1; --left) {
      const std::size_t k = left - 2;
      const Set below = layer(k);
      if (!forwards_) {
        run.append(round_from(run.last(), k % 2, below, during_round(k, below)));
        continue;
      }
      // The run is built from its end, so each round goes before those found so far.
      run = with_round_before(std::move(run), k, below);
    }
    // No run completes this last round unfinished.
    run.append(round_from(run.last(), forwards_ ? length % 2 : 1, engine_.all() - unfinished_,
                          engine_.all()));
    return without_idling(counter_, std::move(run));
  }

  /// The processes that the round no longer waits for have already flipped their bits.
  [[nodiscard]] State in_layer(State state, const RoundUnderWay& round,
                               std::size_t k) const override {
    const bool has_begun = std::find(round.begin(), round.end(), true) != round.end();
    const std::vector<Process>& processes = counter_.system.program->processes;
    DigitId bit = counter_.original_digits;
    for (NodeId process = 0; process < processes.size(); ++process) {
      if (processes[process].kind == Process::Kind::Loss) continue;
      state.digits[bit++] = (has_begun && !round[process] ? k + 1 : k) % 2;
    }
    return state;
  }

 private:
  Set next(std::size_t k, const Set& below) override {
    return during_round(k, below) & complete_[(k + 1) % 2];
  }

  const Set& whole_layer(std::size_t k) override {
    return k == 0 ? unfinished_ : during_rounds_.at(k - 1);
  }

  /// The round between layers k and k + 1 has the parity of the one that it ends in.
  [[nodiscard]] Steps steps_above(std::size_t k) const {
    return counter_.steps[(forwards_ ? k + 1 : k) % 2];
  }

  /// The states of the round between layer `k`, which is `below`, and the next.
  Set during_round(std::size_t k, const Set& below) {
    if (during_rounds_.contains(k)) return during_rounds_.at(k);
    Steps steps = steps_above(k);
    steps.in_parts = in_parts_;
    Set during = engine_.can_reach(below, unfinished_, forwards_ ? steps.opposite() : steps);
    if (keep_ == Keep::All || 2 * during_rounds_.size() < engine_.sets_affordable()) {
      during_rounds_.emplace(k, during);
    }
    return during;
  }

  /// Goes back from the start of `run` to layer `k` of the forward ones, which is `below`. Any
  /// state of the round will lead there, so it is enough to search until one more bit is unset.
  Run with_round_before(Run run, std::size_t k, const Set& below) {
    const Set during = during_round(k, below);
    Diagrams& diagrams = *counter_.system.diagrams;
    const std::size_t parity = (k + 1) % 2;
    while (!engine_.contains(below, run.start, {})) {
      Diagram unset = Diagram::Zero;
      for (DigitId bit = diagrams.digit_count(); bit-- > counter_.original_digits;) {
        if (run.start.digits[bit] != parity) continue;
        std::vector cases{Diagram::One, Diagram::One};
        cases[parity] = unset;
        unset = diagrams.branch(bit, cases);
      }
      const Set earlier = unset == Diagram::Zero ? below : engine_.where(unset);
      const Set end = engine_.only(run.start, std::nullopt);
      Run longer = find_route(engine_, earlier, end, during, steps_above(k)).value();
      longer.append(run);
      run = std::move(longer);
    }
    return run;
  }

  Run round_from(const State& from, std::size_t parity, const Set& goal, const Set& hopeful) {
    const auto bits_to_set = [&](const State& state) {
      const auto bits = std::span(state.digits).subspan(counter_.original_digits);
      return static_cast<std::size_t>(std::ranges::count(bits, 1 - parity));
    };
    return guided_route(engine_, from, goal, hopeful, counter_.steps[parity], bits_to_set);
  }

  const RoundCounter& counter_;
  std::array<Set, 2> complete_;
  Set unfinished_;
  Set last_even_;
  std::map<std::size_t, Set> during_rounds_;
  Keep keep_;
  bool forwards_;
  bool in_parts_;
};

/// Any subset of the processes that are disabled in a start can set their bits, and a table of
/// states would find that out only once it had filled.
void require_room_for_idling(const RoundCounter& counter, Diagram start, const Budget& budget) {
  const Diagrams& diagrams = *counter.system.diagrams;
  const Digits digits = least_state(counter.system, start);
  double states = 1;
  for (NodeId process = 0; process < counter.system.process_count(); ++process) {
    if (is_loss(counter.system, process)) continue;
    if (diagrams.evaluate(counter.disabled[process], digits) != 0) states *= 2;
  }
  budget.require(states * sizeof(std::uint64_t), "the explicit engine, to count rounds,");
}

/// A run cannot finish between the parts of a step and be unfinished after them.
bool may_count_in_parts(const Question& question) {
  const PropertyTraits claim = question.claim();
  return (claim.specification_in_the_end || claim.must_end) &&
         question.system.daemon().chooses_how_many;
}

}  // namespace

WorstCaseLayers::WorstCaseLayers(Engine& engine, Set first, Keep keep)
    : engine_(engine),
      layers_(
          engine, std::move(first),
          [this](std::size_t k, const Set& below) { return next(k, below); }, keep) {}

std::size_t WorstCaseLayers::layers_holding(const State& state, const RoundUnderWay& round) {
  std::size_t low = 0;
  for (std::size_t high = height() + 1; low < high;) {
    const std::size_t k = (low + high) / 2;
    if (engine_.contains(whole_layer(k), in_layer(state, round, k), {})) {
      low = k + 1;
    } else {
      high = k;
    }
  }
  return low;
}

bool counts_steps(const System& system, Measure measure) {
  if (is_probabilistic(measure)) return false;
  if (measure == Measure::Steps) return true;
  if (measure == Measure::Rounds) return system.daemon().moves_all;
  return system.daemon().moves_one() && most_losses_in_a_row(system) == 0;
}

bool has_forward_layers(const Question& question, Measure measure) {
  return question.starts_anywhere() && (measure == Measure::Rounds || may_count_in_parts(question));
}

double dense_factor_of_layers(const System& system, Measure measure) {
  const double processes = system.process_count();
  if (counts_steps(system, measure)) return 1.5 * processes;
  return processes * (measure == Measure::Moves ? processes : 4 * std::exp2(processes));
}

std::optional<RoundCounter> add_counter(Attempt& attempt, Measure measure) {
  const Question& plain = attempt.question();
  if (counts_steps(plain.system, measure)) return std::nullopt;
  if (measure == Measure::Moves) {
    attempt.replace_question({counting_moves(plain.system), plain.property, plain.start});
    return std::nullopt;
  }
  RoundCounter counter = counting_rounds(plain.system);
  Diagrams& diagrams = *counter.system.diagrams;
  // Where every state is a start, those with mixed bits do no harm, and save finding the others.
  const Diagram start =
      plain.starts_anywhere()
          ? Diagram::One
          : diagrams.both(copy_diagram(plain.system, plain.start, counter.system),
                          diagrams.either(counter.complete[0], counter.complete[1]));
  if (attempt.form() == Form::Sparse && start != Diagram::Zero) {
    require_room_for_idling(counter, start, attempt.options().budget);
  }
  attempt.replace_question({counter.system, plain.property, start});
  return counter;
}

Run without_idling(const RoundCounter& counter, Run run) {
  const Diagrams& diagrams = *counter.system.diagrams;
  for (Transition& step : run.steps) {
    std::erase_if(step.movers, [&](NodeId process) {
      return diagrams.evaluate(counter.disabled[process], step.from.digits) != 0;
    });
  }
  std::erase_if(run.steps, [](const Transition& step) { return step.movers.empty(); });
  return run;
}

Set terminal_states(Engine& engine, const std::optional<RoundCounter>& counter) {
  if (!counter) return terminal_states(engine);
  Set terminal = engine.all();
  for (const Diagram disabled : counter->disabled) terminal = terminal & engine.where(disabled);
  return terminal;
}

std::unique_ptr<WorstCaseLayers> first_layer(Attempt& attempt, Measure measure,
                                             const std::optional<RoundCounter>& counter,
                                             const Set& unfinished, Keep keep) {
  Engine& engine = attempt.engine();
  // Layers are all kept to answer for single states, which only backward ones can.
  const bool forwards =
      keep != Keep::All && engine.prefers_forwards() && attempt.question().starts_anywhere();
  const bool in_parts = may_count_in_parts(attempt.question());
  if (counter) {
    return std::make_unique<RoundLayers>(engine, *counter, unfinished, keep, forwards, in_parts);
  }
  if (counts_steps(engine.system(), measure)) {
    return std::make_unique<StepLayers>(engine, unfinished, keep, forwards, in_parts);
  }
  if (forwards && in_parts) return forward_move_layers(engine, unfinished);
  return backward_move_layers(engine, unfinished, in_parts);
}

}  // namespace stabcheck
