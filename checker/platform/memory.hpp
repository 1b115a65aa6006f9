// Holds a process to its limit on memory, whoever allocates: our own code, or a library on threads
// of its own. So the measure is what the system says is resident, and not a count of allocations.
//
// There are two thresholds, both a little below the limit. Past the first, Budget::poll throws, so
// that one search is given up and the next can begin. Work that does not poll in time passes the
// second, and then its process ends. Only Linux tells what is resident; elsewhere nothing is held.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "platform/budget.hpp"

namespace stabcheck {

/// A process needs about this much to do anything, so a lower limit binds only the engines.
inline constexpr std::uint64_t least_process_memory = std::uint64_t{48} << 20U;

/// Sets the limit. Until then there is none.
void limit_memory(std::uint64_t bytes);

/// The part of the limit that a Budget must leave for the program itself.
std::uint64_t reserved_memory();

/// The limit as the user gave it, of which `budget` has all but the reserve.
std::string limit_in_words(const Budget& budget);

/// "this needs more than the 100 MB of memory allowed"
std::string out_of_memory_reason(std::uint64_t limit);

/// Throws OutOfRoom past the first threshold. Cheap, and thread-safe.
void require_spare_memory();

/// Past the second threshold, the reason to stop.
std::optional<std::string> memory_overrun();

/// `wanted`, or less if the memory could run out in that time.
std::chrono::milliseconds wait_within_memory(std::chrono::milliseconds wanted);

inline constexpr int status_after_memory_overrun = 4;

/// For a forked worker, whose main thread is too busy to watch: has it exit with that status past
/// the second threshold. What it has inherited from its parent does not count.
void exit_on_memory_overrun();

}  // namespace stabcheck
