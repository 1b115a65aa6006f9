// Shares one search among the numberings of a network that a protocol cannot tell apart.
//
// A case is renumbered in a canonical way, and the protocol is compiled on that network too. If the
// two systems are isomorphic, the canonical one is checked in its place, and the schedules are
// renumbered back. That is done whether or not the answer is known already, so a result does not
// depend on which worker has met which cases.
#pragma once

#include <deque>

#include "analysis/check.hpp"
#include "compile/compiler.hpp"

namespace stabcheck {

class SharedNumberings {
 public:
  using Ground = std::function<Program(const Network&)>;

  /// As `check_property`, for property `index`. `ground` gives the same protocol on another
  /// network. Calls with the same `setting` differ in nothing but their networks and properties.
  PropertyResult check(const Program& program, std::size_t index, const CheckOptions& options,
                       const std::string& setting, const Ground& ground);

  /// How many results came from the search of another call.
  [[nodiscard]] std::size_t searches_saved() const { return saved_; }

 private:
  struct Canonical {
    Canonical(Program grounded, const Budget& budget)
        : program(std::move(grounded)), compiler(program, budget) {}

    Program program;
    Compiler compiler;
    /// By property, once they are known.
    std::map<std::size_t, System> systems;
    std::map<std::size_t, PropertyResult> results;
  };

  std::optional<PropertyResult> share(const Program& program, std::size_t index,
                                      const CheckOptions& options, const Ground& ground);
  Canonical& canonical(const Network& network, const Ground& ground);

  /// The kept compilers refer to it.
  Budget budget_;
  std::string setting_;
  /// The latest few, since the numberings of a network come in a row.
  std::deque<Canonical> kept_;
  std::size_t saved_ = 0;
};

}  // namespace stabcheck
