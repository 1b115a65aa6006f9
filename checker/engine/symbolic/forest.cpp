#include "engine/symbolic/forest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <unordered_map>

#include "platform/memory.hpp"

namespace stabcheck {
namespace {

/// Set in a node's level while a traversal has seen it.
constexpr Level seen_bit = Level{1} << 31U;
constexpr std::size_t first_size = 1U << 10U;
/// A collection forgets cached results, so a small forest is left alone.
constexpr std::size_t least_collection_words = std::size_t{1} << 20U;
/// Key::operation 0 marks an unused entry of the cache, and the set operations follow.
constexpr std::uint32_t first_set_operation = 1;

struct CutOff {};

}  // namespace

Forest::Forest(std::vector<std::uint32_t> radices, const Budget& budget,
               const SymbolicSearch& search)
    : radices_(std::move(radices)),
      budget_(budget),
      memory_(search.memory),
      on_work_(search.on_work),
      pool_(4 * first_size),
      collection_threshold_(std::min<std::uint64_t>(least_collection_words, memory_ / 64)),
      table_(first_size),
      cache_(first_size),
      cache_shift_(64 - std::countr_zero(first_size)),
      insertions_before_growth_(first_size),
      operations_(first_set_operation + 3) {
  pool_[empty_node] = pool_[full_node] = no_level;
  for (const std::uint32_t radix : radices_) {
    draft_starts_.push_back(drafts_.size());
    drafts_.resize(drafts_.size() + radix + 2);
    free_lists_.resize(std::max<std::size_t>(free_lists_.size(), radix + 1));
  }
  require_room(0);
}

std::uint32_t Forest::new_operations(std::uint32_t count) {
  if (operations_ + count < operations_) throw OutOfRoom("the symbolic engine has too many steps");
  return std::exchange(operations_, operations_ + count);
}

bool Forest::within_work(std::uint64_t work, const std::function<void()>& operations) {
  cut_off_ = work_ + work;
  try {
    operations();
  } catch (const CutOff&) {
    return false;
  } catch (...) {
    cut_off_.reset();
    throw;
  }
  cut_off_.reset();
  return true;
}

void Forest::poll() {
  if (cut_off_ && work_ > *cut_off_) {
    cut_off_.reset();
    throw CutOff{};
  }
  on_work_(work_);
  next_poll_ = work_ + (1U << 17U);
  budget_.progress(fmt::format("{} diagram nodes", nodes_));
}

void Forest::require_room(std::size_t more_bytes) const {
  const std::size_t bytes = pool_end_ * sizeof(Node) + table_.size() * sizeof(Slot) +
                            cache_.size() * sizeof(Entry) + more_bytes;
  if (bytes <= memory_) return;
  throw OutOfRoom(fmt::format("the symbolic engine needs more than the {} of memory allowed",
                              limit_in_words(budget_)));
}

Node Forest::allocate(std::uint32_t radix) {
  words_in_use_ += radix + 1;
  if (const Node reused = free_lists_[radix]; reused != empty_node) {
    free_lists_[radix] = pool_[reused];
    return reused;
  }
  if (pool_end_ + radix + 1 > pool_.size()) {
    const std::size_t size = pool_.size() + pool_.size() / 2 + radix + 1;
    if (size > no_level) throw OutOfRoom("the symbolic engine has too many nodes");
    require_room(size * sizeof(Node));
    MappedArray<Node> larger(size);
    std::memcpy(&larger[0], &pool_[0], pool_end_ * sizeof(Node));
    pool_ = std::move(larger);
  }
  return static_cast<Node>(std::exchange(pool_end_, pool_end_ + radix + 1));
}

void Forest::resize_table(std::size_t slots) {
  require_room(slots * sizeof(Slot));
  const MappedArray<Slot> old = std::exchange(table_, MappedArray<Slot>(slots));
  for (std::size_t from = 0; from < old.size(); ++from) {
    if (old[from].node == empty_node) continue;
    std::size_t at = old[from].hash & (slots - 1);
    while (table_[at].node != empty_node) at = (at + 1) & (slots - 1);
    table_[at] = old[from];
  }
}

Node Forest::finish(Level tested) {
  const std::uint32_t radix = radices_[tested];
  const Node* const children = draft(tested);
  work_ += radix;
  Node differences = 0;
  std::uint64_t sum = tested;
  for (std::uint32_t v = 0; v < radix; ++v) {
    differences |= children[v] ^ children[0];
    sum = (sum + children[v]) * 0x9e3779b97f4a7c15ULL;
  }
  if (differences == 0) return children[0];

  const auto hash = static_cast<std::uint32_t>(sum >> 32U);
  const std::size_t mask = table_.size() - 1;
  std::size_t at = hash & mask;
  for (; table_[at].node != empty_node; at = (at + 1) & mask) {
    if (table_[at].hash != hash) continue;
    const Node* const other = &pool_[table_[at].node];
    Node unlike = other[0] ^ tested;
    if (unlike != 0) continue;
    for (std::uint32_t v = 0; v < radix; ++v) unlike |= other[1 + v] ^ children[v];
    if (unlike == 0) return table_[at].node;
  }
  const Node made = allocate(radix);
  pool_[made] = tested;
  std::copy_n(children, radix, &pool_[made + 1]);
  table_[at] = {made, hash};
  if (++nodes_ * 8 > table_.size() * 5) resize_table(2 * table_.size());
  return made;
}

// The cache follows the number of nodes. It may get ahead of them while it is small, since an
// operation can visit far more pairs of nodes than it makes.
void Forest::grow_cache() {
  const std::size_t size = cache_.size();
  insertions_ = 0;
  const bool wanted = size < table_.size() || (size < 16 * table_.size() && size < (1U << 17U));
  if (!wanted || 8 * size * sizeof(Entry) > memory_) return;
  require_room(2 * size * sizeof(Entry));
  const MappedArray<Entry> old = std::exchange(cache_, MappedArray<Entry>(2 * size));
  --cache_shift_;
  if (size >= 1U << 19U && size <= 1U << 22U) work_of_miss_ += 12;
  insertions_before_growth_ = 2 * size;
  for (std::size_t at = 0; at < size; ++at) {
    if (old[at].key.operation != 0) remember(old[at].key, old[at].result);
  }
}

template <SetOperation Operation>
Node Forest::combine(Node f, Node g) {
  constexpr std::uint32_t operation = first_set_operation + static_cast<std::uint32_t>(Operation);
  return cached({operation, f, g}, [&] {
    const Level top = std::min(level(f), level(g));
    // Neighbouring values often have the same children.
    Node last_f = empty_node;
    Node last_g = empty_node;
    Node last = empty_node;
    return build(top, f, g, [&](Node left, Node right) {
      if (left == last_f && right == last_g) return last;
      last_f = left;
      last_g = right;
      if constexpr (Operation == SetOperation::Intersect) return last = intersect(left, right);
      if constexpr (Operation == SetOperation::Unite) return last = unite(left, right);
      return last = subtract(left, right);
    });
  });
}
template Node Forest::combine<SetOperation::Intersect>(Node, Node);
template Node Forest::combine<SetOperation::Unite>(Node, Node);
template Node Forest::combine<SetOperation::Subtract>(Node, Node);

void Forest::mark(Node f) {
  if (f <= full_node || (pool_[f] & seen_bit) != 0) return;
  const std::uint32_t radix = radices_[pool_[f]];
  pool_[f] |= seen_bit;
  for (std::uint32_t v = 1; v <= radix; ++v) mark(pool_[f + v]);
}

void Forest::collect() {
  const auto is_live = [&](Node f) { return f <= full_node || (pool_[f] & seen_bit) != 0; };
  for (const Node f : roots_) mark(f);
  for (const Node f : drafts_) mark(f);
  for (std::size_t at = 0; at < cache_.size(); ++at) {
    Entry& entry = cache_[at];
    if (!is_live(entry.key.f) || !is_live(entry.key.g) || !is_live(entry.result)) entry = {};
  }

  // Each survivor is put back in place, starting after a gap so that no probe passes a later one.
  const std::size_t mask = table_.size() - 1;
  std::size_t gap = 0;
  while (table_[gap].node != empty_node) ++gap;
  for (std::size_t offset = 1; offset <= mask; ++offset) {
    const Slot slot = std::exchange(table_[(gap + offset) & mask], {});
    if (slot.node == empty_node) continue;
    if (is_live(slot.node)) {
      pool_[slot.node] &= ~seen_bit;
      std::size_t at = slot.hash & mask;
      while (table_[at].node != empty_node) at = (at + 1) & mask;
      table_[at] = slot;
    } else {
      const std::uint32_t radix = radices_[pool_[slot.node]];
      pool_[slot.node] = std::exchange(free_lists_[radix], slot.node);
      words_in_use_ -= radix + 1;
      --nodes_;
    }
  }
  // Near the limit, collecting ever more often to free ever less would only look like a hang.
  const std::size_t affordable = std::max<std::uint64_t>(memory_ / 32, words_in_use_ * 5 / 4);
  // Frequent collections are a sign that results are being forgotten too soon.
  const std::size_t wanted = std::max(
      4 * words_in_use_, std::min(collection_threshold_ * 5 / 4, 16 * least_collection_words));
  collection_threshold_ = std::max(collection_threshold_, std::min(wanted, affordable));
}

void Forest::tidy() {
  if (words_in_use_ <= collection_threshold_) return;
  std::ranges::fill(drafts_, empty_node);
  collect();
}

std::vector<Node> Forest::nodes_of(const Mdd& f, std::size_t most) {
  std::vector<Node> found;
  const auto add = [&](Node part) {
    if (part <= full_node || (pool_[part] & seen_bit) != 0) return;
    found.push_back(part);
    pool_[part] |= seen_bit;
  };
  add(f.node());
  for (std::size_t next = 0; next < found.size() && found.size() <= most; ++next) {
    const std::uint32_t radix = radices_[pool_[found[next]] & ~seen_bit];
    for (std::uint32_t v = 1; v <= radix; ++v) add(pool_[found[next] + v]);
  }
  for (const Node part : found) pool_[part] &= ~seen_bit;
  return found;
}

Mdd Forest::literal(Level tested, std::uint32_t value) {
  return {*this,
          build(tested, [&](std::uint32_t v) { return v == value ? full_node : empty_node; })};
}

Mdd Forest::branch(Level tested, std::span<const Mdd> cases) {
  if (std::ranges::all_of(cases, [&](const Mdd& f) { return level(f.node()) >= tested; })) {
    return {*this,
            build(tested, [&](std::uint32_t v) { return child(cases[v].node(), tested, v); })};
  }
  Node result = empty_node;
  for (auto first = cases.begin(); first != cases.end(); ++first) {
    if (first->empty() || std::find(cases.begin(), first, *first) != first) continue;
    const Node values =
        build(tested, [&](std::uint32_t v) { return cases[v] == *first ? full_node : empty_node; });
    result = unite(result, intersect(values, first->node()));
  }
  return {*this, result};
}

Mdd Forest::rename(const Mdd& f, const std::vector<Level>& renamed) {
  const std::uint32_t operation = new_operations(1);
  const auto visit = [&](const auto& self, Node part) -> Node {
    if (part <= full_node) return part;
    return cached({operation, part, empty_node}, [&] {
      const Level top = level(part);
      return build(renamed[top], [&](std::uint32_t v) { return self(self, child(part, top, v)); });
    });
  };
  return {*this, visit(visit, f.node())};
}

Mdd Forest::copy(const Mdd& foreign) {
  const Forest& source = foreign.forest();
  std::unordered_map<Node, Node> copies{{empty_node, empty_node}, {full_node, full_node}};
  const auto visit = [&](const auto& self, Node part) -> Node {
    if (const auto known = copies.find(part); known != copies.end()) return known->second;
    const Level top = source.level(part);
    const Node made =
        build(top, [&](std::uint32_t v) { return self(self, source.child(part, top, v)); });
    return copies[part] = made;
  };
  return {*this, visit(visit, foreign.node())};
}

Mdd Forest::exists(const Mdd& f, const std::vector<bool>& forgotten) {
  const std::uint32_t operation = new_operations(1);
  const auto visit = [&](const auto& self, Node part) -> Node {
    if (part <= full_node) return part;
    return cached({operation, part, empty_node}, [&] {
      const Level top = level(part);
      const auto below = [&](std::uint32_t v) { return self(self, child(part, top, v)); };
      if (!forgotten[top]) return build(top, below);
      Node some = empty_node;
      for (std::uint32_t v = 0; v < radices_[top] && some != full_node; ++v) {
        some = unite(some, below(v));
      }
      return some;
    });
  };
  return {*this, visit(visit, f.node())};
}

Mdd Forest::cofactor(const Mdd& f, Level tested, std::uint32_t value) {
  std::vector<bool> forgotten(levels());
  forgotten[tested] = true;
  return exists(f & literal(tested, value), forgotten);
}

Mdd::Mdd(Forest& forest, Node node) : forest_(&forest), node_(node) {
  if (forest.unused_roots_.empty()) {
    forest.roots_.push_back(empty_node);
    // The destructor must not allocate.
    forest.unused_roots_.reserve(forest.roots_.capacity());
    forest.unused_roots_.push_back(static_cast<std::uint32_t>(forest.roots_.size() - 1));
  }
  root_ = forest.unused_roots_.back();
  forest.unused_roots_.pop_back();
  forest.roots_[root_] = node;
}

Mdd& Mdd::operator=(const Mdd& other) {
  if (this != &other) forest_->roots_[root_] = node_ = other.node_;
  return *this;
}

Mdd::~Mdd() {
  forest_->roots_[root_] = empty_node;
  forest_->unused_roots_.push_back(root_);
}

Mdd Mdd::operator&(const Mdd& other) const {
  forest_->tidy();
  return {*forest_, forest_->intersect(node_, other.node_)};
}

Mdd Mdd::operator|(const Mdd& other) const {
  forest_->tidy();
  return {*forest_, forest_->unite(node_, other.node_)};
}

Mdd Mdd::operator-(const Mdd& other) const {
  forest_->tidy();
  return {*forest_, forest_->subtract(node_, other.node_)};
}

}  // namespace stabcheck
