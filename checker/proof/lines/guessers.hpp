// The guessers for rings and paths.
#pragma once

#include "proof/lines/windows.hpp"

namespace stabcheck::proof {

// These give facts that are proved in `context`, or none.

/// Some node is marked.
std::optional<logic::Fact> some_mark(Search& search, const logic::Context& context,
                                     const Marks& marks);
/// What holds on each side of the mark, where there is at most one.
std::optional<logic::Lemmas> around_the_mark(Search& search, logic::Context context,
                                             const Marks& marks);
/// A step passes a single mark on to a single node.
std::optional<logic::Lemmas> mark_is_passed_on(Search& search, logic::Context context,
                                               const Marks& marks);

/// The least size, from `least` on, at which a run seems able to end where the goal is false, or 0.
std::uint32_t size_with_deadlock(Search& search, std::uint32_t least);

// If one of these can rule out some of the recurrent steps in `context`, it adds lemmas that are
// proved, and returns true.

/// Weights for windows of three nodes, which must rule out every step. A policy comes first.
bool weigh_windows(Search& search, logic::Context& context, logic::Lemmas& lemmas,
                   const Marks& marks, const Policy& policy = {});

/// Varghese's counter flushing: one node counts and the others copy, so it comes to a value that
/// none of them has.
bool flush_counter(Search& search, logic::Context& context, logic::Lemmas& lemmas);

}  // namespace stabcheck::proof
