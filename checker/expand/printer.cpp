// Expanded terms and statements back to `.stab` text.
#include <fmt/format.h>

#include "expand/terms.hpp"
#include "language/walk.hpp"
#include "support/plain_text.hpp"

namespace stabcheck::proof {
namespace {

using reporting::join;

/// How tightly a form binds.
enum Level : int { Open, Implication, Or, And, Not, Relation, Set, Sum, Product, Sign, Atom };

struct Printed {
  std::string text;
  int level = Atom;
};

Printed printed(const Term& term);

std::string at_least(int level, const Term& term) {
  const Printed operand = printed(term);
  return operand.level >= level ? operand.text : "(" + operand.text + ")";
}

std::string comma_list(const Term& term, std::size_t first = 0) {
  std::vector<std::string> items;
  for (std::size_t i = first; i < term.operands.size(); ++i) {
    items.push_back((term.fields.empty() ? "" : term.fields[i].text + ": ") +
                    at_least(Implication, term.operands[i]));
  }
  return join(items, ", ");
}

Printed infix(const Term& term, std::string_view sign, int level, bool chains = false) {
  return {fmt::format("{} {} {}", at_least(chains ? level : level + 1, term.operands[0]), sign,
                      at_least(level + 1, term.operands[1])),
          level};
}

Printed quantified(const Term& term, std::string_view word) {
  return {fmt::format("{} {}: {}", word, print(term.binders), print(term.operands[0])), Open};
}

std::string outcomes(const Term& draw) {
  std::vector<std::string> items;
  for (std::size_t i = 0; i < draw.operands.size(); i += 2) {
    items.push_back(at_least(Sum, draw.operands[i]) + ": " + at_least(Sum, draw.operands[i + 1]));
  }
  return join(items, ", ");
}

/// Takes off the number that expansion gave a local name to tell it from its namesakes.
void respell(syntax::Name& name) {
  const std::string suffix = fmt::format("_{}", name.symbols.bare.index());
  if (name.symbols.bare.is_local() && name.text.ends_with(suffix)) {
    name.text.resize(name.text.size() - suffix.size());
  }
}

/// An event names a register of its own process without the owner.
std::string register_of(const Term& place, const Term& process) {
  if (place.kind == Kind::Index) {
    return register_of(place.operands[0], process) + "[" + print(place.operands[1]) + "]";
  }
  const bool is_own = place.kind == Kind::Member && print(place.operands[0]) == print(process);
  return is_own ? place.name.text : print(place);
}

Printed printed(const Term& term) {
  const auto operand = [&](std::size_t i, int level) { return at_least(level, term.operands[i]); };
  switch (term.kind) {
    case Kind::Integer: return {std::to_string(term.value), term.value < 0 ? Sign : Atom};
    case Kind::Boolean: return {term.value != 0 ? "true" : "false"};
    case Kind::None: return {"none"};
    case Kind::Decimal:
    case Kind::Name: return {term.name.text};
    case Kind::Member:
      if (means(term.operands[0], Meaning::Self)) return {term.name.text};
      return {operand(0, Atom) + "." + term.name.text};
    case Kind::Index: return {operand(0, Atom) + "[" + print(term.operands[1]) + "]"};
    case Kind::Call: return {operand(0, Atom) + "(" + comma_list(term, 1) + ")"};
    case Kind::Negate: return {"-" + operand(0, Atom), Sign};
    case Kind::Not: return {"not " + operand(0, Sum), Not};
    case Kind::Add: return infix(term, "+", Sum, true);
    case Kind::Subtract: return infix(term, "-", Sum, true);
    case Kind::Multiply: return infix(term, "*", Product, true);
    case Kind::Divide: return infix(term, "/", Product, true);
    case Kind::Modulo: return infix(term, "mod", Product, true);
    case Kind::Power: return infix(term, "^", Sign);
    case Kind::Equal: return infix(term, "==", Relation);
    case Kind::NotEqual: return infix(term, "!=", Relation);
    case Kind::Less: return infix(term, "<", Relation);
    case Kind::LessEqual: return infix(term, "<=", Relation);
    case Kind::Greater: return infix(term, ">", Relation);
    case Kind::GreaterEqual: return infix(term, ">=", Relation);
    case Kind::In: return infix(term, "in", Relation);
    case Kind::Subset: return infix(term, "subset", Relation);
    case Kind::And: return infix(term, "and", And, true);
    case Kind::Or: return infix(term, "or", Or, true);
    case Kind::Implies: return infix(term, "implies", Implication);
    case Kind::Range: return infix(term, "..", Set);
    case Kind::Union: return infix(term, "union", Set);
    case Kind::Intersection: return infix(term, "intersect", Set);
    case Kind::Difference: return infix(term, "minus", Set);
    case Kind::At: return {operand(0, Atom) + " at " + term.name.text, Relation};
    case Kind::Conditional:
      return {fmt::format("if {} then {} else {}", operand(0, Implication), operand(1, Implication),
                          operand(2, Open)),
              Open};
    case Kind::All: return quantified(term, "all");
    case Kind::Some: return quantified(term, "some");
    case Kind::Count: return quantified(term, "count");
    case Kind::Sum: return quantified(term, "sum");
    case Kind::Min: return quantified(term, "min");
    case Kind::Max: return quantified(term, "max");
    case Kind::First: return quantified(term, "first");
    case Kind::Any: return quantified(term, "any");
    case Kind::AnyOf: return {"any " + operand(0, Set), Open};
    case Kind::Random: return quantified(term, "random");
    case Kind::RandomOf: return {"random (" + print(term.operands[0]) + ")", Open};
    case Kind::RandomWeighted: return {"random { " + outcomes(term) + " }", Open};
    case Kind::List: return {"{" + comma_list(term) + "}"};
    case Kind::Enum: return {"enum { " + comma_list(term) + " }"};
    case Kind::Tuple: return {"(" + comma_list(term) + ")"};
    case Kind::Sequence: return {"[" + comma_list(term) + "]"};
    case Kind::Filter: return {"{" + print(term.binders) + ": " + operand(0, Open) + "}"};
    case Kind::Image: return {"{" + operand(0, Sum) + " : " + print(term.binders) + "}"};
    case Kind::OrNone: return {operand(0, Atom) + " or none", Set};
    case Kind::SetOf: return {"set of " + operand(0, Atom), Open};
    case Kind::SequenceOf:
      return {"sequence of " + operand(0, Atom) + " up to " + operand(1, Atom), Open};
    case Kind::Writes:
    case Kind::Reads:
      return {
          fmt::format("{} {} {}", operand(0, Atom), term.kind == Kind::Writes ? "writes" : "reads",
                      register_of(term.operands[1], term.operands[0])),
          Relation};
    case Kind::Moves: return {operand(0, Atom) + " moves", Relation};
    case Kind::Fires: return {operand(0, Atom) + " fires " + term.name.text, Relation};
  }
  throw std::logic_error("an expression has no kind");
}

/// Without its indent and its line end. A block of one plain statement stays on the line.
std::string statement_text(const Statement& statement, std::size_t indent) {
  const auto braced = [&](const Block& block) {
    if (block.empty()) return std::string("{ skip }");
    if (block.size() == 1 && block.front().body.empty() && block.front().otherwise.empty()) {
      return "{ " + statement_text(block.front(), indent) + " }";
    }
    return "{\n" + print(block, indent + 2) + std::string(indent, ' ') + "}";
  };
  const std::string value = print(statement.value);
  switch (statement.kind) {
    case Statement::Kind::Assign: return print(statement.target) + " := " + value;
    case Statement::Kind::Read: return print(statement.target) + " := read(" + value + ")";
    case Statement::Kind::Write: return "write(" + print(statement.target) + ", " + value + ")";
    case Statement::Kind::If:
      return "if " + value + " " + braced(statement.body) +
             (statement.otherwise.empty() ? "" : " else " + braced(statement.otherwise));
    case Statement::Kind::For:
      return "for " + print(statement.binders) + " " + braced(statement.body);
    case Statement::Kind::Repeat: return "repeat " + braced(statement.body) + " until " + value;
    case Statement::Kind::While: return "while " + value + " " + braced(statement.body);
    case Statement::Kind::Labelled:
      return statement.label.text + ": " +
             (statement.body.size() == 1 ? statement_text(statement.body.front(), indent)
                                         : braced(statement.body));
    case Statement::Kind::Assert: return "assert " + value;
    case Statement::Kind::Skip: return "skip";
    case Statement::Kind::Call:
    case Statement::Kind::Send: break;
  }
  throw std::logic_error("expansion let through a statement that cannot be printed");
}

}  // namespace

std::string print(const Term& term) { return printed(term).text; }

std::string print(const std::vector<Binder>& binders) {
  std::vector<std::string> texts;
  for (const Binder& binder : binders) {
    std::vector<std::string> names;
    for (const syntax::Name& name : binder.names) names.push_back(name.text);
    texts.push_back((names.size() == 1 ? names.front() : "(" + join(names, ", ") + ")") + " in " +
                    at_least(Set, binder.set) +
                    (binder.filter ? " where " + at_least(Implication, *binder.filter) : ""));
  }
  return join(texts, ", ");
}

std::string print(const syntax::Variable& variable) {
  std::string text = (variable.is_register ? "register " : "var ") + variable.name.text;
  for (const Term& dimension : variable.dimensions) text += "[" + print(dimension) + "]";
  return text + ": " + print(variable.type) +
         (variable.initial ? " = " + print(*variable.initial) : "");
}

std::string print(const Block& block, std::size_t indent) {
  std::string text;
  for (const Statement& statement : block) {
    text += std::string(indent, ' ') + statement_text(statement, indent) + "\n";
  }
  return text;
}

std::string quoted(const Term& term) {
  constexpr std::size_t longest = 60;
  struct : syntax::Visitor {
    static void use(syntax::Name& name) { respell(name); }
    static void declare(syntax::Name& name, syntax::Symbol::Kind /*kind*/) { respell(name); }
  } respeller;
  Term written = term;
  syntax::Walk{respeller}(written);
  const std::string text = print(written);
  const std::size_t cut = text.size() > longest ? text.rfind(' ', longest) : std::string::npos;
  return "`" + (cut == std::string::npos ? text : text.substr(0, cut) + " …") + "`";
}

}  // namespace stabcheck::proof
