#include "analysis/portfolio.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "engine/explicit/dense/dense_engine.hpp"
#include "engine/explicit/sparse/sparse_engine.hpp"
#include "engine/symbolic/order_search.hpp"
#include "engine/symbolic/termination.hpp"

namespace stabcheck {
namespace {

constexpr std::uint64_t no_quota = std::numeric_limits<std::uint64_t>::max();

/// Ends a symbolic search. In a race both meet it after the same work, unless they finish before.
class BetterOrder : public QuotaSpent {};

struct Try {
  Form form;
  std::uint64_t quota = no_quota;
  /// The depth-first search goes in this one's place, until it has found that it has no proof.
  /// With a quota of 0, only that search is tried, and has no quota.
  bool yields = false;
};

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
  // A unit of that cost takes about as long as one of symbolic work. Under the central daemon
  // diagrams saturate, and usually win once a space has outgrown the first table, so they get the
  // larger share.
  const std::uint64_t share = traits_of(system.program->scheduling.daemon).moves_one() ? 3 : 1;
  std::vector<Try> tries{{Form::Sparse, 2'000'000 / cost}, {Form::Symbolic, 8'000'000}};
  for (const std::uint64_t work : {60'000'000, 240'000'000, 960'000'000}) {
    tries.insert(tries.end(), {{Form::Sparse, work / share / cost}, {Form::Symbolic, work}});
  }
  tries.insert(tries.end(), {{Form::Sparse}, {Form::Symbolic}});
  return tries;
}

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

/// The search for a question that suits it. It is worth its while where it needs no bits for
/// rounds, lists few steps or meets few states. Elsewhere, bitmaps take a step in many states at
/// once.
std::optional<DepthFirstSearch> plan_depth_first(const Question& posed, const Question& reduced,
                                                 const CheckOptions& options,
                                                 const Effort& effort) {
  const System& system = posed.system;
  if (!effort.depth_first || options.engine == EngineChoice::Symbolic ||
      !suits_depth_first(system) ||
      (!options.eager && explicit_form(reduced) == Form::Dense && is_tiny(reduced, effort))) {
    return std::nullopt;
  }
  DepthFirstSearch search{.measure = effort.measure};
  if (effort.measure != Measure::Rounds) search.symmetry = posed.symmetry;
  if (!search.symmetry.classes.empty() || explicit_form(reduced) == Form::Sparse) return search;
  search.ranked = true;
  const bool is_needed = effort.measure || !system.terminates;
  const bool beats_bitmaps =
      effort.measure == Measure::Rounds || (is_needed && !system.daemon().moves_one());
  return options.eager || beats_bitmaps ? std::optional(search) : std::nullopt;
}

/// Whether the starts alone leave room. A hash table would find out only once it had filled.
bool has_room(const Question& question, const DepthFirstSearch& search, const Budget& budget) {
  std::map<Diagram, double> known;
  const double starts = approximate_orbit_count(question.system, search.symmetry) *
                        density(*question.system.diagrams, question.start, known);
  // A state takes two bytes, and in a hash table a word more.
  const double bytes = starts * (search.ranked ? 2 : 10);
  // Where the count overflows, it says nothing.
  return !std::isfinite(bytes) || bytes <= static_cast<double>(budget.memory);
}

/// Puts the depth-first search among `tries`. If its cost is known, the symbolic engine first gets
/// about as long. The factors are ratios of measured times.
void add_depth_first(std::vector<Try>& tries, const Question& question,
                     const DepthFirstSearch& search, const CheckOptions& options) {
  if (explicit_form(question) == Form::Sparse) {
    for (Try& one : tries) one.yields = one.form == Form::Sparse;
    return;
  }
  const System& system = question.system;
  double work = approximate_orbit_count(system, search.symmetry) * (system.process_count() + 2);
  if (!search.ranked) work *= 4;
  if (search.measure == Measure::Rounds) work *= 4;
  if (!system.daemon().moves_one()) work *= system.daemon().moves_all ? 0.2 : 1.5;
  tries.insert(tries.begin(), {Form::Sparse, 0, true});
  // On trees and rings diagrams stay small, so they are worth a try sooner.
  const Network& network = system.program->network;
  const double least = link_count(network) <= network.size() ? 2e6 : 8e6;
  if (options.engine != EngineChoice::Auto || options.eager || work < least) return;
  // How many sets of processes a round may wait for is not known, and is often far more.
  if (search.measure == Measure::Rounds) work *= 3;
  tries.insert(tries.begin(),
               {Form::Symbolic, static_cast<std::uint64_t>(std::min(work * 3, 1e18))});
}

/// Whether only an explicit engine will try the question, and it cannot use rotations.
bool stays_as_posed(const Question& posed, const CheckOptions& options, const Effort& effort) {
  return !posed.system.daemon().moves_one() && options.engine != EngineChoice::Symbolic &&
         (options.engine == EngineChoice::Explicit || is_tiny(posed, effort));
}

class Portfolio {
 public:
  Portfolio(const Question& posed, const CheckOptions& options, const Effort& effort,
            const std::function<void(Attempt&)>& answer)
      : posed_(posed),
        reduced_(options.reduce && !stays_as_posed(posed, options, effort) ? modulo_rotations(posed)
                                                                           : posed),
        options_(options),
        effort_(effort),
        answer_(answer),
        workers_(options.threads, options.budget) {}

  std::size_t run() {
    std::map<Form, std::string> out_of_room;
    std::vector<Try> tries = tries_for(explicit_question(), options_.engine, effort_);
    depth_first_ = plan_depth_first(posed_, explicit_question(), options_, effort_);
    if (depth_first_ && !has_room(depth_first_question(), *depth_first_, options_.budget)) {
      depth_first_.reset();
    }
    if (depth_first_) add_depth_first(tries, depth_first_question(), *depth_first_, options_);
    for (const Try& next : tries) {
      if (out_of_room.contains(next.form)) continue;
      try {
        if (next.yields && answer_depth_first(next.quota)) return 0;
        if (next.quota != 0 || !next.yields) return attempt(next);
      } catch (const QuotaSpent&) {
        continue;
      } catch (const OutOfRoom& problem) {
        out_of_room[next.form] = problem.what();
      } catch (const std::bad_alloc&) {
        out_of_room[next.form] = "the system refused more memory";
      }
    }
    std::string reasons;
    for (const auto& [form, reason] : out_of_room)
      reasons += (reasons.empty() ? "" : "; ") + reason;
    throw OutOfRoom(reasons);
  }

 private:
  /// The explicit engines rotate values only after a lone move.
  [[nodiscard]] const Question& explicit_question() const {
    return posed_.system.daemon().moves_one() ? reduced_ : posed_;
  }

  [[nodiscard]] const Question& depth_first_question() const {
    return depth_first_.value().symmetry.classes.empty() ? explicit_question() : posed_;
  }

  bool answer_depth_first(std::uint64_t quota) {
    if (!depth_first_) return false;
    const Question& question = depth_first_question();
    DepthFirstSearch search = depth_first_.value();
    search.start = question.start;
    if (!question.claim().must_end) search.predicate = question.system.predicates[0];
    if (quota != 0 && quota != no_quota) search.quota = quota;
    try {
      if (effort_.depth_first(question, std::move(search), workers_)) return true;
    } catch (const QuotaSpent&) {
      throw;
    } catch (const OutOfRoom&) {
      // The other engines need less for a state.
    } catch (const std::bad_alloc&) {
      // The same.
    }
    depth_first_.reset();
    return false;
  }

  std::size_t attempt(const Try& next) {
    if (next.form != Form::Symbolic) {
      Attempt attempt(posed_, explicit_question(), next.form, next.quota, options_, workers_);
      answer_(attempt);
      return 0;
    }
    if (!orders_) {
      if (options_.bands != nullptr) bands_ = *options_.bands;
      orders_.emplace(reduced_.system, bands_);
      if (options_.eager) bands_ = orders_->unusual();
    }
    while (true) {
      try {
        return search_with_diagrams(next.quota);
      } catch (const BetterOrder&) {
        bands_ = orders_->adopt();
        if (options_.bands != nullptr) *options_.bands = bands_;
      }
    }
  }

  std::size_t search_with_diagrams(std::uint64_t quota) {
    if (effort_.either_way) {
      try {
        return race(quota);
      } catch (const QuotaSpent&) {
        throw;
      } catch (const OutOfRoom&) {
        // Each direction had only half of the memory.
      }
    }
    search(reduced_, options_, quota, {.memory = options_.budget.memory});
    return 0;
  }

  void search(const Question& question, const CheckOptions& options, std::uint64_t quota,
              SymbolicSearch how, Race* race = nullptr) {
    std::optional<Attempt> attempt;
    how.on_work = [&, also = how.on_work](std::uint64_t work) {
      if (work > quota) throw QuotaSpent();
      if (also) also(work);
      if (attempt->has_arrived()) return;
      if (orders_->has_better_after(work, question.system, options.budget)) throw BetterOrder();
    };
    how.eager = options.eager;
    how.bands = bands_;
    answer_(attempt.emplace(posed_, question, Form::Symbolic, quota, options, workers_,
                            std::move(how), race));
  }

  std::size_t race(std::uint64_t quota) {
    std::optional<Race> race;
    const auto in_lane = [&](std::size_t lane) {
      return SymbolicSearch{options_.budget.memory / 2, lane == 1,
                            [&race, lane](std::uint64_t work) { race->report(lane, work); }};
    };
    std::optional<DetachedQuestion> other;
    // Programs with loops are mostly quicker backwards, so only a hard question pays for a race.
    const bool has_loops = std::ranges::any_of(reduced_.system.digits, &Digit::holds_counter);
    race.emplace(options_.backward_head_start * (has_loops ? 150 : 1), workers_.size() > 1,
                 [&]() -> Race::Search {
                   other.emplace(reduced_, options_);
                   return
                       [&] { search(other->question, other->options, quota, in_lane(1), &*race); };
                 });
    return race->run([&] { search(reduced_, options_, quota, in_lane(0), &*race); });
  }

  const Question& posed_;
  const Question reduced_;
  const CheckOptions& options_;
  const Effort& effort_;
  const std::function<void(Attempt&)>& answer_;
  Workers workers_;
  std::optional<DepthFirstSearch> depth_first_;
  std::optional<OrderSearch> orders_;
  Bands bands_;
};

}  // namespace

Engine& Attempt::engine() {
  if (engine_) return *engine_;
  const System& system = question_->system;
  switch (form_) {
    case Form::Dense: engine_ = make_dense_engine(system, options_.largest_block, workers_); break;
    case Form::Sparse:
      engine_ = make_sparse_engine(system, question_->start, workers_, quota_);
      break;
    case Form::Symbolic:
      engine_ = make_symbolic_engine(system, question_->start, options_.budget, symbolic_);
      break;
  }
  covered(engine_->size());
  return *engine_;
}

std::size_t with_some_engine(const Question& posed, const CheckOptions& options,
                             const Effort& effort, const std::function<void(Attempt&)>& answer) {
  return Portfolio(posed, options, effort, answer).run();
}

bool suits_forward_search(const Question& question) { return question.property->observers.empty(); }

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
