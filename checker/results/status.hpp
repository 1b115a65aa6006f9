// The exit status, and what a case contributes to it.
#pragma once

#include "results/report.hpp"

namespace stabcheck {

/// Bad input outweighs a failure, which outweighs an unfinished search.
Status worse(Status a, Status b);

/// Whether the search has yet to end, or was cut short. The property may be known to fail even so.
bool is_unfinished(const PropertyReport& property);

/// Whether it holds, but a limit stopped the measuring of a worst case.
bool lacks_a_worst_case(const PropertyReport& property);

/// Whether no limit, signal or lost worker left any of the case undone.
bool is_finished(const CaseReport& report);

Status status_of(const CaseReport& report, Judged judged);

}  // namespace stabcheck
