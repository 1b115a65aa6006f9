// Counter flushing, from either end of a line, in either direction, and counting up or down.
#include "proof/guess/vocabulary.hpp"
#include "proof/lines/guessers.hpp"

namespace stabcheck::proof {

bool flush_counter(Search& search, logic::Context& context, logic::Lemmas& lemmas) {
  const logic::System& system = search.system;
  const logic::Networks& line = system.networks;
  const logic::Term p = system.p;
  const logic::Term q = system.q;
  for (const logic::Slot& slot : system.variables) {
    const logic::Term counter = slot.value();
    const logic::Range& values = slot.values;
    const logic::Term size = values.high - values.low + 1;
    if (!is_among(counter, counters(system)) || size->op == logic::Op::Constant) continue;
    for (int way = 0; way < 4; ++way) {
      const logic::Term root = line.at(way < 2 ? logic::Term(0) : line.n - 1);
      const auto around = [&](logic::Term gap, logic::Term length) {
        return logic::choose(logic::at_most(0, gap), gap, gap + length);
      };
      const auto lag = [&](logic::Term node) {
        return around((way % 2 == 0 ? 1 : -1) * (line.position(node) - line.position(root)),
                      line.n);
      };
      const logic::Axiom hole =
          logic::Axiom::pigeonhole(line.nodes(q), !logic::equal(q, root), system.at(counter, q),
                                   system.at(values.low, root));
      const logic::Symbol& missed = *hole.formula()->symbol;
      const logic::Term v = logic::variable("v", false, counter->magnitude);
      const logic::Term has_come = logic::for_all(
          line.nodes(q),
          logic::implies(logic::at_most(lag(q), lag(p)), logic::equal(system.at(counter, q), v)));
      const logic::Term claim =
          values.contains(v) && logic::implies(logic::equal(counter, v), has_come);
      logic::Context flushing = context;
      logic::Lemmas found = lemmas;
      search.remind(claim, hole);
      if (!search.accept({logic::Recurring{claim, v, logic::least(missed.range, missed.body)}},
                         flushing, found))
        continue;
      for (const int sign : {1, -1}) {
        const logic::Ranking ranking{
            .struck = logic::equal(p, root) && system.moves,
            .node = logic::choose(logic::equal(p, root), around(sign * (v - counter), size), 0)};
        if (!search.accept({ranking}, flushing, found)) continue;
        context = std::move(flushing);
        lemmas = std::move(found);
        return true;
      }
    }
  }
  return false;
}

}  // namespace stabcheck::proof
