// The value of a term in a finite structure, which may be known only in part.
#pragma once

#include <array>
#include <boost/container/small_vector.hpp>
#include <limits>
#include <unordered_map>

#include "logic/term.hpp"

namespace stabcheck::proof {

/// False is 0 and true is 1.
using Number = std::int64_t;
inline constexpr Number unknown = std::numeric_limits<Number>::min();
using Numbers = boost::container::small_vector<Number, 4>;
using Bindings = boost::container::small_vector<std::pair<logic::Term, Number>, 4>;

/// The value of an operator other than an application, `and`, `or` and `if`.
Number operate(logic::Op op, const Numbers& operands);

class Evaluator {
 public:
  Evaluator() = default;
  Evaluator(const Evaluator&) = default;
  Evaluator(Evaluator&&) = default;
  Evaluator& operator=(const Evaluator&) = default;
  Evaluator& operator=(Evaluator&&) = default;
  virtual ~Evaluator() = default;

  Number value(logic::Term term, const Bindings& bindings = {});
  bool holds(logic::Term formula, const Bindings& bindings = {}) {
    return value(formula, bindings) == 1;
  }
  Number apply(const logic::Symbol& symbol, const Numbers& arguments);
  void set(const logic::Symbol& symbol, const Numbers& arguments, Number result);
  /// Forgets the values of the symbols of this stage and of later ones.
  void forget(logic::Stage from);

  static Bindings bound(const logic::Symbol& symbol, const Numbers& arguments);

 protected:
  /// Of a free symbol, if none was set.
  virtual Number free_value(const logic::Symbol& symbol, const Numbers& arguments) = 0;
  /// Of a variable that has no binding.
  virtual Number constant(logic::Term /*variable*/) { return unknown; }
  /// The values that a quantifier goes over.
  virtual std::vector<Number> domain(logic::Term variable, Number low, Number high);

 private:
  struct Hash {
    std::size_t operator()(const Numbers& key) const;
  };
  Number quantify(const logic::Symbol& symbol, Bindings bindings);

  /// For each stage, by the arguments and then the symbol.
  std::array<std::unordered_map<Numbers, Number, Hash>, 3> known_;
};

}  // namespace stabcheck::proof
