// A breadth-first search from the starts, which writes each decision of the daemon as one sum.
#include <algorithm>

#include "compile/counting.hpp"
#include "compile/decisions.hpp"
#include "engine/expected/decision_process.hpp"
#include "engine/expected/weighted_sums.hpp"

namespace stabcheck::expected {
namespace {

class ListedProcess final : public DecisionProcess {
 public:
  ListedProcess(const System& system, Diagram start, const Unfinished& unfinished)
      : system_(system), unfinished_(unfinished), pass_{.keeps_greatest = true} {
    losses_in_a_row = most_losses_in_a_row(system);
    Digits digits(system.digits.size());
    add_starts(start, 0, digits);
    roles.assign(states_.size(), Role::UnfinishedStart);
    for (std::uint32_t number = 0; number < states_.size(); ++number) {
      system.diagrams->budget().progress("listing the steps");
      from_ = number;
      offered_.clear();
      for (const Diagram step : system.steps) {
        offered_.push_back(decisions_at(system, system.diagrams->evaluate(step, states_[number])));
      }
      decide(0);
    }
    roles.resize(states_.size(), Role::Unfinished);
  }

  void step_back(const double* values, double move_cost, double* expected) override {
    std::fill_n(expected, roles.size(), 0);
    run_pass(pass_, 1, move_cost, values, expected);
  }

  [[nodiscard]] Digits state(std::size_t number) const override { return states_[number]; }

 private:
  void charge() const {
    const double bytes = static_cast<double>(states_.size() * (4 * system_.digits.size() + 256)) +
                         32.0 * static_cast<double>(pass_.summands.size() + pass_.sums.size());
    if (std::max(pass_.summands.size(), pass_.sums.size()) > std::size_t{1} << 31U) {
      throw OutOfRoom("the steps are too many to list");
    }
    system_.diagrams->charge(static_cast<std::size_t>(bytes));
  }

  void add_starts(Diagram start, DigitId d, Digits& digits) {
    if (start == Diagram::Zero) return;
    if (d == digits.size()) {
      if (unfinished_(digits)) states_.intern(digits);
      return charge();
    }
    for (digits[d] = 0; digits[d] < system_.digits[d].radix; ++digits[d]) {
      add_starts(system_.diagrams->child(start, d, digits[d]), d + 1, digits);
    }
  }

  /// Adds every way to decide for `process` and those after it.
  void decide(NodeId process) {
    const DaemonTraits daemon = system_.daemon();
    if (process == offered_.size() || (daemon.moves_one() && !movers_.empty())) {
      if (movers_.empty()) return;
      const std::size_t before = pass_.summands.size();
      draw(0, states_[from_], 1);
      pass_.sums.push_back(
          {from_, static_cast<std::uint32_t>(pass_.summands.size()),
           is_loss(system_, movers_.front()) ? 0 : static_cast<std::uint32_t>(movers_.size())});
      double count = roundings_for(pass_.summands.size() - before);
      for (const Moves* decision : decided_) count += roundings_for(decision->size());
      roundings = std::max(roundings, count);
      return;
    }
    if (!daemon.moves_all || offered_[process].empty()) decide(process + 1);
    if (system_.excludes(process, movers_)) return;
    movers_.push_back(process);
    for (const Moves& decision : offered_[process]) {
      decided_.push_back(&decision);
      decide(process + 1);
      decided_.pop_back();
    }
    movers_.pop_back();
  }

  void draw(std::size_t mover, const Digits& digits, double probability) {
    if (mover == decided_.size()) {
      if (unfinished_(digits)) pass_.summands.push_back({states_.intern(digits), probability});
      return charge();
    }
    for (const EffectId id : *decided_[mover]) {
      const Effect& effect = system_.effects[id];
      Digits next = digits;
      for (const auto& [d, value] : effect.assignments) next[d] = value;
      draw(mover + 1, next, probability * effect.chance.probability);
    }
  }

  const System& system_;
  const Unfinished& unfinished_;  ///< Only while it is being made.
  Interner<Digits> states_;
  Pass pass_;

  std::uint32_t from_ = 0;
  std::vector<std::vector<Moves>> offered_;  ///< By process, its decisions in state `from_`.
  std::vector<NodeId> movers_;
  std::vector<const Moves*> decided_;
};

}  // namespace

std::unique_ptr<DecisionProcess> listed_process(const System& system, Diagram start,
                                                const Unfinished& unfinished) {
  return std::make_unique<ListedProcess>(system, start, unfinished);
}

}  // namespace stabcheck::expected
