// A schedule reduced to the daemon's decisions: who moves, and which of its moves it makes. That
// takes little room, and can still be replayed after some of it has been deleted.
#pragma once

#include <compare>
#include <functional>
#include <span>
#include <tuple>

#include "runs/machine.hpp"

namespace stabcheck::falsification {

using namespace runs;

enum class Section : std::uint8_t { Stem, Loop, Escape };

struct Decision {
  /// Adjacent decisions with the same number are simultaneous.
  std::uint32_t step = 0;
  NodeId process = 0;
  /// The rule that fires, or else the value of the program counter.
  std::uint32_t rule = 0;
  /// Which of that rule's moves, as Chooser::digits.
  std::uint32_t choice = 0;
  Section section = Section::Stem;
};

struct Script {
  Configuration start;
  /// In the order of their sections.
  std::vector<Decision> decisions;

  [[nodiscard]] std::span<const Decision> section(Section wanted) const;
};

/// The lesser of two counterexamples is the one to show.
struct Size {
  /// A loop that needs an escape proves less than one that violates by itself.
  bool escapes = false;
  std::size_t steps = 0;
  std::size_t moves = 0;
  /// How often another process moves than in the move before.
  std::size_t switches = 0;
  /// The variables that do not start with their initial values.
  std::size_t corrupted = 0;

  [[nodiscard]] auto length() const { return std::tuple(escapes, steps, moves); }

  friend auto operator<=>(const Size&, const Size&) = default;
};

Size size_of(const Program& program, const Script& script);

/// Removes the decisions of the first step from `decisions`, and returns them.
std::span<const Decision> take_step(std::span<const Decision>& decisions);

/// Takes the steps of `decisions`, which a walk made from where `machine` stands. It calls
/// `before_step` when the machine holds the moves of each.
void follow(
    Machine& machine, std::span<const Decision> decisions,
    const std::function<void()>& before_step = [] {});

// Both restart `machine`.
Schedule schedule_of(Machine& machine, const Script& script);
Script script_of(Machine& machine, const Schedule& schedule);

}  // namespace stabcheck::falsification
