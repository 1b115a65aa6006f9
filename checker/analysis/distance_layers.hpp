// Distance layers, also called onion rings: a sequence of sets, each computed from the one before.
// A search builds them upwards, and a schedule is then read off downwards. If they are too large to
// keep them all, only every few layers are kept, and the others are computed again on the way down.
#pragma once

#include <functional>
#include <map>

#include "engine/engine.hpp"

namespace stabcheck {

class DistanceLayers {
 public:
  enum class Keep { Affordable, All };

  /// `next(k, set)` is layer k + 1, given layer k.
  DistanceLayers(const Engine& engine, Set first, std::function<Set(std::size_t, const Set&)> next,
                 Keep keep = Keep::Affordable)
      : affordable_(std::max<std::size_t>(engine.sets_affordable(), 8)),
        next_(std::move(next)),
        keep_(keep) {
    layers_.emplace(0, std::move(first));
  }

  [[nodiscard]] std::size_t height() const { return layers_.rbegin()->first; }
  [[nodiscard]] const Set& top() const { return layers_.rbegin()->second; }

  /// Adds a layer, and returns whether it differs from the last.
  bool extend() {
    const std::size_t k = height();
    Set above = next_(k, top());
    const bool differs = !(above == top());
    if (k % stride_ != 0) layers_.erase(k);
    // Walking down holds a stride of layers beside those kept, so the two are kept in balance.
    if (keep_ != Keep::All && layers_.size() > std::max(affordable_, stride_)) {
      stride_ *= 2;
      std::erase_if(layers_, [&](const auto& layer) { return layer.first % stride_ != 0; });
    }
    layers_.emplace(k + 1, std::move(above));
    return differs;
  }

  /// Layer `k`. Those above it are dropped, unless all are to be kept.
  const Set& back_to(std::size_t k) {
    if (keep_ == Keep::All) return layers_.at(k);
    layers_.erase(layers_.upper_bound(k), layers_.end());
    while (height() < k) layers_.emplace(height() + 1, next_(height(), top()));
    return top();
  }

 private:
  std::size_t affordable_;
  std::function<Set(std::size_t, const Set&)> next_;
  Keep keep_;
  std::map<std::size_t, Set> layers_;
  std::size_t stride_ = 1;
};

}  // namespace stabcheck
