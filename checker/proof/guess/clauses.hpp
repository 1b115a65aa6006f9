// Finds short clauses that some rows of numbers satisfy, and other rows do not.
#pragma once

#include <boost/dynamic_bitset.hpp>
#include <set>

#include "proof/search/evaluator.hpp"

namespace stabcheck::proof {

using Row = std::vector<Number>;

/// Column `left` is at most column `right` plus `slack`.
struct Difference {
  std::size_t left, right;
  Number slack;

  [[nodiscard]] bool holds_in(const Row& row) const { return row[left] <= row[right] + slack; }
};
using Clause = std::vector<Difference>;
bool satisfies(const Row& row, const std::vector<Clause>& clauses);

class ClauseMiner {
 public:
  /// `others` stand for all rows: two clauses that agree on them are taken to mean the same.
  ClauseMiner(const std::vector<Difference>& atoms, const std::set<Row>& good,
              const std::set<Row>& others);

  void add_good(const Row& row);
  void add_other(const Row& row);
  /// A few clauses of up to three atoms that hold in every good row, and say all that such clauses
  /// can.
  [[nodiscard]] std::vector<Clause> strongest();

 private:
  using Bits = boost::dynamic_bitset<std::uint64_t>;
  using Indices = std::array<std::size_t, 3>;
  struct Atom {
    Difference difference;
    std::vector<std::uint64_t> fails_in_good;
    Bits fails_in_others;
  };
  [[nodiscard]] bool is_valid(const Indices& clause) const;

  std::vector<Atom> atoms_;
  std::size_t good_ = 0;
};

}  // namespace stabcheck::proof
