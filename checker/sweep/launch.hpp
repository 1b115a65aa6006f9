// Whether this process is one of several that a launcher has started with the same command.
#pragma once

#include <functional>
#include <string>

namespace stabcheck::sweep {

struct Launch {
  enum class By {
    Nobody,
    /// mpirun or the like: the processes are meant as one run.
    Mpi,
    /// A PMIx launcher, which does not say how many processes there are.
    Pmix,
    /// srun, whose tasks may be meant as one run or as one run each.
    Slurm,
  };
  By by = By::Nobody;
  int rank = 0;
  /// 0 if unknown.
  int ranks = 1;
  /// Whether the launcher offers the processes a way to find each other, which MPI needs.
  bool connects = false;
  /// Whether the launcher ignores the exit status of its ranks.
  bool hides_status = false;
  /// How many of the processes are on this machine.
  int local_ranks = 1;
};

/// From what launchers put in the environment. `variable` gives "" for one that is not set.
Launch detect_launch(const std::function<std::string(const char*)>& variable);

}  // namespace stabcheck::sweep
