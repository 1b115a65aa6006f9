// Translates declarations, steps and the property.
#include "logic/system.hpp"

#include <algorithm>

#include "expand/obstacle.hpp"
#include "logic/translator.hpp"

namespace stabcheck::logic {
namespace {

using proof::Obstacle;

Term flag(std::string name, Stage stage) {
  return declare({.name = std::move(name), .is_bool = true, .stage = stage})({});
}

Term is_admitted(const Slot& slot, Term value) {
  return implies(slot.is_present, substitute(slot.admits, {slot.values.variable}, {value}));
}

/// The axiom of a free symbol can be added to only while the system is being built.
void state_axiom(const Symbol& symbol, Term axiom) {
  const_cast<Symbol&>(symbol).body = symbol.body && axiom;
}

/// The name of each scalar in a variable of this type.
void name_cells(const Value& type, const std::string& name, std::vector<std::string>& names) {
  if (type.is != Value::Is::Tuple) names.push_back(name);
  for (std::size_t i = 0; i < type.parts.size(); ++i) {
    const std::string field = type.fields.empty() ? std::to_string(i + 1) : type.fields[i];
    name_cells(type.parts[i], name + "." + field, names);
  }
}

/// `type` with the index of a slot, from `first` on, in place of each set.
Value shape_of(const Value& type, std::size_t first) {
  return mapped(type, [&](const Value& set) {
    return Value{.term = first++,
                 .labels = set.pieces.empty() ? nullptr : set.pieces.back().value.labels};
  });
}

}  // namespace

System::System(const proof::Expansion& expansion, const OpenFamily& family, Scheduling given)
    : networks(family),
      scheduling(given),
      p(variable("p", true)),
      q(variable("q", true)),
      k(variable("k", false, 1 << 26)),
      is_typed(flag("typed", Stage::Rigid)),
      is_step(flag("step", Stage::Step)) {
  Translator(expansion, *this).translate();
}

/// `types` has the set of its values under each of some conditions that exclude each other.
Slot Translator::slot_for(std::string name, const std::vector<std::pair<Term, Value>>& types,
                          std::vector<Range> indices, Stage stage, const Text& text) {
  Slot slot{.name = name, .indices = std::move(indices)};
  Symbol symbol{.name = std::move(name), .stage = stage};
  for (const Range& index : slot.indices) symbol.parameters.push_back(index.variable);
  Value bounds = set_of({});
  bool is_ranges = true;
  Value like;
  for (const auto& [condition, type] : types) {
    for (Piece piece : as_set(type).pieces) {
      const Value member = piece.value;
      if (member.is != Value::Is::Scalar) refuse(text, "a type or a choice of these values");
      slot.is_bool = member.term->is_bool;
      slot.has_none = slot.has_none || !member.is_none.is(false);
      symbol.is_node = symbol.is_node || member.is_node;
      if (member.labels != nullptr) slot.labels = *member.labels;
      piece.value = scalar(member.term);
      if (piece.ranges.size() != 1 || piece.ranges[0].variable != member.term) {
        bounds.pieces.push_back(
            {piece.ranges, piece.ranges.empty() ? truth(true) : piece.condition, piece.value});
        is_ranges = false;
        continue;
      }
      bounds.pieces.push_back({.value = scalar(piece.ranges[0].low)});
      bounds.pieces.push_back({.value = scalar(piece.ranges[0].high)});
    }
  }
  std::vector<Piece>& ends = bounds.pieces;
  const bool is_one_range =
      ends.size() >= 2 && ends.size() % 2 == 0 && is_ranges &&
      std::equal(ends.begin() + 2, ends.end(), ends.begin(),
                 [](const Piece& a, const Piece& b) { return a.value.term == b.value.term; });
  const Term low = is_one_range && !symbol.is_node  ? ends[0].value.term
                   : slot.is_bool || symbol.is_node ? Term(slot.has_none ? -1 : 0)
                                                    : extreme(bounds, false).term;
  const Term high = slot.is_bool     ? Term(1)
                    : symbol.is_node ? networks_.n - 1
                    : is_one_range   ? ends[1].value.term
                                     : extreme(bounds, true).term;
  symbol.magnitude = std::max(low->magnitude, high->magnitude);
  slot.values = {variable("v", symbol.is_node, symbol.magnitude), low, high};
  slot.symbol = &declare(std::move(symbol));
  const Value candidate = decoded(slot, slot.values.variable, like);
  Terms cases;
  for (const auto& [condition, type] : types) {
    cases.push_back(condition && is_member(candidate, type));
    if (!slot.has_none || slot.symbol->is_node) continue;
    const auto is_negative = [](const Value& v) { return !v.is_none && less(v.term, 0); };
    need(implies(condition, !some_member(type, is_negative)), text,
         "has both `none` and negative numbers, which proofs do not cover");
  }
  slot.admits =
      (slot.is_bool ? slot.values.contains(slot.values.variable) : truth(true)) && any_of(cases);
  return slot;
}

void Translator::declare_input(const syntax::Input& input) {
  using Per = syntax::Input::Per;
  const syntax::Variable& declared = input.variable;
  const Term q = system_.q;
  std::vector<Range> indices{networks_.nodes(p_), networks_.nodes(q)};
  indices.resize(input.per == Per::Link ? 2 : input.per == Per::Node ? 1 : 0);
  const Value type = value(declared.type);
  std::vector<std::string> names;
  name_cells(type, declared.name.text, names);
  places_[declared.name.text] = {shape_of(type, system_.inputs.size()), true, truth(true)};
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    const Value members = leaves(type)[cell];
    need(is_inhabited(members), declared.type, "is an empty type");
    Slot slot =
        slot_for(names[cell], {{truth(true), members}}, indices, Stage::Rigid, declared.type);
    slot.is_present = input.per == Per::Link   ? networks_.link(p_, q)
                      : input.per == Per::Node ? networks_.is_node(p_)
                                               : truth(true);
    const bool is_uniform = slot.admits->variables.size() <= 1;
    slot.is_distinct = input.is_distinct;
    if ((!is_uniform && (input.per != Per::Node || input.is_distinct)) ||
        (input.is_distinct &&
         (input.per != Per::Node || declared.type.kind != proof::Kind::Range))) {
      refuse(declared.type, "an input of this kind");
    }
    Term axiom = is_admitted(slot, slot.value());
    if (input.per == Per::Link) axiom = axiom && equal(slot.value(), (*slot.symbol)({q, p_}));
    if (input.is_distinct) {
      const Term low = number(declared.type.operands[0]);
      const Term high = number(declared.type.operands[1]);
      need(at_most(low + networks_.n - 1, high), declared.type,
           "has fewer values than there are nodes");
      const Symbol& owner =
          declare({.name = "owner of " + slot.name, .parameters = {slot.values.variable}});
      axiom = axiom && implies(slot.is_present, equal(owner({slot.value()}), p_));
      // With as many values as nodes, each is taken.
      const auto is_taken = [&](Term v) { return system_.somewhere(equal(slot.value(), v)); };
      system_.inputs_are_admitted =
          system_.inputs_are_admitted &&
          implies(equal(low + networks_.n - 1, high), is_taken(low) && is_taken(high));
    }
    state_axiom(*slot.symbol, implies(system_.is_typed, axiom));
    system_.inputs.push_back(std::move(slot));
  }
}

void Translator::declare_variable(const std::string& name) {
  struct Declaration {
    Term role;
    const syntax::Variable* text;
    Value type;
  };
  std::vector<Declaration> declarations;
  std::vector<Range> indices{networks_.nodes(p_)};
  Term is_present = truth(false);
  Place& whole = places_[name] = {.name = name};
  for (std::size_t r = 0; r < expansion_.roles.size(); ++r) {
    const Term role = system_.roles[r];
    for (const syntax::Variable& declared : expansion_.roles[r].variables) {
      if (declared.name.text != name) continue;
      declarations.push_back({role, &declared, under(role, [&] { return value(declared.type); })});
      if (declared.is_register) whole.is_register = whole.is_register || role;
      Term has_cell = networks_.is_node(p_) && role;
      for (std::size_t d = 0; d < declared.dimensions.size(); ++d) {
        const Text& text = declared.dimensions[d];
        const Slot index = under(role, [&] {
          return slot_for("index", {{role, set(text)}}, {}, Stage::Rigid, text);
        });
        if (indices.size() == d + 1) indices.push_back(index.values);
        Range& range = indices[d + 1];
        range.low = choose(at_most(range.low, index.values.low), range.low, index.values.low);
        range.high = choose(at_most(range.high, index.values.high), index.values.high, range.high);
        has_cell = has_cell && substitute(index.admits, {index.values.variable}, {range.variable});
      }
      is_present = is_present || has_cell;
    }
  }
  const Text& type_text = declarations[0].text->type;
  std::vector<std::string> names;
  name_cells(declarations[0].type, name, names);
  whole.shape = shape_of(declarations[0].type, system_.variables.size());
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    std::vector<std::pair<Term, Value>> types;
    for (const auto& [role, text, type] : declarations) {
      if (leaves(type).size() != names.size() || text->dimensions.size() + 1 != indices.size()) {
        refuse(text->type, "a variable whose shape depends on the role");
      }
      types.emplace_back(role, leaves(type)[cell]);
      need(implies(role, is_inhabited(types.back().second)), text->type, "is an empty type");
    }
    Slot slot = slot_for(names[cell], types, indices, Stage::State, type_text);
    slot.is_present = is_present;
    state_axiom(*slot.symbol, implies(system_.is_typed, is_admitted(slot, slot.value())));
    Symbol next = *slot.symbol;
    next.name += "'";
    next.stage = Stage::Step;
    next.body = truth(true);
    const_cast<Symbol*>(slot.symbol)->next = &declare(std::move(next));
    for (std::size_t i = 0; i < types.size(); ++i) {
      const std::optional<Text>& initial = declarations[i].text->initial;
      const Term is_here = types[i].first && is_present;
      Term is_initial =
          implies(is_here, equal(slot.value(), under(is_here, [&] {
                                   if (!initial)
                                     return key_of(extreme(types[i].second, false)).back();
                                   return stored(slot, slot.symbol->parameters,
                                                 leaves(value(*initial)).at(cell), *initial);
                                 })));
      for (auto range = indices.rbegin(); range != indices.rend(); ++range) {
        is_initial = for_all(*range, is_initial);
      }
      initially_ = initially_ && is_initial;
    }
    system_.variables.push_back(std::move(slot));
  }
}

void Translator::guards() {
  Terms cases;
  for (std::size_t r = 0; r < expansion_.roles.size(); ++r) {
    const proof::Role& role = expansion_.roles[r];
    Terms guards;
    for (const syntax::Rule& rule : role.rules) {
      const Value bindings = under(
          system_.roles[r], [&] { return over(rule.binders, [&] { return value(rule.guard); }); });
      guards.push_back(some_member(bindings, [](const Value& guard) { return guard.term; }));
    }
    for (std::size_t i = 0; i < role.rules.size(); ++i) {
      Term enabled = system_.roles[r] && guards[i];
      for (const std::size_t higher : role.rules_above[i]) enabled = enabled && !guards[higher];
      std::string name = role.rules[i].name.text;
      if (name.empty()) name = "rule " + std::to_string(cases.size() + 1);
      cases.push_back(define("enabled " + name, enabled));
      system_.rules.push_back({name, cases.back()});
    }
  }
  system_.enabled = define("enabled", any_of(cases));
  system_.is_terminal = system_.everywhere(!system_.enabled);
}

void Translator::steps() {
  const auto of_step = [](std::string name, Terms parameters, bool is_bool, bool is_node) {
    return &declare({.name = std::move(name),
                     .parameters = std::move(parameters),
                     .is_bool = is_bool,
                     .is_node = is_node,
                     .stage = Stage::Step,
                     .magnitude = max_network_nodes});
  };
  const Symbol* moves = of_step("moves", {p_}, true, false);
  system_.moves = (*moves)({p_});
  system_.mover = (*of_step("mover", {}, false, true))({});
  Slot which{.name = "rule",
             .symbol = of_step("rule", {p_}, false, false),
             .indices = {networks_.nodes(p_)},
             .is_present = system_.moves,
             .values = {variable("v", false), 0, std::ssize(system_.rules) - 1},
             .admits = truth(false)};
  for (std::size_t i = 0; i < system_.rules.size(); ++i) {
    which.admits = which.admits || (equal(which.values.variable, i) && system_.rules[i].enabled);
    system_.rules[i].fires = system_.moves && equal(which.value(), i);
  }
  system_.choices.push_back(which);

  Terms before;
  for (Slot& slot : system_.variables) before.push_back(slot.after = slot.value());
  auto translated = system_.rules.begin();
  for (const proof::Role& role : expansion_.roles) {
    for (const syntax::Rule& rule : role.rules) {
      current_ = before;
      fires_ = translated->fires;
      in_role_ = system_.roles[&role - expansion_.roles.data()];
      chose_well_ = translated->enabled;
      for (Binders rest = rule.binders; !rest.empty(); rest = rest.subspan(1)) {
        // The guard's own translation has the needs of all that is evaluated here.
        std::vector<Need>* const needs = std::exchange(needs_, nullptr);
        const Value members = set(rest[0].set);
        insist_on_fixed_members(members, rest[0].set);
        needs_ = needs;
        bind(rest[0], pick(members, {.where = rule.where}, [&](const Value& member) {
               needs_ = nullptr;
               bind(rest[0], member);
               const Term passes = rest[0].filter ? formula(*rest[0].filter) : truth(true);
               const Value guards = over(rest.subspan(1), [&] { return value(rule.guard); });
               return passes && some_member(guards, [](const Value& guard) { return guard.term; });
             }));
        needs_ = needs;
      }
      run(rule.body);
      for (std::size_t i = 0; i < before.size(); ++i) {
        Term& after = system_.variables[i].after;
        if (current_[i] != before[i]) after = choose(fires_, current_[i], after);
      }
      ++translated;
    }
  }
  current_.clear();
  fires_ = {};
  chose_well_ = in_role_ = truth(true);

  Term is_allowed = networks_.is_node(p_);
  for (const Slot& slot : system_.choices) {
    is_allowed = is_allowed && is_admitted(slot, slot.value());
    if (slot.is_draw && has_any_) throw Obstacle{{}, "proofs do not cover `any` beside `random`"};
  }
  const Term daemon = [&] {
    switch (system_.scheduling.daemon) {
      case Daemon::Central: return equal(system_.moves, equal(p_, system_.mover));
      case Daemon::LocallyCentral:
        return implies(system_.moves,
                       !networks_.some_neighbour(p_, system_.q, (*moves)({system_.q})));
      case Daemon::Synchronous:
        return implies(networks_.is_node(p_) && system_.enabled, system_.moves);
      case Daemon::Distributed: break;
    }
    return truth(true);
  }();
  state_axiom(*moves, implies(system_.is_step, implies(system_.moves, is_allowed) && daemon));
  for (const Slot& slot : system_.variables) {
    const Term next = primed(slot.value());
    state_axiom(*next->symbol,
                implies(system_.is_step, equal(next, slot.after) && is_admitted(slot, next)));
  }
}

void Translator::claim() {
  const syntax::Property& property = expansion_.property;
  const std::vector<Need> of_rules = system_.run_needs;
  needs_ = &system_.start_needs;
  system_.start =
      property.start == StartKind::Initial ? initially_ : formula(property.start_predicate);
  if (asks_enabled_) needs_->insert(needs_->end(), of_rules.begin(), of_rules.end());

  needs_ = &system_.run_needs;
  system_.kind = property.kind;
  const Value goals = over(property.prefix, [&] {
    is_in_premise_ = true;
    if (property.kind == PropertyKind::LeadsTo) formula(property.premise);
    is_in_premise_ = false;
    return property.kind == PropertyKind::Silent ? scalar(system_.is_terminal)
                                                 : value(property.body);
  });
  system_.goal = !some_member(goals, [](const Value& goal) { return !goal.term; });
  system_.goal_is_kept =
      !some_member(goals, [](const Value& goal) { return goal.term && !primed(goal.term); });
  // A lemma is only a guess, so it does no harm if it means nothing in some configurations.
  needs_ = nullptr;
  for (const syntax::Lemma& lemma : expansion_.lemmas)
    system_.suggestions.push_back(suggestion(lemma));
}

void Translator::translate() {
  needs_ = &system_.network_needs;
  system_.network_is_admitted = system_.inputs_are_admitted = truth(true);
  const auto asks_input = [](const Text& part) {
    return proof::means(part, proof::Meaning::Input);
  };
  for (const Text& parameter : expansion_.parameters) number(parameter);
  for (const syntax::Requirement& requirement : expansion_.requirements) {
    if (proof::contains(requirement.condition, asks_input)) continue;
    system_.network_is_admitted = system_.network_is_admitted && formula(requirement.condition);
  }
  const Term is_node = networks_.is_node(p_);
  path_ = system_.network_is_admitted && is_node;
  for (const Text& probability : expansion_.probabilities) {
    const auto [above, below] = fraction(probability);
    need(at_most(0, above) && at_most(above, below), probability, "is no probability from 0 to 1");
  }
  Term is_left = truth(true);
  for (const proof::Role& role : expansion_.roles) {
    if (role.loop) refuse({.where = role.where}, "loops");
    const Term takes = under(is_left, [&] { return formula(role.when); });
    system_.roles.push_back(is_left && takes);
    is_left = is_left && !takes;
  }
  need(!is_left, expansion_.roles.back().when, "leaves a node with no process");
  for (const syntax::Input& input : expansion_.inputs) declare_input(input);
  for (const proof::Role& role : expansion_.roles) {
    for (const syntax::Variable& declared : role.variables) {
      const auto known = places_.find(declared.name.text);
      if (known == places_.end()) {
        declare_variable(declared.name.text);
      } else if (known->second.is_input) {
        refuse(declared.type, "a variable with the name of an input");
      }
    }
  }
  needs_ = &system_.start_needs;
  path_ = truth(true);
  for (const syntax::Requirement& requirement : expansion_.requirements) {
    if (!proof::contains(requirement.condition, asks_input)) continue;
    system_.inputs_are_admitted = system_.inputs_are_admitted && formula(requirement.condition);
  }
  needs_ = &system_.run_needs;
  path_ = is_node;
  is_in_rule_ = true;
  guards();
  steps();
  is_in_rule_ = false;
  path_ = truth(true);
  claim();
}

}  // namespace stabcheck::logic
