// Random numbers that come from a seed in the same way with every standard library. The results of
// `simulate` for a given seed depend on every detail here.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

namespace stabcheck::runs {

/// A hash of two words.
constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  hash = (hash + 1) * 0x9e3779b97f4a7c15ULL;
  hash = ((hash ^ (hash >> 29U)) + word) * 0xd6e8feb86659fd93ULL;
  hash = (hash ^ (hash >> 32U)) * 0xd6e8feb86659fd93ULL;
  return hash ^ (hash >> 32U);
}

/// Draw at most once in an expression: compilers differ in the order of evaluation.
class Random {
 public:
  explicit Random(std::uint64_t seed) : seed_(seed) {}

  std::uint64_t word() { return mix(seed_, draws_++); }
  std::size_t below(std::size_t bound) { return word() % bound; }
  bool one_in(std::size_t odds) { return below(odds) == 0; }

  std::size_t among(std::initializer_list<std::size_t> values) {
    return values.begin()[below(values.size())];
  }

  template <typename T>
  const T& element(const std::vector<T>& values) {
    return values[below(values.size())];
  }

  template <typename T>
  void shuffle(std::vector<T>& values) {
    for (std::size_t i = 1; i < values.size(); ++i) std::swap(values[i], values[below(i + 1)]);
  }

 private:
  std::uint64_t seed_;
  std::uint64_t draws_ = 0;
};

}  // namespace stabcheck::runs
