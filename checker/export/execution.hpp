// Symbolic execution: turns the instructions of one step into simultaneous assignments. Paths are
// merged where they meet, so the result grows with the code and not with its number of paths.
#pragma once

#include <map>
#include <vector>

#include "export/system.hpp"

namespace stabcheck::exporting {

struct Evaluation {
  Term value{};
  Term error = never;
};

/// An expression over the configuration.
Evaluation evaluate(System& system, ExprId expression);

/// The inputs of one process: its k-th choice in a step, by the number of options.
using ChoiceInputs = std::map<std::pair<std::size_t, std::size_t>, SymbolId>;

/// Runs its process from `entry` to the end of the step, and fills in what `action` does.
void execute(System& system, Address entry, ChoiceInputs& inputs, Action& action);

/// An instruction with several options, as a step comes to it.
struct ChoicePoint {
  Term reached = always;
  /// By option: when it is on offer, and its weight, which is `never` if the adversary picks it.
  std::vector<Term> offered;
  std::vector<Term> weights;
};

/// One way to resolve the choices of a step, with no inputs.
struct Resolution {
  /// The option to take at each choice point. Past its end, that is the first.
  std::vector<std::size_t> options;
  std::vector<ChoicePoint> choice_points;
  std::map<SymbolId, Term> updates;
};

/// Runs `action` again, and fills in the rest of `resolution` from its options.
void follow(System& system, const Action& action, Resolution& resolution);

/// An observer in the course of a step.
struct ObserverStep {
  const Observer& observer;
  const std::vector<SymbolId>& memory;
  Effect effect;
  Term violated = never;
};

/// Runs `handler` if `when` holds, after those that `observing` has seen.
void execute(System& system, const Handler& handler, Term when, Term event_value,
             ObserverStep& observing);

}  // namespace stabcheck::exporting
