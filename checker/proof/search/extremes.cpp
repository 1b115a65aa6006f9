#include "proof/search/extremes.hpp"

#include "proof/guess/vocabulary.hpp"

namespace stabcheck::proof {

std::optional<Extreme> extreme_for(logic::Term some) {
  const logic::Term j = logic::range_of(some).variable;
  for (const logic::Term part : conjuncts(logic::body_at(some, j))) {
    const logic::Term rival = !part;
    if (!is_about_some_node(rival) || !is_among(j, rival->variables)) continue;
    const logic::Range all = logic::range_of(rival);
    logic::Terms members;
    logic::Terms key;
    for (const logic::Term test : conjuncts(logic::body_at(rival, all.variable))) {
      const bool is_denied = test->op == logic::Op::Not;
      const logic::Term atom = is_denied ? !test : test;
      if (!is_among(j, test->variables)) {
        members.push_back(test);
      } else if (atom->op == logic::Op::AtMost) {
        const bool is_first = is_among(all.variable, atom->operands[0]->variables);
        key = {(is_first == is_denied ? -1 : 1) * atom->operands[is_first ? 0 : 1]};
      }
    }
    if (key.empty() || is_among(j, key[0]->variables)) continue;
    const logic::Term best = logic::least(all, logic::all_of(members), key);
    const logic::Term beaten = logic::substitute(rival, {j}, {best});
    const logic::Symbol& symbol = *beaten->symbol;
    const logic::Term better = logic::substitute(logic::least(symbol.range, symbol.body),
                                                 symbol.parameters, beaten->operands);
    return Extreme{best, beaten, logic::Axiom::instance(best, better)};
  }
  return std::nullopt;
}

}  // namespace stabcheck::proof
