// What to do when this process is one of several that mpirun or srun has started.
#pragma once

#include <optional>

#include "cli/options.hpp"
#include "sweep/cluster.hpp"
#include "sweep/launch.hpp"

namespace stabcheck::cli {

/// This process's part in a launch.
struct LaunchRole {
  /// Set in rank 0 of processes that make one run.
  std::unique_ptr<Cluster> cluster;
  /// Set in the other ranks, which have done their part: the status of the run.
  std::optional<Status> status;
  /// Why the command must not run.
  std::optional<Diagnostic> refusal;
  /// Why it must not run if it has more than one case.
  std::optional<Diagnostic> refusal_of_sweep;
};

/// Joins the other processes if they are to make one run and, in any rank but 0, works until that
/// has ended. No process takes a status of 0 from here unless rank 0 has reported a pass.
LaunchRole take_role(const Launch& launch, const Options& options,
                     const std::vector<std::string>& arguments);

/// For an error that every rank is likely to meet. The ranks after the first wait a while, so that
/// the launcher ends them when the first exits. Returns whether this one should still report it.
bool has_turn_to_report(const Launch& launch);

}  // namespace stabcheck::cli
