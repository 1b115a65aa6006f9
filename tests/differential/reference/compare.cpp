// Figures must be equal. Schedules are not unique, so each is checked for what it claims.
#include "reference/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "reference/expectation.hpp"

namespace stabcheck::differential {
namespace {

/// Far above what any case needs: it turns a search that never ends into a finding.
constexpr std::chrono::minutes patience{5};

std::string shown(const std::optional<std::uint64_t>& figure) {
  return figure ? std::to_string(*figure) : "none";
}

std::string unequal(std::string_view what, std::string_view found, std::string_view expected) {
  return found == expected ? "" : fmt::format("{} is {}, not {}", what, found, expected);
}

std::vector<Configuration> configurations_along(const Schedule& schedule) {
  std::vector<Configuration> along = {schedule.start};
  for (const Step& step : schedule.steps) along.push_back(after(along.back(), step));
  return along;
}

std::string flaw_in_distribution(const Answer& answer, const std::vector<double>& found) {
  const std::size_t steps = std::min<std::size_t>(found.size() - 1, 6);
  const std::vector<double> least =
      least_probabilities(answer.space.graph, answer.bad, answer.space.starts, steps);
  for (std::size_t k = 0; k <= steps; ++k) {
    if (std::abs(found[k] - least[k]) < 1e-9) continue;
    return fmt::format("the probability within {} steps is {}, not {}", k, found[k], least[k]);
  }
  return {};
}

std::string flaw_in_estimate(const Program& program, const Property& property, const Answer& answer,
                             const WorstCase& worst) {
  const std::string_view name = to_string(worst.measure);
  if (worst.estimate.has_value() != answer.finishes_in_expectation) {
    return fmt::format("{} should be {}bounded", name, worst.estimate ? "un" : "");
  }
  if (!worst.estimate) return {};
  const Estimate& found = *worst.estimate;
  if (worst.measure == Measure::Distribution) {
    return flaw_in_distribution(answer, found.finished_within);
  }
  if (!found.upper || *found.upper > found.lower * (1 + 1e-6)) return "the bounds are far apart";
  const auto& values =
      worst.measure == Measure::ExpectedSteps ? answer.expected_steps : answer.expected_moves;
  if (!values) return {};
  double greatest = 0;
  for (Vertex v = 0; v < values->size(); ++v) {
    if (answer.space.starts[v]) greatest = std::max(greatest, (*values)[v]);
  }
  // The slack is for the reference's own rounding.
  if (greatest < found.lower * (1 - 1e-10) || greatest > *found.upper * (1 + 1e-10)) {
    return fmt::format("{} is {}, not from {} to {}", name, greatest, found.lower, *found.upper);
  }
  if (!worst.schedule) return greatest == 0 ? "" : "an expectation has no worst start";
  const std::string objection = objection_to_run(program, property, *worst.schedule);
  if (!objection.empty()) return "the worst start is none: " + objection;
  const double there = (*values)[answer.space.vertex_of.at(worst.schedule->start)];
  return there >= greatest * (1 - 2e-6) ? "" : "the worst start is not the worst";
}

std::string flaw_in_worst_case(const Program& program, const Property& property,
                               const Answer& answer, const WorstCase& worst) {
  if (is_probabilistic(worst.measure)) return flaw_in_estimate(program, property, answer, worst);
  const std::string name = fmt::format("the worst case in {}", to_string(worst.measure));
  const std::string bound = shown(answer.worst.in(worst.measure));
  if (shown(worst.bound) != bound) return unequal(name, shown(worst.bound), bound);
  // The measure of a bound comes unasked, and then without its schedule.
  if (!worst.schedule && property.within && property.within->measure == worst.measure) return {};
  if (!worst.schedule) return worst.bound.value_or(0) == 0 ? "" : name + " has no schedule";

  const Schedule& schedule = *worst.schedule;
  const std::string objection = objection_to_run(program, property, schedule);
  if (!objection.empty()) return name + " is not a run: " + objection;
  const std::vector<Configuration> along = configurations_along(schedule);
  const auto legal = std::find_if(along.begin(), along.end(),
                                  [&](const Configuration& at) { return !answer.is_bad(at); });
  if (traits_of(property.kind).has_worst_cases() && legal != along.end() - 1) {
    return name + " does not end on entering the legal set";
  }
  // With no wait at all, the schedule is only a start, which may look like the beginning of one.
  if (schedule.steps.empty()) return unequal("the length of " + name, "0", bound);
  return unequal(
      "the length of " + name,
      shown(time_along(program, property, answer.space, answer.bad, schedule, worst.measure)),
      bound);
}

std::string flaw_in_slow_run(const Program& program, const Property& property, const Answer& answer,
                             const Schedule& schedule) {
  const auto [measure, most] = property.within.value();
  if (schedule.loop.has_value() == answer.worst.in(measure).has_value()) {
    return "a loop should refute a bound exactly where the worst case has none";
  }
  const std::uint64_t time =
      time_along(program, property, answer.space, answer.bad, schedule, measure);
  return schedule.loop || std::cmp_greater(time, most) ? "" : "the slow run is within the bound";
}

std::string flaw_in_counterexample(const Program& program, const Property& property,
                                   const Answer& answer, const Counterexample& evidence) {
  const Schedule& schedule = evidence.schedule;
  const Validation validation = validate(program, property, schedule);
  if (!validation.violation) return "the validator objects: " + validation.objection;
  if (answer.is_too_slow) return flaw_in_slow_run(program, property, answer, schedule);
  if (evidence.violation.stabilization != answer.stabilization) {
    return "the counterexample claims another outcome";
  }
  const std::optional<Stabilization> proved = validation.violation->stabilization;
  // With coins, the validator leaves the outcome open if telling it takes too large a trap.
  const bool is_open = validation.partial || (program.has_coins && !proved);
  if (!is_open && proved != answer.stabilization) {
    return fmt::format("the counterexample proves another outcome: {}",
                       proved ? to_string(*proved) : "none");
  }
  if (answer.shortest) {
    return unequal("the counterexample's length", shown(schedule.steps.size()),
                   shown(answer.shortest));
  }
  if (property.kind == Property::Kind::Reachable && !answer.is_bad(schedule.start)) {
    return "every goal is reachable from the counterexample's start";
  }
  if (answer.stabilization && !answer.is_bad(configurations_along(schedule).back())) {
    return "the counterexample reaches the legal set";
  }
  return {};
}

/// A walk's counterexample may be longer and prove less than the exhaustive search's, never more.
std::string flaw_in_early_failure(const Program& program, const Property& property,
                                  const Answer& answer, const PropertyResult& result) {
  const Schedule& schedule = result.counterexample.value().schedule;
  const Validation validation = validate(program, property, schedule);
  if (!validation.violation) return "the validator objects to a walk: " + validation.objection;
  // The walks may fail before anything meets the evaluation error.
  if (answer.errors) return {};
  if (answer.holds || answer.is_too_slow) return "a walk refutes what holds";
  if (validation.violation->stabilization > answer.stabilization ||
      (result.stabilization && result.stabilization != answer.stabilization)) {
    return "a walk claims another outcome";
  }
  if (answer.stabilization && !answer.is_bad(configurations_along(schedule).back())) {
    return "a walk's counterexample reaches the legal set";
  }
  return result.legal ? "a legal count from a walk" : "";
}

bool same_schedule(const Schedule& a, const Schedule& b) {
  return std::tie(a.start, a.steps, a.loop, a.escape) ==
         std::tie(b.start, b.steps, b.loop, b.escape);
}

std::vector<Schedule> schedules_of(const PropertyResult& result) {
  std::vector<Schedule> schedules;
  if (result.counterexample) schedules.push_back(result.counterexample->schedule);
  for (const WorstCase& worst : result.worst_cases) {
    if (worst.schedule) schedules.push_back(*worst.schedule);
  }
  return schedules;
}

/// Checks under one setting, and leaves the result's schedules in `schedules`.
std::string attempt(const Program& program, const Property& property, const Answer& answer,
                    CheckOptions setting, std::vector<Schedule>& schedules) {
  setting.budget.deadline = std::chrono::steady_clock::now() + patience;
  if (program.has_coins && !setting.worst_cases.empty()) {
    setting.worst_cases.insert(
        setting.worst_cases.end(),
        {Measure::ExpectedSteps, Measure::ExpectedMoves, Measure::Distribution});
  }
  try {
    PropertyResult result = check_property(program, property, setting);
    for (const Measure measure : setting.worst_cases) {
      if (result.verdict == Verdict::Holds && has_measure(property.kind, measure) &&
          std::ranges::count(result.worst_cases, measure, &WorstCase::measure) != 1) {
        return "a worst case is missing";
      }
    }
    schedules = schedules_of(result);
    if (setting.quick && result.counterexample && !answer.is_too_slow) {
      if (result.counterexample->early) {
        return flaw_in_early_failure(program, property, answer, result);
      }
      if (result.legal) return "a legal count of a quick failure";
      if (answer.legal) result.legal = shown(answer.legal);
    }
    return difference(program, property, answer, result);
  } catch (const InputError& error) {
    return answer.errors ? ""
                         : fmt::format("an evaluation error that no run meets: {}", error.what());
  } catch (const std::exception& error) {
    return fmt::format("an exception: {}", error.what());
  }
}

/// A random bound is seldom near the worst case, so this tries the two that are: the worst case
/// itself, and one less. Where there is none, it tries one that no search could count up to.
std::string flaw_in_tight_bounds(const Program& program, Property property, Answer answer,
                                 CheckOptions setting) {
  if (!answer.holds || answer.errors || answer.space.configurations.empty()) return {};
  setting.worst_cases.clear();
  for (const Measure measure : {Measure::Steps, Measure::Moves, Measure::Rounds}) {
    if (!has_measure(property.kind, measure)) continue;
    const std::optional<std::uint64_t> worst = answer.worst.in(measure);
    for (const Value less : {0, 1}) {
      if (!worst && less == 1) continue;
      property.within = {measure, worst ? static_cast<Value>(*worst) - less : INT64_MAX};
      answer.holds = worst && less == 0;
      answer.is_too_slow = !answer.holds;
      std::vector<Schedule> unused;
      const std::string flaw = attempt(program, property, answer, setting, unused);
      if (flaw.empty()) continue;
      return fmt::format("within {} {}: {}", property.within->most, to_string(measure), flaw);
    }
  }
  return {};
}

}  // namespace

std::vector<CheckOptions> every_setting(std::size_t largest_block) {
  std::vector<CheckOptions> settings;
  CheckOptions setting;
  setting.largest_block = largest_block;
  setting.worst_cases = {Measure::Steps, Measure::Moves, Measure::Rounds};
  for (const EngineChoice engine : {EngineChoice::Explicit, EngineChoice::Symbolic}) {
    for (const bool reduce : {false, true}) {
      for (const unsigned threads : {1U, 2U, 8U}) {
        setting.engine = engine;
        setting.reduce = reduce;
        setting.threads = threads;
        settings.push_back(setting);
        if (!reduce && threads == 8) continue;
        settings.push_back(setting);
        settings.back().eager = true;
        if (!reduce || engine != EngineChoice::Symbolic) continue;
        settings.push_back(setting);
        settings.back().backward_head_start = -1'000'000'000;
        settings.back().eager = threads != 2;
      }
    }
  }
  setting.engine = EngineChoice::Auto;
  for (const unsigned threads : {1U, 2U}) {
    setting.threads = threads;
    settings.push_back(setting);
    settings.back().eager = true;
    settings.back().backward_head_start = -1'000'000'000;
  }
  settings.push_back(setting);
  return settings;
}

std::vector<CheckOptions> quick_settings() {
  return {{.threads = 1, .quick = true, .walk_quota = 300'000},
          {.threads = 2, .quick = true, .walk_quota = 300'000}};
}

std::string describe(const CheckOptions& setting) {
  if (setting.quick) return fmt::format("quick, {} threads", setting.threads);
  const char* engine = setting.engine == EngineChoice::Explicit ? "explicit" : "symbolic";
  return fmt::format("{}{}{}, reductions {}, {} threads, blocks of {}",
                     setting.engine == EngineChoice::Auto ? "auto" : engine,
                     setting.backward_head_start < 0 ? ", forwards" : "",
                     setting.eager ? ", eager" : "", setting.reduce ? "on" : "off", setting.threads,
                     setting.largest_block);
}

std::string outcome_of(const Answer& answer) {
  if (answer.errors) return "error";
  if (answer.is_too_slow) return "fails";
  if (answer.stabilization) return std::string(to_string(*answer.stabilization));
  return answer.holds ? "holds" : "fails";
}

std::string difference(const Program& program, const Property& property, const Answer& answer,
                       const PropertyResult& result) {
  if (result.verdict == Verdict::Incomplete) return "incomplete: " + result.reason;
  if (answer.errors) return "an evaluation error went unreported";
  const std::string_view outcome = result.stabilization && !answer.is_too_slow
                                       ? to_string(*result.stabilization)
                                       : to_string(result.verdict);
  for (const std::string& flaw :
       {unequal("the verdict", to_string(result.verdict), answer.holds ? "holds" : "fails"),
        unequal("the outcome", outcome, outcome_of(answer)),
        unequal("the legal count", result.legal.value_or("none"), shown(answer.legal))}) {
    if (!flaw.empty()) return flaw;
  }
  if (answer.space.configurations.empty() && result.warnings.empty()) {
    return "no warning of an empty starting set";
  }
  if (result.counterexample.has_value() == answer.holds) {
    return answer.holds ? "a counterexample to what holds" : "no counterexample";
  }
  for (const WorstCase& worst : result.worst_cases) {
    std::string flaw = flaw_in_worst_case(program, property, answer, worst);
    if (!flaw.empty()) return flaw;
  }
  return answer.holds ? ""
                      : flaw_in_counterexample(program, property, answer, *result.counterexample);
}

std::optional<Disagreement> compare(const Program& program, const Property& property,
                                    const Answer& answer,
                                    const std::vector<CheckOptions>& settings) {
  std::map<std::tuple<EngineChoice, bool, bool, std::int64_t, bool>, std::vector<Schedule>>
      first_found;
  for (const CheckOptions& setting : settings) {
    std::vector<Schedule> schedules;
    std::string flaw = attempt(program, property, answer, setting, schedules);
    if (!flaw.empty()) return Disagreement{setting, std::move(flaw)};
    const std::vector<Schedule>& first =
        first_found
            .try_emplace({setting.engine, setting.reduce, setting.quick,
                          setting.backward_head_start, setting.eager},
                         schedules)
            .first->second;
    if (!std::equal(first.begin(), first.end(), schedules.begin(), schedules.end(),
                    same_schedule)) {
      return Disagreement{setting, "the schedules depend on the number of threads"};
    }
  }
  if (settings.empty()) return {};
  std::string flaw = flaw_in_tight_bounds(program, property, answer, settings.back());
  if (flaw.empty()) return {};
  return Disagreement{settings.back(), std::move(flaw)};
}

}  // namespace stabcheck::differential
