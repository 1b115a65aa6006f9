// Terms of first-order logic over the integers. A node is its number. No term binds a variable:
// each quantifier is a symbol that takes the quantifier's free variables as arguments, and
// axioms.hpp says what it means. So substitution cannot capture, and a solver sees no quantifier.
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace stabcheck::logic {

/// What a term's value depends on, besides its variables.
enum class Stage : std::uint8_t {
  Rigid,  ///< The network and the inputs.
  State,  ///< A configuration too.
  Step,   ///< The step from it too, and so the next configuration.
};

enum class Op : std::uint8_t {
  Constant,
  Variable,
  Apply,
  Not,
  And,
  Or,
  If,
  Equal,
  AtMost,
  Add,
  Multiply,  ///< A constant factor comes first.
  Divide,    ///< Floored, as is Modulo. Both give 0 for a divisor of 0.
  Modulo,
};

struct Node;
struct Symbol;

/// Terms are shared, so `==` tells whether two are written alike. `equal` builds a formula.
class Term {
 public:
  Term() = default;
  explicit Term(const Node& node) : node_(&node) {}
  template <std::integral Integer>
  requires(!std::same_as<Integer, bool>) Term(Integer value)
      : Term(integer(static_cast<std::int64_t>(value))) {}

  const Node* operator->() const { return node_; }
  [[nodiscard]] bool is_set() const { return node_ != nullptr; }
  [[nodiscard]] bool is(bool truth) const;
  friend bool operator==(const Term&, const Term&) = default;

  /// For maps. The order is that of creation, so it is the same in every run.
  struct Less {
    bool operator()(Term a, Term b) const;
  };

 private:
  static Term integer(std::int64_t value);
  const Node* node_ = nullptr;
};
using Terms = std::vector<Term>;

struct Node {
  Op op = Op::Constant;
  bool is_bool = false;
  /// Of a variable or an application: it stands for a node. This only guides the search.
  bool is_node = false;
  Stage stage = Stage::Rigid;
  std::int64_t value = 0;  ///< Of a constant. Variables are told apart by it.
  const Symbol* symbol = nullptr;
  Terms operands;
  std::string name;  ///< Of a variable.
  Terms variables;   ///< In the order in which they first occur.
  /// At least its absolute value, on any network that can be run.
  double magnitude = 1;
  std::uint32_t id = 0;
};

/// A variable, and the least and the greatest of its values.
struct Range {
  Term variable, low, high;
  [[nodiscard]] Term contains(Term value) const;
};

struct Symbol {
  enum class Kind : std::uint8_t {
    Free,     ///< Any function for which `body`, its axiom, holds.
    Defined,  ///< `body`
    Exists,   ///< Whether `body` holds somewhere in `range`.
    Least,    ///< A place in `range` where `body` holds and `key` is least, if there is one.
    Sum,      ///< Of `body` over `range`.
  };
  Kind kind = Kind::Free;
  std::string name;
  Terms parameters;
  Term body;
  Range range;
  Terms key;  ///< In dictionary order.
  bool is_bool = false;
  bool is_node = false;
  Stage stage = Stage::Rigid;
  double magnitude = 1;
  /// The same in the next configuration. Set for a free symbol of Stage::State.
  const Symbol* next = nullptr;
  std::uint32_t id = 0;

  Term operator()(Terms arguments) const;
};

/// Owns the terms and symbols that this thread makes while it lives.
class Store {
 public:
  Store();
  ~Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  struct Tables;

 private:
  std::unique_ptr<Tables> tables_;
  Tables* outer_;
};

// These fold constants, and throw Obstacle if a value might not fit in 64 bits.

Term truth(bool value);
/// A new one at each call.
Term variable(std::string name, bool is_node, double magnitude = 4096);
/// The caller gives it its axiom. `like` has everything else.
Symbol& declare(Symbol like);

Term operator!(Term a);
Term all_of(const Terms& formulas);
Term any_of(const Terms& formulas);
inline Term operator&&(Term a, Term b) { return all_of({a, b}); }
inline Term operator||(Term a, Term b) { return any_of({a, b}); }
inline Term implies(Term a, Term b) { return !a || b; }
Term choose(Term condition, Term then, Term otherwise);
Term equal(Term a, Term b);
Term at_most(Term a, Term b);
inline Term less(Term a, Term b) { return !at_most(b, a); }
Term equal(const Terms& a, const Terms& b);
/// In dictionary order, for lists of one length.
Term at_most(const Terms& a, const Terms& b);
Term operator+(Term a, Term b);
Term operator*(Term a, Term b);
inline Term operator-(Term a, Term b) { return a + -1 * b; }
Term divide(Term a, Term b);
Term modulo(Term a, Term b);
std::int64_t floored(Op op, std::int64_t a, std::int64_t b);

Term define(std::string name, Term body, bool is_node = false);
Term exists(const Range& range, Term condition);
inline Term for_all(const Range& range, Term claim) { return !exists(range, !claim); }
Term least(const Range& range, Term condition, Terms key = {});
Term sum(const Range& range, Term summand);

/// All at once.
Term substitute(Term term, const Terms& variables, const Terms& values);
/// `term` in the next configuration. It must not be of Stage::Step.
Term primed(Term term);

}  // namespace stabcheck::logic
