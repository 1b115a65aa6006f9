// The store behind the symbolic engine's sets: reduced ordered multi-valued decision diagrams, or
// MDDs (Srinivasan, Kam, Malik and Brayton 1990). A node tests one level and has a child for each
// of its values, so one look-up does the work of a whole subtree of binary nodes. There is no
// global state: each thread can have a forest of its own.
//
// The recursive operations work on bare Nodes, which a collection may free. Only an Mdd keeps a
// node alive, so collections happen only where `collect_if_due` is called.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "engine/mapped_array.hpp"
#include "engine/symbolic/symbolic_engine.hpp"

namespace stabcheck {

/// Levels are tested in ascending order.
using Level = std::uint32_t;
/// A node's position in its forest. Equal sets have equal nodes.
using Node = std::uint32_t;
inline constexpr Node empty_node = 0;
inline constexpr Node full_node = 1;
/// The level of those two.
inline constexpr Level no_level = std::numeric_limits<std::int32_t>::max();

class Forest;

/// A set of assignments to the levels. It must not outlive its forest.
class Mdd {
 public:
  Mdd(Forest& forest, Node node);
  Mdd(const Mdd& other) : Mdd(*other.forest_, other.node_) {}
  Mdd& operator=(const Mdd& other);
  ~Mdd();

  [[nodiscard]] Node node() const { return node_; }
  [[nodiscard]] Forest& forest() const { return *forest_; }
  [[nodiscard]] bool empty() const { return node_ == empty_node; }
  bool operator==(const Mdd& other) const { return node_ == other.node_; }

  Mdd operator&(const Mdd& other) const;
  Mdd operator|(const Mdd& other) const;
  Mdd operator-(const Mdd& other) const;
  Mdd& operator&=(const Mdd& other) { return *this = *this & other; }
  Mdd& operator|=(const Mdd& other) { return *this = *this | other; }

 private:
  Forest* forest_;
  Node node_;
  std::uint32_t root_;  ///< Where the forest has noted `node_`.
};

class Forest {
 public:
  Forest(std::vector<std::uint32_t> radices, const Budget& budget, const SymbolicSearch& search);
  Forest(const Forest&) = delete;
  Forest& operator=(const Forest&) = delete;
  ~Forest() = default;

  Mdd none() { return {*this, empty_node}; }
  Mdd all() { return {*this, full_node}; }
  /// Where `tested` has `value`.
  Mdd literal(Level tested, std::uint32_t value);
  /// The set that is `cases[v]` where `tested` is v. The cases may test any levels.
  Mdd branch(Level tested, std::span<const Mdd> cases);
  /// `f` with each level l replaced by `renamed[l]`, which must keep the order of those it tests.
  Mdd rename(const Mdd& f, const std::vector<Level>& renamed);
  /// A set of another forest with the same levels.
  Mdd copy(const Mdd& foreign);
  /// What holds for some values of the levels that are set in `forgotten`.
  Mdd exists(const Mdd& f, const std::vector<bool>& forgotten);
  /// `f` where `tested` has `value`, as a set that does not depend on it.
  Mdd cofactor(const Mdd& f, Level tested, std::uint32_t value);

  [[nodiscard]] Level levels() const { return static_cast<Level>(radices_.size()); }
  [[nodiscard]] std::uint32_t radix(Level tested) const { return radices_[tested]; }
  /// The nodes of `f`, terminals aside. It stops soon after `most`.
  [[nodiscard]] std::vector<Node> nodes_of(const Mdd& f, std::size_t most = ~std::size_t{0});
  /// The work done so far, in children visited. It does not depend on the machine.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  /// Calls `operations`, and returns false if they had to be cut off after about `work` more.
  bool within_work(std::uint64_t work, const std::function<void()>& operations);

  // The rest is for writing recursive operations.

  /// What a result is remembered by. With the result it fills a quarter of a cache line.
  struct Key {
    std::uint32_t operation;
    Node f;
    Node g;

    friend bool operator==(const Key&, const Key&) = default;
  };

  [[nodiscard]] Level level(Node f) const { return pool_[f]; }
  /// `f` where `tested`, which must not come after the level of `f`, is `value`.
  [[nodiscard]] Node child(Node f, Level tested, std::uint32_t value) const {
    return pool_[f] == tested ? pool_[f + 1 + value] : f;
  }
  /// Room for the children of a node being built, and for two operands after them. Operations
  /// recurse to later levels only, so one array a level is enough. What it holds is kept alive.
  [[nodiscard]] Node* draft(Level tested) { return &drafts_[draft_starts_[tested]]; }
  /// The node whose children are in `draft(tested)`.
  Node finish(Level tested);
  /// The same. It is often `f` or `g`, and then needs no look-up. Neither may have been freed.
  Node finish(Level tested, Node f, Node g) {
    for (const Node like : {f, g}) {
      if (pool_[like] != tested) continue;
      const Node* const children = draft(tested);
      const Node* const theirs = &pool_[like + 1];
      const std::uint32_t end = radices_[tested];
      std::uint32_t v = 0;
      while (v < end && children[v] == theirs[v]) ++v;
      if (v < end) continue;
      work_ += end;
      return like;
    }
    return finish(tested);
  }
  /// The node whose children are `child_of` each pair of those of `f` and `g`.
  template <typename ChildOf>
  Node build(Level tested, Node f, Node g, const ChildOf& child_of) {
    Node* const children = draft(tested);
    for (std::uint32_t v = 0, end = radices_[tested]; v < end; ++v) {
      children[v] = child_of(child(f, tested, v), child(g, tested, v));
    }
    return finish(tested, g, f);
  }
  /// The node whose children are `child_at(v)`.
  template <typename ChildAt>
  Node build(Level tested, const ChildAt& child_at) {
    Node* const children = draft(tested);
    for (std::uint32_t v = 0, end = radices_[tested]; v < end; ++v) children[v] = child_at(v);
    return finish(tested);
  }

  Node intersect(Node f, Node g) {
    if (f > g) std::swap(f, g);
    return f <= full_node || f == g ? (f == empty_node ? f : g)
                                    : combine<SetOperation::Intersect>(f, g);
  }
  Node unite(Node f, Node g) {
    if (f > g) std::swap(f, g);
    return f <= full_node || f == g ? (f == full_node ? f : g) : combine<SetOperation::Unite>(f, g);
  }
  Node subtract(Node f, Node g) {
    if (f == empty_node || g == full_node || f == g) return empty_node;
    return g == empty_node ? f : combine<SetOperation::Subtract>(f, g);
  }

  void add_work(std::size_t children) { work_ += children; }

  /// The first of `count` numbers for Key::operation that nothing else has.
  std::uint32_t new_operations(std::uint32_t count);
  /// `compute()`, or what it returned for `key` before, if that is still in the cache.
  template <typename Compute>
  Node cached(const Key& key, const Compute& compute) {
    const std::uint64_t hash = hash_of(key);
    if (const Entry& known = cache_[hash >> cache_shift_]; known.key == key) return known.result;
    const Node result = compute();
    if ((work_ += work_of_miss_) > next_poll_) poll();
    cache_[hash >> cache_shift_] = {key, result};
    if (++insertions_ > insertions_before_growth_) grow_cache();
    return result;
  }
  void remember(const Key& key, Node result) {
    cache_[hash_of(key) >> cache_shift_] = {key, result};
  }

  /// Frees the nodes that no Mdd and no draft leads to, if many were made since the last time.
  void collect_if_due() {
    if (words_in_use_ > collection_threshold_) collect();
  }
  /// The same between operations, when the drafts hold nothing of use.
  void tidy();

 private:
  friend class Mdd;
  struct Entry {
    Key key;
    Node result;
  };
  struct Slot {
    Node node;
    std::uint32_t hash;
  };

  static std::uint64_t hash_of(const Key& key) {
    const std::uint64_t nodes = (std::uint64_t{key.f} << 32U) | key.g;
    return ((nodes ^ (nodes >> 29U)) + key.operation * 0xd6e8feb86659fd93ULL) *
           0x9e3779b97f4a7c15ULL;
  }
  template <SetOperation Operation>
  Node combine(Node f, Node g);
  Node allocate(std::uint32_t radix);
  void poll();
  void require_room(std::size_t more_bytes) const;
  void resize_table(std::size_t slots);
  void grow_cache();
  void mark(Node f);
  void collect();

  std::vector<std::uint32_t> radices_;
  const Budget& budget_;
  std::uint64_t memory_;
  std::function<void(std::uint64_t)> on_work_;
  std::uint64_t work_ = 0;
  /// A look-up in vain takes as long as visiting this many children, and longer in a larger store.
  std::uint64_t work_of_miss_ = 16;
  std::uint64_t next_poll_ = 0;
  std::optional<std::uint64_t> cut_off_;

  /// A node is its level, followed by its children.
  MappedArray<Node> pool_;
  std::size_t pool_end_ = 2;
  std::size_t words_in_use_ = 0;
  std::size_t collection_threshold_;
  /// By radix, the first of a list of freed nodes, each of which holds the next.
  std::vector<Node> free_lists_;

  /// Finds a node by its contents, with linear probing.
  MappedArray<Slot> table_;
  std::size_t nodes_ = 0;

  /// Direct-mapped: a new result takes the place of an old one.
  MappedArray<Entry> cache_;
  unsigned cache_shift_;
  std::uint64_t insertions_ = 0;
  std::uint64_t insertions_before_growth_;
  std::uint32_t operations_;

  std::vector<Node> drafts_;
  std::vector<std::size_t> draft_starts_;
  /// The node of each live Mdd, and the places among them that are unused.
  std::vector<Node> roots_;
  std::vector<std::uint32_t> unused_roots_;
};

}  // namespace stabcheck
