// A sweep alternates between two kinds of pass. In one, the workers of a machine share its memory
// and threads. In the other, each case that ran out of its share has a machine to itself.
//
// A tiny case costs less than waking a process, so cases go out in batches. A worker's batch grows
// while its cases are quick, and what waits behind a slow one is taken back.
#include "sweep/scheduler.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include "platform/stop.hpp"
#include "results/status.hpp"
#include "results/wire.hpp"
#include "sweep/fingerprint.hpp"
#include "sweep/window.hpp"

namespace stabcheck::sweep {
namespace {

using Kind = Message::Kind;

constexpr std::size_t largest_batch = 256;
constexpr double seconds_for_a_batch = seconds_for_an_order / 2;
/// A schedule takes about this many times more room in memory than in a message.
constexpr std::size_t decoded_size = 10;

class Scheduler {
 public:
  Scheduler(const Plan& plan, WorkerPool& pool, SweepListener& listener, std::size_t bytes)
      : pool_(pool), listener_(listener), window_(plan, bytes, 4 * pool.hosts().size()) {
    for (const Host& host : pool.hosts()) {
      workers_.push_back({.host = host});
    }
    for (const auto& [path, protocol] : plan.protocols) inputs_[path] = fingerprint(*protocol);
  }

  NotStarted run() {
    try {
      while (window_.undrawn() > 0 || window_.begin() < window_.end()) {
        run_pass(false);
        waiting_ = std::exchange(out_of_memory_, {});
        run_pass(true);
      }
      return {};
    } catch (...) {
      return give_up(describe_exception());
    }
  }

 private:
  struct Worker {
    Host host;
    /// Unset if it sits this pass out.
    std::optional<Resources> share;
    bool lost = false;
    bool busy = false;
    /// The cases of its order that have not ended, and were not taken back.
    std::deque<std::size_t> batch;
    std::size_t next_batch_size = 1;
    std::size_t cases_ended = 0;
    Stopwatch since_order;
    Stopwatch since_case;
  };

  /// Throws Incomplete if the run must stop.
  void run_pass(bool alone) {
    alone_ = alone;
    // Resumed cases need no worker, so the number to share among is known only after drawing.
    while (!alone_ && window_.can_draw() && waiting_.size() < workers_.size()) {
      check_for_stop();
      draw(workers_.size());
      pass_on_results();
    }
    share_out();
    while (!waiting_.empty() || any_busy() || (!alone_ && window_.can_draw())) {
      check_for_stop();
      const bool all_are_busy = hand_out();
      if (any_busy()) {
        listen(all_are_busy || !window_.can_draw() || alone_ ? tick : std::chrono::milliseconds{});
      } else if (all_are_busy && !share_out()) {
        // Every worker of this pass was lost, and none that sat it out can stand in.
        throw Incomplete("no worker is left");
      }
      pass_on_results();
    }
  }

  void check_for_stop() {
    const std::optional<std::string> reason = listener_.on_tick();
    if (!reason) return;
    // Takes in the verdicts that were reached before the stop.
    const Stopwatch since_stop;
    for (bool more = true; more && since_stop.seconds() < 0.1;) {
      more = false;
      for (const Event& event : pool_.receive({})) {
        more = true;
        // A worker may have died of the same signal, which is then the better reason.
        const Kind kind = event.message.kind;
        const bool is_progress = kind == Kind::Stage || kind == Kind::Activity;
        if (!is_progress && kind != Kind::Failed && kind != Kind::Lost) handle(event);
      }
    }
    throw Incomplete(*reason);
  }

  /// Draws until `wanted` cases wait, or for as long as the main thread can be spared.
  void draw(std::size_t wanted) {
    for (std::size_t drawn = 0;
         !alone_ && drawn < largest_batch && waiting_.size() < wanted && window_.can_draw();
         ++drawn) {
      const std::size_t index = window_.draw();
      Slot& slot = window_[index];
      slot.ended = listener_.recall(slot);
      if (slot.ended) {
        window_.add_weight(index, decoded_size * encoded_size(slot));
      } else {
        waiting_.insert(waiting_.end(), index);
      }
    }
  }

  static std::size_t encoded_size(const Slot& slot) {
    reporting::WireWriter wire(slot.series->protocol->files);
    wire.put(slot.report.properties);
    return std::move(wire).take().size();
  }

  void pass_on_results() {
    while (window_.begin() < window_.end() && window_[window_.begin()].ended) {
      listener_.on_result(window_[window_.begin()]);
      window_.drop_first();
    }
  }

  NotStarted give_up(const std::string& reason) {
    for (std::size_t index = window_.begin(); index < window_.end(); ++index) {
      if (!std::exchange(window_[index].ended, true)) window_[index].cut_short(reason);
    }
    pass_on_results();
    // Listing a million cases that say only this would take the run far past its timeout. One is
    // always listed, for a reader that looks at nothing but the results.
    const std::size_t most = window_.undrawn() <= most_unstarted_results ? window_.undrawn() : 1;
    constexpr std::size_t listed_however_slow = 100;
    constexpr double seconds_for_listing = 0.4;
    const Stopwatch since_stop;
    for (std::size_t listed = 0; listed < most && (listed < listed_however_slow ||
                                                   since_stop.seconds() < seconds_for_listing);
         ++listed) {
      Slot& slot = window_[window_.draw()];
      if (!listener_.recall(slot)) slot.cut_short(reason);
      slot.ended = true;
      pass_on_results();
    }
    return {window_.undrawn(), reason};
  }

  [[nodiscard]] std::size_t unassigned() const {
    return waiting_.size() + (alone_ ? 0 : window_.undrawn());
  }

  /// Returns whether any worker takes part.
  bool share_out() {
    std::map<std::string, std::vector<Worker*>> machines;
    active_workers_ = 0;
    for (Worker& worker : workers_) {
      std::vector<Worker*>& sharers = machines[worker.host.machine];
      worker.share.reset();
      if (!worker.lost && (!alone_ || sharers.empty()) && active_workers_ < unassigned()) {
        sharers.push_back(&worker);
        ++active_workers_;
      }
    }
    for (const auto& [machine, sharers] : machines) {
      for (std::size_t rank = 0; rank < sharers.size(); ++rank) {
        const Resources whole = sharers[rank]->host.resources;
        const std::size_t threads = (whole.threads + rank) / sharers.size();
        sharers[rank]->share = {whole.memory / sharers.size(),
                                std::max(1U, static_cast<unsigned>(threads))};
      }
    }
    return active_workers_ > 0;
  }

  /// Returns whether every worker of this pass has an order.
  bool hand_out() {
    bool all_are_busy = true;
    for (std::size_t index = 0; index < workers_.size(); ++index) {
      Worker& worker = workers_[index];
      if (!worker.share || worker.busy) continue;
      // Batches shrink towards the end, so that the workers finish together.
      const std::size_t size =
          std::clamp<std::size_t>(unassigned() / (2 * active_workers_), 1, worker.next_batch_size);
      draw(size);
      if (waiting_.empty()) {
        all_are_busy = false;
      } else {
        send_order(index, size);
      }
    }
    return all_are_busy;
  }

  void send_order(std::size_t to, std::size_t size) {
    Worker& worker = workers_[to];
    const Series* const series = window_[*waiting_.begin()].series;
    Order order{.inputs = inputs_.at(series->question.protocol),
                .worst_case_schedules = listener_.shows_worst_cases(),
                .question = series->question};
    while (order.tasks.size() < size && !waiting_.empty() &&
           window_[*waiting_.begin()].series == series) {
      worker.batch.push_back(waiting_.extract(waiting_.begin()).value());
      order.tasks.push_back(task_for(window_[worker.batch.back()].report));
    }
    order.resources = allowance(worker);
    worker.busy = true;
    worker.cases_ended = 0;
    worker.since_order = {};
    pool_.send(to, order_message(std::move(order)));
    begin_case(worker);
  }

  [[nodiscard]] Task task_for(const CaseReport& report) const {
    Task task{report.network, report.settings};
    for (const PropertyReport& property : report.properties) {
      if (!is_unfinished(property)) {
        task.wanted.push_back(property.verdict == Verdict::Holds ? Wanted::NothingHolds
                                                                 : Wanted::NothingFails);
      } else {
        task.wanted.push_back(listener_.shows_counterexample(report, property.name)
                                  ? Wanted::Everything
                                  : Wanted::Verdict);
      }
    }
    return task;
  }

  /// The last cases are often the largest, and outlast the others. They get threads for the cores
  /// that are about to come free.
  [[nodiscard]] Resources allowance(const Worker& worker) const {
    Resources share = *worker.share;
    if (worker.host.may_add_threads) {
      const std::size_t threads = worker.host.resources.threads / (unassigned() + 1);
      share.threads = std::max(share.threads, static_cast<unsigned>(threads));
    }
    return share;
  }

  void begin_case(Worker& worker) {
    worker.since_case = {};
    if (worker.batch.empty()) return;
    listener_.on_activity(worker.batch.front(), window_[worker.batch.front()].report, "");
  }

  void listen(std::chrono::milliseconds timeout) {
    for (const Event& event : pool_.receive(timeout)) handle(event);
    for (Worker& worker : workers_) {
      // The worker will end its order after this case. Should it not, its later answers are
      // ignored.
      if (worker.batch.size() > 1 && worker.since_case.seconds() > 2 * seconds_for_an_order) {
        take_back(worker, 1);
      }
    }
  }

  void take_back(Worker& worker, std::size_t keep) {
    for (; worker.batch.size() > keep; worker.batch.pop_back())
      waiting_.insert(worker.batch.back());
  }

  void handle(const Event& event) {
    Worker& worker = workers_[event.worker];
    const Message& message = event.message;
    if (!worker.batch.empty()) {
      const std::size_t index = worker.batch.front();
      if (message.kind == Kind::Stage) listener_.on_stage(window_[index].report, message.body);
      if (message.kind == Kind::Stage || message.kind == Kind::Activity) {
        listener_.on_activity(index, window_[index].report, message.body);
      } else if (message.kind == Kind::Update || message.kind == Kind::Provisional) {
        update(index, message);
      } else {
        end_case(worker, message);
      }
    }
    if (message.kind == Kind::Next) begin_case(worker);
    if (message.ends_order()) end_order(worker);
    if (message.kind == Kind::Lost) {
      worker.lost = true;
      worker.share.reset();
    }
  }

  void update(std::size_t index, const Message& message) {
    Slot& slot = window_[index];
    slot.merge(reporting::WireReader(message.body, slot.series->protocol->files).next<CaseReport>(),
               message.kind == Kind::Provisional);
    window_.add_weight(index, decoded_size * message.body.size());
    listener_.on_update(index, slot.report,
                        slot.searching_on ? &slot.report.properties[*slot.searching_on] : nullptr);
  }

  void end_case(Worker& worker, const Message& message) {
    const std::size_t index = worker.batch.front();
    worker.batch.pop_front();
    ++worker.cases_ended;
    Slot& slot = window_[index];
    if (!message.body.empty()) slot.cut_short(message.body);
    const bool shared = worker.share && worker.share->memory < worker.host.resources.memory;
    if (message.kind == Kind::OutOfMemory && shared && !slot.report.error &&
        !is_finished(slot.report)) {
      out_of_memory_.insert(index);
    } else {
      slot.ended = true;
      listener_.on_end(index, slot);
    }
  }

  void end_order(Worker& worker) {
    take_back(worker, 0);
    worker.busy = false;
    const double fitting = static_cast<double>(worker.cases_ended) * seconds_for_a_batch /
                           std::max(worker.since_order.seconds(), 1e-6);
    const auto most = static_cast<double>(std::min(4 * worker.next_batch_size, largest_batch));
    worker.next_batch_size = static_cast<std::size_t>(std::clamp(fitting, 1.0, most));
  }

  [[nodiscard]] bool any_busy() const { return std::ranges::any_of(workers_, &Worker::busy); }

  WorkerPool& pool_;
  SweepListener& listener_;
  Window window_;
  std::map<std::string, std::string> inputs_;
  std::vector<Worker> workers_;
  /// Whether this pass gives each case a machine to itself.
  bool alone_ = false;
  std::size_t active_workers_ = 0;
  std::set<std::size_t> waiting_;
  std::set<std::size_t> out_of_memory_;
};

}  // namespace

NotStarted run_cases(const Plan& plan, WorkerPool& pool, SweepListener& listener,
                     std::size_t bytes) {
  return Scheduler(plan, pool, listener, bytes).run();
}

}  // namespace stabcheck::sweep
