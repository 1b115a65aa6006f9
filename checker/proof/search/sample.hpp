// Runs of a system on small networks, from which guesses are drawn.
#pragma once

#include <random>

#include "logic/system.hpp"
#include "proof/search/evaluator.hpp"

namespace stabcheck::proof {

/// A network, its inputs, a configuration and perhaps a step from it. Whatever is not set is drawn
/// at random when it is first asked for.
class Sample : public Evaluator {
 public:
  Sample(const logic::System& system, const Network& network, std::uint64_t seed);

  [[nodiscard]] Number size() const { return network_->size(); }
  [[nodiscard]] const Network& network() const { return *network_; }
  [[nodiscard]] const std::vector<Number>& movers() const { return movers_; }
  /// The value of a term about `System::p`.
  Number at(logic::Term term, Number node) { return value(term, {{system_->p, node}}); }
  /// The values that a slot may take.
  std::vector<Number> options(const logic::Slot& slot, const Numbers& arguments);
  /// The arguments at which a slot exists.
  std::vector<Numbers> cells(const logic::Slot& slot);
  std::vector<Number> enabled_nodes();

  /// Replaces the step by one of these nodes, with new choices.
  void move(const std::vector<Number>& movers);
  /// The same for nodes that the daemon may pick, each with about this chance. Returns false in a
  /// terminal configuration.
  bool move_at_random(double chance);
  /// Makes each draw of the step give this, where it can.
  void prefer(const logic::Terms& preferred);
  /// Goes on to the configuration after the step.
  void advance();

  std::mt19937_64 random;

 private:
  Number free_value(const logic::Symbol& symbol, const Numbers& arguments) override;
  void place_line();

  const logic::System* system_;
  std::shared_ptr<const Network> network_;
  std::vector<Number> movers_;
};

/// A round ends when each node that was enabled at its start has moved or been disabled.
class RoundCounter {
 public:
  explicit RoundCounter(Sample& start) : owing_(start.enabled_nodes()) {}
  /// Takes the step of `sample`.
  void advance(Sample& sample);
  Number rounds = 0;

 private:
  std::vector<Number> owing_;
};

/// A random member of the system's family with this many nodes.
Network random_member(const logic::System& system, std::uint32_t nodes, std::mt19937_64& random);

}  // namespace stabcheck::proof
