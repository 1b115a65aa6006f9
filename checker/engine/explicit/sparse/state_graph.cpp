#include "engine/explicit/sparse/state_graph.hpp"

#include <fmt/format.h>

#include <limits>
#include <mutex>

#include "engine/engine.hpp"

namespace stabcheck {

/// Numbers steps by all that a filter can ask of them: who moves, and what the monitors see.
class StateGraph::Labeller {
 public:
  Labeller(const System& system, unsigned workers) : known_(workers) {
    Interner<Effect> visible;
    for (EffectId id = 0; id < system.effects.size(); ++id) {
      kinds_.push_back(visible.intern({{}, system.effects[id].letters, system.effects[id].early}));
    }
  }

  std::uint32_t label(const PackedSystem::Chosen& step, unsigned worker) {
    auto& [key, known] = known_[worker];
    key = step.movers;
    for (const EffectId effect : step.effects) key.push_back(kinds_[effect]);
    if (const auto found = known.find(key); found != known.end()) return found->second;
    const std::scoped_lock lock(mutex_);
    const std::uint32_t number = keys_.intern(key);
    if (number == labels_.size()) labels_.push_back(step);
    return known[key] = number;
  }

  std::vector<PackedSystem::Chosen> finish() && { return std::move(labels_); }

 private:
  using Key = std::vector<std::uint32_t>;
  struct alignas(64) Cache {
    Key key;
    std::map<Key, std::uint32_t> known;
  };

  std::vector<std::uint32_t> kinds_;
  std::vector<Cache> known_;
  std::mutex mutex_;
  Interner<Key> keys_;
  std::vector<PackedSystem::Chosen> labels_;
};

StateGraph::StateGraph(const System& system, Diagram start, Workers& workers, std::uint64_t quota)
    : workers_(workers),
      quota_(quota),
      packed_(system, false),
      explorer_(packed_, Diagram::One, workers, quota, 2 * packed_.words() * sizeof(Word) + 16) {
  explore(start);
  edges_.resize((size() + states_in_block - 1) / states_in_block);
  number_in_slot_.resize(explorer_.table().capacity());
  bytes_ = explorer_.table().bytes() + states_.capacity() * sizeof(Word) +
           number_in_slot_.size() * sizeof(std::uint32_t) + size() * sizeof(std::size_t);
  workers.for_each(blocks(), [&](std::size_t block, unsigned /*worker*/) {
    const std::size_t end = std::min(size(), (block + 1) * states_in_block);
    for (std::size_t number = block * states_in_block; number < end; ++number) {
      number_in_slot_[explorer_.table().slot_of(state(number).data()).value()] =
          static_cast<std::uint32_t>(number);
    }
  });
  workers.budget().progress(fmt::format("linking {} states", size()));
  Labeller labeller(system, workers.size());
  workers.for_each(blocks(),
                   [&](std::size_t block, unsigned worker) { link(block, labeller, worker); });
  labels_ = std::move(labeller).finish();
}

void StateGraph::explore(Diagram start) {
  for (Level level = explorer_.seed(start); !level.empty(); level = explorer_.expand(level).next) {
    for (const auto& slice : level) states_.insert(states_.end(), slice.begin(), slice.end());
    if (size() > std::numeric_limits<std::uint32_t>::max()) {
      throw OutOfRoom("the explicit engine cannot link more than 2^32 reachable states");
    }
  }
}

void StateGraph::link(std::size_t block, Labeller& labeller, unsigned worker) {
  BlockEdges& stored = edges_[block];
  PackedSystem::Chosen chosen;
  std::vector<Word> next(packed_.words());
  std::size_t charged = 0;
  const auto charge = [&] {
    const std::size_t added = stored.edges.size() - std::exchange(charged, stored.edges.size());
    if ((edge_count_ += added) / 4 > quota_) throw QuotaSpent();
    workers_.budget().poll();
    workers_.budget().require(static_cast<double>(bytes_ += added * sizeof(Edge)),
                              "the explicit engine's graph of reachable states");
  };
  const auto add_edge = [&](bool /*marked*/) {
    stored.edges.push_back({number_in_slot_[explorer_.table().slot_of(next.data()).value()],
                            labeller.label(chosen, worker)});
    if (stored.edges.size() - charged > (1U << 16U)) charge();
  };
  const std::size_t end = std::min(size(), (block + 1) * states_in_block);
  stored.first.push_back(0);
  for (std::size_t number = block * states_in_block; number < end; ++number) {
    packed_.for_each_step<0, true>(
        state(number).data(), chosen, [&] { return next.data(); }, add_edge);
    stored.first.push_back(stored.edges.size());
  }
  stored.first.shrink_to_fit();
  stored.edges.shrink_to_fit();
  charge();
}

std::optional<std::size_t> StateGraph::number_of(const Digits& digits) const {
  const std::optional<std::size_t> slot = explorer_.table().slot_of(packed_.pack(digits).data());
  return slot ? std::optional<std::size_t>(number_in_slot_[*slot]) : std::nullopt;
}

}  // namespace stabcheck
