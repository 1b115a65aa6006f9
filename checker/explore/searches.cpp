// Moves and rounds cost more than steps, so they are counted only once steps have been.
#include "explore/searches.hpp"

namespace stabcheck::explore {

void Searches::retire(std::unique_ptr<Search> search) {
  if (search) retired_.push_back(std::move(search));
}

std::vector<Measure> Searches::measures() const {
  if (!limits_ || property_ == nullptr || !has_oracle(*property_)) return {};
  std::vector measures{Measure::Steps};
  OracleSearch* const steps = oracle(Measure::Steps);
  const bool has_stopped = steps != nullptr && steps->progress().stage == Progress::Stage::Stopped;
  if (!traits_of(property_->kind).has_worst_cases() || has_stopped) return measures;
  const DaemonTraits daemon = traits_of(model_->program.scheduling.daemon);
  if (!daemon.moves_one()) measures.push_back(Measure::Moves);
  if (!daemon.moves_all) measures.push_back(Measure::Rounds);
  return measures;
}

void Searches::turn_to(const std::shared_ptr<const Model>& model, const Property* property) {
  if (model != model_ || property != property_) {
    retire(std::move(verdict_));
    for (auto& [measure, search] : oracles_) retire(std::move(search));
    model_ = model;
    property_ = property;
  }
  std::erase_if(retired_, [](const std::unique_ptr<Search>& search) { return search->cancel(); });
  if (!limits_ || property == nullptr) return;
  const std::vector<Measure> wanted = measures();
  const SearchLimits each{limits_->time, limits_->memory / (wanted.size() + 1)};
  for (const Measure measure : wanted) {
    const bool is_due = measure == Measure::Steps ||
                        oracle(Measure::Steps)->progress().stage == Progress::Stage::Done;
    if (is_due && oracle(measure) == nullptr) {
      oracles_[measure] = std::make_unique<OracleSearch>(model, *property, measure, each);
    }
  }
  if (!verdict_) verdict_ = std::make_unique<VerdictSearch>(model, *property, each);
}

void Searches::try_longer() {
  if (!limits_) return;
  limits_->time *= 4;
  const auto retire_if_stopped = [this](auto& search) {
    if (search && search->progress().stage == Progress::Stage::Stopped) retire(std::move(search));
  };
  retire_if_stopped(verdict_);
  for (auto& [measure, search] : oracles_) retire_if_stopped(search);
}

}  // namespace stabcheck::explore
