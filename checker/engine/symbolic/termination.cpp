#include "engine/symbolic/termination.hpp"

#include <algorithm>

#include "engine/engine.hpp"
#include "engine/symbolic/moves.hpp"

namespace stabcheck {
namespace {

class MovePruner {
 public:
  MovePruner(const System& system, const Budget& budget, std::uint64_t quota, const Bands& bands)
      : system_(system),
        encoding_(system, budget,
                  {budget.memory, false,
                   [quota](std::uint64_t work) {
                     if (work > quota) throw QuotaSpent();
                   },
                   false, bands}),
        forest_(encoding_.forest()) {
    for (NodeId process = 0; process < system.process_count(); ++process) {
      const std::vector<MoveGroup> groups = move_groups(encoding_, process);
      Local& local = locals_.emplace_back(Local{forest_.none()});
      for (const MoveGroup& group : groups) {
        local.written.insert(group.written.begin(), group.written.end());
      }
      for (const MoveGroup& group : groups) {
        local.moves |= encoding_.framed(group.pairs, group.written, local.written);
      }
      local.window = encoding_.support(local.moves);
      local.window.insert(local.written.begin(), local.written.end());
    }
  }

  bool run() {
    for (NodeId process = 0; process < locals_.size(); ++process) {
      for (const FieldId field : locals_[process].written) {
        // The argument needs to know who changes a field, and a channel has two ends.
        if (!writers_.emplace(field, process).second) return false;
      }
    }
    for (NodeId process = 0; process < locals_.size(); ++process) {
      for (const FieldId field : locals_[process].window) {
        const auto writer = writers_.find(field);
        if (writer == writers_.end() || writer->second == process) continue;
        locals_[process].neighbours.insert(writer->second);
        locals_[writer->second].readers.insert(process);
      }
    }
    std::vector<bool> due(locals_.size(), true);
    // Passes go up and down in turn, so that a chain of conclusions runs its length either way.
    for (bool up = true; std::ranges::count(due, true) > 0; up = !up) {
      for (NodeId i = 0; i < locals_.size(); ++i) {
        const NodeId process = up ? i : system_.process_count() - 1 - i;
        if (!due[process]) continue;
        due[process] = false;
        if (!strike_off(process)) continue;
        for (const NodeId reader : locals_[process].readers) due[reader] = true;
      }
    }
    return std::ranges::all_of(locals_, [](const Local& local) { return local.moves.empty(); });
  }

 private:
  struct Local {
    /// Those that may still be on a cycle.
    Mdd moves;
    Fields written;
    /// The fields that it reads or writes.
    Fields window;
    std::set<NodeId> neighbours;
    std::set<NodeId> readers;
  };

  /// What the remaining moves of `neighbour` can do, as far as `window` tells.
  Relation seen_through(const Fields& window, NodeId neighbour) {
    const Local& local = locals_[neighbour];
    std::vector<bool> hidden(forest_.levels());
    for (const FieldId field : local.window) {
      // Simultaneous moves are taken one after another here, and then a guard no longer sees what
      // it saw. So it may rely only on fields that no other process changes.
      const bool reliable =
          !writers_.contains(field) || (system_.daemon().moves_one() && window.contains(field));
      hidden[now_level(field)] = !reliable && !local.written.contains(field);
    }
    return {forest_.exists(local.moves, hidden), uses_of(local.written, Use::Backward)};
  }

  /// Returns whether any move of `process` was struck off.
  bool strike_off(NodeId process) {
    Local& local = locals_[process];
    if (local.moves.empty()) return false;
    std::vector<Relation> events{{local.moves, uses_of(local.written, Use::Backward)}};
    for (const NodeId neighbour : local.neighbours) {
      if (!locals_[neighbour].moves.empty())
        events.push_back(seen_through(local.window, neighbour));
    }
    // The copies hold the local state to come back to.
    Mdd back = forest_.all();
    std::vector<Level> as_move = encoding_.same_levels();
    for (const FieldId field : local.written) {
      back &= encoding_.equal(copy_level(field), now_level(field));
      as_move[copy_level(field)] = now_level(field);
      as_move[now_level(field)] = next_level(field);
    }
    Mdd returning = Events(forest_, std::move(events)).close(back, forest_.all());
    std::vector<bool> unread(forest_.levels());
    for (const FieldId field : encoding_.support(returning)) {
      unread[now_level(field)] = !local.window.contains(field);
    }
    returning = forest_.rename(forest_.exists(returning, unread), as_move);
    return std::exchange(local.moves, local.moves & returning) != local.moves;
  }

  const System& system_;
  Encoding encoding_;
  Forest& forest_;
  std::vector<Local> locals_;
  std::map<FieldId, NodeId> writers_;
};

/// A band of the variables that point to nodes, if there are any, before one of all the others.
Bands pointers_first(const System& system) {
  Bands bands(2);
  for (const Digit& digit : system.digits) {
    if (digit.variables.empty()) continue;
    const Display& display = system.program->variables[digit.variables[0]].display;
    std::vector<std::string>& band = bands[display.kind == Display::Kind::Node ? 0 : 1];
    std::string name = name_in_bands(system, digit);
    if (std::ranges::count(band, name) == 0) band.push_back(std::move(name));
  }
  return bands[0].empty() ? Bands{} : bands;
}

}  // namespace

bool surely_terminates(const System& system, const Budget& budget, std::uint64_t quota) {
  // A process that has a program counter is always enabled.
  if (std::ranges::any_of(system.program->processes,
                          [](const Process& process) { return process.counter.has_value(); })) {
    return false;
  }
  // Above a pointer, a diagram must remember every neighbour that it may select. That is soon too
  // much, and then the pointers go first, which costs little since each diagram here is local.
  constexpr std::uint64_t patience = 3'000'000;
  const Bands bands = quota > 4 * patience ? pointers_first(system) : Bands{};
  for (const bool is_last : {false, true}) {
    if (!is_last && bands.empty()) continue;
    try {
      return MovePruner(system, budget, is_last ? quota : patience, is_last ? bands : Bands{})
          .run();
    } catch (const OutOfRoom&) {
      continue;
    }
  }
  return false;
}

}  // namespace stabcheck
