#include "analysis/tries.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/symbolic/termination.hpp"

namespace stabcheck {
namespace {

/// The share of all states in which `condition` is true.
double density(const Diagrams& diagrams, Diagram condition, std::map<Diagram, double>& known) {
  if (diagrams.is_leaf(condition)) return condition == Diagram::Zero ? 0 : 1;
  if (const auto found = known.find(condition); found != known.end()) return found->second;
  const DigitId d = diagrams.digit(condition);
  double sum = 0;
  for (std::uint32_t value = 0; value < diagrams.radix(d); ++value) {
    sum += density(diagrams, diagrams.child(condition, d, value), known);
  }
  return known[condition] = sum / diagrams.radix(d);
}

/// A state takes a bit in a bitmap and a word in a table, so the table wins only for few starts.
Form explicit_form(const Question& question) {
  if (question.property->start == Property::Start::Initial) return Form::Sparse;
  std::map<Diagram, double> known;
  return density(*question.system.diagrams, question.start, known) < 1.0 / 256 ? Form::Sparse
                                                                               : Form::Dense;
}

/// Roughly how long the dense engine would take, in the symbolic engine's units of work. The
/// factors are ratios of times measured on protocols/.
double dense_work(const Question& question, const Effort& effort) {
  const Scheduling& scheduling = question.system.program->scheduling;
  double work = approximate_state_count(question.system) * effort.dense_factor * 0.5;
  if (!traits_of(scheduling.fairness).allows_starving) work *= 1.5;
  if (traits_of(scheduling.daemon).moves_all) return work * 8;
  // A state that no lone move settles is tried with every set of movers.
  if (!traits_of(scheduling.daemon).moves_one())
    work *= 4 * std::exp2(question.system.process_count());
  return work;
}

/// Whether the dense engine would be done before the symbolic one had built its relations.
bool is_tiny(const Question& question, const Effort& effort) {
  // So few states get a table of steps, which makes a simultaneous step as cheap as any.
  const double states = approximate_state_count(question.system);
  return (states <= 1024 && effort.dense_factor <= 32) || dense_work(question, effort) <= 150'000;
}

/// The dense engine's cost can be estimated beforehand and the symbolic engine's cannot, so the
/// symbolic one goes first, with a quota of somewhat less than that cost.
std::vector<Try> tries_beside_dense(const Question& question, const Effort& effort) {
  const double work = dense_work(question, effort);
  if (is_tiny(question, effort)) return {{Form::Dense}, {Form::Symbolic}};
  const auto quota = static_cast<std::uint64_t>(std::clamp(work, 2e6, 1e18));
  return {{Form::Symbolic, quota}, {Form::Dense}, {Form::Symbolic}};
}

/// Neither cost is known, so they alternate with growing quotas.
std::vector<Try> tries_beside_sparse(const System& system) {
  // A state costs more with more successors, and with more words in each.
  const std::uint64_t cost = (4 + system.process_count()) * (1 + system.digits.size() / 64);
  // A unit of that cost takes about as long as one of symbolic work. But under the central daemon
  // diagrams usually win once a space has outgrown the first table, and where the daemon chooses
  // how many to move, a state has many more successors.
  const DaemonTraits daemon = traits_of(system.program->scheduling.daemon);
  const std::uint64_t share = daemon.moves_all ? 1 : daemon.moves_one() ? 3 : 4;
  std::vector<Try> tries{{Form::Sparse, 2'000'000 / cost}, {Form::Symbolic, 8'000'000}};
  for (const std::uint64_t work : {60'000'000, 240'000'000, 960'000'000}) {
    tries.insert(tries.end(), {{Form::Sparse, work / share / cost}, {Form::Symbolic, work}});
  }
  tries.insert(tries.end(), {{Form::Sparse}, {Form::Symbolic}});
  return tries;
}

/// Whether the starts alone leave room. A hash table would find out only once it had filled.
bool has_room(const Question& question, const DepthFirstSearch& search, const Budget& budget) {
  std::map<Diagram, double> known;
  const double starts = approximate_orbit_count(question.system, search.symmetry) *
                        density(*question.system.diagrams, question.start, known);
  // A state takes two bytes, a word more in a hash table, and another for rounds.
  const double bytes =
      starts * (2 + (search.ranked ? 0 : 8) + (search.measure == Measure::Rounds ? 8 : 0));
  // Where the count overflows, it says nothing.
  return !std::isfinite(bytes) || bytes <= static_cast<double>(budget.memory);
}

/// Whether two neighbours read so small a part of a state that tables of their steps may be cheap.
bool has_local_pairs(const System& system) {
  std::vector<std::vector<DigitId>> used;
  for (NodeId p = 0; p < system.process_count(); ++p) used.push_back(digits_used(system, p));
  double views = 0;
  for (const auto& [p, q] : links_of(system.program->network)) {
    if (system.excludes(p, {q})) continue;
    std::vector<DigitId> both;
    std::ranges::set_union(used[p], used[q], std::back_inserter(both));
    double product = 1;
    for (const DigitId d : both) product *= system.digits[d].radix;
    views += product;
  }
  return 16 * views <= approximate_state_count(system);
}

}  // namespace

std::vector<Try> tries_for(const Question& question, EngineChoice choice, const Effort& effort) {
  const Form form = explicit_form(question);
  if (choice != EngineChoice::Auto && !effort.limited) {
    return {{choice == EngineChoice::Explicit ? form : Form::Symbolic}};
  }
  std::vector<Try> tries = form == Form::Dense ? tries_beside_dense(question, effort)
                                               : tries_beside_sparse(question.system);
  if (effort.limited) tries.resize(2);
  return tries;
}

// It is worth its while where it needs no bits for rounds, lists few steps or meets few states.
// Elsewhere, bitmaps take a step in many states at once.
std::optional<DepthFirstSearch> plan_depth_first(const Question& posed, const Question& reduced,
                                                 const CheckOptions& options,
                                                 const Effort& effort) {
  const System& system = posed.system;
  if (!effort.depth_first || options.engine == EngineChoice::Symbolic ||
      (options.eager && !options.reduce) || !suits_depth_first(system) ||
      (!options.eager && explicit_form(reduced) == Form::Dense && is_tiny(reduced, effort))) {
    return std::nullopt;
  }
  DepthFirstSearch search{.measure = effort.measure, .symmetry = posed.symmetry};
  if (!search.symmetry.classes.empty() || explicit_form(reduced) == Form::Sparse) return search;
  search.ranked = true;
  const bool is_needed = effort.measure || !system.terminates;
  const bool beats_bitmaps =
      effort.measure == Measure::Rounds || (is_needed && !system.daemon().moves_one());
  return options.eager || beats_bitmaps ? std::optional(search) : std::nullopt;
}

// If its cost is known, the symbolic engine first gets about as long. The factors are ratios of
// measured times.
bool add_depth_first(std::vector<Try>& tries, const Question& question,
                     const DepthFirstSearch& search, const CheckOptions& options) {
  if (!has_room(question, search, options.budget)) return false;
  // Past this quota the search is better off with all the threads and all the memory.
  const Try race{Form::Symbolic, 4'000'000'000, DepthFirst::Races};
  if (explicit_form(question) == Form::Sparse) {
    const bool races = tries.size() > 2;
    for (Try& one : tries) {
      if (one.form == Form::Sparse) one.depth_first = DepthFirst::Replaces;
      if (races && one.quota != no_quota && &one != tries.data())
        one.depth_first = DepthFirst::Skips;
    }
    if (races) tries.insert(tries.begin() + 1, race);
    if (races && options.eager) tries.erase(tries.begin());
    return true;
  }
  const System& system = question.system;
  double work = approximate_orbit_count(system, search.symmetry) * (system.process_count() + 2);
  if (!search.ranked) work *= 4;
  if (search.measure == Measure::Rounds) work *= 2;
  const DaemonTraits daemon = system.daemon();
  if (daemon.moves_all) work *= 0.33;
  if (daemon.chooses_how_many && !daemon.separates_neighbours) work *= 1.5;
  tries.insert(tries.begin(), {Form::Sparse, no_quota, DepthFirst::Alone});
  // Where many twins can move together, an orbit may have exponentially many steps.
  if (options.engine == EngineChoice::Auto && !search.ranked && daemon.chooses_how_many) {
    tries.insert(tries.begin(), {{Form::Sparse, 100'000, DepthFirst::Alone}, race});
    return true;
  }
  // On trees and rings diagrams stay small, so they are worth a try sooner.
  const Network& network = system.program->network;
  const double least = link_count(network) <= network.size() ? 2e6 : 5e6;
  if (options.engine == EngineChoice::Auto && !options.eager && work >= least) {
    if (!has_few_views(system)) work *= 2.5;
    // Setting up takes much of a small quota.
    const double quota = std::min(1.2 * work + std::min(1.5 * work, 4e7), 1e18);
    tries.insert(tries.begin(), {Form::Symbolic, static_cast<std::uint64_t>(quota)});
  }
  return true;
}

bool mostly_goes_in_parts(const Question& question) {
  const System& system = question.system;
  const FairnessTraits fairness = traits_of(system.program->scheduling.fairness);
  return system.daemon().chooses_how_many && question.claim().has_worst_cases() &&
         question.property->observers.empty() && !system.has_chances &&
         (fairness.allows_starving || fairness.is_met_by_turns || !fairness.shows_in_loop);
}

// Rounds are left to the depth-first search, which needs no bits for them, and so are orbits.
void add_dense_with_groups(std::vector<Try>& tries, const Question& question,
                           const CheckOptions& options, const Effort& effort) {
  const double states = approximate_state_count(question.system);
  if (!effort.depth_first || effort.measure == Measure::Rounds || states < 5e5 || states > 1e12 ||
      options.eager || options.engine == EngineChoice::Symbolic ||
      !mostly_goes_in_parts(question) || explicit_form(question) != Form::Dense ||
      !question.symmetry.classes.empty()) {
    return;
  }
  const bool is_fair = !traits_of(question.system.program->scheduling.fairness).allows_starving;
  // About as long as the dense engine should take, unless that is a fraction of a second anyway.
  const auto quota =
      static_cast<std::uint64_t>((is_fair ? 2 : 1) * std::max({5 * states - 3e7, states, 5e6}));
  // Seeking the groups is not worth it if another search would soon be done.
  if (tries.front().form == Form::Symbolic && tries.front().quota <= 2 * quota) return;
  if (!has_local_pairs(question.system)) return;
  const std::uint64_t otherwise = tries.front().form == Form::Symbolic ? tries.front().quota : 0;
  tries.insert(tries.begin(), {Form::Dense, quota});
  if (options.engine != EngineChoice::Auto) return;
  tries.insert(tries.begin(), {Form::Symbolic, quota, DepthFirst::Nothing, otherwise});
}

bool stays_as_posed(const Question& posed, const CheckOptions& options, const Effort& effort) {
  return !posed.system.daemon().moves_one() && options.engine != EngineChoice::Symbolic &&
         (options.engine == EngineChoice::Explicit || is_tiny(posed, effort));
}

bool has_few_starts(const Question& question) { return explicit_form(question) == Form::Sparse; }

Symmetry useful_symmetry(const Question& question, const CheckOptions& options) {
  // A state in a hash table costs several in an array.
  const double least_gain = options.eager ? 1 : 12;
  const System& system = question.system;
  if (!options.reduce || options.engine == EngineChoice::Symbolic || !suits_depth_first(system) ||
      !question.claim().has_worst_cases() || (is_tiny(question, {}) && !options.eager)) {
    return {};
  }
  Symmetry symmetry = find_symmetry(system, question.start, least_gain);
  const double gain = approximate_state_count(system) / approximate_orbit_count(system, symmetry);
  return gain >= least_gain ? symmetry : Symmetry{};
}

bool known_to_terminate(const Question& question, const CheckOptions& options) {
  if (!options.reduce || !question.claim().is_liveness()) return false;
  if (is_tiny(question, {}) && options.engine != EngineChoice::Symbolic) return false;
  // It must not cost much beside a search of all the states, or of what few starts reach.
  const double orbits = approximate_orbit_count(question.system, question.symmetry);
  const double search = std::min(dense_work(question, {}), 32 * orbits);
  const double quota = std::clamp(search / 8, 2e5, has_few_starts(question) ? 4e6 : 4e8);
  return surely_terminates(question.system, options.budget, static_cast<std::uint64_t>(quota));
}

}  // namespace stabcheck
