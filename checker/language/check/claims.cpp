// Events, observers, properties, lemmas and expectations.
#include <fmt/format.h>

#include "language/check/checker.hpp"
#include "support/suggest.hpp"

namespace stabcheck::syntax::check {
namespace {

template <typename Map>
std::vector<std::string> keys_of(const Map& map) {
  std::vector<std::string> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.emplace_back(entry.first);
  return keys;
}

using Properties = std::map<std::string_view, const Property*>;

const Property& property_named(const std::string& name, const Location& where,
                               const Properties& properties) {
  const auto found = properties.find(name);
  if (found != properties.end()) return *found->second;
  throw InputError(
      where, fmt::format("this file has no property '{}'", name),
      did_you_mean(name, keys_of(properties), "declare it here: properties are not imported"));
}

void check_expectation(const Expectation& expectation, const Properties& properties) {
  const Property& property = property_named(expectation.property, expectation.where, properties);
  if (expectation.stabilization && property.kind != Property::Kind::Stabilizes) {
    throw InputError(expectation.where,
                     fmt::format("'{}' is not a 'stabilizes to' property", expectation.property),
                     "expect that it holds, or that it fails");
  }
  if (expectation.shortest && expectation.verdict == Verdict::Holds) {
    throw InputError(expectation.where, "a property that holds has no shortest violation",
                     "remove 'shortest', or expect that it fails");
  }
}

}  // namespace

Meaning Checker::event_meaning(const Expression& event, const Context& context) {
  if (site_.kind == Site::Kind::Loop || site_.kind == Site::Kind::Rule) {
    fail_wanting("a value", {Shape::Event}, event.where);
  }
  const Override site(site_, {Site::Kind::Constant, "an event"});
  expect(node_type, event.operands[0], context);
  if (event.kind == Expression::Kind::Moves) return {Shape::Event};
  if (event.kind == Expression::Kind::Fires) {
    check_rule_name(event.name, context);
    return {Shape::Event};
  }
  const Meaning place = meaning_at({&globals_, Context::Process::Other, nullptr, context.frame},
                                   event.operands[1], context);
  if (place.shape == Shape::Place && place.storage->kind == Storage::Kind::Channel &&
      !place.is_part) {
    return {.shape = Shape::Event, .type = place.type.parts().front(), .carries_value = true};
  }
  const bool may_be_channel = place.shape == Shape::Unknown && first_channel_ != nullptr;
  if (event.kind == Expression::Kind::Reads && first_rule_ != nullptr && !detached_ &&
      !may_be_channel) {
    fail(event.where, "a rule makes no 'reads' events, so this would never happen",
         "use p moves, p fires name or p writes x");
  }
  if (place.shape != Shape::Unknown &&
      (place.shape != Shape::Place || place.storage->kind != Storage::Kind::Register ||
       place.is_part)) {
    fail_wanting("a register", place, event.operands[1].where,
                 "only what is declared with 'register' is read and written, and then as a whole");
  }
  return {.shape = Shape::Event, .type = place.type, .carries_value = true};
}

void Checker::check_rule_name(const Name& written, const Context& context) {
  const Name& rule = name_passed_as(written, context, &Symbols::rule);
  if (!detached_ && !rule.text.empty() && !rule_names_.contains(rule.text)) {
    fail(rule.where, fmt::format("no process has a rule '{}'", rule.text),
         did_you_mean(rule.text, {rule_names_.begin(), rule_names_.end()},
                      "name a rule with rule name: guard -> ..."));
  }
}

void Checker::check_label(const Expression& at, const Context& context) {
  observe_state("at", at.where);
  expect(node_type, at.operands[0], context);
  const Name& label = name_passed_as(at.name, context, &Symbols::label);
  if (detached_ || !labels_known_ || label.text.empty()) return;
  const auto found = labels_.find(label.text);
  if (found == labels_.end()) {
    fail(
        label.where, fmt::format("no loop has a label '{}'", label.text),
        did_you_mean(label.text, keys_of(labels_), "label a statement of a loop: name: statement"));
  }
  if (!found->second) {
    fail(label.where, fmt::format("a process is never at '{}', which holds no access", label.text),
         "between steps a process is at a read or a write: label one of those");
  }
}

void Checker::check_observer(const Observer& observer, const Context& context) {
  const Override site(site_, {Site::Kind::Observer});
  const Binding instance(*this, observer.binders, context, "an observer's binders");
  Scope memory{instance.context().scope};
  Context inside = instance.context();
  inside.scope = &memory;
  spend(1 + observer.variables.size(), observer.name.where);
  for (const Variable& variable : observer.variables) {
    declare_variable(memory, variable, Storage::Kind::Memory, &memory);
    for (const Scope* outer : {context.scope, memory.parent}) {
      const Entry* hidden = outer->find(variable.name.symbols.bare);
      if (hidden != nullptr) fail_on_duplicate(variable.name, *hidden->name);
    }
  }
  for (const Variable& variable : observer.variables) {
    check_variable(std::get<Storage>(memory.entries.at(variable.name.symbols.bare).is), inside);
  }
  for (const Handler& handler : observer.handlers) {
    site_.event_value.reset();
    const Binding binding(*this, handler.binders, inside, "a handler's binders");
    const Meaning event = meaning(handler.event, binding.context());
    if (event.shape != Shape::Unknown && (event.shape != Shape::Event || event.has_predicate)) {
      fail(handler.event.where, "a handler needs an event, and nothing else",
           "write on p writes R, p reads q.R, p moves or p fires name; test the rest with 'if'");
    }
    if (event.carries_value || event.shape == Shape::Unknown) site_.event_value = event.type;
    check_block(handler.body, binding.context());
  }
}

void Checker::check_property(const Property& property) {
  using Kind = Property::Kind;
  const Override site(site_, {Site::Kind::Property});
  if (property.start == Property::Start::Where) {
    expect(boolean_type, property.start_predicate, {&globals_});
  }
  const Binding binding(*this, property.prefix, {&globals_}, "a property's 'all' prefix");
  if (property.kind == Kind::Silent) return;
  if (property.kind == Kind::LeadsTo) formula(property.premise, binding.context(), Shape::Event);
  const bool takes_observers = property.kind == Kind::Stabilizes || property.kind == Kind::Always;
  formula(property.body, binding.context(),
          takes_observers                 ? Shape::Observer
          : property.kind == Kind::Closed ? Shape::Value
                                          : Shape::Event);
}

void Checker::check_lemma(const Lemma& lemma) {
  const Override site(site_, {Site::Kind::Property});
  const Binding binding(*this, lemma.prefix, {&globals_}, "a lemma's 'all' prefix");
  const auto value_in_configuration = [&](const Expression& expression) {
    const Meaning found = load(meaning(expression, binding.context()), expression.where);
    if (found.shape == Shape::Event || found.shape == Shape::Observer) {
      fail(expression.where, fmt::format("a lemma cannot speak of {}", describe(found)),
           "it sees one configuration: state it with the processes' variables");
    }
    return type_of(found);
  };
  const Type type = value_in_configuration(lemma.body);
  if (lemma.kind != Lemma::Kind::Ranking) {
    require_fit(boolean_type, type, lemma.body.where);
  } else if (involves(type, Type::Sort::Boolean) || involves(type, Type::Sort::Set) ||
             involves(type, Type::Sort::Link)) {
    fail(lemma.body.where, fmt::format("{} has no order, so it cannot decrease", describe(type)),
         "use an integer such as count p in nodes: c, or a tuple of them in dictionary order");
  }
  if (lemma.goal) require_fit(boolean_type, value_in_configuration(*lemma.goal), lemma.goal->where);
  site_ = {Site::Kind::Constant, "a bound on rounds"};
  if (lemma.rounds) expect(integer_type, *lemma.rounds, binding.context());
}

void Checker::check_setting(const ExpectBlock::Setting& setting) {
  parameter_named(top_level_name({setting.parameter, setting.where}, protocol_));
  try {
    const Override site(site_, {Site::Kind::Constant, "a parameter"});
    Expression given = stabcheck::parse_expression(setting.value);
    resolve(given, protocol_);
    const bool is_range = given.kind == Expression::Kind::Range;
    for (const Expression& bound : is_range ? Arguments(given.operands) : Arguments(&given, 1)) {
      expect(integer_type, bound, {&globals_});
    }
  } catch (const InputError& error) {
    throw InputError(setting.where, error.diagnostic().message, error.diagnostic().help);
  }
}

void Checker::check_claims() {
  Properties properties;
  for (const Property& property : protocol_.properties) {
    const Property* first = properties.try_emplace(property.name.text, &property).first->second;
    if (first != &property) attempt([&] { fail_on_duplicate(property.name, first->name); });
    attempt([&] { check_property(property); });
  }
  std::map<std::string_view, const Name*> lemmas;
  for (const Lemma& lemma : protocol_.lemmas) {
    const Name* first = lemmas.try_emplace(lemma.name.text, &lemma.name).first->second;
    if (first != &lemma.name) attempt([&] { fail_on_duplicate(lemma.name, *first); });
    for (const Name& served : lemma.properties) {
      attempt([&] { property_named(served.text, served.where, properties); });
    }
    attempt([&] { check_lemma(lemma); });
  }
  for (const ExpectBlock& block : protocol_.expectations) {
    std::set<std::string_view> set_here;
    for (const ExpectBlock::Setting& setting : block.settings) {
      attempt([&] { check_setting(setting); });
      if (!set_here.insert(setting.parameter).second) {
        fail(setting.where, fmt::format("'{}' is given twice", setting.parameter),
             "keep one value, or give a range such as 2..4");
      }
    }
    for (const Expectation& expectation : block.expectations) {
      attempt([&] { check_expectation(expectation, properties); });
    }
  }
}

}  // namespace stabcheck::syntax::check
