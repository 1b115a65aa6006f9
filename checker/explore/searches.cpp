// Only a search's own thread touches its engine and its budget.
#include "explore/searches.hpp"

#include "engine/engine.hpp"

namespace stabcheck::explore {

Search::Search(std::shared_ptr<const Model> model, const Property& property, Limits limits)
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

Check::Check(std::shared_ptr<const Model> model, const Property& property, Limits limits)
    : Search(std::move(model), property, limits) {
  start([this] {
    PropertyResult found = check_property(model_->program, property_, options_);
    if (found.verdict == Verdict::Incomplete) throw Incomplete(found.reason);
    const std::scoped_lock lock(mutex_);
    result_ = std::make_shared<const PropertyResult>(std::move(found));
    progress_.stage = Progress::Stage::Done;
  });
}

std::shared_ptr<const PropertyResult> Check::result() {
  const std::scoped_lock lock(mutex_);
  return result_;
}

Adviser::Adviser(std::shared_ptr<const Model> model, const Property& property, Measure measure,
                 Limits limits)
    : Search(std::move(model), property, limits) {
  start([this, measure] {
    with_oracle(model_->program, property_, measure, options_,
                [this](Oracle& oracle) { attend(oracle); });
  });
}

std::shared_ptr<const Enquiry> Adviser::ask(Enquiry::Kind kind,
                                            std::vector<Configuration> configurations,
                                            std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  Slot& slot = slots_[kind];
  if (!slot.asked || slot.asked->configurations != configurations) {
    slot = {std::make_shared<const Enquiry>(Enquiry{kind, std::move(configurations)})};
  }
  if (slot.answered && slot.answered->final) return slot.answered;
  slot.waiting = true;
  changed_.notify_all();
  const bool must_queue = planning_ && kind == Enquiry::Kind::Standings;
  if (attending_ && !must_queue)
    changed_.wait_for(lock, patience, [&] { return !slot.waiting || ended_; });
  return slot.answered;
}

Adviser::Slot* Adviser::next_slot() {
  for (auto& [kind, slot] : slots_) {
    const bool needs_layers =
        kind == Enquiry::Kind::SlowestRun || kind == Enquiry::Kind::WorstStart;
    if (slot.waiting && !(needs_layers && progress_.stage == Progress::Stage::Running))
      return &slot;
  }
  return nullptr;
}

void Adviser::attend(Oracle& oracle) {
  std::unique_lock lock(mutex_);
  // An engine that spent its quota on an enquiry is followed by one that starts afresh.
  progress_ = {};
  attending_ = true;
  planning_ = false;
  while (!cancelled_) {
    const bool is_running = progress_.stage == Progress::Stage::Running;
    if (Slot* const slot = next_slot()) {
      const std::shared_ptr<const Enquiry> asked = slot->asked;
      planning_ = asked->kind != Enquiry::Kind::Standings;
      lock.unlock();
      if (!is_running) allow_time();
      Enquiry answered = answer(oracle, *asked);
      answered.final = !is_running;
      lock.lock();
      planning_ = false;
      if (slot->asked == asked)
        *slot = {asked, std::make_shared<const Enquiry>(std::move(answered))};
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

void Adviser::refine(Oracle& oracle) {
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

Enquiry Adviser::answer(Oracle& oracle, Enquiry enquiry) {
  using enum Enquiry::Kind;
  try {
    if (enquiry.kind == Standings) {
      for (const Configuration& each : enquiry.configurations) {
        enquiry.standings.push_back(oracle.standing(each, {}));
      }
    } else if (enquiry.kind == WorstStart) {
      if (auto start = oracle.worst_start()) enquiry.schedule = {std::move(*start)};
    } else {
      const Configuration& from = enquiry.configurations.front();
      enquiry.schedule = {from, enquiry.kind == SlowestRun ? oracle.slowest_run(from, {})
                                                           : oracle.run_to_violation(from)};
    }
  } catch (const QuotaSpent&) {
    throw;
  } catch (const Incomplete& limit) {
    enquiry.failure = limit.what();
  }
  return enquiry;
}

}  // namespace stabcheck::explore
