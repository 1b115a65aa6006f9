#include "compile/decisions.hpp"

#include <algorithm>
#include <map>

#include "compile/counting.hpp"

namespace stabcheck {
namespace {

/// The paths that one state allows form a tree, which forks at each `any` and each draw.
class ForkTree {
 public:
  ForkTree(const System& system, NodeId process, const std::vector<Path>& paths)
      : system_(system), code_(system.program->processes[process].code), paths_(paths) {}

  /// `moves` share their first `depth` forks. A decision follows one branch at an `any`, and all
  /// the branches at a draw.
  [[nodiscard]] std::vector<Moves> decisions(const Moves& moves, std::size_t depth) const {
    if (depth == path_of(moves[0]).forks.size()) return {moves};
    const Fork& first = path_of(moves[0]).forks[depth];
    std::map<std::uint32_t, Moves> branches;
    for (const EffectId id : moves) branches[path_of(id).forks[depth].option].push_back(id);
    std::vector<Moves> found(first.probability ? 1 : 0);
    for (const auto& branch : branches) {
      std::vector<Moves> below = decisions(branch.second, depth + 1);
      if (first.probability) {
        found = combined(found, below, code_[first.address].where);
      } else {
        std::ranges::move(below, std::back_inserter(found));
      }
    }
    return found;
  }

  [[nodiscard]] const Path& path_of(EffectId id) const {
    return paths_[system_.effects[id].chance.outcome];
  }

 private:
  static std::vector<Moves> combined(const std::vector<Moves>& left,
                                     const std::vector<Moves>& right, const Location& draw) {
    std::vector<Moves> all;
    std::size_t moves = 0;
    for (const Moves& second : right) {
      for (const Moves& first : left) {
        Moves& both = all.emplace_back(first);
        both.insert(both.end(), second.begin(), second.end());
        moves += both.size();
        if (all.size() > 1 && moves > most_contingent_moves) throw too_many_decisions(draw);
      }
    }
    return all;
  }

  const System& system_;
  const std::vector<Instruction>& code_;
  const std::vector<Path>& paths_;
};

/// The most decisions with several outcomes that `process` has in one state.
std::uint32_t most_draws(const System& system, NodeId process) {
  std::ptrdiff_t most = 0;
  for (const Value leaf : system.diagrams->values(system.steps[process])) {
    most = std::max(most, std::ranges::count_if(decisions_at(system, leaf),
                                                [](const Moves& it) { return it.size() > 1; }));
  }
  return static_cast<std::uint32_t>(most);
}

/// The values of the digit that holds the decision of `process`, where processes move together.
std::uint32_t decision_radix(const System& system, NodeId process) {
  const std::uint32_t decisions = most_decisions(system, process);
  return system.daemon().moves_all ? std::max(decisions, 1U) : decisions + 1;
}

class Splitter {
 public:
  explicit Splitter(const System& original) : original_(original), system_(original) {
    system_.diagrams = std::make_shared<Diagrams>(original.diagrams->budget());
    for (const Digit& digit : system_.digits) diagrams().add_digit(digit.radix);
    for (Diagram& f : system_.predicates) f = copy_diagram(original, f, system_);
    for (NodeId process = 0; process < system_.process_count(); ++process) {
      system_.steps[process] = copy_diagram(original, original.steps[process], system_);
      split_.disabled.push_back(disabled(system_, process));
    }
  }

  System finish() && {
    if (original_.daemon().moves_one()) {
      split_lone_moves();
    } else if (growth_by_splitting(original_) > 1) {
      split_simultaneous_moves();
    }
    system_.split = std::move(split_);
    return std::move(system_);
  }

 private:
  using Assignments = std::vector<std::pair<DigitId, std::uint32_t>>;
  using Decisions = std::vector<Moves>;

  Diagrams& diagrams() { return *system_.diagrams; }

  DigitId add_digit(std::uint32_t radix, NodeId owner) {
    system_.digits.push_back(bookkeeping_digit(radix, owner));
    return diagrams().add_digit(radix);
  }

  Diagram is_zero(DigitId digit) {
    std::vector cases(diagrams().radix(digit), Diagram::Zero);
    cases[0] = Diagram::One;
    return diagrams().branch(digit, cases);
  }

  EffectId assigning(Effect effect, const Assignments& more) {
    effect.assignments.insert(effect.assignments.end(), more.begin(), more.end());
    return system_.effects.intern(std::move(effect));
  }

  Moves carried_out(const Moves& decision, const Assignments& more) {
    Moves moves;
    for (const EffectId id : decision) moves.push_back(assigning(original_.effects[id], more));
    return moves;
  }

  Diagram offering(NodeId process, const std::function<Moves(const Decisions&)>& moves) {
    return diagrams().map(system_.steps[process], [&](Value leaf) {
      return system_.intern_moves(moves(decisions_at(original_, leaf)));
    });
  }

  void split_lone_moves() {
    const auto radix = static_cast<std::uint32_t>(growth_by_splitting(original_));
    const DigitId due = add_digit(radix, top_);
    split_.deciding = is_zero(due);
    split_.drawing = diagrams().negate(split_.deciding);
    std::uint32_t first = 1;
    for (NodeId process = 0; process < system_.process_count(); ++process) {
      std::vector cases(radix, Diagram::Zero);
      cases[0] = offering(process, [&](const Decisions& decisions) {
        Moves moves;
        std::uint32_t value = first;
        for (const Moves& decision : decisions) {
          moves.push_back(decision.size() == 1 ? decision[0] : assigning({}, {{due, value++}}));
        }
        return moves;
      });
      for (std::uint32_t k = 0, count = most_draws(original_, process); k < count; ++k) {
        cases[first++] = offering(process, [&](Decisions decisions) {
          std::erase_if(decisions, [](const Moves& decision) { return decision.size() == 1; });
          return k < decisions.size() ? carried_out(decisions[k], {{due, 0}}) : Moves{};
        });
      }
      system_.steps[process] = diagrams().branch(due, cases);
    }
  }

  void split_simultaneous_moves() {
    const DigitId phase = add_digit(2, top_);
    split_.deciding = is_zero(phase);
    split_.drawing = diagrams().negate(split_.deciding);
    for (NodeId process = 0; process < system_.process_count(); ++process) {
      const DigitId decided = add_digit(decision_radix(original_, process), process);
      split_.deciding = diagrams().both(split_.deciding, is_zero(decided));
      // Of two neighbours that the locally central daemon has picked, the later stays.
      Diagram excluded = Diagram::Zero;
      for (NodeId other = 0; other < process; ++other) {
        if (!exclude_each_other(*system_.program, process, other)) continue;
        excluded = diagrams().either(excluded, diagrams().negate(is_zero(phase + 1 + other)));
      }
      split_process(process, phase, decided, excluded);
    }
  }

  void split_process(NodeId process, DigitId phase, DigitId decided, Diagram excluded) {
    const auto setting = [&](std::uint32_t next_phase, std::uint32_t value) {
      return process == top_ ? Assignments{{phase, next_phase}, {decided, value}}
                             : Assignments{{decided, value}};
    };
    const auto only = [&](const Assignments& assignments) {
      return diagrams().leaf(system_.intern_moves({assigning({}, assignments)}));
    };
    // The value of the first decision. Below it, the process stays.
    const std::uint32_t first = original_.daemon().moves_all ? 0 : 1;
    const std::uint32_t radix = diagrams().radix(decided);
    std::vector deciding(radix, only(setting(1, 0)));
    deciding[0] = offering(process, [&](const Decisions& decisions) {
      Moves moves{assigning({}, setting(1, 0))};
      for (std::uint32_t k = 0; k < decisions.size(); ++k) {
        moves.push_back(assigning({}, setting(1, first + k)));
      }
      return moves;
    });
    std::vector drawing(radix, Diagram::Zero);
    for (std::uint32_t k = 0; first + k < radix; ++k) {
      drawing[first + k] = offering(process, [&](const Decisions& decisions) {
        return k < decisions.size() ? carried_out(decisions[k], setting(0, 0)) : Moves{};
      });
    }
    const Diagram moves =
        diagrams().select(excluded, Diagram::Zero, diagrams().branch(decided, drawing));
    const Diagram stays = diagrams().where_is(moves, Diagram::Zero);
    split_.moving.push_back(diagrams().select(stays, Diagram::Zero, split_.drawing));
    system_.steps[process] =
        diagrams().branch(phase, {diagrams().branch(decided, deciding),
                                  diagrams().select(stays, only(setting(0, 0)), moves)});
  }

  const System& original_;
  System system_;
  SplitSteps split_;
  /// It owns the digit that all read. At the top of the symbolic engine's order, that digit picks
  /// one of several plain diagrams; further down, one diagram would have to track them all.
  NodeId top_ = narrow_order(system_.program->network).front();
};

}  // namespace

Diagram number_decisions(System& system, NodeId process, Diagram step,
                         const std::vector<Path>& paths) {
  const ForkTree tree(system, process, paths);
  std::map<Value, Value> known;
  return system.diagrams->map(step, [&](Value leaf) {
    if (known.contains(leaf)) return known[leaf];
    std::map<std::optional<std::uint32_t>, Moves> by_rule;
    for (const EffectId id : system.moves_at(leaf)) by_rule[tree.path_of(id).rule].push_back(id);
    Moves numbered;
    std::uint32_t number = 0;
    for (const auto& rule : by_rule) {
      for (const Moves& decision : tree.decisions(rule.second, 0)) {
        for (std::uint32_t outcome = 0; outcome < decision.size(); ++outcome) {
          Effect effect = system.effects[decision[outcome]];
          effect.chance = {number, outcome, effect.chance.probability};
          numbered.push_back(system.effects.intern(std::move(effect)));
        }
        ++number;
        system.diagrams->charge(system.effects.size() * std::size_t{256});
      }
    }
    return known[leaf] = system.intern_moves(std::move(numbered));
  });
}

std::vector<Moves> decisions_at(const System& system, Value leaf) {
  std::vector<Moves> decisions;
  for (const EffectId id : system.moves_at(leaf)) {
    const std::size_t number =
        system.has_chances ? system.effects[id].chance.decision : decisions.size();
    decisions.resize(std::max(decisions.size(), number + 1));
    decisions[number].push_back(id);
  }
  return decisions;
}

std::uint32_t most_decisions(const System& system, NodeId process) {
  std::size_t most = 0;
  for (const Value leaf : system.diagrams->values(system.steps[process])) {
    most = std::max(most, decisions_at(system, leaf).size());
  }
  return static_cast<std::uint32_t>(most);
}

System split_steps(const System& original) { return Splitter(original).finish(); }

double growth_by_splitting(const System& original) {
  double growth = 1;
  for (NodeId process = 0; process < original.process_count(); ++process) {
    if (original.daemon().moves_one()) {
      growth += most_draws(original, process);
    } else {
      growth *= decision_radix(original, process);
    }
  }
  return original.daemon().moves_one() || growth == 1 ? growth : 2 * growth;
}

std::vector<NodeId> real_movers(const System& system, const Transition& step) {
  std::vector<NodeId> movers = step.movers;
  if (!system.split) return movers;
  const SplitSteps& split = system.split.value();
  const auto holds = [&](Diagram f, const State& state) {
    return system.diagrams->evaluate(f, state.digits) != 0;
  };
  std::erase_if(movers, [&](NodeId process) {
    return split.moving.empty() ? !holds(split.deciding, step.to)
                                : !holds(split.moving[process], step.from);
  });
  return movers;
}

}  // namespace stabcheck
