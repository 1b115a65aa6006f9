// The portfolio: which engines try a question, in what order, and with what quota of work.
//
// No engine is best everywhere, and only the dense one's cost can be foreseen. So an engine gets a
// quota, and if that runs out the next one starts afresh. Quotas count states and diagram nodes,
// never time, so the engine that answers, and with it the counterexample, does not depend on the
// machine's speed or the number of threads. tries.cpp has the estimates behind them.
#pragma once

#include <functional>

#include "analysis/question.hpp"
#include "analysis/race.hpp"
#include "analysis/route.hpp"
#include "analysis/tries.hpp"
#include "engine/symbolic/symbolic_engine.hpp"
#include "engine/workers.hpp"

namespace stabcheck {

/// One engine's try at a question.
class Attempt {
 public:
  Attempt(const Question& posed, const Question& question, Form form, std::uint64_t quota,
          const CheckOptions& options, Workers& workers, SymbolicSearch symbolic = {},
          std::function<void(Answer)> on_arrival = {})
      : posed_(posed),
        question_(&question),
        form_(form),
        quota_(quota),
        options_(options),
        workers_(workers),
        symbolic_(std::move(symbolic)),
        on_arrival_(std::move(on_arrival)) {}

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
  void arrive(Answer answer) const {
    if (on_arrival_) on_arrival_(answer);
  }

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
  std::function<void(Answer)> on_arrival_;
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

/// Calls `answer` with one attempt after another until a call returns, and returns the lane of that
/// attempt. Throws OutOfRoom, with each engine's reason, if none does.
std::size_t with_some_engine(const Question& posed, const CheckOptions& options,
                             const Effort& effort, const std::function<void(Attempt&)>& answer);

/// Rules soon bring order to a corrupted state, so what a run leads to is often simpler than where
/// it comes from. Under observers, we have seen only the opposite.
bool suits_forward_search(const Question& question);

}  // namespace stabcheck
