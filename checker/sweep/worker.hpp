// A worker decides the cases that it is sent, and reports each verdict as it is reached. It is the
// same on a thread, in a forked process and behind an MPI rank.
#pragma once

#include "sweep/channel.hpp"
#include "sweep/order.hpp"
#include "sweep/plan.hpp"

namespace stabcheck::sweep {

/// An order that has taken this long ends with its current case, and the rest go to whoever is
/// free.
inline constexpr double seconds_for_an_order = 0.1;

Message order_message(Order order);

/// Carries out orders until the channel closes. Protocols not in `protocols` are loaded.
void serve(WorkerEnd& channel, Protocols protocols, const Request& options);

/// The warning for a case that was stopped after its last verdict.
Diagnostic unused_code_unknown(std::string_view reason);

}  // namespace stabcheck::sweep
