// Guesses what holds of a node after k rounds, as clauses over differences of its numbers, its
// distances and k. Runs on small networks give a first guess. Each step that the solver finds to
// lead out of the guess widens it, until no step does.
#include <algorithm>

#include "proof/guess/clauses.hpp"
#include "proof/guess/guessers.hpp"
#include "proof/guess/vocabulary.hpp"

namespace stabcheck::proof {
namespace {

using logic::Terms;

class StairGuesser {
 public:
  StairGuesser(Search& search, const logic::Context& known)
      : search_(search), system_(search.system), known_(known) {}

  std::optional<logic::Stair> guess() {
    if (!choose_columns()) return std::nullopt;
    ClauseMiner miner = sampled();
    std::optional<Solver> solver;
    std::vector<Clause> strongest = miner.strongest();
    constexpr int most_corrections = 300;
    for (int correction = 0; correction < most_corrections && !search_.is_late(); ++correction) {
      const Terms clauses = formulas(strongest);
      if (correction % 8 == 0) {
        if (!reaches_goal(stair(clauses, bounds_.back()))) break;
        solver.emplace(system_, search_.terms(), search_.budget);
      }
      std::optional<Escape> escape = way_out(*solver, stair(clauses, bounds_.back()));
      if (!escape) return tightened(clauses);
      if (escape->to.empty() || satisfies(escape->to, strongest)) break;
      // The step may start from a row that a clause could have excluded.
      std::erase_if(escape->from, [&](const Row& row) { return !satisfies(row, strongest); });
      for (const Row& row : escape->from) miner.add_other(row);
      strongest = miner.strongest();
      if (!std::all_of(escape->from.begin(), escape->from.end(),
                       [&](const Row& row) { return satisfies(row, strongest); }))
        continue;
      miner.add_good(escape->to);
      strongest = miner.strongest();
    }
    return std::nullopt;
  }

 private:
  struct Escape {
    std::vector<Row> from;
    Row to;
  };

  /// The share of the nodes at which `a` ends up as `b`, or one more or less.
  double agreement(logic::Term a, logic::Term b) {
    const logic::Term applies = is_defined(system_, a);
    std::array<int, 3> counts{};
    int total = 1;
    for (Sample& end : search_.ends()) {
      for (Number node = 0; node < end.size(); ++node) {
        if (end.at(applies, node) != 1) continue;
        if (const Number gap = end.at(a - b, node); std::abs(gap) <= 1) ++counts.at(gap + 1);
        ++total;
      }
    }
    return static_cast<double>(*std::max_element(counts.begin(), counts.end())) / total;
  }

  /// A counter, perhaps counted from the other end of its range, and what it comes to.
  struct Settling {
    logic::Term number, target, range;
    /// It comes to one value everywhere, as a leader's name does, and not to a distance.
    bool is_name;
  };

  std::optional<Settling> settling_of(const logic::Slot& slot, const Terms& distances) {
    const auto& [v, low, high] = slot.values;
    std::vector<Settling> ways;
    for (const logic::Term far : distances) {
      for (const logic::Term number : {slot.value(), slot.value() - low, high - slot.value()})
        ways.push_back({number, far, high - low, false});
    }
    Terms constants = targets(system_);
    constants.insert(constants.end(), {0, system_.networks.n});
    for (const logic::Term target : constants) {
      if (target->stage == logic::Stage::Rigid)
        ways.push_back({slot.value(), target, high - low, true});
    }
    // A faulty node may keep up to half of the others from settling.
    double most = 0.45;
    std::optional<Settling> best;
    for (const Settling& way : ways) {
      const double share = agreement(way.number, way.target);
      if (share > most) best = way;
      most = std::max(most, share);
    }
    return best;
  }

  /// A stair needs a counter that comes to a distance, or to one value everywhere.
  bool choose_columns() {
    const logic::Networks& networks = system_.networks;
    Terms distances;
    for (const logic::Term root : landmarks(system_))
      distances.push_back(networks.distance(root, system_.p));
    std::vector<Settling> all;
    for (const logic::Slot& slot : system_.variables) {
      const auto settling =
          is_among(slot.value(), counters(system_)) ? settling_of(slot, distances) : std::nullopt;
      if (settling) all.push_back(*settling);
    }
    if (all.empty()) return false;
    columns_ = {0, system_.k};
    logic::Term range = networks.n;
    for (const Settling& one : all) {
      add_once(columns_, one.number);
      add_once(columns_, one.target);
      if (!one.is_name && one.range->variables.empty() && agreement(one.range, networks.n) < 0.9)
        range = one.range;
    }
    const bool has_distance =
        std::any_of(all.begin(), all.end(), [](const Settling& one) { return !one.is_name; });
    for (const logic::Term far : distances) {
      bool is_named = !has_distance && far == distances[0];
      for_each_part(system_.goal, [&](logic::Term part) {
        is_named = is_named || (part->symbol != nullptr && part->symbol == far->symbol &&
                                part->operands[0] == far->operands[0]);
      });
      if (is_named) add_once(columns_, far);
    }
    // A false name dies out only when its counter has run through its range.
    for (const logic::Term wait : all.size() > 1 ? Terms{0, range} : Terms{0}) {
      add_once(columns_, system_.k - wait);
      add_once(columns_, wait);
      for (int more = -1; more <= 2; ++more) bounds_.push_back(wait + networks.diameter + more);
    }
    applies_ = logic::truth(true);
    for (const logic::Term column : columns_) applies_ = applies_ && is_defined(system_, column);
    choose_atoms(all);
    return true;
  }

  void choose_atoms(const std::vector<Settling>& all) {
    const logic::Term n = system_.networks.n;
    for (std::size_t a = 0; a < columns_.size(); ++a) {
      for (std::size_t b = 0; b < columns_.size(); ++b) {
        // A name is no length or time, so it is compared only with its target.
        const bool is_comparable = std::all_of(all.begin(), all.end(), [&](const Settling& one) {
          const Terms own{one.number, one.target};
          const Terms pair{columns_[a], columns_[b]};
          const bool is_involved =
              is_among(one.number, pair) ||
              (one.target != 0 && one.target != n && is_among(one.target, pair));
          return !one.is_name || !is_involved || (is_among(pair[0], own) && is_among(pair[1], own));
        });
        for (const Number slack : {0, -1, 1, -2}) {
          if (a != b && is_comparable && (slack > -2 || columns_[b] == n))
            atoms_.push_back({a, b, slack});
        }
      }
    }
    // What the goal says of other variables, such as a parent, joins in as 0 for true.
    bool says_more = system_.goal == system_.is_terminal;
    for_each_part(system_.goal, [&](logic::Term part) {
      for (const logic::Slot& slot : system_.variables)
        says_more = says_more ||
                    (part->symbol == slot.symbol && !is_among(slot.value(), counters(system_)));
    });
    if (!says_more) return;
    last_column_ = logic::all_of(claims_about_p(system_, system_.goal));
    atoms_.push_back({columns_.size(), 0, 0});
    columns_.push_back(logic::choose(last_column_, 0, 1));
  }

  void add_rows(std::set<Row>& rows, Sample& sample, Number k) {
    for (Number node = 0; node < sample.size(); ++node) {
      if (sample.at(applies_, node) != 1) continue;
      Row row;
      for (const logic::Term column : columns_)
        row.push_back(sample.value(column, {{system_.p, node}, {system_.k, k}}));
      rows.insert(std::move(row));
    }
  }

  ClauseMiner sampled() {
    std::set<Row> good;
    std::map<Number, std::set<Row>> by_size;
    constexpr std::uint32_t runs = 300;
    for (std::uint32_t run = 0; run < runs; ++run) {
      search_.budget.poll();
      std::optional<Sample> sample = search_.random_start(run % 6);
      if (!sample) continue;
      const Number last = std::min<Number>(sample->value(bounds_.back()), 40) + 1;
      RoundCounter counter(*sample);
      for (Number step = 0; step < 4 * last && counter.rounds <= last; ++step) {
        const bool goes_on = sample->move_at_random(run % 3 == 0 ? 0.5 : 1);
        // What holds for good after k rounds also holds later.
        for (Number k = 0; k <= last; ++k) {
          if (k <= counter.rounds || !goes_on) add_rows(good, *sample, k);
          if (step == 0) add_rows(by_size[sample->size()], *sample, k);
        }
        if (!goes_on) break;
        counter.advance(*sample);
      }
    }
    // The other rows mix the values that are seen on networks of one size.
    std::set<Row> others = good;
    std::mt19937_64 random(good.size());
    for (const auto& [size, seen] : by_size) {
      const std::vector<Row> rows(seen.begin(), seen.end());
      std::vector<std::vector<Number>> values(columns_.size());
      for (const Row& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) add_once(values[i], row[i]);
      }
      constexpr int mixtures = 5000;
      for (int mixture = 0; mixture < mixtures && !rows.empty(); ++mixture) {
        Row row = rows[random() % rows.size()];
        for (std::size_t i = 0; i < row.size(); ++i) {
          if (columns_[i]->stage != logic::Stage::Rigid)
            row[i] = values[i][random() % values[i].size()];
        }
        others.insert(std::move(row));
      }
    }
    return {atoms_, good, others};
  }

  [[nodiscard]] Terms formulas(const std::vector<Clause>& clauses) const {
    Terms found;
    for (const Clause& clause : clauses) {
      Terms atoms{!applies_};
      for (const auto& [left, right, slack] : clause) {
        const bool is_goal = last_column_.is_set() && left + 1 == columns_.size();
        atoms.push_back(is_goal ? last_column_
                                : logic::at_most(columns_[left], columns_[right] + slack));
      }
      found.push_back(logic::any_of(atoms));
    }
    return found;
  }

  static logic::Stair stair(const Terms& clauses, logic::Term rounds) {
    return {logic::all_of(clauses), rounds};
  }

  /// A step that leaves the stair: the rows around it, and the one that it leads to. That is empty
  /// if the solver could not tell.
  std::optional<Escape> way_out(Solver& solver, const logic::Stair& guess) {
    const logic::Obligations steps = logic::climb(system_, known_, guess);
    for (std::size_t i = 0; i < steps.size(); ++i) {
      Terms watched;
      for (const logic::Term column : columns_) {
        const logic::Term then =
            logic::substitute(column, {system_.k}, {i == 0 ? logic::Term(0) : system_.k + 1});
        watched.push_back(i == 2 ? logic::primed(then) : then);
      }
      const Answer answer = solver.prove(steps[i], watched);
      search_.remember(steps[i], answer);
      if (answer) continue;
      Escape escape{{}, answer.watched};
      for (const logic::Term node : i == 0 ? Terms{} : answer.nodes) {
        if (solver.value(system_.at(applies_ && system_.networks.is_node(system_.p), node)) != 1)
          continue;
        Row& row = escape.from.emplace_back();
        for (const logic::Term column : columns_)
          row.push_back(solver.value(system_.at(column, node)));
      }
      return escape;
    }
    return std::nullopt;
  }

  bool reaches_goal(const logic::Stair& guess) {
    logic::Context top = known_;
    top.add(logic::top_of(system_, guess));
    return bool(search_.prove({"", top.all(), system_.goal}, Search::Effort::Middling));
  }

  std::optional<logic::Stair> tightened(const Terms& clauses) {
    const auto rounds = std::find_if(bounds_.begin(), bounds_.end(), [&](logic::Term bound) {
      return reaches_goal(stair(clauses, bound));
    });
    if (rounds == bounds_.end()) return std::nullopt;
    return stair(shrunk(clauses,
                        [&](const Terms& fewer) {
                          Solver solver = search_.solver();
                          return reaches_goal(stair(fewer, *rounds)) &&
                                 !way_out(solver, stair(fewer, *rounds));
                        }),
                 *rounds);
  }

  Search& search_;
  const logic::System& system_;
  const logic::Context& known_;
  /// The numbers of a row, as terms about `p` and `k`.
  Terms columns_;
  /// The formula that the last column stands for, if it is no number.
  logic::Term last_column_;
  /// The nodes that have those numbers.
  logic::Term applies_;
  std::vector<Difference> atoms_;
  /// Numbers of rounds, the least first.
  Terms bounds_;
};

}  // namespace

std::optional<logic::Stair> guess_stair(Search& search, const logic::Context& known) {
  return StairGuesser(search, known).guess();
}

}  // namespace stabcheck::proof
