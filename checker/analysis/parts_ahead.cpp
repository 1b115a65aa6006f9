#include "analysis/parts_ahead.hpp"

#include "analysis/fair_runs.hpp"
#include "analysis/safety.hpp"

namespace stabcheck {

SpecificationPart find_part(Engine& engine, std::size_t index) {
  const System& system = engine.system();
  const auto monitor = index == 0 ? std::nullopt : std::optional(static_cast<MonitorId>(index - 1));
  const Set exposed = monitor ? can_mark(engine, *monitor)
                              : engine.where(system.diagrams->negate(system.predicates[0]));
  // No step leaves a terminal state, so if all the states that satisfy the predicate are terminal,
  // it is closed. That is common in silent protocols, and far cheaper to see than by a step.
  if (engine.minds_shape() && are_terminal(engine, engine.all() - exposed)) {
    return {monitor, exposed, exposed};
  }
  return {monitor, exposed, engine.can_reach(exposed, engine.all(), {})};
}

PartsAhead::PartsAhead(Attempt& attempt)
    : attempt_(attempt),
      parts_(1 + attempt.question().property->observers.size()),
      first_taken_(parts_.size()) {
  // The thread changes how much work is left to the engine. Past this size no quota is in reach, so
  // that cannot decide which engine answers.
  constexpr double least_states = 1e11;
  const Question& question = attempt.question();
  if (attempt.form() != Form::Symbolic || attempt.workers().size() < 2 || parts_.size() < 3 ||
      !question.starts_anywhere() || approximate_state_count(question.system) < least_states) {
    return;
  }
  detached_.emplace(question, attempt.options());
  thread_.emplace([this] { work(); });
}

PartsAhead::~PartsAhead() {
  cancelled_ = true;
  if (thread_) thread_->join();
}

// If this runs out of room or of time, the caller computes the missing part, and meets the limit
// itself.
void PartsAhead::work() {
  const Budget& budget = detached_->options.budget;
  engine_ = make_symbolic_engine(detached_->question.system, Diagram::One, budget,
                                 {budget.memory / 5, false,
                                  [this](std::uint64_t /*work*/) {
                                    if (cancelled_) throw QuotaSpent();
                                  },
                                  false, attempt_.bands()});
  while (true) {
    std::size_t index = 0;
    {
      const std::scoped_lock lock(mutex_);
      if (first_taken_ <= first_free_) return;
      index = --first_taken_;
    }
    SpecificationPart& part = parts_[index].emplace(find_part(*engine_, index));
    part.known_to_converge = FairRuns(*engine_, part.illegal, {}).states().empty();
  }
}

std::optional<SpecificationPart> PartsAhead::take(std::size_t index) {
  {
    const std::scoped_lock lock(mutex_);
    first_free_ = std::max(first_free_, index + 1);
    if (index < first_taken_) return std::nullopt;
  }
  if (thread_) thread_->join();
  thread_.reset();
  if (!parts_[index]) return std::nullopt;
  const SpecificationPart& found = *parts_[index];
  Engine& engine = attempt_.engine();
  return SpecificationPart{found.monitor, copy_symbolic_set(found.exposed, engine),
                           copy_symbolic_set(found.illegal, engine), found.known_to_converge};
}

}  // namespace stabcheck
