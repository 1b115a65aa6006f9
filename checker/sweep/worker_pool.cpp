// Workers on this machine. Cases that run at once get a process each, which keeps a crash in one
// from costing the others, and lets a case that overruns its limits be killed.
#include "sweep/worker_pool.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platform/machine.hpp"
#include "platform/memory.hpp"
#include "platform/stop.hpp"

namespace stabcheck::sweep {
namespace {

using Kind = Message::Kind;

/// After a case this long its process is replaced, which returns all its memory to the system.
constexpr double seconds_before_renewal = 1;

/// What threads and processes have in common: a channel each, opened on demand.
class LocalPool : public WorkerPool {
 public:
  LocalPool(std::size_t size, const Request& options)
      : connections_(size),
        host_{.resources = local_resources(options), .may_add_threads = options.threads == 0},
        case_timeout_(options.case_timeout) {}

  [[nodiscard]] std::vector<Host> hosts() const override {
    return std::vector<Host>(connections_.size(), host_);
  }

  void send(std::size_t worker, const Message& order) override {
    Connection& connection = connections_[worker];
    try {
      if (!connection.channel.socket.is_open()) {
        auto [ours, theirs] = open_channel();
        connection.channel = std::move(ours);
        start(worker, std::move(theirs));
      }
      connection.busy.emplace();
      connection.channel.send(order);
    } catch (const Incomplete& limit) {
      connection = {};
      events_.push_back({worker, {Kind::Failed, limit.what()}});
    }
  }

  std::vector<Event> receive(std::chrono::milliseconds timeout) override {
    std::vector<const Socket*> sockets;
    sockets.reserve(connections_.size());
    for (const Connection& connection : connections_) {
      sockets.push_back(&connection.channel.socket);
    }
    const std::vector<bool> ready = Socket::await(
        sockets, events_.empty() ? wait_within_memory(timeout) : std::chrono::milliseconds{});
    for (std::size_t worker = 0; worker < connections_.size(); ++worker) {
      if (connections_[worker].channel.socket.is_open()) {
        listen_to(worker, ready[worker]);
      }
      const std::optional<Stopwatch>& busy = connections_[worker].busy;
      if (busy && case_timeout_ && busy->seconds() >= *case_timeout_) {
        dismiss(worker, fmt::format("the case timed out after {:g} s", *case_timeout_));
      }
    }
    return std::exchange(events_, {});
  }

 protected:
  virtual void start(std::size_t worker, WorkerEnd channel) = 0;
  /// Ends a worker whose channel has just been closed, and says how it ended.
  virtual Message end(std::size_t worker, bool busy) = 0;

  void dismiss_all() {
    for (std::size_t worker = 0; worker < connections_.size(); ++worker) {
      if (connections_[worker].channel.socket.is_open()) {
        dismiss(worker);
      }
    }
  }

  void close_channels() { connections_.clear(); }

 private:
  struct Connection {
    SchedulerEnd channel;
    /// Since it began the case that it is working on.
    std::optional<Stopwatch> busy;
  };

  void listen_to(std::size_t worker, bool has_notice) {
    Connection& connection = connections_[worker];
    bool keep = !has_notice || connection.channel.await_notice();
    for (Message& message : connection.channel.take()) {
      if (message.kind == Kind::Next) {
        connection.busy.emplace();
      } else if (message.ends_order()) {
        keep = keep && message.kind == Kind::Done &&
               connection.busy->seconds() < seconds_before_renewal;
        connection.busy.reset();
      }
      events_.push_back({worker, std::move(message)});
    }
    if (!keep) {
      dismiss(worker);
    }
  }

  void dismiss(std::size_t worker, const std::string& reason = {}) {
    const bool busy = std::exchange(connections_[worker], {}).busy.has_value();
    Message ending = end(worker, busy);
    if (!busy) return;
    // A signal to the whole process group is a better reason than the death that it caused.
    if (const auto cause = reason.empty() ? stop_reason() : reason) ending = {Kind::Failed, *cause};
    events_.push_back({worker, std::move(ending)});
  }

  std::vector<Connection> connections_;
  Host host_;
  std::optional<double> case_timeout_;
  std::vector<Event> events_;
};

class ThreadPool final : public LocalPool {
 public:
  ThreadPool(Protocols protocols, const Request& options)
      : LocalPool(1, options), protocols_(std::move(protocols)), options_(options) {}
  ~ThreadPool() override { dismiss_all(); }

 private:
  void start(std::size_t /*worker*/, WorkerEnd channel) override {
    thread_.emplace([end = std::make_shared<WorkerEnd>(std::move(channel)), protocols = protocols_,
                     options = options_] { serve(*end, protocols, options); });
  }

  Message end(std::size_t /*worker*/, bool busy) override {
    if (!busy) {
      thread_->join();
    }
    thread_.reset();
    return {Kind::Failed, "the search ended without a verdict"};
  }

  Protocols protocols_;
  Request options_;
  std::optional<Background> thread_;
};

class ProcessPool final : public LocalPool {
 public:
  ProcessPool(std::size_t size, Protocols protocols, const Request& options)
      : LocalPool(size, options), protocols_(std::move(protocols)), options_(options), ids_(size) {}
  ~ProcessPool() override { dismiss_all(); }

 private:
  void start(std::size_t worker, WorkerEnd channel) override {
    ids_[worker] = start_child([&] {
      close_channels();
      serve(channel, protocols_, options_);
    });
  }

  Message end(std::size_t worker, bool /*busy*/) override {
    const ChildEnding ending = end_child(ids_[worker]);
    if (!ending.overran_memory) return {Kind::Failed, "its worker " + ending.description};
    return {Kind::OutOfMemory, out_of_memory_reason(local_resources(options_).memory)};
  }

  Protocols protocols_;
  Request options_;
  std::vector<ProcessId> ids_;
};

}  // namespace

Resources local_resources(const Request& options) {
  return {options.memory ? *options.memory : available_memory(),
          options.threads != 0 ? options.threads : available_cores()};
}

std::unique_ptr<WorkerPool> thread_pool(const Protocols& protocols, const Request& options) {
  return std::make_unique<ThreadPool>(protocols, options);
}

std::unique_ptr<WorkerPool> process_pool(std::size_t size, const Protocols& protocols,
                                         const Request& options) {
  return std::make_unique<ProcessPool>(size, protocols, options);
}

}  // namespace stabcheck::sweep
