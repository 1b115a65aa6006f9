// The workers that the scheduler hands cases to, wherever they run.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sweep/worker.hpp"

namespace stabcheck::sweep {

struct Host {
  /// The workers of one machine share `resources` between them.
  std::string machine;
  Resources resources;
  /// Whether the threads are a count of cores, and not a limit that the user set.
  bool may_add_threads = false;
};

struct Event {
  std::size_t worker = 0;
  Message message;
};

/// Every order is answered in the end by a message that ends it, whatever befalls its
/// worker. Destroying a pool ends its work.
class WorkerPool {
 public:
  virtual ~WorkerPool() = default;

  /// One entry for each worker.
  [[nodiscard]] virtual std::vector<Host> hosts() const = 0;
  /// `worker` must be free.
  virtual void send(std::size_t worker, const Message& order) = 0;
  /// Returns as soon as there is news, or after `timeout` with none.
  virtual std::vector<Event> receive(std::chrono::milliseconds timeout) = 0;
};

/// What `options` allow on this machine, or else what it has.
Resources local_resources(const Request& options);

/// Workers in processes forked when they are first needed, so this process must never use TBB.
std::unique_ptr<WorkerPool> process_pool(std::size_t size, const Protocols& protocols,
                                         const Request& options);

}  // namespace stabcheck::sweep
