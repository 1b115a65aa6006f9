// A system with coins as a Markov decision process: numbered states, and one step taken backwards
// on a vector of values.
#pragma once

#include <functional>
#include <memory>

#include "compile/system.hpp"
#include "engine/workers.hpp"

namespace stabcheck::expected {

class DecisionProcess {
 public:
  enum class Role : std::uint8_t { Finished, Unfinished, UnfinishedStart };

  DecisionProcess() = default;
  DecisionProcess(const DecisionProcess&) = delete;
  DecisionProcess& operator=(const DecisionProcess&) = delete;
  virtual ~DecisionProcess() = default;

  /// For each unfinished state, the most that the daemon can expect of one step: `move_cost` for
  /// each move, and the value of the next state. `values` are not negative, and are 0 in finished
  /// states. What `expected` gets for those means nothing.
  virtual void step_back(const double* values, double move_cost, double* expected) = 0;

  [[nodiscard]] virtual Digits state(std::size_t number) const = 0;

  /// By state.
  std::vector<Role> roles;
  /// At least the number of roundings that any result of `step_back` has been through, counting
  /// those of the probabilities.
  double roundings = 0;
  /// Whether `step_back` costs more than a few sweeps over the values.
  bool is_expensive = false;
  /// The most steps in a row that have no move.
  std::size_t losses_in_a_row = 0;
};

/// The roundings in a sum over the outcomes of a decision. An outcome has fewer draws than the
/// decision has outcomes; each draw costs four roundings, and each summand two.
inline double roundings_for(std::size_t outcomes) {
  return 6.0 * static_cast<double>(outcomes) + 2;
}

/// Whether a state is unfinished. A step from such a state must lead to another, or finish.
using Unfinished = std::function<bool(const Digits&)>;

/// Over all the states, with no matrix of its steps: see factored.cpp.
std::unique_ptr<DecisionProcess> factored_process(const System& system, Diagram start,
                                                  const Unfinished& unfinished, Workers& workers);

/// Over the unfinished states that the starts lead to, with every step listed. It is for few starts
/// among many states.
std::unique_ptr<DecisionProcess> listed_process(const System& system, Diagram start,
                                                const Unfinished& unfinished);

}  // namespace stabcheck::expected
