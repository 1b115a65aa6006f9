// Launchers nest: mpirun inside a Slurm job passes Slurm's variables on to its ranks. So the most
// specific launcher that left a trace decides, even if it started just one process.
#include "sweep/launch.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <sstream>

namespace stabcheck::sweep {
namespace {

using Variables = std::function<std::string(const char*)>;

std::optional<int> number_named(const Variables& variable, const char* name) {
  const std::string text = variable(name);
  int number = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number);
  if (error != std::errc{} || end != last || number < 0) return std::nullopt;
  return number;
}

/// The tasks of the `srun` that started this process, or nothing if none did. A batch script sees
/// SLURM_NTASKS and a SLURM_PROCID of 0 too, but runs once, and belongs to no numbered step.
std::optional<int> slurm_tasks(const Variables& variable) {
  const std::optional<int> task = number_named(variable, "SLURM_PROCID");
  if (!task) return std::nullopt;
  // Under `srun --pty`, only the first task has the terminal on which commands are typed.
  if (!variable("SLURM_PTY_PORT").empty() && task == 0) return 1;
  if (const auto tasks = number_named(variable, "SLURM_STEP_NUM_TASKS")) return tasks;
  if (task == 0 && !number_named(variable, "SLURM_STEP_ID")) return std::nullopt;
  return number_named(variable, "SLURM_NTASKS").value_or(1);
}

/// How many of srun's `tasks` are on this node. Slurm lists them node by node, and writes "4(x2),3"
/// for "4,4,3". Without that list they are taken to be spread evenly.
int slurm_tasks_here(const Variables& variable, int tasks) {
  std::istringstream list(variable("SLURM_STEP_TASKS_PER_NODE"));
  int node = number_named(variable, "SLURM_NODEID").value_or(0);
  for (int count = 0; list >> count; list.ignore()) {
    int repeats = 1;
    if (list.peek() == '(') (list.ignore(2) >> repeats).ignore();
    if (node < repeats) return count;
    node -= std::max(repeats, 0);
  }
  const int nodes = number_named(variable, "SLURM_STEP_NUM_NODES").value_or(1);
  return (tasks - 1) / std::max(nodes, 1) + 1;
}

}  // namespace

Launch detect_launch(const Variables& variable) {
  const std::optional<int> tasks = slurm_tasks(variable);
  const int task = number_named(variable, "SLURM_PROCID").value_or(0);
  const auto by_srun = [&](bool connects) -> Launch {
    if (tasks.value_or(1) <= 1) return {};
    return {Launch::By::Slurm, task, *tasks, connects, false, slurm_tasks_here(variable, *tasks)};
  };
  const auto by_mpirun = [&](const char* rank, int ranks, const char* local_ranks) -> Launch {
    if (ranks <= 1) return {};
    return {Launch::By::Mpi,
            number_named(variable, rank).value_or(0),
            ranks,
            true,
            variable("OMPI_MCA_orte_enable_recovery") == "1",
            number_named(variable, local_ranks).value_or(1)};
  };
  if (const std::optional<int> ranks = number_named(variable, "OMPI_COMM_WORLD_SIZE")) {
    return by_mpirun("OMPI_COMM_WORLD_RANK", *ranks, "OMPI_COMM_WORLD_LOCAL_SIZE");
  }
  if (const std::optional<int> ranks = number_named(variable, "PMI_SIZE")) {
    // `srun --mpi=pmi2` numbers its tasks twice over. MPICH's launcher sets the same variables, and
    // may have used srun to reach each node, but also counts its ranks there.
    const bool is_srun = tasks == ranks && number_named(variable, "PMI_RANK") == task &&
                         variable("MPI_LOCALNRANKS").empty();
    return is_srun ? by_srun(true) : by_mpirun("PMI_RANK", *ranks, "MPI_LOCALNRANKS");
  }
  const std::optional<int> pmix_rank = number_named(variable, "PMIX_RANK");
  const std::string job = variable("PMIX_NAMESPACE");
  if (pmix_rank && (!tasks || !(job.empty() || job.starts_with("slurm")))) {
    return {Launch::By::Pmix, *pmix_rank, 0, true};
  }
  return by_srun(pmix_rank.has_value());
}

}  // namespace stabcheck::sweep
