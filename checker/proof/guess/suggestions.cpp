// The user's lemmas: trying them on small networks, and making rankings of them.
#include <fmt/format.h>

#include <algorithm>

#include "proof/guess/guessers.hpp"
#include "proof/guess/vocabulary.hpp"
#include "proof/words/scenes.hpp"

namespace stabcheck::proof {
namespace {

using Kind = syntax::Lemma::Kind;
using logic::Op;

/// How `suggestion` fails at the end of `run`, if it does. The last sample has no step yet.
std::string fault_in(const logic::System& system, std::vector<Sample>& run, Number rounds,
                     const logic::Suggestion& suggestion) {
  Sample& now = run.back();
  switch (suggestion.text->kind) {
    case Kind::Invariant: return now.holds(suggestion.claim) ? "" : "it does not hold at the end";
    case Kind::Stair:
      if (!suggestion.rounds.is_set()) {
        return !now.holds(system.is_terminal) || now.holds(suggestion.claim)
                   ? ""
                   : "the run ends where it does not hold";
      }
      for (Number k = 0; k <= rounds; ++k) {
        for (Number node = 0; node < now.size(); ++node) {
          if (now.value(suggestion.claim, {{system.p, node}, {system.k, k}}) != 0) continue;
          return fmt::format("it does not hold at the end, though {} round{} passed", rounds,
                             rounds == 1 ? " has" : "s have");
        }
      }
      return "";
    case Kind::Ranking: break;
  }
  if (run.size() < 2) return "";
  Sample& before = run[run.size() - 2];
  if (suggestion.claim.is_set() && before.holds(suggestion.claim)) return "";
  std::array<Numbers, 2> ranks;
  for (const logic::Term part : suggestion.rank) {
    ranks[0].push_back(before.value(part));
    ranks[1].push_back(now.value(part));
  }
  if (ranks[1] < ranks[0]) return "";
  return fmt::format("the last step takes it from {} to {}", fmt::join(ranks[0], ", "),
                     fmt::join(ranks[1], ", "));
}

/// A ranking function as weights of nodes and of links. What is no sum goes to node 0.
void add_weights(const logic::System& system, logic::Term term, Number factor, logic::Ranking& to) {
  const logic::Symbol* symbol = term->symbol;
  const auto is_node_sum = [](logic::Term part) {
    return part->symbol != nullptr && part->symbol->kind == logic::Symbol::Kind::Sum &&
           part->symbol->range.variable->is_node;
  };
  if (term->op == Op::Add) {
    for (const logic::Term operand : term->operands) add_weights(system, operand, factor, to);
  } else if (term->op == Op::Multiply && !logic::is_nonlinear(term)) {
    add_weights(system, term->operands[1], factor * term->operands[0]->value, to);
  } else if (symbol != nullptr && symbol->kind == logic::Symbol::Kind::Defined) {
    add_weights(system, logic::body_at(term, {}), factor, to);
  } else if (!is_node_sum(term)) {
    to.node = to.node + logic::choose(logic::equal(system.p, 0), factor * term, 0);
  } else if (const logic::Term own = logic::body_at(term, system.p); is_node_sum(own)) {
    to.link = to.link + factor * logic::body_at(own, system.q);
  } else {
    to.node = to.node + factor * own;
  }
}

}  // namespace

void try_suggestions(Search& search) {
  const logic::System& system = search.system;
  struct Fault {
    std::vector<Sample> run;
    std::string how;
  };
  std::map<const syntax::Lemma*, Fault> faults;
  constexpr std::uint32_t runs = 400;
  for (std::uint32_t trial = 0; trial < runs && !search.suggestions.empty(); ++trial) {
    search.budget.poll();
    // The smallest networks come first, since a fault is easiest to follow there.
    const std::optional<Sample> start = search.random_start(trial * 4 / runs);
    if (!start) continue;
    std::vector<Sample> run{*start};
    RoundCounter counter(run.back());
    for (Number step = 0; step < 6 * start->size(); ++step) {
      for (const logic::Suggestion& suggestion : search.suggestions) {
        const auto known = faults.find(suggestion.text);
        if (known != faults.end() &&
            (known->second.run.size() <= run.size() || known->second.run[0].size() < start->size()))
          continue;
        std::string how = fault_in(system, run, counter.rounds, suggestion);
        if (!how.empty()) faults[suggestion.text] = {run, std::move(how)};
      }
      if (!run.back().move_at_random(trial % 2 == 0 ? 0.9 : 0.2)) break;
      counter.advance(run.emplace_back(Sample(run.back())));
    }
  }
  std::erase_if(search.suggestions, [&](const logic::Suggestion& suggestion) {
    const auto fault = faults.find(suggestion.text);
    if (fault == faults.end()) return false;
    search.notes.push_back(
        {suggestion.text->where,
         fmt::format("lemma `{}` is wrong, and is not used: {}\n{}", suggestion.text->name.text,
                     fault->second.how, schedule_of(system, fault->second.run)),
         ""});
    return true;
  });
}

bool rank_as_suggested(Search& search, logic::Context& context, logic::Lemmas& lemmas,
                       const logic::Suggestion& suggestion) {
  const logic::System& system = search.system;
  const logic::Term p = system.p;
  const logic::Term q = system.q;
  const auto turned = [&](logic::Term term) { return logic::substitute(term, {p, q}, {q, p}); };
  for (const logic::Term part : suggestion.rank) {
    logic::Ranking ranking;
    add_weights(system, part, 1, ranking);
    const logic::Term own = logic::primed(ranking.node) - ranking.node;
    const logic::Term link = logic::primed(ranking.link) - ranking.link;
    const logic::Term is_alone = system.moves && !turned(system.moves);
    const auto by_mover = [&](logic::Term amount, logic::Term otherwise) {
      return logic::choose(
          is_alone, amount,
          logic::choose(turned(is_alone), link + turned(link) - turned(amount), otherwise));
    };
    // Each weight may fall by itself, or a node that moves may pay for its links and its
    // neighbours.
    logic::Terms shares{link};
    add_once(shares, by_mover(link + turned(link), link));
    add_once(shares, by_mover(link + turned(link) + turned(own), link));
    const bool is_ranked = std::any_of(shares.begin(), shares.end(), [&](logic::Term share) {
      ranking.share = ranking.link == 0 && share == shares[1] ? 0 : share;
      ranking.struck = strikes_where_it_falls(system, ranking);
      return search.accept({ranking}, context, lemmas);
    });
    if (!is_ranked) return false;
  }
  return true;
}

}  // namespace stabcheck::proof
