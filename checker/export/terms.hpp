// The expressions of an exported model: typed, shared, and defined in every state. Each knows its
// least and greatest value, which lets most range checks and sign corrections be left out.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "program/program.hpp"

namespace stabcheck::exporting {

enum class Term : std::uint32_t {};
enum class SymbolId : std::uint32_t {};

inline constexpr Term never{0};
inline constexpr Term always{1};

enum class SymbolKind {
  Configuration,
  Monitor,   ///< Belongs to a property, and always starts at `initial`.
  StepFlag,  ///< A monitor that is false unless the last step set it.
  Input,     ///< Picked anew for each step.
  Selector,  ///< Picked once, at the start.
};

struct Symbol {
  std::string name;
  SymbolKind kind = SymbolKind::Configuration;
  bool boolean = false;
  std::vector<Value> domain;
  Value initial = 0;
  std::string comment;
  /// The identifiers of those of its values that have one.
  std::map<Value, std::string> labels;
};

/// `Variable` holds a SymbolId. `Divide` and `Modulo` truncate, as they do in all three targets.
struct Node {
  Op op = Op::Constant;
  bool boolean = false;
  Value value = 0;
  std::vector<Term> operands;
  Value low = 0;
  Value high = 0;
  std::uint32_t depth = 1;
  /// Nodes of the term written out in full, up to a ceiling.
  std::uint32_t size = 1;
};

/// Builders simplify, and convert their operands between booleans and integers as needed. They
/// throw InputError for a term that no target could evaluate.
class Terms {
 public:
  Terms();

  [[nodiscard]] const Node& operator[](Term term) const {
    return nodes_[static_cast<std::size_t>(term)];
  }
  [[nodiscard]] const Symbol& operator[](SymbolId id) const {
    return symbols_[static_cast<std::size_t>(id)];
  }
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] std::vector<SymbolId> symbols(SymbolKind kind) const;

  /// Sets the place that a refusal names.
  void set_place(const Location& where) { where_ = where; }
  [[noreturn]] void refuse(const std::string& what) const;

  SymbolId declare(Symbol symbol);
  Term variable(SymbolId id);
  Term number(Value value);
  Term as_boolean(Term term);
  Term as_number(Term term);
  /// `term` in the type of `id`.
  Term as_value_of(SymbolId id, Term term);
  Term is(SymbolId id, Value value) { return equal(variable(id), number(value)); }

  Term negation(Term a);
  Term both(Term a, Term b) { return connective(Op::And, as_boolean(a), as_boolean(b)); }
  Term either(Term a, Term b) { return connective(Op::Or, as_boolean(a), as_boolean(b)); }
  Term implies(Term a, Term b) { return either(negation(a), b); }
  Term conditional(Term condition, Term then, Term otherwise);
  Term equal(Term a, Term b);
  /// Any operation of a Program on two integers. Division by zero gives some value.
  Term apply(Op op, Term a, Term b);
  /// Whether `term` is among the ascending values of `domain`.
  Term within(Term term, const std::vector<Value>& domain);

 private:
  Term make(Node node);
  Term test(Op op, std::vector<Term> operands);
  Term connective(Op op, Term a, Term b);
  Term order(Op op, Term a, Term b);
  Term arithmetic(Op op, Term a, Term b);
  Term floored(Op op, Term a, Term b);
  [[nodiscard]] bool takes_only(Term term, const std::vector<Value>& domain) const;

  std::vector<Node> nodes_;
  std::vector<Symbol> symbols_;
  std::map<std::tuple<Op, bool, Value, std::vector<Term>>, Term> known_;
  Location where_;
};

}  // namespace stabcheck::exporting
