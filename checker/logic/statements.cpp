// Translates variables and the bodies of rules. A body is run on terms.
#include <algorithm>

#include "logic/translator.hpp"

namespace stabcheck::logic {
namespace {

using proof::Kind;
using proof::Meaning;
using proof::means;
using syntax::Statement;

Term as_number(Term term) { return term->is_bool ? choose(term, 1, 0) : term; }

void gather_assigned(const syntax::Block& block, std::set<std::string>& names) {
  for (const Statement& statement : block) {
    const syntax::Expression& target = statement.target;
    for (const auto& whole : target.kind == Kind::Tuple ? target.operands : std::vector{target}) {
      if (statement.kind != Statement::Kind::Assign) break;
      const syntax::Expression* part = &whole;
      while (!means(*part, Meaning::Variable) && !part->operands.empty()) part = &part->operands[0];
      names.insert(part->name.text);
    }
    gather_assigned(statement.body, names);
    gather_assigned(statement.otherwise, names);
  }
}

/// Puts pieces that have no variables into their order, which may depend on the network.
void sort_pieces(std::vector<Piece>& pieces) {
  const auto either = [](Term test, Piece a, const Piece& b) {
    a.condition = choose(test, a.condition, b.condition);
    a.value = choose(test, a.value, b.value);
    for (std::size_t i = 0; i < a.order.size(); ++i)
      a.order[i] = choose(test, a.order[i], b.order[i]);
    return a;
  };
  for (auto first = pieces.begin(); first != pieces.end(); ++first) {
    for (auto later = first + 1; later != pieces.end(); ++later) {
      const Term stays = at_most(first->order, later->order);
      *later = either(stays, *later, std::exchange(*first, either(stays, *first, *later)));
    }
  }
}

}  // namespace

Value decoded(const Slot& slot, Term term, const Value& like) {
  return {.term = slot.is_bool ? equal(term, 1) : term,
          .is_none = slot.has_none ? equal(term, -1) : truth(false),
          .is_node = slot.symbol->is_node,
          .labels = like.labels};
}

void insist_on_fixed_members(const Value& set, const syntax::Expression& text) {
  for (const Piece& piece : set.pieces) {
    for (const Value& leaf : leaves(piece.value)) {
      if (leaf.term->stage != Stage::Rigid) refuse(text, "a `for` over members that are variables");
    }
  }
}

Translator::Place Translator::place(const Text& text) {
  if (text.kind == Kind::Index) {
    Place cell = place(text.operands[0]);
    cell.arguments.push_back(as_number(number(text.operands[1])));
    return cell;
  }
  if (text.kind == Kind::Member && means(text, Meaning::Field)) {
    Place tuple = place(text.operands[0]);
    const std::vector<std::string>& fields = tuple.shape.fields;
    const auto field = std::find(fields.begin(), fields.end(), text.name.text);
    if (field == fields.end()) refuse(text, "a field that not every role's tuple names");
    tuple.shape = Value(tuple.shape.parts.at(field - fields.begin()));
    return tuple;
  }
  const auto found = places_.find(text.name.text);
  if (found == places_.end() ||
      !means(text, found->second.is_input ? Meaning::Input : Meaning::Variable)) {
    refuse(text, proof::quoted(text));
  }
  Place result = found->second;
  if (text.kind == Kind::Member) result.arguments = {number(text.operands[0])};
  return result;
}

Value Translator::read(const Text& text) {
  const Place from = place(text);
  const Terms& arguments = from.arguments;
  const Term is_own = arguments.empty() ? truth(true) : equal(arguments[0], p_);
  if (is_in_rule_ && !arguments.empty()) {
    const Term may_read =
        is_own || (networks_.link(p_, arguments[0]) && system_.at(from.is_register, arguments[0]));
    need(may_read, text, "is no register of a neighbour");
    if (may_read->stage == Stage::Rigid)
      need_of_text(may_read, text, "is no register of a neighbour");
  }
  if (loop_ && loop_->assigned.contains(from.name)) {
    const bool has_turn = loop_->turn.is_set() && arguments.size() > 1;
    need(!is_own || (has_turn ? equal(arguments[1], loop_->turn) : truth(false)), text,
         "may be assigned by another turn of this `for`, which proofs do not cover");
  }
  return mapped(from.shape, [&](const Value& leaf) {
    const auto index = static_cast<std::size_t>(leaf.term->value);
    const Slot& slot = (from.is_input ? system_.inputs : system_.variables)[index];
    const Terms& parameters = slot.symbol->parameters;
    if (arguments.size() != parameters.size()) refuse(text, "a whole array as a value");
    need(substitute(slot.is_present, parameters, arguments), text, "does not exist");
    Term term = (*slot.symbol)(arguments);
    if (!from.is_input && !current_.empty() && current_[index] != slot.value()) {
      Terms own = arguments;
      own[0] = p_;
      term = choose(is_own, substitute(current_[index], parameters, own), term);
    }
    return decoded(slot, term, leaf);
  });
}

Term Translator::stored(const Slot& slot, const Terms& arguments, const Value& given,
                        const Text& text) {
  if (given.is != Value::Is::Scalar) refuse(text, "variables that hold sets");
  const Term term = as_number(given.term);
  Terms variables = slot.symbol->parameters;
  Terms values = arguments;
  variables.push_back(slot.values.variable);
  values.push_back(term);
  const Term is_told_apart = slot.has_none ? given.is_none || at_most(0, term) : !given.is_none;
  need(is_told_apart && substitute(slot.is_present && slot.admits, variables, values), text,
       "gets a value outside its type");
  return term;
}

void Translator::assign(const Text& target, const Value& assigned) {
  const bool is_many = target.kind == Kind::Tuple;
  std::vector<Place> places;
  for (const Text& part : is_many ? target.operands : std::vector{target}) {
    places.push_back(place(part));
  }
  std::multimap<std::size_t, Terms> targets;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Place& to = places[i];
    const Text& text = is_many ? target.operands[i] : target;
    const std::vector<Value> cells = leaves(to.shape);
    const std::vector<Value> given = leaves(is_many ? assigned.parts.at(i) : assigned);
    if (to.is_input || to.arguments.at(0) != p_ || cells.size() != given.size()) {
      refuse(text, "this assignment");
    }
    if (loop_ && (to.arguments.size() < 2 || to.arguments[1] != loop_->turn)) {
      refuse(text, "a `for` over neighbours in which two turns may assign one variable");
    }
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const auto index = static_cast<std::size_t>(cells[cell].term->value);
      const Slot& slot = system_.variables[index];
      if (to.arguments.size() != slot.indices.size()) refuse(text, "a whole array as a value");
      for (auto [other, end] = targets.equal_range(index); other != end; ++other) {
        Term differs = truth(false);
        for (std::size_t j = 0; j < to.arguments.size(); ++j) {
          const Term is_same = equal(other->second[j], to.arguments[j]);
          if (is_same->stage == Stage::Rigid) differs = differs || !is_same;
        }
        need_of_text(differs, text, "may be assigned twice at once");
      }
      targets.emplace(index, to.arguments);
      current_[index] = choose(equal(slot.symbol->parameters, to.arguments),
                               stored(slot, to.arguments, given[cell], text), current_[index]);
    }
  }
}

void Translator::branch(Term condition, const std::function<void()>& then,
                        const std::function<void()>& otherwise) {
  const Terms before = current_;
  const auto outcome = [&](Term test, const std::function<void()>& work) {
    return under(test, [&] {
      work();
      return std::exchange(current_, before);
    });
  };
  const Terms a = outcome(condition, then);
  const Terms b = outcome(!condition, otherwise);
  for (std::size_t i = 0; i < current_.size(); ++i) current_[i] = choose(condition, a[i], b[i]);
}

void Translator::run(const syntax::Block& block) {
  for (const Statement& statement : block) {
    switch (statement.kind) {
      case Statement::Kind::Skip: break;
      case Statement::Kind::Assign: assign(statement.target, value(statement.value)); break;
      case Statement::Kind::If:
        branch(
            formula(statement.value), [&] { run(statement.body); },
            [&] { run(statement.otherwise); });
        break;
      case Statement::Kind::For: run_for(statement, statement.binders); break;
      case Statement::Kind::Labelled: run(statement.body); break;
      default: refuse({.where = statement.where}, "this statement");
    }
  }
}

void Translator::run_for(const Statement& loop, Binders binders) {
  if (binders.empty()) return run(loop.body);
  const syntax::Binder& binder = binders.front();
  if (loop_) refuse(binder.set, "a `for` inside one over neighbours");
  Loop whole;
  gather_assigned(loop.body, whole.assigned);
  // The set is tested anew at each turn, which is the same if the turns leave it alone.
  loop_ = whole;
  Value members = set(binder.set);
  loop_.reset();
  insist_on_fixed_members(members, binder.set);
  if (members.pieces.empty()) return;
  const auto turn = [&](Term is_taken, const Value& member) {
    bind(binder, member);
    if (binder.filter)
      is_taken = is_taken && under(is_taken, [&] { return formula(*binder.filter); });
    branch(
        is_taken, [&] { run_for(loop, binders.subspan(1)); }, [] {});
  };
  const auto is_listed = [](const Piece& piece) { return piece.ranges.empty(); };
  if (members.is_ordered && std::all_of(members.pieces.begin(), members.pieces.end(), is_listed)) {
    sort_pieces(members.pieces);
    for (const Piece& piece : members.pieces) turn(piece.condition, piece.value);
    return;
  }
  // Each turn touches only the cells that its member indexes, so their order makes no difference.
  Value member = members.pieces.at(0).value;
  if (member.is != Value::Is::Scalar || member.term->is_bool)
    refuse(binder.set, "a `for` over this");
  need(!some_member(members, [](const Value& v) { return v.is_none; }), binder.set, "has none");
  double magnitude = 1;
  for (const Piece& piece : members.pieces)
    magnitude = std::max(magnitude, piece.value.term->magnitude);
  whole.turn = member.term = variable("turn", member.is_node, magnitude);
  member.is_none = truth(false);
  loop_ = whole;
  const Term fires = std::exchange(fires_, Term());
  turn(is_member(member, members), member);
  fires_ = fires;
  loop_.reset();
  for (std::size_t i = 0; i < current_.size(); ++i) {
    const Terms& parameters = system_.variables[i].symbol->parameters;
    if (parameters.size() > 1) current_[i] = substitute(current_[i], {whole.turn}, {parameters[1]});
  }
}

}  // namespace stabcheck::logic
