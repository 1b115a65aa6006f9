// Guesses a rank for each node from a few of its features. With a key, only the nodes of least key
// are ranked, and all before them stand still: that is induction along identifiers, along depth, or
// along the values that the nodes hold.
#include <algorithm>
#include <bit>

#include "proof/guess/guessers.hpp"
#include "proof/guess/vocabulary.hpp"

namespace stabcheck::proof {
namespace {

using logic::Terms;
using FeatureSet = std::uint64_t;

/// The features of a node before and after a step, and whether its rank must fall.
using Change = std::tuple<FeatureSet, FeatureSet, bool>;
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

/// A fixed order of the nodes, or else the lesser of a node's `state` before and after a step.
struct Key {
  Terms fixed, state;
  /// Of the parts of `state`, as far as they are the same at every node.
  std::vector<logic::Range> ranges;
};

std::vector<Key> keys_of(const logic::System& system) {
  std::vector<Key> singles;
  for (const logic::Slot& slot : system.variables) {
    if (!is_among(slot.value(), counters(system))) continue;
    const auto& [v, low, high] = slot.values;
    for (const logic::Range& way : {logic::Range{slot.value(), low, high},
                                    logic::Range{0 - slot.value(), 0 - high, 0 - low}}) {
      Key& key = singles.emplace_back(Key{{}, {way.variable}, {}});
      if ((high - low)->variables.empty()) key.ranges = {way};
    }
  }
  std::vector<Key> keys;
  for (const logic::Term order : fixed_orders(system)) keys.push_back({{order}, {}, {}});
  keys.insert(keys.end(), singles.begin(), singles.end());
  for (std::size_t first = 0; first < singles.size(); ++first) {
    for (std::size_t second = 0; second < singles.size(); ++second) {
      if (first / 2 == second / 2) continue;
      Key& both = keys.emplace_back(singles[first]);
      both.state.push_back(singles[second].state[0]);
      both.ranges.insert(both.ranges.end(), singles[second].ranges.begin(),
                         singles[second].ranges.end());
    }
  }
  return keys;
}

class LocalRanker {
 public:
  LocalRanker(Search& search, const logic::Context& context, bool is_first)
      : search_(search),
        system_(search.system),
        context_(context),
        is_first_(is_first),
        samples_(search.samples_of(context)) {
    // The first two are left for how a node's state compares with the least key.
    features_ = {logic::truth(false), logic::truth(false)};
    for (const logic::Term feature : features(system_)) features_.push_back(feature);
    constexpr std::size_t most_features = 40;
    features_.resize(std::min(features_.size(), most_features));
    masks_ = small_sets(features_.size());
    for (Sample* sample : samples_) {
      search.budget.poll();
      auto& row = seen_.emplace_back();
      for (Number node = 0; node < sample->size(); ++node) {
        auto& [before, after] = row.emplace_back();
        for (std::size_t i = 2; i < features_.size(); ++i) {
          before |= FeatureSet{sample->at(features_[i], node) == 1} << i;
          after |= FeatureSet{sample->at(logic::primed(features_[i]), node) == 1} << i;
        }
      }
    }
  }

  std::optional<logic::Ranking> attempt(logic::Term struck, const Key& key, int depth) {
    logic::Ranking ranking{.struck = struck, .key = key.fixed};
    Terms next;
    for (const logic::Term part : key.state) next.push_back(logic::primed(part));
    for (std::size_t i = 0; i < next.size(); ++i) {
      ranking.key.push_back(logic::choose(logic::at_most(key.state, next), key.state[i], next[i]));
    }
    for (const logic::Term part : ranking.key) {
      const std::string suffix =
          ranking.key.size() == 1 ? "" : std::to_string(ranking.level.size() + 1);
      ranking.level.push_back(logic::variable("k" + suffix, false, part->magnitude));
    }
    if (!key.state.empty()) {
      features_[0] = logic::equal(key.state, ranking.level);
      features_[1] = logic::at_most(ranking.level, key.state);
    } else {
      features_[0] = features_[1] = logic::truth(false);
    }
    const std::set<Change> found = sampled(ranking, key);
    std::vector<Change> changes(found.begin(), found.end());
    // In this order, most sets of features are soon seen to fail.
    std::shuffle(changes.begin(), changes.end(), std::mt19937_64(changes.size()));
    std::optional<Solver> solver;
    constexpr int most_corrections = 30;
    auto mask = masks_.begin();
    for (int correction = 0; correction < most_corrections; ++correction) {
      mask =
          std::find_if(mask, masks_.end(), [&](FeatureSet one) { return can_rank(changes, one); });
      if (mask == masks_.end()) break;
      const Ranks ranks = ranks_by(changes, *mask);
      ranking.node = logic::choose(logic::equal(key.fixed, ranking.level), table(ranks, *mask), 0);
      if (key.ranges.size() == ranking.key.size() && struck == system_.moves && is_first_) {
        ranking.key_ranges = key.ranges;
        ranking.greatest = 0;
        for (const auto& [state, rank] : ranks)
          ranking.greatest = std::max(*ranking.greatest, rank);
      }
      logic::Context scratch = context_;
      const logic::Obligation asked = logic::apply(system_, scratch, ranking)[0];
      Terms watched{struck && logic::equal(ranking.key, ranking.level)};
      for (const logic::Term feature : features_)
        watched.insert(watched.end(), {feature, logic::primed(feature)});
      if (!solver) solver.emplace(system_, search_.terms(), search_.budget, depth);
      const Answer answer = solver->prove(asked, watched);
      search_.remember(asked, answer);
      if (answer) return ranking;
      if (answer.is == Answer::Is::Unknown) break;
      FeatureSet before = 0;
      FeatureSet after = 0;
      for (std::size_t i = 0; i < features_.size(); ++i) {
        before |= FeatureSet{answer.watched[2 * i + 1] == 1} << i;
        after |= FeatureSet{answer.watched[2 * i + 2] == 1} << i;
      }
      const Change change{before, after, answer.watched[0] == 1};
      if (is_among(change, changes)) break;
      changes.insert(changes.begin(), change);
    }
    return std::nullopt;
  }

  bool is_sampled(logic::Term struck) {
    const logic::Term anywhere = system_.somewhere(struck);
    return std::any_of(samples_.begin(), samples_.end(),
                       [&](Sample* sample) { return sample->holds(anywhere); });
  }
  bool may_occur(logic::Term struck) {
    return !search_.prove({"", context_.all(), !struck || !system_.networks.is_node(system_.p)},
                          Search::Effort::Brief);
  }

 private:
  /// The least key of a run may be that of any node, up to the least that the step strikes.
  std::set<Change> sampled(const logic::Ranking& ranking, const Key& key) {
    search_.budget.poll();
    std::set<Change> changes;
    for (std::size_t index = 0; index < samples_.size(); ++index) {
      Sample& sample = *samples_[index];
      const auto values = [&](const Terms& terms, Number node, bool is_after) {
        Numbers numbers;
        for (const logic::Term term : terms)
          numbers.push_back(sample.at(is_after ? logic::primed(term) : term, node));
        return numbers;
      };
      std::vector<Numbers> keys;
      std::vector<bool> is_struck;
      std::optional<Numbers> limit;
      for (Number node = 0; node < sample.size(); ++node) {
        keys.push_back(values(ranking.key, node, false));
        is_struck.push_back(sample.at(ranking.struck, node) == 1);
        if (is_struck.back()) limit = std::min(keys.back(), limit.value_or(keys.back()));
      }
      for (Number node = 0; node < sample.size(); ++node) {
        const Numbers from = values(key.state, node, false);
        const Numbers to = values(key.state, node, true);
        for (const Numbers& level : key.state.empty() ? std::vector{keys[node]} : keys) {
          if (limit && *limit < level) continue;
          const auto compared = [&](const Numbers& state) {
            return state.empty() ? 0U : (state == level ? 1U : 0U) | (state < level ? 0U : 2U);
          };
          changes.emplace(seen_[index][node].first | compared(from),
                          seen_[index][node].second | compared(to),
                          is_struck[node] && keys[node] == level);
        }
      }
    }
    return changes;
  }

  /// A tree of tests on the features in `mask`.
  logic::Term table(const Ranks& ranks, FeatureSet mask, FeatureSet fixed = 0,
                    FeatureSet holding = 0) {
    std::set<std::int64_t> values;
    for (const auto& [state, rank] : ranks) {
      if ((state & fixed) == holding) values.insert(rank);
    }
    if (values.size() < 2) return values.empty() ? (fixed == 0 ? 0 : unset) : *values.begin();
    const int bit = std::countr_zero(mask & ~fixed);
    const FeatureSet one = FeatureSet{1} << bit;
    const logic::Term then = table(ranks, mask, fixed | one, holding | one);
    const logic::Term otherwise = table(ranks, mask, fixed | one, holding);
    if (then == unset || otherwise == unset) return then == unset ? otherwise : then;
    return logic::choose(features_[bit], then, otherwise);
  }

  static constexpr std::int64_t unset = -1;
  Search& search_;
  const logic::System& system_;
  const logic::Context& context_;
  /// Whether a rank that every move lowers bounds the moves of a whole run.
  bool is_first_;
  std::vector<Sample*> samples_;
  Terms features_;
  std::vector<FeatureSet> masks_;
  /// For each sample and node, the features before and after the step.
  std::vector<std::vector<std::pair<FeatureSet, FeatureSet>>> seen_;
};

}  // namespace

bool rank_locally(Search& search, logic::Context& context, logic::Lemmas& lemmas) {
  const logic::System& system = search.system;
  Terms kinds{system.moves};
  for (const logic::Rule& rule : system.rules) {
    if (system.rules.size() > 1) kinds.push_back(rule.fires);
  }
  for (const logic::Slot& slot : system.variables) {
    if (slot.indices.size() == 1 && system.variables.size() > 1) {
      kinds.push_back(!logic::equal(logic::primed(slot.value()), slot.value()));
    }
  }
  LocalRanker ranker(search, context, lemmas.empty());
  std::erase_if(kinds, [&](logic::Term struck) {
    return !ranker.is_sampled(struck) && !ranker.may_occur(struck);
  });
  Terms flips;
  for (const logic::Term feature : features(system)) {
    for (const logic::Term flip :
         {!feature && logic::primed(feature), feature && !logic::primed(feature)}) {
      if (ranker.is_sampled(flip)) flips.push_back(flip);
    }
  }
  const auto any = [&](const Terms& strikes, const std::vector<Key>& orders, int depth) {
    for (const logic::Term struck : strikes) {
      for (const Key& key : orders) {
        if (search.is_late()) return false;
        const std::optional<logic::Ranking> ranking = ranker.attempt(struck, key, depth);
        if (ranking && search.accept({*ranking}, context, lemmas)) return true;
      }
    }
    return false;
  };
  // The shorter proofs and the cheaper attempts come first.
  const std::vector<Key> no_key(1);
  const std::vector<Key> keys = keys_of(system);
  const bool is_fresh = std::none_of(lemmas.begin(), lemmas.end(), [](const logic::Lemma& lemma) {
    return std::holds_alternative<logic::Ranking>(lemma);
  });
  return any({system.moves}, no_key, 1) ||
         (is_fresh && !counters(system).empty() && any({system.moves}, keys, 1)) ||
         any(kinds, no_key, 1) || any(flips, no_key, 1) ||
         (counters(system).empty() && any(kinds, no_key, 2)) || any(kinds, keys, 1);
}

}  // namespace stabcheck::proof
