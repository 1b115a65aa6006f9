// A run over MPI ranks. Rank 0 runs the command, and every rank lends it one worker process.
#pragma once

#include <memory>
#include <optional>

#include "results/status.hpp"
#include "sweep/worker_pool.hpp"

namespace stabcheck::sweep {

class Cluster {
 public:
  /// Starts MPI, and waits for every rank to do so. `command` is all of the command line that the
  /// ranks must agree on. Throws InputError if this build has no MPI.
  Cluster(const Request& options, const std::vector<std::string>& command);
  ~Cluster();

  [[nodiscard]] int rank() const;
  [[nodiscard]] int ranks() const;

  /// For every rank but 0: works until rank 0 gives the run's status, or is lost. Returns nothing
  /// if rank 0 has dissolved the cluster.
  std::optional<Status> work_for_rank_zero();

  // The rest are for rank 0.

  /// Waits to hear from every rank. Returns an error if one has another command or another build.
  /// If one never answers, the run is asked to stop.
  std::optional<Diagnostic> gather();

  /// The pool must not outlive the cluster.
  std::unique_ptr<WorkerPool> pool(const Protocols& protocols);

  /// Once the reports are written: ends the other ranks with `status` or, if there is none, leaves
  /// each to run its own command. If one was lost, MPI cannot be shut down in good order, and this
  /// exits with a status that is not 0.
  void shut_down(std::optional<Status> status);

  struct State;

 private:
  std::unique_ptr<State> state_;
};

}  // namespace stabcheck::sweep
