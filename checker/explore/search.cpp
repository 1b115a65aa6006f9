// Only a search's own thread touches its engine and its budget.
#include "explore/search.hpp"

#include "engine/engine.hpp"

namespace stabcheck::explore {
namespace {

bool asks_for_run(Query::Kind kind) {
  return kind == Query::Kind::SlowestRun || kind == Query::Kind::RunToViolation;
}

Answer answer_to(const Query& query, Oracle& oracle) {
  using enum Query::Kind;
  Answer answer;
  try {
    switch (query.kind) {
      case Standings:
        answer.standings.push_back(oracle.standing(query.from, query.round));
        for (const Step& step : query.steps) {
          answer.standings.push_back(oracle.standing(after(query.from, step), {}));
        }
        break;
      case FirstLegal: {
        Configuration now = query.from;
        for (std::size_t i = 0; i <= query.steps.size() && !answer.first_legal; ++i) {
          if (i > 0) now = after(std::move(now), query.steps[i - 1]);
          if (oracle.standing(now, {}).legal) answer.first_legal = i;
        }
        break;
      }
      case SlowestRun:
        answer.schedule = {query.from, oracle.slowest_run(query.from, query.round)};
        break;
      case RunToViolation:
        answer.schedule = {query.from, oracle.run_to_violation(query.from)};
        break;
      case WorstStart:
        if (const auto start = oracle.worst_start()) {
          answer.standings.push_back(oracle.standing(*start, {}));
          answer.schedule = {*start};
        }
        break;
    }
  } catch (const QuotaSpent&) {
    throw;
  } catch (const Incomplete& limit) {
    answer.failure = limit.what();
  }
  return answer;
}

}  // namespace

Search::Search(std::shared_ptr<const Model> model, const Property& property, SearchLimits limits)
    : model_(std::move(model)), property_(property), limits_(limits) {
  // The page and the other searches need the other cores.
  options_.threads = 1;
  options_.budget.memory = limits.memory;
  options_.budget.interrupted = &cancelled_;
  allow_time();
}

void Search::allow_time() {
  constexpr std::chrono::duration<double> longest = std::chrono::hours(24 * 365);
  options_.budget.deadline =
      std::chrono::steady_clock::now() +
      std::chrono::duration_cast<std::chrono::milliseconds>(std::min(limits_.time, longest));
}

void Search::start(std::function<void()> work) {
  thread_.emplace([this, work = std::move(work)] {
    try {
      work();
    } catch (...) {
      note_stop();
    }
    const std::scoped_lock lock(mutex_);
    ended_ = true;
    changed_.notify_all();
  });
}

void Search::note_stop() {
  std::string reason;
  try {
    throw;
  } catch (const InputError& error) {
    reason = error.what();
  } catch (...) {
    reason = describe_exception();
  }
  const std::scoped_lock lock(mutex_);
  progress_ = {Progress::Stage::Stopped, std::move(reason)};
}

Progress Search::progress() {
  const std::scoped_lock lock(mutex_);
  return progress_;
}

bool Search::cancel() {
  const std::scoped_lock lock(mutex_);
  cancelled_ = true;
  changed_.notify_all();
  return ended_;
}

void Search::join() {
  cancel();
  if (thread_) thread_->join();
}

VerdictSearch::VerdictSearch(std::shared_ptr<const Model> model, const Property& property,
                             SearchLimits limits)
    : Search(std::move(model), property, limits) {
  start([this] {
    PropertyResult found = check_property(model_->program, property_, options_);
    if (found.verdict == Verdict::Incomplete) throw Incomplete(found.reason);
    const std::scoped_lock lock(mutex_);
    result_ = std::make_shared<const PropertyResult>(std::move(found));
    progress_.stage = Progress::Stage::Done;
  });
}

std::shared_ptr<const PropertyResult> VerdictSearch::result() {
  const std::scoped_lock lock(mutex_);
  return result_;
}

OracleSearch::OracleSearch(std::shared_ptr<const Model> model, const Property& property,
                           Measure measure, SearchLimits limits)
    : Search(std::move(model), property, limits) {
  start([this, measure] {
    with_oracle(model_->program, property_, measure, options_,
                [this](Oracle& oracle) { serve(oracle); });
  });
}

std::shared_ptr<const Answer> OracleSearch::ask(Query query,
                                                std::chrono::milliseconds longest_wait) {
  std::unique_lock lock(mutex_);
  const bool must_queue = planning_ && !asks_for_run(query.kind);
  Slot& slot = slots_[query.kind];
  if (!slot.asked || *slot.asked != query) slot = {std::make_shared<const Query>(std::move(query))};
  if (slot.answered && slot.answered->final) return slot.answered;
  slot.waiting = true;
  changed_.notify_all();
  if (knows_legal_set_ && !must_queue)
    changed_.wait_for(lock, longest_wait, [&] { return !slot.waiting || ended_; });
  return slot.answered;
}

OracleSearch::Slot* OracleSearch::next_slot() {
  for (auto& [kind, slot] : slots_) {
    const bool needs_layers = kind == Query::Kind::SlowestRun || kind == Query::Kind::WorstStart;
    if (slot.waiting && !(needs_layers && progress_.stage == Progress::Stage::Running))
      return &slot;
  }
  return nullptr;
}

void OracleSearch::serve(Oracle& oracle) {
  std::unique_lock lock(mutex_);
  // An engine that spent its quota on a query is followed by one that starts afresh.
  progress_ = {};
  knows_legal_set_ = true;
  planning_ = false;
  while (!cancelled_) {
    const bool is_running = progress_.stage == Progress::Stage::Running;
    if (Slot* const slot = next_slot()) {
      const std::shared_ptr<const Query> asked = slot->asked;
      planning_ = asks_for_run(asked->kind);
      lock.unlock();
      if (!is_running) allow_time();
      Answer answered = answer_to(*asked, oracle);
      answered.final = !is_running;
      lock.lock();
      planning_ = false;
      if (slot->asked == asked)
        *slot = {asked, std::make_shared<const Answer>(std::move(answered))};
      changed_.notify_all();
    } else if (is_running) {
      lock.unlock();
      refine(oracle);
      lock.lock();
    } else {
      changed_.wait(lock);
    }
  }
}

void OracleSearch::refine(Oracle& oracle) {
  try {
    options_.budget.poll();
    if (oracle.refine()) return;
    const std::scoped_lock lock(mutex_);
    progress_.stage = Progress::Stage::Done;
  } catch (const QuotaSpent&) {
    throw;
  } catch (const Incomplete&) {
    // The stages so far still answer for many configurations.
    note_stop();
  }
}

}  // namespace stabcheck::explore
