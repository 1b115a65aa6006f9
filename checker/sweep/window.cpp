#include "sweep/window.hpp"

#include <algorithm>

#include "analysis/vacuity.hpp"
#include "results/status.hpp"
#include "sweep/worker.hpp"

namespace stabcheck::sweep {
namespace {

bool is_undecided(const PropertyReport& property) {
  return property.verdict == Verdict::Incomplete;
}

std::size_t estimated_bytes(const Network& network) {
  constexpr std::size_t for_the_case = 1500;
  constexpr std::size_t for_each_entry = 100;
  const std::size_t links = link_count(network);
  return for_the_case + 2 * links * sizeof(NodeId) +
         for_each_entry * (network.size() * (1 + network.node_attributes.size()) +
                           links * network.link_attributes.size());
}

}  // namespace

void Slot::merge(CaseReport news, bool is_early) {
  if (!news.parameters.empty()) report.parameters = std::move(news.parameters);
  if (!news.probabilities.empty()) report.probabilities = std::move(news.probabilities);
  // One that the user set stays as it was written.
  for (auto& [name, text] : report.probabilities) {
    for (const auto& setting : report.settings) {
      if (setting.first == name) text = setting.second;
    }
  }
  if (!news.configurations.empty()) report.configurations = std::move(news.configurations);
  if (!news.warnings.empty()) report.warnings = std::move(news.warnings);
  for (PropertyReport& found : news.properties) {
    const auto known = std::ranges::find(report.properties, found.name, &PropertyReport::name);
    if (known == report.properties.end()) continue;
    searching_on.reset();
    if (is_early) searching_on = known - report.properties.begin();
    if (is_undecided(found) && known->verdict == Verdict::Fails) {
      known->reason = std::move(found.reason);  // The early counterexample stands.
    } else if (found.verdict == Verdict::Holds && known->verdict == Verdict::Fails) {
      // The worker reports this too, but a limit may end it first.
      known->reason = "internal error: a random walk contradicts the engine";
    } else {
      *known = std::move(found);
    }
  }
  if (!news.error && news.skipped.empty()) return;
  // A property whose runs meet an evaluation error has no verdict, whatever else they showed.
  if (searching_on) report.properties[*searching_on].verdict = Verdict::Incomplete;
  searching_on.reset();
  std::erase_if(report.properties, is_undecided);
  report.error = std::move(news.error);
  report.skipped = std::move(news.skipped);
}

void Slot::cut_short(const std::string& reason) {
  if (searching_on) {
    PropertyReport& searched = report.properties[*searching_on];
    if (searched.verdict != Verdict::Holds || is_unfinished(searched)) {
      searched.reason = reason;
    } else {
      searched.warnings.push_back(vacuity_unknown(searched.name, searched.where, reason));
    }
  }
  searching_on.reset();
  for (PropertyReport& property : report.properties) {
    if (is_undecided(property) && property.reason.empty()) property.reason = reason;
  }
  if (std::ranges::any_of(report.properties, is_unfinished)) return;
  if (report.properties.empty()) {
    report.stopped = reason;
  } else if (std::ranges::count(report.properties, Verdict::Holds, &PropertyReport::verdict) > 0) {
    // All that was asked is answered, and only warnings can be missing.
    report.warnings.push_back(unused_code_unknown(reason));
  }
}

bool Window::can_draw() const {
  return undrawn() > 0 && (slots_.size() < least_cases_ || bytes_ < most_bytes_);
}

std::size_t Window::draw() {
  slots_.push_back({cursor_.next()});
  add_weight(end() - 1, estimated_bytes(slots_.back().report.network));
  return end() - 1;
}

void Window::add_weight(std::size_t index, std::size_t bytes) {
  (*this)[index].bytes += bytes;
  bytes_ += bytes;
}

void Window::drop_first() {
  bytes_ -= slots_.front().bytes;
  slots_.pop_front();
  ++begin_;
}

}  // namespace stabcheck::sweep
