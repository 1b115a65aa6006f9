// The states reachable from some starts, numbered in breadth-first order, with their steps.
#pragma once

#include "engine/explicit/sparse/explorer.hpp"

namespace stabcheck {

class StateGraph {
 public:
  static constexpr std::size_t states_in_block = 512;

  struct Edge {
    std::uint32_t target;
    std::uint32_t label;
  };

  /// Throws QuotaSpent after more than `quota` states or four times as many steps.
  StateGraph(const System& system, Diagram start, Workers& workers, std::uint64_t quota);

  [[nodiscard]] PackedSystem& packed() { return packed_; }
  [[nodiscard]] std::size_t size() const { return states_.size() / packed_.words(); }
  [[nodiscard]] std::size_t blocks() const { return edges_.size(); }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_.load(); }
  [[nodiscard]] std::span<const Word> state(std::size_t number) const {
    return {&states_[number * packed_.words()], packed_.words()};
  }
  [[nodiscard]] std::optional<std::size_t> number_of(const Digits& digits) const;

  [[nodiscard]] std::span<const Edge> edges(std::size_t block, std::size_t index) const {
    const BlockEdges& stored = edges_[block];
    return {stored.edges.data() + stored.first[index],
            stored.edges.data() + stored.first[index + 1]};
  }
  /// For each label, moves that have the movers and the letters of the steps that bear it.
  [[nodiscard]] const std::vector<PackedSystem::Chosen>& labels() const { return labels_; }

 private:
  struct BlockEdges {
    std::vector<std::size_t> first;
    std::vector<Edge> edges;
  };
  class Labeller;

  void explore(Diagram start);
  void link(std::size_t block, Labeller& labeller, unsigned worker);

  Workers& workers_;
  std::uint64_t quota_;
  PackedSystem packed_;
  Explorer explorer_;
  std::vector<Word> states_;
  std::vector<std::uint32_t> number_in_slot_;
  std::vector<BlockEdges> edges_;
  std::vector<PackedSystem::Chosen> labels_;
  std::atomic<std::uint64_t> bytes_ = 0;
  std::atomic<std::uint64_t> edge_count_ = 0;
};

}  // namespace stabcheck
