#include "proof/guess/rank_tables.hpp"

#include <algorithm>
#include <bit>

#include "proof/guess/vocabulary.hpp"

namespace stabcheck::proof {
namespace {

using Ranks = std::map<FeatureSet, std::int64_t>;

/// Whether some ranks by the few features in `mask` fit every change: none that must fall is on a
/// cycle.
bool can_rank(const std::vector<Change>& changes, FeatureSet mask) {
  const auto packed = [mask](FeatureSet all) {
    unsigned state = 0;
    for (FeatureSet rest = mask; rest != 0; rest &= rest - 1)
      state = 2 * state + ((all >> std::countr_zero(rest)) & 1U);
    return state;
  };
  constexpr unsigned states = 16;
  std::array<unsigned, states> reaches{};
  std::array<unsigned, states> falls_to{};
  for (unsigned state = 0; state < states; ++state) reaches[state] = 1U << state;
  for (const auto& [before, after, falls] : changes) {
    const unsigned from = packed(before);
    const unsigned to = packed(after);
    if ((reaches[from] >> to & 1U) != 0 && (!falls || (falls_to[from] >> to & 1U) != 0)) continue;
    if (falls) falls_to[from] |= 1U << to;
    for (unsigned& row : reaches) row |= (row >> from & 1U) != 0 ? reaches[to] : 0;
    for (unsigned state = 0; state < states; ++state) {
      for (unsigned rest = falls_to[state]; rest != 0; rest &= rest - 1) {
        if ((reaches[std::countr_zero(rest)] >> state & 1U) != 0) return false;
      }
    }
  }
  return true;
}

/// The least such ranks.
Ranks ranks_by(const std::vector<Change>& changes, FeatureSet mask) {
  Ranks ranks;
  for (bool rose = true; std::exchange(rose, false);) {
    for (const auto& [before, after, falls] : changes) {
      const std::int64_t least = ranks[after & mask] + (falls ? 1 : 0);
      std::int64_t& rank = ranks[before & mask];
      rose = rose || rank < least;
      rank = std::max(rank, least);
    }
  }
  return ranks;
}

/// Every set of up to three of `count` features, or four of a few, the smallest first.
std::vector<FeatureSet> small_sets(std::size_t count) {
  std::vector<FeatureSet> sets{0};
  const int largest = count <= 24 ? 4 : 3;
  for (std::size_t i = 0; i < sets.size() && std::popcount(sets[i]) < largest; ++i) {
    for (auto bit = static_cast<std::size_t>(std::bit_width(sets[i])); bit < count; ++bit) {
      sets.push_back(sets[i] | FeatureSet{1} << bit);
    }
  }
  return sets;
}

/// A tree of tests on the features in `mask`, if any of `ranks` has those in `fixed` as `holding`.
std::optional<logic::Term> table_of(const logic::Terms& features, const Ranks& ranks,
                                    FeatureSet mask, FeatureSet fixed = 0, FeatureSet holding = 0) {
  std::set<std::int64_t> values;
  for (const auto& [state, rank] : ranks) {
    if ((state & fixed) == holding) values.insert(rank);
  }
  if (values.size() < 2)
    return values.empty() ? std::nullopt : std::optional<logic::Term>(*values.begin());
  const int bit = std::countr_zero(mask & ~fixed);
  const FeatureSet one = FeatureSet{1} << bit;
  const auto then = table_of(features, ranks, mask, fixed | one, holding | one);
  const auto otherwise = table_of(features, ranks, mask, fixed | one, holding);
  if (!then || !otherwise) return then ? then : otherwise;
  return logic::choose(features[bit], *then, *otherwise);
}

}  // namespace

bool fit_ranks(Search& search, const logic::Terms& features, const std::set<Change>& sampled,
               logic::Term falls,
               const std::function<logic::Obligation(logic::Term, std::int64_t)>& asked,
               int depth) {
  std::vector<Change> changes(sampled.begin(), sampled.end());
  // In this order, most sets of features are soon seen to fail.
  std::shuffle(changes.begin(), changes.end(), std::mt19937_64(changes.size()));
  logic::Terms watched{falls};
  for (const logic::Term feature : features)
    watched.insert(watched.end(), {feature, logic::primed(feature)});
  const std::vector<FeatureSet> masks = small_sets(features.size());
  std::optional<Solver> solver;
  constexpr int most_corrections = 30;
  auto mask = masks.begin();
  for (int correction = 0; correction < most_corrections; ++correction) {
    mask = std::find_if(mask, masks.end(), [&](FeatureSet one) { return can_rank(changes, one); });
    if (mask == masks.end()) break;
    const Ranks ranks = ranks_by(changes, *mask);
    std::int64_t greatest = 0;
    for (const auto& [state, rank] : ranks) greatest = std::max(greatest, rank);
    const logic::Obligation obligation =
        asked(table_of(features, ranks, *mask).value_or(0), greatest);
    if (!solver) solver.emplace(search.system, search.terms(), search.budget, depth);
    const Answer answer = solver->prove(obligation, watched);
    search.remember(obligation, answer);
    if (answer.is != Answer::Is::Refuted) return bool(answer);
    Change change{0, 0, answer.watched[0] == 1};
    for (std::size_t i = 0; i < features.size(); ++i) {
      std::get<0>(change) |= FeatureSet{answer.watched[2 * i + 1] == 1} << i;
      std::get<1>(change) |= FeatureSet{answer.watched[2 * i + 2] == 1} << i;
    }
    if (is_among(change, changes)) break;
    changes.insert(changes.begin(), change);
  }
  return false;
}

}  // namespace stabcheck::proof
