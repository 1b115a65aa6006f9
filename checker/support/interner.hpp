// Numbers distinct values from 0, in order of first appearance.
#pragma once

#include <cstdint>
#include <map>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <vector>

namespace stabcheck {

template <typename T>
class Interner {
 public:
  Interner() = default;
  /// `first` gets the number 0.
  explicit Interner(T first) { intern(std::move(first)); }
  Interner(const Interner& other) {
    for (const T* value : other.values_) intern(*value);
  }
  Interner(Interner&&) noexcept = default;
  Interner& operator=(Interner other) noexcept {
    numbers_.swap(other.numbers_);
    values_.swap(other.values_);
    return *this;
  }
  ~Interner() = default;

  std::uint32_t intern(T value) {
    const auto [entry, added] = numbers_.try_emplace(std::move(value), size());
    if (added) values_.push_back(&entry->first);
    return entry->second;
  }

  /// The reference stays valid as more values are added.
  const T& operator[](std::size_t number) const { return *values_[number]; }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(values_.size()); }

 private:
  struct Hash {
    std::size_t operator()(const std::vector<std::uint32_t>& list) const {
      return std::hash<std::string_view>()(
          {reinterpret_cast<const char*>(list.data()), list.size() * sizeof(std::uint32_t)});
    }
  };

  /// Lists of numbers come in their millions, and are slow to compare.
  std::conditional_t<std::is_same_v<T, std::vector<std::uint32_t>>,
                     std::unordered_map<T, std::uint32_t, Hash>, std::map<T, std::uint32_t>>
      numbers_;
  std::vector<const T*> values_;
};

}  // namespace stabcheck
