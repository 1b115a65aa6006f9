#include "engine/explicit/dense/step_table.hpp"

#include <algorithm>

namespace stabcheck {

class StepTable::Image final : public BlockImage {
 public:
  Image(const StepTable& table, const Steps& steps) : table_(table) {
    for (const NodeId process : steps.movers) required_ |= 1U << process;
    if (!steps.allows_mark(false)) required_ = ~0U;
  }

  Sources select(const SetView& set, std::size_t layer, std::size_t block,
                 bool /*only_changed*/) override {
    goal_ = set.at(layer, block).words;
    return {true, true};
  }

  void add_to(Word* out, const Word* wanted) override {
    for (std::size_t word = 0; goal_ != nullptr && word * 64 + 1 < table_.first_.size(); ++word) {
      for_each_bit(wanted[word], [&](std::size_t bit) {
        const std::size_t state = word * 64 + bit;
        const Edge* const edges = table_.edges_.data();
        if (std::any_of(edges + table_.first_[state], edges + table_.first_[state + 1],
                        [&](const Edge& edge) {
                          return (required_ & ~unsigned{edge.movers}) == 0 &&
                                 test_bit(goal_, edge.target);
                        })) {
          set_bit(out, state);
        }
      });
    }
  }

 private:
  const StepTable& table_;
  unsigned required_ = 0;
  const Word* goal_ = nullptr;
};

std::optional<StepTable> StepTable::of(const System& system, const Layout& layout) {
  constexpr std::size_t most_states = 2048;
  const auto is_seen = [](const Monitor& monitor) {
    return monitor.size() > 1 || monitor.letters.size() > 1;
  };
  if (layout.blocks() > 1 || layout.states_in_block() > most_states ||
      system.process_count() > 16 || system.permutations.size() > 0 ||
      std::ranges::any_of(system.monitors, is_seen)) {
    return std::nullopt;
  }
  // For each process, those that it cannot move with.
  std::vector<std::uint16_t> excluded(system.process_count());
  for (NodeId p = 0; p < excluded.size(); ++p) {
    for (NodeId q = 0; q < p; ++q) {
      if (system.daemon().moves_one() || system.excludes(p, {q})) excluded[p] |= 1U << q;
    }
  }
  StepTable table;
  bool fits = true;
  layout.for_each_bit_of_block([&](std::size_t bit, const Digits& digits) {
    fits = fits && table.add_steps(system, layout, bit, digits, excluded);
  });
  return fits ? std::optional(std::move(table)) : std::nullopt;
}

// The list starts with the step in which nobody moves, and each process extends those in it so far.
bool StepTable::add_steps(const System& system, const Layout& layout, std::size_t bit,
                          const Digits& digits, const std::vector<std::uint16_t>& excluded) {
  constexpr std::size_t most_edges = 100'000;
  const std::size_t first = edges_.size();
  edges_.push_back({static_cast<std::uint16_t>(bit), 0});
  for (NodeId process = 0; process < excluded.size(); ++process) {
    const Moves& moves = system.moves_at(system.diagrams->evaluate(system.steps[process], digits));
    const std::size_t end = edges_.size();
    for (const EffectId effect : moves) {
      std::int64_t shift = 0;
      for (const auto& [d, value] : system.effects[effect].assignments) {
        shift += (std::int64_t{value} - digits[d]) * layout.stride(d);
      }
      for (std::size_t i = first; i < end; ++i) {
        if ((edges_[i].movers & excluded[process]) != 0) continue;
        edges_.push_back({static_cast<std::uint16_t>(edges_[i].target + shift),
                          static_cast<std::uint16_t>(edges_[i].movers | 1U << process)});
      }
      if (edges_.size() > most_edges) return false;
    }
    if (!moves.empty() && system.daemon().moves_all) {
      edges_.erase(edges_.begin() + static_cast<std::ptrdiff_t>(first),
                   edges_.begin() + static_cast<std::ptrdiff_t>(end));
    }
  }
  if (edges_[first].movers == 0) edges_.erase(edges_.begin() + static_cast<std::ptrdiff_t>(first));
  first_.push_back(static_cast<std::uint32_t>(edges_.size()));
  return true;
}

std::unique_ptr<BlockImage> StepTable::image_of(const Steps& steps) const {
  return std::make_unique<Image>(*this, steps);
}

}  // namespace stabcheck
