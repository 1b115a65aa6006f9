#include "proof/guess/clauses.hpp"

#include <algorithm>
#include <queue>
#include <random>

namespace stabcheck::proof {

ClauseMiner::ClauseMiner(const std::vector<Difference>& atoms, const std::set<Row>& good,
                         const std::set<Row>& others) {
  for (const Difference& difference : atoms) {
    Atom atom{difference, {}, {}};
    for (const Row& row : others) atom.fails_in_others.push_back(!difference.holds_in(row));
    const auto is_same = [&](const Atom& other) {
      return other.fails_in_others == atom.fails_in_others;
    };
    if (atom.fails_in_others.any() && !atom.fails_in_others.all() &&
        std::none_of(atoms_.begin(), atoms_.end(), is_same)) {
      atoms_.push_back(std::move(atom));
    }
  }
  // In this order, a row that breaks a clause comes soon.
  std::vector<Row> rows(good.begin(), good.end());
  std::shuffle(rows.begin(), rows.end(), std::mt19937_64(rows.size()));
  for (const Row& row : rows) add_good(row);
}

void ClauseMiner::add_good(const Row& row) {
  for (Atom& atom : atoms_) {
    atom.fails_in_good.resize(good_ / 64 + 1);
    if (!atom.difference.holds_in(row))
      atom.fails_in_good.back() |= std::uint64_t{1} << (good_ % 64);
  }
  ++good_;
}

void ClauseMiner::add_other(const Row& row) {
  for (Atom& atom : atoms_) atom.fails_in_others.push_back(!atom.difference.holds_in(row));
}

bool satisfies(const Row& row, const std::vector<Clause>& clauses) {
  return std::all_of(clauses.begin(), clauses.end(), [&](const Clause& clause) {
    return std::any_of(clause.begin(), clause.end(),
                       [&](const Difference& atom) { return atom.holds_in(row); });
  });
}

bool ClauseMiner::is_valid(const Indices& clause) const {
  const std::uint64_t* a = atoms_[clause[0]].fails_in_good.data();
  const std::uint64_t* b = atoms_[clause[1]].fails_in_good.data();
  const std::uint64_t* c = atoms_[clause[2]].fails_in_good.data();
  for (std::size_t word = (good_ + 63) / 64; word-- > 0;) {
    if ((a[word] & b[word] & c[word]) != 0) return false;
  }
  return true;
}

std::vector<Clause> ClauseMiner::strongest() {
  // A shorter clause repeats an atom. One that contains a valid clause is left out.
  const std::size_t count = atoms_.size();
  std::vector<Indices> valid;
  std::vector<bool> is_valid_pair(count * count);
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = a + 1; b-- > 0;) {
      const bool is_implied =
          b < a && (is_valid_pair[a * count + a] || is_valid_pair[b * count + b]);
      is_valid_pair[a * count + b] = is_implied || is_valid({a, b, b});
      if (is_valid_pair[a * count + b] && !is_implied) valid.push_back({a, b, b});
    }
    for (std::size_t b = 0; b < a; ++b) {
      for (std::size_t c = 0; c < b && !is_valid_pair[a * count + b]; ++c) {
        if (!is_valid_pair[a * count + c] && !is_valid_pair[b * count + c] && is_valid({a, b, c}))
          valid.push_back({a, b, c});
      }
    }
  }
  if (valid.empty()) return {};
  // Greedily, each time the clause that excludes most of the rows that are left.
  Bits left(atoms_[0].fails_in_others.size());
  left.set();
  Bits excluded;
  const auto gain = [&](const Indices& clause) {
    excluded = left;
    for (const std::size_t atom : clause) excluded &= atoms_[atom].fails_in_others;
    return excluded.none() ? 0 : 2 * excluded.count() + (clause[1] == clause[2] ? 1 : 0);
  };
  std::priority_queue<std::pair<std::size_t, Indices>> queue;
  for (const Indices& clause : valid) {
    if (const std::size_t first = gain(clause); first > 0) queue.emplace(first, clause);
  }
  std::vector<Clause> chosen;
  while (!queue.empty()) {
    const auto [earlier, clause] = queue.top();
    queue.pop();
    const std::size_t now = gain(clause);
    if (now < earlier) {
      if (now > 0) queue.emplace(now, clause);
      continue;
    }
    left -= excluded;
    Clause& atoms = chosen.emplace_back();
    for (const std::size_t atom : std::set(clause.begin(), clause.end()))
      atoms.push_back(atoms_[atom].difference);
  }
  return chosen;
}

}  // namespace stabcheck::proof
