// The commands. Each throws InputError for what it does not report itself.
#pragma once

#include "cli/console.hpp"
#include "cli/launched.hpp"
#include "cli/options.hpp"
#include "results/status.hpp"

namespace stabcheck::cli {

/// `stabcheck check` and `stabcheck test`.
Status verify(const Options& options, Console& console, const LaunchRole& role);

Status replay_schedule(const Options& options, Console& console);

Status export_protocol(const Options& options, Console& console);

}  // namespace stabcheck::cli
