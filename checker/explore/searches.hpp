// All the searches for one property of one model: its verdict, and an oracle for each measure.
#pragma once

#include "explore/search.hpp"

namespace stabcheck::explore {

class Searches {
 public:
  /// Without limits, nothing is searched.
  explicit Searches(std::optional<SearchLimits> limits) : limits_(limits) {}

  /// Starts over if the model or the property is another than before. `property` may be null.
  void turn_to(const std::shared_ptr<const Model>& model, const Property* property);
  /// Starts over the searches that were stopped, with more time.
  void try_longer();

  /// The measures that have an oracle, or will. One that always equals the steps is left out.
  [[nodiscard]] std::vector<Measure> measures() const;
  // Each is null if it is not running, or does not apply to the property.
  [[nodiscard]] VerdictSearch* verdict() const { return verdict_.get(); }
  [[nodiscard]] OracleSearch* oracle(Measure measure) const {
    return oracles_.contains(measure) ? oracles_.at(measure).get() : nullptr;
  }

 private:
  void retire(std::unique_ptr<Search> search);

  std::optional<SearchLimits> limits_;
  std::shared_ptr<const Model> model_;
  const Property* property_ = nullptr;
  std::unique_ptr<VerdictSearch> verdict_;
  std::map<Measure, std::unique_ptr<OracleSearch>> oracles_;
  /// Cancelled, and kept until they have noticed, so that nobody waits for them.
  std::vector<std::unique_ptr<Search>> retired_;
};

}  // namespace stabcheck::explore
