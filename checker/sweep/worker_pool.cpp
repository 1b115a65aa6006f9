// Workers on this machine. Each is a process, even for a single case. So a case that overruns its
// limits can be killed, and a crash, a solver's abort or the kernel's killer costs neither the
// verdicts already reached nor the reports.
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

class ProcessPool final : public WorkerPool {
 public:
  ProcessPool(std::size_t size, Protocols protocols, const Request& options)
      : connections_(size),
        host_{.resources = local_resources(options), .may_add_threads = options.threads == 0},
        protocols_(std::move(protocols)),
        options_(options) {}

  ~ProcessPool() override {
    for (const Connection& connection : connections_) {
      if (connection.channel.socket.is_open()) end_child(connection.process);
    }
  }

  [[nodiscard]] std::vector<Host> hosts() const override {
    return std::vector<Host>(connections_.size(), host_);
  }

  void send(std::size_t worker, const Message& order) override {
    Connection& connection = connections_[worker];
    try {
      if (!connection.channel.socket.is_open()) {
        std::pair<SchedulerEnd, WorkerEnd> ends = open_channel();
        connection.channel = std::move(ends.first);
        connection.process = start_child([&] {
          connections_.clear();
          serve(ends.second, protocols_, options_);
        });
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
      if (const auto& limit = options_.case_timeout; busy && limit && busy->seconds() >= *limit) {
        dismiss(worker, fmt::format("the case timed out after {:g} s", *limit));
      }
    }
    return std::exchange(events_, {});
  }

 private:
  struct Connection {
    SchedulerEnd channel;
    ProcessId process = 0;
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
    const Connection closed = std::exchange(connections_[worker], {});
    const ChildEnding death = end_child(closed.process);
    if (!closed.busy) return;
    Message ending{Kind::Failed, "its worker " + death.description};
    if (death.overran_memory) {
      ending = {Kind::OutOfMemory, out_of_memory_reason(host_.resources.memory)};
    }
    // A signal to the whole process group is a better reason than the death that it caused.
    if (const auto cause = reason.empty() ? stop_reason() : reason) ending = {Kind::Failed, *cause};
    events_.push_back({worker, std::move(ending)});
  }

  std::vector<Connection> connections_;
  Host host_;
  Protocols protocols_;
  Request options_;
  std::vector<Event> events_;
};

}  // namespace

Resources local_resources(const Request& options) {
  return {options.memory ? *options.memory : available_memory(),
          options.threads != 0 ? options.threads : available_cores()};
}

std::unique_ptr<WorkerPool> process_pool(std::size_t size, const Protocols& protocols,
                                         const Request& options) {
  return std::make_unique<ProcessPool>(size, protocols, options);
}

}  // namespace stabcheck::sweep
