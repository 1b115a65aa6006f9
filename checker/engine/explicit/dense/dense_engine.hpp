// The explicit engine for when every state is a start: a state's rank is its address, a set is a
// bitmap, and a step is a mask and a shift over whole blocks.
#pragma once

#include "engine/engine.hpp"
#include "engine/workers.hpp"

namespace stabcheck {

struct DenseSearch {
  /// In states.
  std::size_t largest_block = 0;
  /// Whether most of the steps asked for may be taken in parts: see group_shifts.hpp.
  bool seeks_groups = false;
  /// Whether to throw QuotaSpent rather than list sets of movers: if the groups are too many, or
  /// at a step that may not be taken in parts, as those of a counterexample.
  bool needs_groups = false;
  /// Whether to seek them in a small system too.
  bool eager = false;
};

/// Whether the engine would have room, and groups of movers that are few enough.
bool has_few_groups(System system, std::size_t largest_block);

/// Throws OutOfRoom, with the size needed, before allocating anything large.
std::unique_ptr<Engine> make_dense_engine(const System& system, const DenseSearch& search,
                                          Workers& workers);

}  // namespace stabcheck
