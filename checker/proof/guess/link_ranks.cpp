// Guesses a rank for each link from a few of its features, for protocols whose progress lies in
// arrays over the neighbours, in pointers, or in how two neighbours compare.
#include <algorithm>

#include "proof/guess/guessers.hpp"
#include "proof/guess/rank_tables.hpp"
#include "proof/guess/vocabulary.hpp"

namespace stabcheck::proof {
namespace {

/// Formulas about `p` and a neighbour `q`, and about each of them alone.
logic::Terms link_features(const logic::System& system) {
  logic::Terms found;
  const auto consider = [&](logic::Term atom) {
    add_once(found, atom);
    add_once(found, logic::substitute(atom, {system.p, system.q}, {system.q, system.p}));
  };
  for (const logic::Slot& slot : system.variables) {
    const bool is_array = slot.indices.size() == 2 && slot.indices[1].variable->is_node;
    if (!is_array && slot.indices.size() != 1) continue;
    const logic::Term cell = is_array ? (*slot.symbol)({system.p, system.q}) : slot.value();
    if (slot.symbol->is_node) consider(logic::equal(cell, system.q));
    for (const logic::Term test : value_tests(slot, cell)) consider(test);
  }
  for_each_part(system.enabled, [&](logic::Term part) {
    const bool compares = part->op == logic::Op::Equal || part->op == logic::Op::AtMost;
    const bool is_range = compares &&
                          (part->operands[0]->op == logic::Op::Variable) !=
                              (part->operands[1]->op == logic::Op::Variable) &&
                          part->stage == logic::Stage::Rigid;
    if (!compares || is_range || part->variables.size() != 2 ||
        !is_among(system.p, part->variables))
      return;
    const logic::Term other = part->variables[part->variables[0] == system.p ? 1 : 0];
    if (other->is_node) consider(logic::substitute(part, {other}, {system.q}));
  });
  found.resize(std::min(found.size(), most_features));
  return found;
}

}  // namespace

bool rank_links(Search& search, logic::Context& context, logic::Lemmas& lemmas) {
  const logic::System& system = search.system;
  const logic::Terms features = link_features(system);
  std::set<std::pair<FeatureSet, FeatureSet>> seen;
  for (Sample* sample : search.samples_of(context)) {
    search.budget.poll();
    for (NodeId node = 0; node < sample->size(); ++node) {
      for (const NodeId other : sample->network().neighbours[node]) {
        const Bindings ends{{system.p, node}, {system.q, other}};
        std::pair<FeatureSet, FeatureSet> change;
        for (std::size_t i = 0; i < features.size(); ++i) {
          change.first |= FeatureSet{sample->holds(features[i], ends)} << i;
          change.second |= FeatureSet{sample->holds(logic::primed(features[i]), ends)} << i;
        }
        seen.insert(change);
      }
    }
  }
  logic::Terms facts = context.all();
  facts.push_back(system.networks.link(system.p, system.q));
  for (std::size_t flip = 0; flip < 2 * features.size() && !search.is_late(); ++flip) {
    const std::size_t index = flip / 2;
    if (features[index]->variables.size() < 2) continue;
    const logic::Term feature = flip % 2 == 0 ? features[index] : !features[index];
    const logic::Term falls = feature && !logic::primed(feature);
    std::set<Change> changes;
    bool occurs = false;
    for (const auto& [before, after] : seen) {
      const bool is_flip = (before >> index & 1U) != flip % 2 && (after >> index & 1U) == flip % 2;
      changes.emplace(before, after, is_flip);
      occurs = occurs || is_flip;
    }
    logic::Ranking ranking{.struck = system.networks.some_neighbour(system.p, system.q, falls)};
    const auto asked = [&](logic::Term table, std::int64_t /*greatest*/) {
      ranking.link = table;
      ranking.share = logic::primed(table) - table;
      return logic::Obligation{"a link's rank falls", facts,
                               logic::at_most(ranking.share, logic::choose(falls, -1, 0))};
    };
    // Short runs on small networks may leave no sample of it.
    occurs = occurs || !search.prove({"", facts, !falls}, Search::Effort::Brief);
    if (occurs && fit_ranks(search, features, changes, falls, asked) &&
        search.accept({ranking}, context, lemmas))
      return true;
  }
  return false;
}

}  // namespace stabcheck::proof
