#include "engine/explicit/sparse/packed_system.hpp"

#include <bit>
#include <unordered_map>

namespace stabcheck {

PackedSystem::PackedSystem(const System& system, bool product)
    : system_(system), central_(system.daemon().moves_one()) {
  if (!system.daemon().moves_one() && system.permutations.size() > 0) {
    throw std::logic_error("the explicit engines rotate values only after a lone move");
  }
  for (const Digit& digit : system.digits) digits_.push_back(add_field(digit.radix));
  if (product) {
    for (const Monitor& monitor : system.monitors) memories_.push_back(add_field(monitor.size()));
  }
  for (const Diagram step : system.steps) steps_.push_back(flatten(step));

  for (EffectId id = 0; id < system.effects.size(); ++id) {
    std::vector<Word> assigned(words_);
    std::vector<Word> values(words_);
    for (const auto& [d, value] : system.effects[id].assignments) {
      digits_[d].set(assigned.data(), static_cast<std::uint32_t>(digits_[d].mask));
      digits_[d].set(values.data(), value);
    }
    for (std::size_t w = 0; w < words_; ++w) masks_.insert(masks_.end(), {~assigned[w], values[w]});
    std::vector<Permuted>& permuted = permuted_.emplace_back();
    for (const auto& [d, permutation] : system.effects[id].permuted) {
      permuted.push_back({digits_[d], system.permutations[permutation].data()});
    }
    std::vector<Shown>& shown = letters_.emplace_back();
    for (const auto& [monitor, letter] : system.effects[id].letters) {
      if (!product) break;
      shown.push_back({memories_[monitor], system.monitors[monitor].letters[letter].data()});
    }
  }
  first_move_.push_back(0);
  for (std::uint32_t moves = 0; moves < system.moves.size(); ++moves) {
    for (const EffectId id : system.moves[moves]) {
      actions_.push_back({id, !letters_[id].empty(), !permuted_[id].empty()});
    }
    first_move_.push_back(static_cast<std::uint32_t>(actions_.size()));
  }
}

PackedSystem::Field PackedSystem::add_field(std::uint32_t radix) {
  const auto bits = static_cast<std::uint32_t>(std::bit_width(radix - 1));
  if (bits == 0) return {};
  if (bits_used_ + bits > (words_ == 1 ? 64 - reserved_bits : 64)) {
    ++words_;
    bits_used_ = 0;
  }
  const Field field{static_cast<std::uint32_t>(64 * (words_ - 1) + bits_used_),
                    (Word{1} << bits) - 1};
  bits_used_ += bits;
  return field;
}

std::vector<Word> PackedSystem::pack(const Digits& digits) const {
  std::vector<Word> state(words_);
  for (DigitId d = 0; d < digits.size(); ++d) digits_[d].set(state.data(), digits[d]);
  return state;
}

State PackedSystem::unpack(const Word* state, std::optional<MonitorId> monitor) const {
  State unpacked;
  for (const Field& field : digits_) unpacked.digits.push_back(field.get(state));
  if (monitor) unpacked.memory = memories_[*monitor].get(state);
  return unpacked;
}

PackedSystem::Tree PackedSystem::flatten(Diagram f) {
  const Diagrams& diagrams = *system_.diagrams;
  std::unordered_map<Diagram, std::int32_t> built;
  const auto build = [&](const auto& self, Diagram part) -> std::int32_t {
    if (diagrams.is_leaf(part)) return ~static_cast<std::int32_t>(diagrams.value(part));
    if (const auto known = built.find(part); known != built.end()) return known->second;
    const DigitId d = diagrams.digit(part);
    const std::size_t node = nodes_.size();
    if (node > (1U << 30U)) throw OutOfRoom("the steps are too intricate for the explicit engine");
    nodes_.resize(node + 2 + diagrams.radix(d));
    nodes_[node] = static_cast<std::int32_t>(digits_[d].position);
    nodes_[node + 1] = static_cast<std::int32_t>(digits_[d].mask);
    for (std::uint32_t value = 0; value < diagrams.radix(d); ++value) {
      const std::int32_t child = self(self, diagrams.child(part, d, value));
      nodes_[node + 2 + value] = child;
    }
    return built[part] = static_cast<std::int32_t>(node);
  };
  return static_cast<Tree>(build(build, f));
}

bool PackedSystem::apply_together(const Word* state, const Chosen& chosen, Word* next) const {
  std::copy_n(state, words_, next);
  bool marked = false;
  for (const bool early : {true, false}) {
    for (const EffectId effect : chosen.effects) {
      if (system_.effects[effect].early != early) continue;
      const Word* masks = &masks_[2 * words_ * effect];
      for (std::size_t w = 0; w < words_; ++w)
        next[w] = (next[w] & masks[2 * w]) | masks[2 * w + 1];
      marked = show_letters(effect, next) || marked;
    }
  }
  return marked;
}

}  // namespace stabcheck
