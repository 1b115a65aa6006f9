// A process as one of its links sees it, after Namjoshi and Trefler's local reasoning. The turns of
// a `for` that serve other neighbours become steps `elsewhere`, and whatever they might assign, or
// add to a test, is the adversary's choice.
#pragma once

#include "proof/link/link_terms.hpp"

namespace stabcheck::proof {

struct ProjectionOptions {
  /// Whether each step on another link is kept, for observers that count moves. A run of the
  /// projection may then stay elsewhere for ever. Otherwise one step stands for all in a row.
  bool counts_moves = false;
  /// Whether a step on another link may be a read as well as a write. That matters if moves are
  /// counted and both ends can move in one step, since an observer then sees a read first.
  bool reads_elsewhere = false;
  /// Whether to label the accesses at which a clean start may be, and to define `clean`.
  bool marks_start = false;
  /// Whether a process can be held in each inner loop, and says when its own link would let it go.
  bool holds_loops = false;
  /// Which of the accesses that every lap makes gets the label `lap`.
  std::optional<std::size_t> lap_access;
};

struct Projection {
  /// The members of the process block.
  std::string text;
  Unseen unseen;
  std::size_t inner_loops = 0;
  std::size_t lap_accesses = 0;
  /// A loop that can keep the process away from its link, or that is inside another, if any.
  std::optional<Location> loop_elsewhere;
  std::optional<Location> nested_loop;
};

/// Throws Obstacle for what it cannot over-approximate.
Projection project(const Expansion& expansion, const Role& role, const ProjectionOptions& options);

}  // namespace stabcheck::proof
