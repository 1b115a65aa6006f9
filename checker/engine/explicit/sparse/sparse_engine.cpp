#include "engine/explicit/sparse/sparse_engine.hpp"

#include "engine/explicit/bitmap/bitmap_engine.hpp"
#include "engine/explicit/sparse/state_graph.hpp"

namespace stabcheck {
namespace {

constexpr std::size_t block_size = StateGraph::states_in_block;

template <typename Visit>
void for_each_state(const Word* block, const Visit& visit) {
  for (std::size_t w = 0; w < block_size / 64; ++w) {
    for_each_bit(block[w], [&](std::size_t bit) { visit(w * 64 + bit); });
  }
}

class GraphImage final : public BlockImage {
 public:
  GraphImage(const System& system, const StateGraph& graph, const Steps& steps)
      : graph_(graph), layers_(steps.monitor ? system.monitors[*steps.monitor].size() : 1) {
    for (const PackedSystem::Chosen& label : graph.labels()) {
      for (std::uint32_t layer = 0; layer < layers_; ++layer) {
        const Reaction reaction =
            steps.monitor ? react(system, *steps.monitor, layer, label.effects) : Reaction{};
        const bool allowed =
            steps.allows_mark(reaction.marked) && std::ranges::includes(label.movers, steps.movers);
        next_layer_.push_back(allowed ? reaction.next : barred);
      }
    }
  }

  Sources select(const SetView& set, std::size_t layer, std::size_t block,
                 bool /*only_changed*/) override {
    set_ = &set;
    layer_ = layer;
    block_ = block;
    return {true, true};
  }

  void add_to(Word* out, const Word* wanted) override {
    for_each_state(wanted, [&](std::size_t index) {
      const bool arrives = std::ranges::any_of(graph_.edges(block_, index), [&](const auto& edge) {
        const std::uint32_t layer = next_layer_[edge.label * layers_ + layer_];
        if (layer == barred) return false;
        const Word* target = set_->at(layer, edge.target / block_size).words;
        return target != nullptr && test_bit(target, edge.target % block_size);
      });
      if (arrives) set_bit(out, index);
    });
  }

 private:
  static constexpr std::uint32_t barred = ~std::uint32_t{0};

  const StateGraph& graph_;
  std::size_t layers_;
  std::vector<std::uint32_t> next_layer_;  ///< By label, then by layer.
  const SetView* set_ = nullptr;
  std::size_t layer_ = 0;
  std::size_t block_ = 0;
};

class SparseEngine final : public BitmapEngine {
 public:
  SparseEngine(const System& system, std::unique_ptr<StateGraph> graph, Workers& workers)
      : BitmapEngine(system, graph->blocks(), block_size,
                     workers.budget().memory - std::min(workers.budget().memory, graph->bytes()),
                     workers),
        graph_(std::move(graph)) {}

  Set where(Diagram condition) override {
    const PackedSystem::Tree tree = graph_->packed().flatten(condition);
    return tabulate([&](std::size_t block, Word* words) {
      const std::size_t first = block * block_size;
      for (std::size_t index = 0; index < std::min(block_size, graph_->size() - first); ++index) {
        if (graph_->packed().evaluate(tree, graph_->state(first + index).data()) != 0) {
          set_bit(words, index);
        }
      }
      return words;
    });
  }

  /// The numbering depends on which thread came first, so the least packed state is taken.
  Digits pick(const Set& plain) override {
    LeastState least;
    for_each_member(plain, [&](std::span<const Word> state) { least.offer(state); });
    return graph_->packed().unpack(least.get().data()).digits;
  }

  Count count(const Set& plain) override {
    Count total;
    for_each_member(plain, [&](std::span<const Word> state) {
      const Digits digits = graph_->packed().unpack(state.data()).digits;
      Count weight = system().dropped;
      for (DigitId d = 0; d < digits.size(); ++d)
        weight = weight * system().digits[d].weight(digits[d]);
      total = total + weight;
    });
    return total;
  }

  Count size() override { return Count(graph_->size()); }

 private:
  void for_each_member(const Set& plain, const std::function<void(std::span<const Word>)>& visit) {
    plain.as<Bitmap>().for_each_block([&](std::size_t block, const Word* words) {
      for_each_state(words,
                     [&](std::size_t index) { visit(graph_->state(block * block_size + index)); });
      return true;
    });
  }

  [[nodiscard]] std::optional<BitAddress> address_of(const Digits& digits) const override {
    const std::optional<std::size_t> number = graph_->number_of(digits);
    if (!number) return std::nullopt;
    return BitAddress{*number / block_size, *number % block_size};
  }

  [[nodiscard]] std::unique_ptr<BlockImage> image_of(const Steps& steps) const override {
    return std::make_unique<GraphImage>(system(), *graph_, steps);
  }

  std::unique_ptr<StateGraph> graph_;
};

}  // namespace

std::unique_ptr<Engine> make_sparse_engine(const System& system, Diagram start, Workers& workers,
                                           std::uint64_t quota) {
  return std::make_unique<SparseEngine>(
      system, std::make_unique<StateGraph>(system, start, workers, quota), workers);
}

}  // namespace stabcheck
