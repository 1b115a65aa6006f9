// Telling launchers apart by what they put in the environment.
#include "sweep/launch.hpp"

#include <doctest/doctest.h>

#include <map>

namespace stabcheck::sweep {
namespace {

/// "slurm 1/4 connected", or "nobody".
std::string launch_in(std::map<std::string, std::string> environment) {
  const Launch launch = detect_launch([&](const char* name) { return environment[name]; });
  if (launch.by == Launch::By::Nobody) return "nobody";
  const std::string by = launch.by == Launch::By::Mpi    ? "mpi "
                         : launch.by == Launch::By::Pmix ? "pmix "
                                                         : "slurm ";
  return by + std::to_string(launch.rank) + "/" + std::to_string(launch.ranks) +
         (launch.connects ? " connected" : "");
}

TEST_CASE("MPI launchers give a rank and a size") {
  CHECK(launch_in({}) == "nobody");
  CHECK(launch_in({{"PMI_RANK", "1"}, {"PMI_SIZE", "2"}}) == "mpi 1/2 connected");
  CHECK(launch_in(
            {{"OMPI_COMM_WORLD_RANK", "2"}, {"OMPI_COMM_WORLD_SIZE", "3"}, {"PMIX_RANK", "2"}}) ==
        "mpi 2/3 connected");
  CHECK(launch_in({{"PMIX_RANK", "1"}}) == "pmix 1/0 connected");
  CHECK(launch_in({{"PMI_RANK", "x"}, {"PMI_SIZE", "-2"}}) == "nobody");
}

TEST_CASE("a batch script and a shell under srun are one process each") {
  CHECK(launch_in({{"SLURM_PROCID", "0"}, {"SLURM_NTASKS", "64"}}) == "nobody");
  CHECK(
      launch_in({{"SLURM_PROCID", "0"}, {"SLURM_NTASKS", "64"}, {"SLURM_STEP_ID", "4294967290"}}) ==
      "nobody");
  CHECK(launch_in({{"SLURM_PROCID", "0"},
                   {"SLURM_STEP_NUM_TASKS", "4"},
                   {"SLURM_PTY_PORT", "4000"},
                   {"PMIX_RANK", "0"}}) == "nobody");
  CHECK(launch_in({{"SLURM_PROCID", "0"},
                   {"SLURM_NTASKS", "64"},
                   {"SLURM_STEP_NUM_TASKS", "1"},
                   {"PMIX_RANK", "0"}}) == "nobody");
}

TEST_CASE("the tasks of srun can find each other only through PMIx") {
  CHECK(launch_in({{"SLURM_PROCID", "0"}, {"SLURM_STEP_NUM_TASKS", "4"}}) == "slurm 0/4");
  CHECK(launch_in({{"SLURM_PROCID", "3"}, {"SLURM_NTASKS", "4"}}) == "slurm 3/4");
  CHECK(launch_in({{"SLURM_PROCID", "1"},
                   {"SLURM_STEP_NUM_TASKS", "4"},
                   {"PMIX_RANK", "1"},
                   {"PMIX_NAMESPACE", "slurm.pmix.7.0"}}) == "slurm 1/4 connected");
}

TEST_CASE("PMI's variables may come from srun, or from a launcher that srun has started") {
  std::map<std::string, std::string> task{
      {"SLURM_PROCID", "1"}, {"SLURM_STEP_NUM_TASKS", "4"}, {"PMI_RANK", "1"}, {"PMI_SIZE", "4"}};
  CHECK(launch_in(task) == "slurm 1/4 connected");
  task["MPI_LOCALNRANKS"] = "1";
  CHECK(launch_in(task) == "mpi 1/4 connected");
  task.erase("MPI_LOCALNRANKS");
  task["PMI_SIZE"] = "16";
  CHECK(launch_in(task) == "mpi 1/16 connected");
}

TEST_CASE("a process knows how many others share its machine") {
  const auto local_ranks = [](std::map<std::string, std::string> environment) {
    environment.insert({{"SLURM_PROCID", "1"}, {"SLURM_STEP_NUM_TASKS", "27"}});
    return detect_launch([&](const char* name) { return environment[name]; }).local_ranks;
  };
  int node = 0;
  for (const int tasks : {4, 4, 12, 2, 2, 2, 1}) {
    CHECK(local_ranks({{"SLURM_STEP_TASKS_PER_NODE", "4(x2),12,2(x3),1"},
                       {"SLURM_NODEID", std::to_string(node++)}}) == tasks);
  }
  CHECK(local_ranks({}) == 27);
  CHECK(local_ranks({{"SLURM_STEP_TASKS_PER_NODE", "x"}, {"SLURM_STEP_NUM_NODES", "4"}}) == 7);
  CHECK(local_ranks({{"OMPI_COMM_WORLD_SIZE", "8"}, {"OMPI_COMM_WORLD_LOCAL_SIZE", "2"}}) == 2);
}

TEST_CASE("a launcher inside a Slurm job speaks for its own processes") {
  CHECK(launch_in({{"SLURM_PROCID", "1"},
                   {"SLURM_STEP_NUM_TASKS", "4"},
                   {"OMPI_COMM_WORLD_RANK", "0"},
                   {"OMPI_COMM_WORLD_SIZE", "1"}}) == "nobody");
  CHECK(launch_in({{"SLURM_PROCID", "1"},
                   {"SLURM_STEP_NUM_TASKS", "4"},
                   {"PMIX_RANK", "9"},
                   {"PMIX_NAMESPACE", "prterun-a-1@1"}}) == "pmix 9/0 connected");
}

}  // namespace
}  // namespace stabcheck::sweep
