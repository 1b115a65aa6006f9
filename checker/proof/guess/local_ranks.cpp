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

/// The least ranks by the features in `mask` that fit every change, if there are any.
std::optional<Ranks> ranks_by(const std::set<Change>& changes, FeatureSet mask) {
  std::set<Change> seen;
  for (const auto& [before, after, falls] : changes) {
    if (falls && (before & mask) == (after & mask)) return std::nullopt;
  }
  for (const auto& [before, after, falls] : changes)
    seen.emplace(before & mask, after & mask, falls);
  Ranks ranks;
  for (std::size_t pass = 0; pass <= ranks.size() + 1; ++pass) {
    bool rose = false;
    for (const auto& [before, after, falls] : seen) {
      const std::int64_t least = ranks[after] + (falls ? 1 : 0);
      rose = rose || ranks[before] < least;
      ranks[before] = std::max(ranks[before], least);
    }
    if (!rose) return ranks;
  }
  return std::nullopt;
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
};

std::vector<Key> keys_of(const logic::System& system) {
  std::vector<Key> keys{{}};
  for (const logic::Term order : fixed_orders(system)) keys.push_back({{order}, {}});
  const Terms numbers = counters(system);
  for (const logic::Term first : numbers)
    keys.insert(keys.end(), {{{}, {first}}, {{}, {0 - first}}});
  for (const logic::Term first : numbers) {
    for (const logic::Term second : numbers) {
      for (int signs = 0; signs < 4 && first != second; ++signs) {
        keys.push_back({{}, {(signs < 2 ? 1 : -1) * first, (signs % 2 == 0 ? 1 : -1) * second}});
      }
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

  std::optional<logic::Ranking> attempt(logic::Term struck, const Key& key) {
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
    std::set<Change> changes = sampled(ranking, key);
    std::optional<Solver> solver;
    constexpr int most_corrections = 30;
    auto mask = masks_.begin();
    for (int correction = 0; correction < most_corrections; ++correction) {
      if (!ranks_by(changes, ~FeatureSet{0})) break;
      std::optional<Ranks> ranks;
      while (mask != masks_.end() && !(ranks = ranks_by(changes, *mask))) ++mask;
      if (!ranks) break;
      ranking.node = logic::choose(logic::equal(key.fixed, ranking.level), table(*ranks, *mask), 0);
      if (key.fixed.empty() && key.state.empty() && struck == system_.moves && is_first_) {
        const auto by_rank = [](const auto& a, const auto& b) { return a.second < b.second; };
        ranking.greatest = {
            ranks->empty() ? 0 : std::max_element(ranks->begin(), ranks->end(), by_rank)->second,
            0};
      }
      logic::Context scratch = context_;
      const logic::Obligation asked = logic::apply(system_, scratch, ranking)[0];
      Terms watched{struck && logic::equal(ranking.key, ranking.level)};
      for (const logic::Term feature : features_)
        watched.insert(watched.end(), {feature, logic::primed(feature)});
      if (!solver) solver.emplace(system_, search_.terms(), search_.budget);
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
      if (!changes.emplace(before, after, answer.watched[0] == 1).second) break;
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
  const std::vector<Key> keys = keys_of(system);
  // Last come the changes of one feature, which say less to a reader.
  const std::size_t plain_kinds = kinds.size();
  for (const logic::Term feature : features(system)) {
    kinds.insert(kinds.end(),
                 {!feature && logic::primed(feature), feature && !logic::primed(feature)});
  }
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    const logic::Term struck = kinds[kind];
    if (!ranker.is_sampled(struck) && (kind >= plain_kinds || !ranker.may_occur(struck))) continue;
    for (const Key& key : kind < plain_kinds ? keys : std::vector<Key>(1)) {
      const std::optional<logic::Ranking> ranking = ranker.attempt(struck, key);
      if (ranking && search.accept({*ranking}, context, lemmas)) return true;
    }
  }
  return false;
}

}  // namespace stabcheck::proof
