#include "analysis/falsification/script.hpp"

#include <algorithm>
#include <stdexcept>

namespace stabcheck::falsification {
namespace {

/// Adds `move` to the next step of `machine`, and returns the decision that does so.
Decision add_same_move(Machine& machine, const Move& move) {
  const std::uint32_t rule = move.rule.value_or(machine.counter(move.process));
  for (std::uint32_t choice = 0, ways = 1; choice < ways; ++choice) {
    Chooser chooser = Chooser::by_digits(choice);
    machine.add_move(move.process, rule, chooser);
    if (std::ranges::equal(machine.step().back().assignments(machine.stores()), move.assignments)) {
      return {static_cast<std::uint32_t>(machine.clock().steps), move.process, rule, choice};
    }
    machine.undo_move();
    ways = std::max(ways, chooser.ways);
  }
  throw std::logic_error("a random walk lacks a move of the interpreter");
}

}  // namespace

std::span<const Decision> Script::section(Section wanted) const {
  return {std::ranges::lower_bound(decisions, wanted, {}, &Decision::section),
          std::ranges::upper_bound(decisions, wanted, {}, &Decision::section)};
}

Size size_of(const Program& program, const Script& script) {
  Size size{.escapes = !script.section(Section::Escape).empty(), .moves = script.decisions.size()};
  for (std::span rest(script.decisions); !rest.empty(); take_step(rest)) ++size.steps;
  for (std::size_t i = 1; i < size.moves; ++i) {
    if (script.decisions[i].process != script.decisions[i - 1].process) ++size.switches;
  }
  for (VariableId id = 0; id < script.start.size(); ++id) {
    if (script.start[id] != program.variables[id].initial) ++size.corrupted;
  }
  return size;
}

std::span<const Decision> take_step(std::span<const Decision>& decisions) {
  const Decision& first = decisions.front();
  const auto end = std::ranges::find_if(decisions, [&](const Decision& decision) {
    return decision.step != first.step || decision.section != first.section;
  });
  const std::span step(decisions.begin(), end);
  decisions = decisions.subspan(step.size());
  return step;
}

void follow(Machine& machine, std::span<const Decision> decisions,
            const std::function<void()>& before_step) {
  while (!decisions.empty()) {
    for (const Decision& decision : take_step(decisions)) {
      Chooser chooser = Chooser::by_digits(decision.choice);
      machine.add_move(decision.process, decision.rule, chooser);
    }
    before_step();
    machine.take_step();
  }
}

Schedule schedule_of(Machine& machine, const Script& script) {
  Schedule schedule{script.start};
  const auto add = [&](Section section, std::vector<Step>& steps) {
    follow(machine, script.section(section), [&] { steps.push_back(machine.interpreted_step()); });
  };
  machine.restart(script.start);
  add(Section::Stem, schedule.steps);
  if (!script.section(Section::Loop).empty()) schedule.loop = schedule.steps.size();
  add(Section::Loop, schedule.steps);
  add(Section::Escape, schedule.escape);
  return schedule;
}

Script script_of(Machine& machine, const Schedule& schedule) {
  Script script{schedule.start};
  const auto add = [&](const Step& step, Section section) {
    for (const Move& move : step) {
      script.decisions.emplace_back(add_same_move(machine, move)).section = section;
    }
    machine.take_step();
  };
  machine.restart(schedule.start);
  for (const Step& step : schedule.steps) {
    const bool is_in_loop = schedule.loop && machine.clock().steps >= *schedule.loop;
    add(step, is_in_loop ? Section::Loop : Section::Stem);
  }
  for (const Step& step : schedule.escape) add(step, Section::Escape);
  return script;
}

}  // namespace stabcheck::falsification
