// The portfolio: which engines try a question, in what order, and with what quota of work.
//
// No engine is best everywhere, and only the dense one's cost can be foreseen. So an engine gets a
// quota, and if that runs out the next one starts afresh. Quotas count states and diagram nodes,
// never time, so the engine that answers, and with it the counterexample, does not depend on the
// machine's speed or the number of threads.
#pragma once

#include <functional>

#include "analysis/question.hpp"
#include "analysis/race.hpp"
#include "analysis/route.hpp"
#include "engine/explicit/depth_first/depth_first.hpp"
#include "engine/symbolic/symbolic_engine.hpp"
#include "engine/workers.hpp"

namespace stabcheck {

enum class Form { Dense, Sparse, Symbolic };

/// One engine's try at a question.
class Attempt {
 public:
  Attempt(const Question& posed, const Question& question, Form form, std::uint64_t quota,
          const CheckOptions& options, Workers& workers, SymbolicSearch symbolic = {},
          Race* race = nullptr)
      : posed_(posed),
        question_(&question),
        form_(form),
        quota_(quota),
        options_(options),
        workers_(workers),
        symbolic_(std::move(symbolic)),
        race_(race) {}

  /// What the engine searches. Its diagrams and states are not those of `posed`.
  [[nodiscard]] const Question& question() const { return *question_; }
  /// The question before rotations were factored out.
  [[nodiscard]] const Question& posed() const { return posed_; }
  [[nodiscard]] Form form() const { return form_; }
  [[nodiscard]] std::uint64_t quota() const { return quota_; }
  [[nodiscard]] const CheckOptions& options() const { return options_; }
  [[nodiscard]] Workers& workers() const { return workers_; }
  [[nodiscard]] const Bands& bands() const { return symbolic_.bands; }
  /// 0 or 1. Two attempts that run at once differ in it.
  [[nodiscard]] std::size_t lane() const { return symbolic_.forwards ? 1 : 0; }
  /// As Race::arrive, if the attempt is in a race.
  void arrive(Answer answer) {
    has_arrived_ = true;
    if (race_ != nullptr) race_->arrive(lane(), answer);
  }
  [[nodiscard]] bool has_arrived() const { return has_arrived_; }

  /// Has the engine search `extended` instead. It must not have been made yet.
  void replace_question(Question extended) { question_ = &extended_.emplace(std::move(extended)); }

  /// Made on first use.
  Engine& engine();

  /// Records how many states were covered, for a search that does without `engine`.
  void covered(Count states) { states_ = std::move(states); }
  [[nodiscard]] const std::optional<Count>& states() const { return states_; }

 private:
  const Question& posed_;
  const Question* question_;
  std::optional<Question> extended_;
  Form form_;
  std::uint64_t quota_;
  const CheckOptions& options_;
  Workers& workers_;
  SymbolicSearch symbolic_;
  Race* race_;
  bool has_arrived_ = false;
  std::unique_ptr<Engine> engine_;
  std::optional<Count> states_;
};

/// A question with a store of diagrams and a budget of its own, for another thread.
struct DetachedQuestion {
  DetachedQuestion(const Question& original, const CheckOptions& shared)
      : options(shared), question(original) {
    options.budget.on_progress = nullptr;
    question.system.diagrams =
        std::make_shared<Diagrams>(*original.system.diagrams, options.budget);
  }

  CheckOptions options;
  Question question;
};

struct Effort {
  /// For a question whose answer is only advice: each engine tries once.
  bool limited = false;
  /// Whether the work may be quicker forwards. If so, a search in each direction may run at once.
  bool either_way = false;
  /// How many times the work of a plain verdict a bitmap would need.
  double dense_factor = 1;
  /// For a question of convergence: tries to answer it, in lane 0, by a search that is all set up
  /// but for its `on_lower_bound`. Returns whether it did.
  std::function<bool(const Question&, DepthFirstSearch, Workers&)> depth_first;
  /// What that search is to measure.
  std::optional<Measure> measure;
};

/// Calls `answer` with one attempt after another until a call returns, and returns the lane of that
/// attempt. Throws OutOfRoom, with each engine's reason, if none does.
std::size_t with_some_engine(const Question& posed, const CheckOptions& options,
                             const Effort& effort, const std::function<void(Attempt&)>& answer);

/// Rules soon bring order to a corrupted state, so what a run leads to is often simpler than where
/// it comes from. Under observers, we have seen only the opposite.
bool suits_forward_search(const Question& question);

/// Whether the starts are so few that an explicit search lists what they reach, and nothing else.
bool has_few_starts(const Question& question);

/// A symmetry with which the depth-first search would beat one without.
Symmetry useful_symmetry(const Question& question, const CheckOptions& options);

/// Whether a local argument shows that every run ends. It is tried only where it may save work.
bool known_to_terminate(const Question& question, const CheckOptions& options);

}  // namespace stabcheck
