// Who may move in a step, and which runs count.
//
// The two tables here say what each daemon and each fairness means. Other code asks them, or has a
// switch with no default, so a new one does not compile until it has been decided everywhere.
#pragma once

#include <array>
#include <string_view>

namespace stabcheck {

enum class Daemon { Central, Distributed, Synchronous, LocallyCentral };
enum class Fairness { Weak, None, Strong, Global };

struct Scheduling {
  Daemon daemon = Daemon::Central;
  Fairness fairness = Fairness::Weak;
};

struct DaemonTraits {
  std::string_view name;
  /// A step moves every process that is enabled.
  bool moves_all = false;
  /// A step may move one of the enabled processes, or several.
  bool chooses_how_many = false;
  /// No two neighbours move in one step.
  bool separates_neighbours = false;

  /// A step moves exactly one process.
  [[nodiscard]] constexpr bool moves_one() const { return !moves_all && !chooses_how_many; }
};

constexpr DaemonTraits traits_of(Daemon daemon) {
  switch (daemon) {
    case Daemon::Central: return {"central"};
    case Daemon::Distributed: return {.name = "distributed", .chooses_how_many = true};
    case Daemon::Synchronous: return {.name = "synchronous", .moves_all = true};
    case Daemon::LocallyCentral:
      return {.name = "locally-central", .chooses_how_many = true, .separates_neighbours = true};
  }
  return {};
}

struct FairnessTraits {
  std::string_view name;
  /// The daemon may ignore an enabled process for ever.
  bool allows_starving = false;
  /// A run is fair if each process that stays enabled gets its turn. If not, one that is enabled
  /// again and again is owed a move too.
  bool is_met_by_turns = false;
  /// The steps of a loop tell whether it is fair. If not, a run must take every step of the
  /// configurations that it keeps coming back to.
  bool shows_in_loop = true;
};

constexpr FairnessTraits traits_of(Fairness fairness) {
  switch (fairness) {
    case Fairness::None: return {.name = "none", .allows_starving = true, .is_met_by_turns = true};
    case Fairness::Weak: return {.name = "weak", .is_met_by_turns = true};
    case Fairness::Strong: return {"strong"};
    case Fairness::Global: return {.name = "global", .shows_in_loop = false};
  }
  return {};
}

constexpr std::string_view to_string(Daemon daemon) { return traits_of(daemon).name; }
constexpr std::string_view to_string(Fairness fairness) { return traits_of(fairness).name; }

// In the order in which users are offered them.
inline constexpr std::array all_daemons{Daemon::Central, Daemon::LocallyCentral,
                                        Daemon::Distributed, Daemon::Synchronous};
inline constexpr std::array all_fairnesses{Fairness::None, Fairness::Weak, Fairness::Strong,
                                           Fairness::Global};
static_assert(to_string(Daemon{all_daemons.size()}).empty(), "a daemon is not listed");
static_assert(to_string(Fairness{all_fairnesses.size()}).empty(), "a fairness is not listed");

}  // namespace stabcheck
