// Translates a user's lemmas. A mistake here can only lose a proof, since each is proved in turn.
#include <algorithm>

#include "logic/translator.hpp"

namespace stabcheck::logic {

Suggestion Translator::suggestion(const syntax::Lemma& lemma) {
  Suggestion result{&lemma};
  if (lemma.kind == syntax::Lemma::Kind::Ranking) {
    result.rank = key_of(value(lemma.body));
    std::erase_if(result.rank, [](Term part) { return part->op == Op::Constant; });
    if (lemma.goal) result.claim = formula(*lemma.goal);
    return result;
  }
  // A leading `all` may bind the node that a stair is about.
  std::vector<syntax::Binder> binders = lemma.prefix;
  const Text* body = &lemma.body;
  for (; body->kind == proof::Kind::All; body = body->operands.data()) {
    binders.insert(binders.end(), body->binders.begin(), body->binders.end());
  }
  Value cases = over(binders, [&]() -> Value {
    return {.is = Value::Is::Tuple,
            .parts = {value(*body), lemma.rounds ? value(*lemma.rounds) : scalar(0)}};
  });
  Value bounds = cases;
  for (Piece& piece : bounds.pieces) piece.value = Value(piece.value.parts[1]);
  if (lemma.rounds) result.rounds = extreme(bounds, true).term;
  result.claim = truth(true);
  for (const Piece& piece : cases.pieces) {
    const Term rounds = piece.value.parts[1].term;
    Term claim =
        implies(piece.condition && (lemma.rounds ? at_most(rounds, system_.k) : truth(true)),
                piece.value.parts[0].term);
    const auto node = std::find_if(piece.ranges.begin(), piece.ranges.end(),
                                   [](const Range& range) { return range.variable->is_node; });
    for (auto range = piece.ranges.rbegin(); range != piece.ranges.rend(); ++range) {
      const Term x = range->variable;
      if (x == rounds) {
        // Of the claims up to k rounds, the last is enough to go on from.
        result.rounds = range->high->variables.empty() && cases.pieces.size() == 1 ? range->high
                                                                                   : result.rounds;
        claim =
            implies(at_most(range->low, system_.k),
                    substitute(claim, {x},
                               {choose(at_most(system_.k, range->high), system_.k, range->high)}));
      } else if (lemma.rounds && node != piece.ranges.end() && x == node->variable) {
        claim = substitute(claim, {x}, {p_});
      } else {
        claim = for_all(*range, claim);
      }
    }
    result.claim = result.claim && claim;
  }
  return result;
}

}  // namespace stabcheck::logic
