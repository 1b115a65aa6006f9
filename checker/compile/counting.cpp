#include "compile/counting.hpp"

#include <algorithm>

namespace stabcheck {

Diagram copy_diagram(const System& source, Diagram f, const System& target) {
  return target.diagrams->transcribe(
      *source.diagrams, f, [](DigitId, std::uint32_t value) { return value; },
      [](Value value) { return value; });
}

bool is_loss(const System& system, NodeId process) {
  return system.program->processes[process].kind == Process::Kind::Loss;
}

std::size_t most_losses_in_a_row(const System& system) {
  std::size_t places = 0;
  for (const Process& process : system.program->processes) {
    // It has a rule for each place in its channel.
    if (process.kind == Process::Kind::Loss) places += process.rules.size();
  }
  return places;
}

System counting_moves(System system) {
  const std::uint32_t most = system.daemon().moves_one() ? 1 : system.process_count();
  Monitor counter{.states = std::vector<Memory>(most + 1), .letters = {{}, {}}};
  for (std::uint32_t count = 0; count < counter.size(); ++count) {
    counter.letters[0].push_back({count});
    counter.letters[1].push_back({std::min(count + 1, most)});
  }
  const auto id = static_cast<MonitorId>(system.monitors.size());
  system.monitors.push_back(std::move(counter));
  for (NodeId process = 0; process < system.process_count(); ++process) {
    if (is_loss(system, process)) continue;
    Diagram& step = system.steps[process];
    step = map_effects(system, step, system, [&](Effect effect) {
      effect.letters.emplace_back(id, 1);
      return effect;
    });
  }
  return system;
}

RoundCounter counting_rounds(const System& original) {
  RoundCounter counter{original};
  System& system = counter.system;
  system.terminates = false;
  system.diagrams = std::make_shared<Diagrams>(original.diagrams->budget());
  Diagrams& diagrams = *system.diagrams;
  for (const Digit& digit : system.digits) diagrams.add_digit(digit.radix);
  for (Diagram& f : system.predicates) f = copy_diagram(original, f, system);
  counter.original_digits = diagrams.digit_count();

  // A move of one parity is marked by a monitor, so that rounds of the other can shun it.
  const auto first_monitor = static_cast<MonitorId>(system.monitors.size());
  for (const std::uint32_t parity : {0U, 1U}) {
    system.monitors.push_back({.states = {{}}, .letters = {{{0, false}}, {{0, true}}}});
    counter.steps[parity] = {first_monitor + 1 - parity, Marks::None};
  }

  for (NodeId process = 0; process < system.process_count(); ++process) {
    Diagram& step = system.steps[process] = copy_diagram(original, original.steps[process], system);
    counter.disabled.push_back(disabled(system, process));
    const Process& code = system.program->processes[process];
    if (code.kind == Process::Kind::Loss) continue;
    system.digits.push_back(bookkeeping_digit(2, code.node));
    const DigitId bit = diagrams.add_digit(2);
    const auto setting = [&](Effect effect, std::uint32_t parity) {
      effect.assignments.emplace_back(bit, parity);
      effect.letters.emplace_back(first_monitor + parity, 1);
      return system.effects.intern(std::move(effect));
    };
    const Diagram idling =
        diagrams.branch(bit, {diagrams.leaf(system.intern_moves({setting({}, 1)})),
                              diagrams.leaf(system.intern_moves({setting({}, 0)}))});
    step = diagrams.map_from(step, Diagrams::no_digit, [&](Diagram leaf) {
      Moves moves;
      for (const EffectId id : system.moves_at(diagrams.value(leaf))) {
        moves.insert(moves.end(), {setting(system.effects[id], 0), setting(system.effects[id], 1)});
      }
      return moves.empty() ? idling : diagrams.leaf(system.intern_moves(std::move(moves)));
    });
  }

  counter.complete = {Diagram::One, Diagram::One};
  for (DigitId bit = diagrams.digit_count(); bit-- > counter.original_digits;) {
    counter.complete = {diagrams.branch(bit, {counter.complete[0], Diagram::Zero}),
                        diagrams.branch(bit, {Diagram::Zero, counter.complete[1]})};
  }
  return counter;
}

}  // namespace stabcheck
