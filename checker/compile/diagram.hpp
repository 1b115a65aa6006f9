// Functions from states to values, as reduced ordered decision diagrams that branch on whole
// digits (Bryant 1986; many-valued as in Srinivasan, Kam, Malik and Brayton 1990). Every guard,
// predicate and step is compiled to one, and each engine builds its own tables from that.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "platform/budget.hpp"
#include "program/program.hpp"

namespace stabcheck {

/// A position in a state vector. Diagrams test digits in ascending order.
using DigitId = std::uint32_t;
/// The value of each digit, below its radix.
using Digits = std::vector<std::uint32_t>;

/// Equal functions have equal handles. These three are the same in every store.
enum class Diagram : std::uint32_t {
  Zero,
  One,
  Error,  ///< The leaf for an expression that has no value.
};

class Diagrams {
 public:
  /// What `digit` gives for a leaf.
  static constexpr DigitId no_digit = std::numeric_limits<DigitId>::max();
  /// In the argument of `restrict`, leaves a digit open.
  static constexpr std::uint32_t open = std::numeric_limits<std::uint32_t>::max();

  explicit Diagrams(const Budget& budget);
  /// A copy, in which every diagram has the same handle.
  Diagrams(Diagrams other, const Budget& budget) : Diagrams(std::move(other)) { budget_ = &budget; }

  [[nodiscard]] const Budget& budget() const { return *budget_; }

  DigitId add_digit(std::uint32_t radix);
  [[nodiscard]] std::uint32_t radix(DigitId digit) const { return radices_[digit]; }
  [[nodiscard]] DigitId digit_count() const { return static_cast<DigitId>(radices_.size()); }

  Diagram leaf(Value value);
  static Diagram truth(bool value) { return value ? Diagram::One : Diagram::Zero; }
  /// The function that is `cases[v]` where `tested` is v. The cases may test any digits.
  Diagram branch(DigitId tested, const std::vector<Diagram>& cases);

  [[nodiscard]] bool is_leaf(Diagram f) const { return digit(f) == no_digit; }
  [[nodiscard]] DigitId digit(Diagram f) const { return node(f).digit; }
  [[nodiscard]] Value value(Diagram leaf) const { return node(leaf).payload; }
  /// `f` where `digit`, which must not come after the first digit of `f`, is `value`.
  [[nodiscard]] Diagram child(Diagram f, DigitId digit, std::uint32_t value) const {
    const Node& top = node(f);
    return top.digit == digit ? children_[static_cast<std::size_t>(top.payload) + value] : f;
  }

  [[nodiscard]] Value evaluate(Diagram f, const Digits& digits) const;
  /// The digits that `f` depends on, ascending.
  [[nodiscard]] std::vector<DigitId> support(Diagram f) const;
  /// The values that `f` takes, ascending.
  [[nodiscard]] std::vector<Value> values(Diagram f) const;

  /// Replaces each largest part of `f` that tests no digit before `from`.
  Diagram map_from(Diagram f, DigitId from, const std::function<Diagram(Diagram)>& replace);
  /// Replaces each value.
  Diagram map(Diagram f, const std::function<Value(Value)>& replace);
  /// `f`, a diagram of `source`, with each value replaced, and with value v of each digit d taking
  /// the branch `branch_for(d, v)`. `source` has the same digits, or larger ones.
  Diagram transcribe(const Diagrams& source, Diagram f,
                     const std::function<std::uint32_t(DigitId, std::uint32_t)>& branch_for,
                     const std::function<Value(Value)>& replace);
  /// `join` is given two leaves and returns one.
  Diagram combine(Diagram f, Diagram g, const std::function<Diagram(Diagram, Diagram)>& join);
  /// Fails where `condition` does, and ignores the case not taken.
  Diagram select(Diagram condition, Diagram then, Diagram otherwise);
  /// Fixes the digits that are not `open`; those beyond the end of `digits` are open.
  Diagram restrict(Diagram f, const Digits& digits);

  Diagram both(Diagram f, Diagram g) { return select(f, g, Diagram::Zero); }
  Diagram either(Diagram f, Diagram g) { return select(f, Diagram::One, g); }
  Diagram negate(Diagram f) { return select(f, Diagram::Zero, Diagram::One); }
  /// Where `f` is the leaf `wanted`.
  Diagram where_is(Diagram f, Diagram wanted);

  /// Polls the budget now and then, counting `bytes` that the caller holds beside the diagrams.
  void charge(std::size_t bytes);

 private:
  struct Node {
    DigitId digit;
    std::uint8_t leaves;  ///< The kinds of leaf below it, as bits.
    Value payload;        ///< A leaf's value, or where the children start in `children_`.
  };

  struct Key {
    std::uint32_t operation = 0;
    std::array<Diagram, 3> operands{};

    friend bool operator==(const Key&, const Key&) = default;
  };
  struct Entry {
    Key key;
    Diagram result{};
  };

  [[nodiscard]] const Node& node(Diagram f) const { return nodes_[static_cast<std::size_t>(f)]; }
  [[nodiscard]] std::span<const Diagram> children(const Node& parent) const;
  [[nodiscard]] std::vector<Diagram> nodes_of(Diagram f) const;
  /// The node on `digit` with children `child_at(v)`, which test only later digits.
  template <typename ChildAt>
  Diagram expand(DigitId digit, const ChildAt& child_at);
  /// `compute()`, or its result from an earlier call with this key, if that is still known.
  template <typename Compute>
  Diagram cached(const Key& key, const Compute& compute);
  /// The same for an operation on one diagram, which may be of another store.
  template <typename Compute>
  Diagram noted(std::uint32_t operation, Diagram f, const Compute& compute);
  /// A number for Key::operation that no other call has.
  std::uint32_t new_operation();
  Diagram find_or_add(DigitId digit, Value value, std::span<const Diagram> cases);
  void grow_table();

  const Budget* budget_;
  std::vector<std::uint32_t> radices_;
  std::vector<Node> nodes_;
  std::vector<Diagram> children_;
  /// Open addressing; Diagram::Error marks a free slot, as it is never looked up.
  std::vector<Diagram> table_;
  /// The leaves for 0, 1, 2 and so on, or Diagram::Error for those not made yet.
  std::vector<Diagram> small_leaves_;
  /// The children of the nodes being built.
  std::vector<Diagram> drafts_;
  /// Direct-mapped. It grows until the latest operation fits.
  std::vector<Entry> cache_;
  std::size_t recent_entries_ = 0;
  /// By node: the latest operation on one diagram that met it, and the result.
  std::vector<std::pair<std::uint32_t, Diagram>> notes_;
  std::uint32_t operations_ = 1;
  /// By node, for `nodes_of`. All false between calls.
  mutable std::vector<bool> seen_;
  std::size_t charges_since_poll_ = 0;
};

}  // namespace stabcheck
