#include "compile/diagram.hpp"

#include <algorithm>
#include <map>

namespace stabcheck {
namespace {

constexpr std::size_t memo_entry_bytes = 48;

constexpr std::uint32_t select_operation = 1;

// The bits of Node::leaves.
constexpr std::uint8_t has_error = 1;
constexpr std::uint8_t has_number = 2;  ///< Other than 0 and 1.

std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
  return hash ^ (hash >> 29U);
}

std::uint64_t hash_of(std::span<const Diagram> diagrams, std::uint64_t seed) {
  for (const Diagram f : diagrams)
    seed = (seed + static_cast<std::uint64_t>(f)) * 0x9e3779b97f4a7c15ULL;
  return seed >> 32U;
}

std::uint64_t hash_of_node(DigitId digit, Value value, std::span<const Diagram> cases) {
  return hash_of(cases, mix(mix(0, digit), cases.empty() ? static_cast<std::uint64_t>(value) : 0));
}

}  // namespace

Diagrams::Diagrams(const Budget& budget)
    : budget_(&budget),
      table_(1024, Diagram::Error),
      small_leaves_(256, Diagram::Error),
      cache_(256) {
  leaf(0);
  leaf(1);
  nodes_.push_back({no_digit, has_error, 0});
}

DigitId Diagrams::add_digit(std::uint32_t radix) {
  radices_.push_back(radix);
  return static_cast<DigitId>(radices_.size() - 1);
}

std::span<const Diagram> Diagrams::children(const Node& parent) const {
  if (parent.digit == no_digit) return {};
  return std::span(children_).subspan(static_cast<std::size_t>(parent.payload),
                                      radices_[parent.digit]);
}

void Diagrams::charge(std::size_t bytes) {
  if (++charges_since_poll_ < 256) return;
  charges_since_poll_ = 0;
  budget_->poll();
  // Doubled, since a growing vector briefly holds both of its copies.
  bytes += 2 * (nodes_.capacity() * sizeof(Node) +
                (children_.capacity() + table_.size()) * sizeof(Diagram)) +
           cache_.size() * sizeof(Entry) + notes_.capacity() * sizeof(notes_[0]);
  budget_->require(static_cast<double>(bytes), "compiling the protocol's steps and predicates");
  if (nodes_.size() > (1U << 30U)) throw OutOfRoom("the protocol's steps are too large to compile");
}

void Diagrams::grow_table() {
  std::vector<Diagram> larger(table_.size() * 2, Diagram::Error);
  for (const Diagram f : table_) {
    if (f == Diagram::Error) continue;
    std::size_t slot = hash_of_node(digit(f), value(f), children(node(f))) & (larger.size() - 1);
    while (larger[slot] != Diagram::Error) slot = (slot + 1) & (larger.size() - 1);
    larger[slot] = f;
  }
  table_ = std::move(larger);
}

Diagram Diagrams::find_or_add(DigitId digit, Value value, std::span<const Diagram> cases) {
  if (nodes_.size() * 2 > table_.size()) grow_table();
  std::size_t slot = hash_of_node(digit, value, cases) & (table_.size() - 1);
  for (; table_[slot] != Diagram::Error; slot = (slot + 1) & (table_.size() - 1)) {
    const Node& other = node(table_[slot]);
    if (other.digit != digit) continue;
    if (cases.empty() ? other.payload == value : std::ranges::equal(children(other), cases)) {
      return table_[slot];
    }
  }
  table_[slot] = static_cast<Diagram>(nodes_.size());
  std::uint8_t leaves = cases.empty() && value != 0 && value != 1 ? has_number : 0;
  for (const Diagram f : cases) leaves |= node(f).leaves;
  nodes_.push_back({digit, leaves, cases.empty() ? value : static_cast<Value>(children_.size())});
  children_.insert(children_.end(), cases.begin(), cases.end());
  return table_[slot];
}

Diagram Diagrams::leaf(Value value) {
  if (value < 0 || value >= std::ssize(small_leaves_)) return find_or_add(no_digit, value, {});
  Diagram& known = small_leaves_[static_cast<std::size_t>(value)];
  if (known == Diagram::Error) known = find_or_add(no_digit, value, {});
  return known;
}

template <typename ChildAt>
Diagram Diagrams::expand(DigitId digit, const ChildAt& child_at) {
  const std::size_t first = drafts_.size();
  bool alike = true;
  for (std::uint32_t value = 0; value < radices_[digit]; ++value) {
    drafts_.push_back(child_at(value));
    alike = alike && drafts_.back() == drafts_[first];
  }
  const Diagram made =
      alike ? drafts_[first] : find_or_add(digit, 0, std::span(drafts_).subspan(first));
  drafts_.resize(first);
  charge(0);
  return made;
}

std::uint32_t Diagrams::new_operation() {
  if (drafts_.empty()) recent_entries_ = 0;
  if (++operations_ == 0) throw OutOfRoom("the protocol's steps are too large to compile");
  return operations_;
}

template <typename Compute>
Diagram Diagrams::cached(const Key& key, const Compute& compute) {
  const auto entry_for = [&](const Key& some) -> Entry& {
    return cache_[hash_of(some.operands, mix(0, some.operation)) & (cache_.size() - 1)];
  };
  if (const Entry& known = entry_for(key); known.key == key) return known.result;
  const Diagram result = compute();
  if (++recent_entries_ > cache_.size()) {
    for (const Entry& old : std::exchange(cache_, std::vector<Entry>(2 * cache_.size()))) {
      if (old.key.operation != 0) entry_for(old.key) = old;
    }
  }
  entry_for(key) = {key, result};
  return result;
}

template <typename Compute>
Diagram Diagrams::noted(std::uint32_t operation, Diagram f, const Compute& compute) {
  const auto at = static_cast<std::size_t>(f);
  if (at >= notes_.size()) notes_.resize(at + 1);
  if (notes_[at].first == operation) return notes_[at].second;
  const Diagram result = compute();
  notes_[at] = {operation, result};
  return result;
}

Diagram Diagrams::branch(DigitId tested, const std::vector<Diagram>& cases) {
  std::map<std::vector<Diagram>, Diagram> memo;
  const auto visit = [&](const auto& self, const std::vector<Diagram>& parts) -> Diagram {
    DigitId top = tested;
    for (const Diagram f : parts) top = std::min(top, digit(f));
    if (top == tested) {
      return expand(top, [&](std::uint32_t v) { return child(parts[v], top, v); });
    }
    if (const auto known = memo.find(parts); known != memo.end()) return known->second;
    charge(memo.size() * (2 * memo_entry_bytes + parts.size() * sizeof(Diagram)));
    return memo[parts] = expand(top, [&](std::uint32_t v) {
             std::vector<Diagram> narrowed = parts;
             for (Diagram& f : narrowed) f = child(f, top, v);
             return self(self, narrowed);
           });
  };
  return visit(visit, cases);
}

Value Diagrams::evaluate(Diagram f, const Digits& digits) const {
  while (!is_leaf(f)) f = child(f, digit(f), digits[digit(f)]);
  return value(f);
}

std::vector<Diagram> Diagrams::nodes_of(Diagram f) const {
  std::vector<Diagram> found{f};
  seen_.resize(nodes_.size());
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const Diagram below : children(node(found[next]))) {
      if (seen_[static_cast<std::size_t>(below)]) continue;
      found.push_back(below);
      seen_[static_cast<std::size_t>(below)] = true;
    }
  }
  for (const Diagram part : found) seen_[static_cast<std::size_t>(part)] = false;
  return found;
}

std::vector<DigitId> Diagrams::support(Diagram f) const {
  std::vector<DigitId> digits;
  for (const Diagram part : nodes_of(f)) {
    if (!is_leaf(part)) digits.push_back(digit(part));
  }
  std::ranges::sort(digits);
  digits.erase(std::unique(digits.begin(), digits.end()), digits.end());
  return digits;
}

std::vector<Value> Diagrams::values(Diagram f) const {
  std::vector<Value> found;
  for (const Diagram part : nodes_of(f)) {
    if (is_leaf(part) && part != Diagram::Error) found.push_back(value(part));
  }
  std::ranges::sort(found);
  return found;
}

Diagram Diagrams::map_from(Diagram f, DigitId from,
                           const std::function<Diagram(Diagram)>& replace) {
  const std::uint32_t operation = new_operation();
  const auto visit = [&](const auto& self, Diagram part) -> Diagram {
    return noted(operation, part, [&] {
      const DigitId top = digit(part);
      if (top >= from) return replace(part);
      return expand(top, [&](std::uint32_t v) { return self(self, child(part, top, v)); });
    });
  };
  return visit(visit, f);
}

Diagram Diagrams::map(Diagram f, const std::function<Value(Value)>& replace) {
  return map_from(f, no_digit, [&](Diagram end) {
    return end == Diagram::Error ? end : leaf(replace(value(end)));
  });
}

Diagram Diagrams::transcribe(const Diagrams& source, Diagram f,
                             const std::function<std::uint32_t(DigitId, std::uint32_t)>& branch_for,
                             const std::function<Value(Value)>& replace) {
  const std::uint32_t operation = new_operation();
  const auto visit = [&](const auto& self, Diagram part) -> Diagram {
    if (part == Diagram::Error) return part;
    return noted(operation, part, [&] {
      if (source.is_leaf(part)) return leaf(replace(source.value(part)));
      const DigitId top = source.digit(part);
      return expand(top, [&](std::uint32_t v) {
        return self(self, source.child(part, top, branch_for(top, v)));
      });
    });
  };
  return visit(visit, f);
}

Diagram Diagrams::where_is(Diagram f, Diagram wanted) {
  if (wanted == Diagram::Error && (node(f).leaves & has_error) == 0) return Diagram::Zero;
  if (wanted == Diagram::One && node(f).leaves == 0) return f;
  return map_from(f, no_digit, [&](Diagram end) { return truth(end == wanted); });
}

Diagram Diagrams::combine(Diagram f, Diagram g,
                          const std::function<Diagram(Diagram, Diagram)>& join) {
  const std::uint32_t operation = new_operation();
  const auto visit = [&](const auto& self, Diagram left, Diagram right) -> Diagram {
    const DigitId top = std::min(digit(left), digit(right));
    if (top == no_digit) return join(left, right);
    return cached({operation, {left, right}}, [&] {
      // Neighbouring values often have the same children.
      std::array<Diagram, 2> last{};
      return expand(top, [&](std::uint32_t v) {
        const std::array pair{child(left, top, v), child(right, top, v)};
        return std::exchange(last, pair) == pair && v > 0 ? drafts_.back()
                                                          : self(self, pair[0], pair[1]);
      });
    });
  };
  return visit(visit, f, g);
}

Diagram Diagrams::select(Diagram condition, Diagram then, Diagram otherwise) {
  if (drafts_.empty()) recent_entries_ = 0;
  const auto visit = [&](const auto& self, Diagram test, Diagram yes, Diagram no) -> Diagram {
    if (test == Diagram::Error) return test;
    if (is_leaf(test)) return test == Diagram::Zero ? no : yes;
    const std::uint8_t leaves = node(test).leaves;
    if (yes == no && (leaves & has_error) == 0) return yes;
    if (yes == Diagram::One && no == Diagram::Zero && (leaves & has_number) == 0) return test;
    return cached({select_operation, {test, yes, no}}, [&] {
      const DigitId top = std::min({digit(test), digit(yes), digit(no)});
      return expand(top, [&](std::uint32_t v) {
        return self(self, child(test, top, v), child(yes, top, v), child(no, top, v));
      });
    });
  };
  return visit(visit, condition, then, otherwise);
}

Diagram Diagrams::restrict(Diagram f, const Digits& digits) {
  const std::uint32_t operation = new_operation();
  const auto visit = [&](const auto& self, Diagram part) -> Diagram {
    const DigitId top = digit(part);
    if (top >= digits.size()) return part;
    if (digits[top] != open) return self(self, child(part, top, digits[top]));
    return noted(operation, part, [&] {
      return expand(top, [&](std::uint32_t v) { return self(self, child(part, top, v)); });
    });
  };
  return visit(visit, f);
}

}  // namespace stabcheck
