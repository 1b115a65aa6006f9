// Two sets of small numbers, for daemons: one to draw from, and one to go through in order.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

namespace stabcheck::runs {

/// The sparse set of Briggs and Torczon. Every operation takes constant time.
class SparseSet {
 public:
  explicit SparseSet(std::size_t bound) : places_(bound) { members_.reserve(bound); }

  [[nodiscard]] const std::vector<std::uint32_t>& members() const { return members_; }
  [[nodiscard]] bool empty() const { return members_.empty(); }
  [[nodiscard]] bool contains(std::uint32_t number) const {
    return places_[number] < members_.size() && members_[places_[number]] == number;
  }

  void clear() { members_.clear(); }

  void insert(std::uint32_t number) {
    if (contains(number)) return;
    places_[number] = static_cast<std::uint32_t>(members_.size());
    members_.push_back(number);
  }

  void erase(std::uint32_t number) {
    if (!contains(number)) return;
    members_[places_[number]] = members_.back();
    places_[members_.back()] = places_[number];
    members_.pop_back();
  }

 private:
  std::vector<std::uint32_t> members_;
  std::vector<std::uint32_t> places_;
};

/// A bitmap with a second one over its words, so that a search skips 4,096 numbers at a time.
class OrderedSet {
 public:
  explicit OrderedSet(std::size_t bound) : words_(bound / 64 + 1), summary_(bound / 4096 + 2) {}

  void clear() {
    std::ranges::fill(words_, 0);
    std::ranges::fill(summary_, 0);
  }

  void assign(std::size_t number, bool is_member) {
    assign_bit(words_, number, is_member);
    assign_bit(summary_, number / 64, words_[number / 64] != 0);
  }

  /// The least member from `number` up. `number` is at most the bound.
  [[nodiscard]] std::optional<std::size_t> first_from(std::size_t number) const {
    if (const std::uint64_t rest = words_[number / 64] >> (number % 64); rest != 0) {
      return number + std::countr_zero(rest);
    }
    for (std::size_t word = number / 64 + 1; word < words_.size(); word = (word / 64 + 1) * 64) {
      if (const std::uint64_t rest = summary_[word / 64] >> (word % 64); rest != 0) {
        word += std::countr_zero(rest);
        return 64 * word + std::countr_zero(words_[word]);
      }
    }
    return std::nullopt;
  }

 private:
  static void assign_bit(std::vector<std::uint64_t>& bits, std::size_t place, bool value) {
    const std::uint64_t bit = std::uint64_t{1} << (place % 64);
    bits[place / 64] = value ? bits[place / 64] | bit : bits[place / 64] & ~bit;
  }

  std::vector<std::uint64_t> words_;
  std::vector<std::uint64_t> summary_;
};

}  // namespace stabcheck::runs
