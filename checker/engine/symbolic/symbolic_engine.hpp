// The engine for spaces too large to list: a set of states is a decision diagram.
#pragma once

#include <functional>

#include "engine/engine.hpp"

namespace stabcheck {

/// An order of the levels, by the names of variables. Each band runs along the whole network, and
/// has its names in this order at each site. Other names come last in the first band.
using Bands = std::vector<std::vector<std::string>>;

struct SymbolicSearch {
  /// In bytes.
  std::uint64_t memory = 0;
  /// What Engine::prefers_forwards answers.
  bool forwards = false;
  /// Told all the work so far, now and then. It may throw QuotaSpent.
  std::function<void(std::uint64_t)> on_work;
  /// Whether to leave out serializable steps from the start, even if the question is easy.
  bool eager = false;
  Bands bands;
};

std::unique_ptr<Engine> make_symbolic_engine(const System& system, Diagram start,
                                             const Budget& budget, const SymbolicSearch& search);

/// A set of another symbolic engine for the same system and bands, as a set of `engine`. No other
/// thread may be using either engine.
Set copy_symbolic_set(const Set& foreign, Engine& engine);

/// A plain set of a symbolic engine, as a diagram of its system.
Diagram symbolic_set_as_diagram(const Set& plain, const Engine& engine);

}  // namespace stabcheck
