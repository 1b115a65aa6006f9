// Expands the text of an assertion. A bare register stands for its name, anything else for its
// value.
#include "program/ground/observers.hpp"

#include "program/ground/access.hpp"
#include "program/ground/collections.hpp"
#include "program/ground/compounds.hpp"
#include "program/ground/names.hpp"
#include "program/ground/values.hpp"

namespace stabcheck::grounding {
namespace {

using Phrases = std::vector<Phrase>;

void add_text(Phrases& phrases, const std::string& text, ExprId when = always) {
  if (phrases.empty() || phrases.back().kind != Phrase::Kind::Text || phrases.back().when != when) {
    phrases.push_back({.when = when});
  }
  phrases.back().text += text;
}

/// A compound value is spelt part by part, each under the condition that it is there.
void add_value(Context& context, Phrases& phrases, const Term& term, ExprId when = always) {
  Builder& build = context.build;
  if (term.absent != never) add_text(phrases, "none", build.both(when, term.absent));
  when = build.both(when, build.negation(term.absent));
  if (!term.items) {
    phrases.push_back({.kind = Phrase::Kind::Value,
                       .value = term.id,
                       .display = display_of(context, term.sort),
                       .when = when});
    return;
  }
  std::vector<Element> parts;
  if (term.shape() == Shape::Set) parts = without_repeats(context, members_of(context, term, {}));
  for (Value i = 0; term.shape() != Shape::Set && i < std::ssize(term.items->terms); ++i) {
    parts.push_back(
        {term.shape() == Shape::Tuple ? always : build.binary(Op::Less, build.constant(i), term.id),
         term.items->terms[static_cast<std::size_t>(i)]});
  }
  context.instructions.spend(parts.size(), {});
  const std::string brackets = term.shape() == Shape::Tuple ? "()"
                               : term.shape() == Shape::Set ? "{}"
                                                            : "[]";
  add_text(phrases, brackets.substr(0, 1), when);
  ExprId has_begun = never;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const ExprId is_there = build.both(when, parts[i].when);
    if (i > 0) add_text(phrases, ", ", build.both(is_there, has_begun));
    if (!term.items->fields.empty()) add_text(phrases, term.items->fields[i] + ": ", is_there);
    add_value(context, phrases, parts[i].value, is_there);
    has_begun = build.either(has_begun, parts[i].when);
  }
  add_text(phrases, brackets.substr(1), when);
}

/// Adds nothing, and returns false, unless `expression` is a bare register.
bool add_register_name(Context& context, Phrases& phrases, const Syntax& expression,
                       const Scope& scope) {
  const auto [written, outer] = scope.argument_behind(expression);
  if (written->kind == Syntax::Kind::Name && is_bare_member(written->name, outer)) {
    add_text(phrases, written->name.text);
    return true;
  }
  if (written->kind != Syntax::Kind::Index ||
      !add_register_name(context, phrases, written->operands[0], outer)) {
    return false;
  }
  const Term index = value_of(context, written->operands[1], outer);
  add_text(phrases, "[");
  add_value(context, phrases, index);
  add_text(phrases, "]");
  return true;
}

/// `{value}` keeps its meaning even if a register has that name.
bool is_event_value(const Syntax& expression) {
  return expression.kind == Syntax::Kind::Name &&
         builtin_of(expression.name.symbols.builtin) == syntax::Builtin::Value;
}

Phrase step_of_assignment(Context& context, const Syntax& variable, const Scope& scope) {
  const Target target = target_of(context, variable, scope, Use::Assign);
  const Place& place = target.place;
  if (place.empty()) context.build.raise_if_error(target.error);
  if (place.size() != 1) {
    throw InputError(variable.where, "`step` needs an index that depends on no variable");
  }
  return {.kind = Phrase::Kind::StepOfAssignment, .memory = place.front().variable};
}

}  // namespace

std::vector<Phrase> phrases_of(Context& context, const std::vector<syntax::TextPart>& text,
                               const Scope& scope) {
  Phrases phrases;
  for (const syntax::TextPart& part : text) {
    context.work.spend(1 + part.text.size() / 16, part.value.where);
    switch (part.kind) {
      case syntax::TextPart::Kind::Text: add_text(phrases, part.text); break;
      case syntax::TextPart::Kind::Step: phrases.push_back({.kind = Phrase::Kind::Step}); break;
      case syntax::TextPart::Kind::StepOfAssignment:
        phrases.push_back(step_of_assignment(context, part.value, scope));
        break;
      case syntax::TextPart::Kind::Value:
        if (is_event_value(part.value) || !add_register_name(context, phrases, part.value, scope)) {
          add_value(context, phrases, value_of(context, part.value, scope));
        }
        break;
    }
  }
  return phrases;
}

}  // namespace stabcheck::grounding
