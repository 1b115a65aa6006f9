#include "engine/symbolic/group_moves.hpp"

#include <algorithm>

#include "engine/symbolic/serialization.hpp"

namespace stabcheck {
namespace {

/// No digit is split, so a field's codes are its digit's values.
Diagram as_step(System& system, Encoding& encoding, const GroupStep& group) {
  Diagrams& diagrams = *system.diagrams;
  Forest& forest = encoding.forest();
  std::map<std::pair<Node, Level>, Diagram> known;
  const auto visit = [&](const auto& self, Node pairs, Fields::const_iterator written) -> Diagram {
    if (pairs == empty_node) return Diagram::Zero;
    const Level assigned = written == group.written.end() ? no_level : next_level(*written);
    const Level top = std::min(forest.level(pairs), assigned);
    if (top == no_level) return diagrams.leaf(system.intern_moves({system.effects.intern({})}));
    if (const auto found = known.find({pairs, assigned}); found != known.end())
      return found->second;
    const DigitId d = encoding.order().fields[field_at(top)].digit.value();
    std::vector<Diagram> cases;
    for (std::uint32_t value = 0; value < forest.radix(top); ++value) {
      const Node rest = forest.child(pairs, top, value);
      if (top != assigned) {
        cases.push_back(self(self, rest, written));
      } else if (rest != empty_node) {
        const Diagram others = self(self, rest, std::next(written));
        cases.push_back(map_effects(system, others, system, [&](Effect effect) {
          effect.assignments.emplace_back(d, value);
          std::ranges::sort(effect.assignments);
          return effect;
        }));
      }
    }
    return known[{pairs, assigned}] =
               top == assigned ? unite_steps(system, cases) : diagrams.branch(d, cases);
  };
  return visit(visit, group.pairs.node(), group.written.begin());
}

}  // namespace

std::optional<std::vector<GroupMoves>> list_group_moves(System& system, const Steps& steps,
                                                        std::uint64_t work) {
  // Each node may bring an effect, which costs far more than a node does.
  constexpr std::uint64_t work_of_node = 500;
  if (!may_serialize(system, steps)) return std::nullopt;
  const Budget& budget = system.diagrams->budget();
  try {
    Encoding encoding(system, budget, {budget.memory / 4, false, [work](std::uint64_t done) {
                                         if (done > work) throw QuotaSpent();
                                       }});
    const auto is_split = [](const std::vector<FieldId>& fields) { return fields.size() > 1; };
    if (std::ranges::any_of(encoding.order().fields_of_digit, is_split)) return std::nullopt;
    std::vector<std::vector<MoveGroup>> moves;
    for (NodeId p = 0; p < system.process_count(); ++p) moves.push_back(move_groups(encoding, p));
    const auto groups = unserializable_steps(encoding, moves, steps);
    if (!groups) return std::nullopt;
    std::size_t nodes = 0;
    for (const GroupStep& group : *groups) nodes += encoding.forest().nodes_of(group.pairs).size();
    if (nodes * work_of_node > work) return std::nullopt;
    std::vector<GroupMoves> listed;
    for (const GroupStep& group : *groups) {
      listed.push_back({group.movers, as_step(system, encoding, group)});
    }
    return listed;
  } catch (const OutOfRoom&) {
    return std::nullopt;
  }
}

}  // namespace stabcheck
