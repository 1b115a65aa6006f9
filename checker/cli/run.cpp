// Picks the command, and turns whatever it throws into a message and an exit status.
#include "cli/run.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "platform/memory.hpp"
#include "platform/stop.hpp"
#include "platform/terminal.hpp"
#include "sweep/worker_pool.hpp"

namespace stabcheck::cli {
namespace {

using Command = Options::Command;

Status run_command(const Options& options, Console& console, const LaunchRole& role) {
  if (options.timeout) {
    set_timeout(*options.timeout);
  }
  // The explorer and the language server must outlive a search that is too large.
  if (options.command != Command::Tool) limit_memory(local_resources(options).memory);
  if (options.command == Command::Check || options.command == Command::Test) {
    return verify(options, console, role);
  }
  if (role.refusal) {
    throw InputError(*role.refusal);
  }
  if (options.command == Command::Print) {
    console.print(options.text);
    return Status::Holds;
  }
  if (options.command == Command::Tool) {
    return options.tool(options, console);
  }
  return options.command == Command::Replay ? replay_schedule(options, console)
                                            : export_protocol(options, console);
}

/// Under a launcher, rank 0 speaks for all, and every rank exits with its status.
Status run_process(const std::vector<std::string>& arguments, Console& console, LaunchRole& role) {
  const Launch launch = detect_launch(environment);
  // Bad usage is reported as JSON too, so this cannot wait for the parser.
  const bool json = std::find(arguments.begin(), arguments.end(), "--json") != arguments.end();
  std::optional<Options> options;
  try {
    options = parse_arguments(arguments);
    // mpirun gives each rank a terminal, wherever its own output goes.
    const bool launched = launch.by != Launch::By::Nobody;
    console.set_colour(launched && options->colour == When::Auto ? When::Never : options->colour);
    role = take_role(launch, *options, arguments);
    if (role.status) {
      return *role.status;
    }
    // The ranks of one run split their machine's memory later, case by case.
    if (!role.cluster && !options->memory && launch.local_ranks > 1) {
      options->memory = available_memory() / static_cast<unsigned>(launch.local_ranks);
    }
    if (launch.hides_status && launch.rank == 0) {
      console.log({.message = "with --enable-recovery, mpirun exits with 0 whatever the verdicts",
                   .help = "read the report, or leave that option out"},
                  Severity::Warning);
    }
    return run_command(*options, console, role);
  } catch (const InputError& error) {
    if (options || has_turn_to_report(launch)) {
      print_errors({error.diagnostic()}, json, console);
    }
    return Status::BadInput;
  } catch (...) {
    print_errors({{.message = describe_exception()}}, json && launch.rank == 0, console);
    return Status::Incomplete;
  }
}

std::atomic<bool> has_status = false;

/// For an exception that nothing can catch, such as one on a library's thread.
[[noreturn]] void give_up() {
  write_all(standard_error, "error: stabcheck ran out of memory or met an internal error\n");
  std::_Exit(static_cast<int>(Status::Incomplete));
}

/// A library that gives up calls exit(1), which would read as a property that fails.
void refuse_early_exit() {
  if (!has_status) {
    give_up();
  }
}

}  // namespace

int run(const std::vector<std::string>& arguments) noexcept {
  std::set_terminate(give_up);
  std::atexit(refuse_early_exit);
  watch_signals();
  Console console;
  LaunchRole role;
  Status status = run_process(arguments, console, role);
  status = worse(status, console.status());
  if (role.cluster) {
    role.cluster->shut_down(status);
  }
  if (work_was_abandoned()) {
    std::_Exit(static_cast<int>(status));
  }
  has_status = true;
  return static_cast<int>(status);
}

}  // namespace stabcheck::cli
