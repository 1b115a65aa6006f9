#include "analysis/portfolio.hpp"

#include <algorithm>
#include <map>

#include "engine/explicit/dense/dense_engine.hpp"
#include "engine/explicit/sparse/sparse_engine.hpp"
#include "engine/symbolic/order_search.hpp"

namespace stabcheck {
namespace {

/// Ends a symbolic search. In a race both meet it after the same work, unless they finish before.
class BetterOrder : public QuotaSpent {};

/// The depth-first search won a race, only to find that it has no proof.
class NoProofByDepthFirst : public QuotaSpent {};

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
    if (depth_first_ && !add_depth_first(tries, depth_first_question(), *depth_first_, options_)) {
      depth_first_.reset();
    }
    add_dense_with_groups(tries, explicit_question(), options_, effort_);
    std::uint64_t symbolic_spent = 0;
    for (const Try& next : tries) {
      // Starting afresh is not worth a little more quota.
      const bool is_symbolic = next.form == Form::Symbolic;
      if (out_of_room.contains(next.form) || (is_symbolic && next.quota / 2 < symbolic_spent))
        continue;
      try {
        if (const std::optional<std::size_t> lane = carry_out(next)) return *lane;
      } catch (const NoProofByDepthFirst&) {
        depth_first_.reset();
      } catch (const QuotaSpent&) {
        if (!is_symbolic) continue;
        symbolic_spent = std::max(next.quota, has_few_groups_ ? 0 : next.quota_without_groups);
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

  /// Nothing if the try is left out.
  std::optional<std::size_t> carry_out(const Try& next) {
    switch (next.depth_first) {
      case DepthFirst::Nothing: break;
      case DepthFirst::Replaces:
        if (answer_depth_first(next.quota)) return depth_first_lane;
        break;
      case DepthFirst::Alone:
        return answer_depth_first(next.quota) ? std::optional(depth_first_lane) : std::nullopt;
      case DepthFirst::Races:
        if (!depth_first_) return std::nullopt;
        break;
      case DepthFirst::Skips:
        if (depth_first_) return std::nullopt;
        break;
    }
    if (next.form == Form::Symbolic) return search_in_best_order(next);
    Attempt attempt(posed_, explicit_question(), next.form, next.quota, options_, workers_);
    answer_(attempt);
    return 0;
  }

  bool search_depth_first(const Question& question, Workers& workers,
                          std::function<void(std::uint64_t)> on_work) const {
    DepthFirstSearch search = depth_first_.value();
    search.start = question.start;
    if (!question.claim().must_end) search.predicate = question.system.predicates[0];
    search.on_work = std::move(on_work);
    return effort_.depth_first(question, std::move(search), workers);
  }

  bool answer_depth_first(std::uint64_t states) {
    if (!depth_first_) return false;
    std::function<void(std::uint64_t)> on_work = [states](std::uint64_t work) {
      if (work / 8 > states) throw QuotaSpent();
    };
    if (states == no_quota) on_work = nullptr;
    try {
      if (search_depth_first(depth_first_question(), workers_, on_work)) return true;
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

  std::size_t search_in_best_order(Try next) {
    if (!orders_) {
      if (options_.bands != nullptr) bands_ = *options_.bands;
      orders_.emplace(reduced_.system, bands_);
      if (options_.eager) bands_ = orders_->unusual();
    }
    while (true) {
      try {
        return search_with_diagrams(next);
      } catch (const BetterOrder&) {
        if (next.quota != no_quota) next.quota -= std::min(next.quota, orders_->due());
        bands_ = orders_->adopt();
        if (options_.bands != nullptr) *options_.bands = bands_;
      }
    }
  }

  std::size_t search_with_diagrams(const Try& next) {
    const bool with_depth_first = next.depth_first == DepthFirst::Races;
    if (effort_.either_way || with_depth_first) {
      try {
        return race(next, with_depth_first);
      } catch (const QuotaSpent&) {
        throw;
      } catch (const OutOfRoom&) {
        // Each search had only a share of the memory.
        if (with_depth_first) throw QuotaSpent();
      }
    }
    search(reduced_, options_, next, {.memory = options_.budget.memory}, {});
    return 0;
  }

  /// `system` is the calling thread's own.
  bool is_over_quota(std::uint64_t work, const Try& next, const System& system) {
    if (work <= next.quota) return false;
    if (work > next.quota_without_groups) return true;
    const std::scoped_lock lock(mutex_);
    // A quotient is not what the dense engine would search, so that must find out for itself.
    if (!has_sought_groups_) {
      has_few_groups_ =
          system.permutations.size() > 0 || has_few_groups(system, options_.largest_block);
    }
    has_sought_groups_ = true;
    return has_few_groups_;
  }

  struct Lane {
    Race* race = nullptr;
    std::size_t number = 0;
    /// Whether the only other lane is the other direction's.
    bool is_among_its_like = true;
  };

  void search(const Question& question, const CheckOptions& options, const Try& next,
              SymbolicSearch how, Lane lane) {
    bool has_arrived = false;
    const auto arrive = [&](Answer answer) {
      has_arrived = true;
      if (lane.race == nullptr) return;
      lane.race->arrive(lane.number, lane.is_among_its_like ? answer : Answer::Own);
    };
    how.on_work = [&](std::uint64_t work) {
      if (is_over_quota(work, next, question.system)) throw QuotaSpent();
      if (lane.race != nullptr) lane.race->report(lane.number, work);
      if (has_arrived || !orders_->has_better_after(work, question.system, options.budget)) return;
      // The depth-first search would not stop by itself.
      if (!lane.is_among_its_like) arrive(Answer::Own);
      throw BetterOrder();
    };
    how.eager = options.eager;
    how.bands = bands_;
    Attempt attempt(posed_, question, Form::Symbolic, next.quota, options, workers_, std::move(how),
                    arrive);
    answer_(attempt);
  }

  std::size_t race(const Try& next, bool with_depth_first) {
    const std::uint64_t memory =
        options_.budget.memory / (effort_.either_way && with_depth_first ? 3 : 2);
    Race race(workers_.size());
    std::optional<DetachedQuestion> forward;
    std::optional<DetachedQuestion> listed;
    // Programs with loops are mostly quicker backwards, so only a hard question pays for a race.
    // Nor should a third search slow two others down before then. Moves seldom go quicker forwards.
    const bool has_loops = std::ranges::any_of(reduced_.system.digits, &Digit::holds_counter);
    const int delay = has_loops || with_depth_first       ? 150
                      : effort_.measure == Measure::Moves ? 10
                                                          : 1;
    if (effort_.either_way) {
      race.add_lane(options_.backward_head_start * delay, [&]() -> Race::Search {
        DetachedQuestion& own = forward.emplace(reduced_, options_);
        return [&] {
          search(own.question, own.options, next, {memory, true}, {&race, 1, !with_depth_first});
        };
      });
    }
    const std::size_t last = effort_.either_way ? 2 : 1;
    bool has_proof = false;
    if (with_depth_first) {
      race.add_lane(options_.backward_head_start, [&]() -> Race::Search {
        DetachedQuestion& own = listed.emplace(depth_first_question(), options_);
        own.options.budget.memory = memory;
        return [&] {
          Workers alone(1, own.options.budget);
          std::uint64_t score = 0;
          has_proof = search_depth_first(own.question, alone, [&](std::uint64_t work) {
            // A step in a hash table takes as long as this much work on diagrams.
            constexpr std::uint64_t weight = 10;
            if (work * weight > next.quota) throw QuotaSpent();
            race.report(last, score = work * weight);
          });
          // The diagrams are well on their way, so they get a little longer before others try.
          if (!has_proof) race.report(last, 2 * score + 60'000'000);
        };
      });
    }
    const std::size_t winner = race.run([&] {
      search(reduced_, options_, next, {memory}, {&race, 0, !with_depth_first});
    });
    if (!with_depth_first || winner != last) return winner;
    if (!has_proof) throw NoProofByDepthFirst();
    return depth_first_lane;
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
  std::mutex mutex_;
  bool has_sought_groups_ = false;
  bool has_few_groups_ = false;
};

}  // namespace

Engine& Attempt::engine() {
  if (engine_) return *engine_;
  const System& system = question_->system;
  switch (form_) {
    case Form::Dense:
      engine_ = make_dense_engine(system,
                                  {options_.largest_block, mostly_goes_in_parts(*question_),
                                   quota_ != no_quota, options_.eager},
                                  workers_);
      break;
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

}  // namespace stabcheck
