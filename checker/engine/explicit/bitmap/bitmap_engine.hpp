// What the dense and the sparse engine share: both number their states and keep sets as bitmaps.
#pragma once

#include "engine/engine.hpp"
#include "engine/explicit/bitmap/sweep.hpp"

namespace stabcheck {

/// Where a state's bit is in a layer.
struct BitAddress {
  std::size_t block = 0;
  std::size_t bit = 0;
};

class BitmapEngine : public Engine {
 public:
  /// `memory` is what the bitmaps may take.
  BitmapEngine(const System& system, std::size_t blocks, std::size_t states_in_block,
               std::uint64_t memory, Workers& workers);

  Set only(const State& state, std::optional<MonitorId> monitor) final;
  Set product(std::span<const Set> by_memory, MonitorId monitor) final;
  Set when_fresh(const Set& product, MonitorId monitor) final;
  Set pre(const Set& goal, const Set& within, const Steps& steps) final;
  Set can_reach(const Set& goal, const Set& within, const Steps& steps) override;
  Set can_stay(const Set& within, const Set& resting, const Steps& steps) final;
  bool contains(const Set& set, const State& state, std::optional<MonitorId> monitor) final;

  [[nodiscard]] bool minds_shape() const final { return false; }
  bool is_intricate(const Set& /*set*/) final { return false; }
  [[nodiscard]] std::size_t sets_affordable() const final { return sets_affordable_; }

 protected:
  [[nodiscard]] ChunkStore& store() { return store_; }

  /// The plain set whose blocks `words_of(block, scratch)` gives; it may fill and return `scratch`,
  /// which is zero. Calls come from all workers.
  Set tabulate(const std::function<const Word*(std::size_t, Word*)>& words_of);

 private:
  /// Nothing if the state is not in the universe.
  [[nodiscard]] virtual std::optional<BitAddress> address_of(const Digits& digits) const = 0;
  [[nodiscard]] virtual std::unique_ptr<BlockImage> image_of(const Steps& steps) const = 0;

  BlockImages images_of(const Steps& steps);

  ChunkStore store_;
  std::size_t sets_affordable_;
};

}  // namespace stabcheck
