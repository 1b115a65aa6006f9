// The transition system that the engines search: a Program compiled for one question.
//
// A state is a vector of digits, each with its own radix, so that states can be numbered. Each
// process is one decision diagram, which maps a state to the moves that the process can make there.
// Observers become monitors: finite automata that read one letter for each move.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "compile/diagram.hpp"
#include "semantics/interpreter.hpp"
#include "support/count.hpp"
#include "support/interner.hpp"

namespace stabcheck {

/// One variable, or the private variables of one process with like values merged.
struct Digit {
  std::uint32_t radix = 1;
  NodeId owner = 0;
  std::optional<NodeId> peer;
  bool holds_counter = false;
  std::vector<VariableId> variables;
  /// If it holds the counter: for each value, the far end of the link that the next access uses.
  std::vector<std::optional<NodeId>> serving;
  /// For each value, how many valuations of its variables it stands for. Empty if always one.
  std::vector<Count> weights;
  /// The digit's value in a configuration.
  std::function<std::uint32_t(const Configuration&)> encode;
  /// Sets the digit's variables to one valuation with the given value.
  std::function<void(std::uint32_t, Configuration&)> decode;

  [[nodiscard]] Count weight(std::uint32_t value) const {
    return weights.empty() ? Count(1) : weights[value];
  }
};

/// A digit of the checker's own, which stands for no variable and is 0 in every configuration.
Digit bookkeeping_digit(std::uint32_t radix, NodeId owner);

using MonitorId = std::uint32_t;

/// What one move does to a monitor: an entry for each state that the monitor may be in.
struct Reaction {
  std::uint32_t next = 0;
  bool marked = false;
  bool erring = false;

  friend auto operator<=>(const Reaction&, const Reaction&) = default;
};
using Letter = std::vector<Reaction>;

/// An automaton that marks some steps: those on which an observer's assertion fails, or else those
/// with one of some events. State 0 is the fresh one, and letter 0 changes and marks nothing.
struct Monitor {
  const Observer* observer = nullptr;
  std::vector<Trigger> events;
  /// The observer's memory in each state.
  std::vector<Memory> states;
  std::vector<Letter> letters;
  /// Set when the letters were changed to mark the observer's evaluation errors, and not its
  /// violations.
  bool marks_errors_only = false;

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(states.size()); }
};

/// A move's place among those of its process, in a system that tells decisions from draws.
struct Chance {
  /// As Move::decision.
  std::uint32_t decision = 0;
  /// Counts the moves of a decision, so that no reduction takes two for one and loses probability.
  std::uint32_t outcome = 0;
  /// Rounded, by no more than four roundings for each draw.
  double probability = 1;

  friend auto operator<=>(const Chance&, const Chance&) = default;
};

/// What a move does.
struct Effect {
  /// Digits of the mover and their new values, ascending.
  std::vector<std::pair<DigitId, std::uint32_t>> assignments;
  /// The letters other than 0 that monitors see, ascending.
  std::vector<std::pair<MonitorId, std::uint32_t>> letters;
  /// Monitors see this move before simultaneous moves that are not early.
  bool early = false;
  /// Further digits, of any process, whose values go through one of System::permutations.
  /// Ascending. Only the quotient by rotations has these. They apply after all the assignments of a
  /// step, and where processes move together only one process has them.
  std::vector<std::pair<DigitId, std::uint32_t>> permuted;
  Chance chance;

  [[nodiscard]] std::uint32_t letter_for(MonitorId monitor) const;

  friend auto operator<=>(const Effect&, const Effect&) = default;
};

using EffectId = std::uint32_t;
/// The moves open to a process in some state, ascending.
using Moves = std::vector<EffectId>;

/// What a system means if its steps have been split into a decision and a draw: see decisions.hpp.
struct SplitSteps {
  /// Where the daemon has yet to decide. Only these states stand for configurations.
  Diagram deciding = Diagram::One;
  /// Where it has decided, so that chance picks the next state.
  Diagram drawing = Diagram::One;
  /// By process: where it moves in the draw. Empty if the steps' own movers tell.
  std::vector<Diagram> moving;
  /// By process: where it is disabled in the program.
  std::vector<Diagram> disabled;
};

struct System {
  const Program* program = nullptr;
  std::shared_ptr<Diagrams> diagrams;
  std::vector<Digit> digits;
  /// How many valuations the variables that no digit stands for have.
  Count dropped{1};
  /// For each process, a diagram whose values index `moves`. Value 0 is no move.
  std::vector<Diagram> steps;
  Interner<Moves> moves{Moves{}};
  Interner<Effect> effects;
  /// Tables from a digit's values to themselves. None changes which link a counter is serving.
  Interner<Digits> permutations;
  std::vector<Monitor> monitors;
  /// The conditions that the question asks about. Reductions keep these exact.
  std::vector<Diagram> predicates;
  /// Set if every run is known to be finite; with chances, if a run is so with probability 1.
  bool terminates = false;
  /// Whether each Effect has its Chance. If not, a draw is as an `any`.
  bool has_chances = false;
  std::optional<SplitSteps> split;

  /// In a split system the choice of several movers is part of the state, so all of them move.
  [[nodiscard]] DaemonTraits daemon() const {
    const DaemonTraits daemon = traits_of(program->scheduling.daemon);
    return split && !daemon.moves_one() ? traits_of(Daemon::Synchronous) : daemon;
  }
  /// Whether the daemon cannot move `process` together with `movers`, since one is a neighbour.
  [[nodiscard]] bool excludes(NodeId process, const std::vector<NodeId>& movers) const {
    return !split && is_excluded(*program, process, movers);
  }
  [[nodiscard]] NodeId process_count() const { return static_cast<NodeId>(steps.size()); }
  [[nodiscard]] const Moves& moves_at(Value leaf) const {
    return moves[static_cast<std::size_t>(leaf)];
  }
  /// The number of `list`, which may be in any order and hold repeats.
  Value intern_moves(Moves list);
};

/// Where `process` is disabled in the program.
Diagram disabled(const System& system, NodeId process);

/// The effects that occur in a step diagram, ascending.
std::vector<EffectId> effects_in(const System& system, Diagram step);

/// The digits that `process` reads or assigns, ascending.
std::vector<DigitId> digits_used(const System& system, NodeId process);

/// `step` with each effect replaced, and numbered by the tables of `target`.
Diagram map_effects(const System& system, Diagram step, System& target,
                    const std::function<Effect(const Effect&)>& replace);

/// The step diagram that offers the moves of all `parts`.
Diagram unite_steps(System& system, std::span<const Diagram> parts);

Count state_count(const System& system);
/// The same, roughly; infinite if it is beyond a double.
double approximate_state_count(const System& system);

Digits encode(const System& system, const Configuration& configuration);
/// One of the configurations that `digits` stands for.
Configuration decode(const System& system, const Digits& digits);

/// The least state where `condition`, which must not be Zero, is true.
Digits least_state(const System& system, Diagram condition);

}  // namespace stabcheck
