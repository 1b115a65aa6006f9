// A process that runs its own command in full can never report a false pass, so that is the
// fallback wherever it is cheap. The ranks of mpirun are one run, or else an error. The tasks of
// srun are one run if they can be, and are often meant as a run each.
#include "cli/launched.hpp"

#include <fmt/format.h>

#include <thread>

#include "platform/stop.hpp"

namespace stabcheck::cli {
namespace {

/// All but the threads and the memory, which may suit each machine.
std::vector<std::string> command_of(const std::vector<std::string>& arguments) {
  std::vector<std::string> command;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const std::string& word = arguments[index];
    if (word == "-j" || word == "--threads" || word == "--memory") {
      ++index;
    } else if (!word.starts_with("-j") && !word.starts_with("--threads=") &&
               !word.starts_with("--memory=")) {
      command.push_back(word);
    }
  }
  return command;
}

bool prefers_to_run_alone(const Launch& launch, const Options& options) {
  if (launch.by == Launch::By::Nobody || options.mpi == When::Never ||
      options.command == Options::Command::Print) {
    return true;
  }
  const bool searches =
      options.command == Options::Command::Check || options.command == Options::Command::Test;
  return launch.by == Launch::By::Slurm && options.mpi == When::Auto &&
         (!searches || options.shard.count > 1);
}

/// For a process that has no way to reach the others, for this `cause`.
LaunchRole cut_off(const Launch& launch, const Options& options, const Diagnostic& cause) {
  if (launch.by == Launch::By::Pmix && launch.rank == 0) return {};
  if (launch.by != Launch::By::Slurm) return {.refusal = cause};
  const Diagnostic refusal{
      {},
      fmt::format("each of srun's {} tasks would run the whole sweep: {}", launch.ranks,
                  cause.message),
      "use 'srun --mpi=pmix' or mpirun; or give each task its own --shard; or add --mpi never if "
      "each has a sweep of its own"};
  return options.mpi == When::Always ? LaunchRole{.refusal = refusal}
                                     : LaunchRole{.refusal_of_sweep = refusal};
}

}  // namespace

LaunchRole take_role(const Launch& launch, const Options& options,
                     const std::vector<std::string>& arguments) {
  if (prefers_to_run_alone(launch, options)) return {};
  if (!launch.connects) return cut_off(launch, options, {{}, "they were started without MPI"});
  std::unique_ptr<Cluster> cluster;
  try {
    cluster = std::make_unique<Cluster>(options, command_of(arguments));
  } catch (const InputError& error) {
    LaunchRole role = cut_off(launch, options, error.diagnostic());
    if (role.refusal && !has_turn_to_report(launch)) return {.status = Status::BadInput};
    return role;
  }
  if (cluster->ranks() == 1) {
    cluster->shut_down(std::nullopt);
    return cut_off(
        launch, options,
        {{},
         fmt::format("this is process {} of a parallel launch, but MPI finds no other",
                     launch.rank),
         "use the launcher of the MPI that stabcheck was built with, or add --mpi never"});
  }
  if (cluster->rank() != 0) return {.status = cluster->work_for_rank_zero()};
  std::optional<Diagnostic> disagreement = cluster->gather();
  if (disagreement && launch.by == Launch::By::Slurm && options.mpi == When::Auto) {
    cluster->shut_down(std::nullopt);
    return {};
  }
  return {.cluster = std::move(cluster), .refusal = std::move(disagreement)};
}

bool has_turn_to_report(const Launch& launch) {
  constexpr double seconds_to_wait = 3;
  if (launch.rank == 0 || launch.by == Launch::By::Slurm) return true;
  for (const Stopwatch wait; wait.seconds() < seconds_to_wait;) {
    if (stop_reason()) return false;
    std::this_thread::sleep_for(tick);
  }
  return true;
}

}  // namespace stabcheck::cli
