// Formulas that are true on every network, whatever their variables stand for. A solver is given
// as few of them as one likes: too few only lose a proof.
#pragma once

#include "logic/term.hpp"

namespace stabcheck::logic {

/// Only the functions here can make one.
class Axiom {
 public:
  [[nodiscard]] Term formula() const { return formula_; }

  /// What an application, or a product, quotient or remainder of two unknowns, is.
  static Axiom meaning(Term term);
  /// An Exists or a Least has taken account of `value`.
  static Axiom instance(Term application, Term value);
  /// A Sum is at most its summands at `values`, and `rest` for each other one, unless one of those
  /// is greater. With a negative `sign`, it is at least that, unless one is less.
  static Axiom sum_bound(Term application, const Terms& values, std::int64_t rest, int sign);
  /// Of two Sums over one range, the first is the greater only if one of its summands is. That is
  /// still so with the summands at `value` left out.
  static Axiom sum_order(Term first, Term second, Term value = {});
  /// If `among` holds at m places in `range`, `value` there misses one of `low` .. `low` + m.
  static Axiom pigeonhole(const Range& range, Term among, Term value, Term low);

 private:
  explicit Axiom(Term formula) : formula_(formula) {}
  Term formula_;
};

/// The range of an Exists, a Least or a Sum with its arguments put in, and a new variable.
Range range_of(Term application);
/// Its body, with `value` for the variable of its range.
Term body_at(Term application, Term value);
/// Whether `value` is in the range of an Exists or a Least, and satisfies its condition.
Term holds_at(Term application, Term value);
/// Whether a solver for linear arithmetic knows nothing of the operator of `term`.
bool is_nonlinear(Term term);
/// Whether `term` is a remainder whose quotient is expected to be -1, 0 or 1. A solver is several
/// times faster if it is told of those cases alone.
bool is_near_remainder(Term term);

}  // namespace stabcheck::logic
