// The two methods for guarded rules. Both show that every run ends, and that a predicate holds
// where it ends. The run stays there for ever, which settles every property that asks for a goal.
#include <fmt/format.h>

#include <algorithm>

#include "proof/graph/neighbourhoods.hpp"
#include "proof/line/line.hpp"
#include "proof/methods.hpp"
#include "proof/obstacle.hpp"
#include "proof/text/totality.hpp"

namespace stabcheck::proof {
namespace {

constexpr std::string_view terminal_is_legal =
    "Every terminal configuration satisfies the predicate";
constexpr std::string_view legal_is_terminal =
    "No process is enabled where the predicate holds, so no step leaves it";

std::string spell_window(const Pattern& pattern) {
  std::string text = pattern.front().empty() ? "" : pattern.front() + ": ";
  for (std::size_t i = 1; i < pattern.size(); ++i) {
    text += (i > 1 ? " (" : "(") + pattern[i] + ")";
  }
  return text;
}

std::string spell_node_or_link(const Pattern& pattern) {
  return pattern.size() == 1 ? fmt::format("a node ({})", pattern[0])
                             : fmt::format("a link ({}) ({})", pattern[0], pattern[1]);
}

std::string multiple(std::int64_t factor, std::string_view name) {
  return (factor == 1 ? "" : std::to_string(factor)) + std::string(name);
}

/// A move changes only a few windows, so it adds no more than a constant to a later level.
void add_line_bound(const Ranking& ranking, std::vector<std::string>& text) {
  const auto is_even = [](const RankingLevel& level) { return level.growth == level.decay; };
  if (ranking.empty() || !std::all_of(ranking.begin(), ranking.end(), is_even)) return;
  const Weights& weights = ranking.front().weights;
  const std::int64_t factor = heaviest(weights, 2) + heaviest(weights, 3) + heaviest(weights, 4);
  text.push_back(ranking.size() == 1
                     ? fmt::format("So a run has at most {} moves.", multiple(factor, "n"))
                     : "So a run has O(n) moves.");
}

/// A move can add as much as its degree to each later level that weighs links.
void add_graph_bound(const Ranking& ranking, std::vector<std::string>& text) {
  if (ranking.empty()) return;
  const std::int64_t node = heaviest(ranking.front().weights, 1);
  const std::int64_t link = heaviest(ranking.front().weights, 2);
  std::string bound = "at most " + (node > 0 ? multiple(node, "n") : "") +
                      (node > 0 && link > 0 ? " + " : "") + (link > 0 ? multiple(link, "m") : "");
  const auto power =
      std::count_if(ranking.begin() + 1, ranking.end(),
                    [](const RankingLevel& level) { return heaviest(level.weights, 2) > 0; });
  if (ranking.size() > 1) {
    bound = power == 0   ? "O(n + m)"
            : power == 1 ? "O((n + m) Δ)"
                         : fmt::format("O((n + m) Δ^{})", power);
  }
  text.push_back(fmt::format("So a run on n nodes and m links{} has {} moves.",
                             power > 0 ? ", of degree at most Δ," : "", bound));
}

/// The methods never evaluate the premise. They evaluate the goal for one binding after another
/// only until it is false at the node, where a member evaluates it for every binding.
void require_total_property(const Question& question) {
  const syntax::Property& property = question.expansion.property;
  const std::vector<Binder>& prefix = property.prefix;
  require_total(question.expansion, question.family.name, property.premise, prefix);
  if (prefix.empty() || (prefix.size() == 1 && is_all_nodes(prefix[0].set))) return;
  require_total(question.expansion, question.family.name, property.body, prefix);
}

/// The methods try one order of the neighbours, which must not hide an evaluation error.
void require_total_searches(const Question& question, const NodePredicate& predicate) {
  const auto require = [&](const Term& term, const std::vector<Binder>& binders) {
    require_total(question.expansion, question.family.name, term, binders, Parts::InSearches);
  };
  const std::function<void(const Block&, const std::vector<Binder>&)> require_block =
      [&](const Block& block, const std::vector<Binder>& outer) {
        for (const Statement& statement : block) {
          std::vector<Binder> binders = outer;
          binders.insert(binders.end(), statement.binders.begin(), statement.binders.end());
          require(statement.target, binders);
          require(statement.value, binders);
          // A `where` may be false again once the body has assigned something.
          for (Binder& binder : binders) binder.filter.reset();
          require_block(statement.body, binders);
          require_block(statement.otherwise, binders);
        }
      };
  require(predicate.claim, {});
  for (const Role& role : question.expansion.roles) {
    for (const syntax::Rule& rule : role.rules) {
      require(rule.guard, rule.binders);
      std::vector<Binder> binders = rule.binders;
      for (Binder& binder : binders) binder.filter.reset();
      require_block(rule.body, binders);
    }
  }
}

}  // namespace

Argument by_window_weights(const Question& question) {
  const OpenFamily& family = question.family;
  const NodePredicate predicate = node_predicate(question.expansion);
  const LineLocality locality = line_locality(question.expansion, predicate);
  const Variation variation = family.variation;
  if (locality.numbered && variation.numberings) {
    throw Obstacle{locality.numbered->where,
                   quoted(*locality.numbered) + " depends on the numbering"};
  }
  if (locality.ordered && (variation.numberings || variation.neighbour_orders)) {
    throw Obstacle{locality.ordered->where,
                   quoted(*locality.ordered) + " depends on the order of the neighbours"};
  }
  require_total_property(question);
  if (variation.numberings || variation.neighbour_orders) {
    require_total_searches(question, predicate);
  }
  const Budget& budget = *question.grounding.budget;
  const Line line = tabulate_line(question.protocol, question.grounding, family.name == "ring",
                                  predicate, locality);
  const PropertyKind kind = question.expansion.property.kind;
  Argument argument{{"weights on windows"}, static_cast<std::uint32_t>(line.nodes())};
  std::vector<std::string>& text = argument.proof.text;
  const std::string_view by_walks =
      ": no walk of the de Bruijn graph of its windows is an exception.";
  if (kind == PropertyKind::Closed) {
    require_legal_terminal(line, family.least, budget);
    text.push_back(fmt::format("{}{}", legal_is_terminal, by_walks));
  } else {
    if (kind != PropertyKind::Silent) require_terminal_legal(line, family.least, budget);
    const Ranking ranking = rank_line(line, budget);
    text = describe(ranking, "the windows of consecutive nodes", spell_window);
    add_line_bound(ranking, text);
    if (kind != PropertyKind::Silent)
      text.push_back(fmt::format("{}{}", terminal_is_legal, by_walks));
  }
  if (family.least < line.nodes()) {
    text.push_back(fmt::format("That covers {} nodes or more. The smaller members were searched.",
                               line.nodes()));
  }
  return argument;
}

Argument by_link_weights(const Question& question) {
  const NodePredicate predicate = node_predicate(question.expansion);
  const GraphLocality locality = graph_locality(question.expansion, predicate.centre, {});
  require_total_property(question);
  require_total_searches(question, predicate);
  const PropertyKind kind = question.expansion.property.kind;
  const bool is_closed = kind == PropertyKind::Closed;
  if (kind != PropertyKind::Silent) {
    require_terminal_legal(question.protocol, question.grounding, question.expansion, predicate,
                           is_closed);
  }
  Argument argument{{is_closed ? "neighbourhoods" : "weights on nodes and links"}};
  std::vector<std::string>& text = argument.proof.text;
  if (!is_closed) {
    const Ranking ranking = rank_graphs(question.protocol, question.grounding, locality);
    text = describe(ranking, "the nodes and the links", spell_node_or_link);
    add_graph_bound(ranking, text);
  }
  if (kind != PropertyKind::Silent) {
    text.push_back(fmt::format("{}: no neighbourhood of any network is an exception.",
                               is_closed ? legal_is_terminal : terminal_is_legal));
  }
  return argument;
}

}  // namespace stabcheck::proof
