// Translates `any`, `random` and probabilities. Each choice is a function of the node that moves.
#include "logic/translator.hpp"

namespace stabcheck::logic {

using proof::Kind;

Value Translator::pick(const Value& from, const Text& text,
                       const std::function<Term(const Value&)>& test) {
  if (!fires_.is_set()) refuse(text, "a choice inside a quantifier or a `for` over neighbours");
  Slot slot = slot_for("choice", {{truth(true), from}}, {networks_.nodes(p_)}, Stage::Step, text);
  const Value like = from.pieces.empty() ? Value{} : from.pieces.back().value;
  slot.admits = slot.admits && test(decoded(slot, slot.values.variable, like));
  slot.is_present = fires_ && path_;
  slot.is_draw = syntax::is_draw(text.kind);
  const Term is_offered = substitute(slot.admits, {slot.values.variable}, {slot.value()});
  chose_well_ = chose_well_ && implies(path_, is_offered);
  return decoded(slot, system_.choices.emplace_back(slot).value(), like);
}

Value Translator::choice(const Text& text) {
  has_any_ = has_any_ || !syntax::is_draw(text.kind);
  Value from;
  if (text.kind != Kind::RandomWeighted) {
    from = text.binders.empty() ? set(text.operands[0]) : quantifier(text);
    need(is_inhabited(from), text, "has nothing to choose from");
  } else {
    std::vector<Piece> outcomes;
    Fraction whole{0, 1};
    for (std::size_t i = 0; i < text.operands.size(); i += 2) {
      const auto [above, below] = fraction(text.operands[i + 1]);
      need(at_most(0, above), text.operands[i + 1], "is a negative probability");
      outcomes.push_back({.condition = less(0, above), .value = value(text.operands[i])});
      whole = below == whole.below
                  ? Fraction{whole.above + above, below}
                  : Fraction{whole.above * below + above * whole.below, whole.below * below};
    }
    need(equal(whole.above, whole.below), text, "has probabilities that do not sum to 1");
    from = set_of(std::move(outcomes));
  }
  return pick(from, text, [](const Value&) { return truth(true); });
}

Translator::Fraction Translator::fraction(const Text& text) {
  const std::vector<Text>& of = text.operands;
  if (text.kind == Kind::Decimal) {
    Term below = 1;
    for (auto i = text.name.text.find('.') + 1; i < text.name.text.size(); ++i) below = 10 * below;
    return {text.value, below};
  }
  if (text.kind == Kind::Conditional) {
    const Term test = formula(of[0]);
    const Fraction a = under(test, [&] { return fraction(of[1]); });
    const Fraction b = under(!test, [&] { return fraction(of[2]); });
    return {choose(test, a.above, b.above), choose(test, a.below, b.below)};
  }
  if (text.kind < Kind::Add || text.kind > Kind::Divide) {
    const auto divides = [](const Text& part) { return part.kind == Kind::Divide; };
    if (proof::contains(text, divides)) refuse(text, "a fraction in this place");
    return {number(text), 1};
  }
  const Fraction a = fraction(of[0]);
  const Fraction b = fraction(of[1]);
  if (text.kind == Kind::Multiply) return {a.above * b.above, a.below * b.below};
  if (text.kind == Kind::Divide) {
    need(less(0, b.above), text, "divides by zero or less");
    return {a.above * b.below, a.below * b.above};
  }
  return {a.above * b.below + (text.kind == Kind::Add ? 1 : -1) * (b.above * a.below),
          a.below * b.below};
}

}  // namespace stabcheck::logic
