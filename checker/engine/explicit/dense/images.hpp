// Pre-images of one block under each daemon, from the processes' masked shifts.
#pragma once

#include "engine/explicit/dense/masked_shifts.hpp"

namespace stabcheck {

/// Those of `processes` that `steps` allow to move alone.
std::vector<const ProcessShifts*> lone_movers(const std::vector<ProcessShifts>& processes,
                                              const Steps& steps);

/// The steps of any one of `movers`, with the marks of `steps`.
std::unique_ptr<BlockImage> make_union_image(const System& system, const Layout& layout,
                                             std::vector<const ProcessShifts*> movers,
                                             const Steps& steps);

/// All of `steps`, under a daemon that may move several processes.
std::unique_ptr<BlockImage> make_simultaneous_image(const System& system, const Layout& layout,
                                                    const std::vector<ProcessShifts>& processes,
                                                    const Steps& steps);

}  // namespace stabcheck
