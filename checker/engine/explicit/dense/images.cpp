#include "engine/explicit/dense/images.hpp"

#include <algorithm>

namespace stabcheck {
namespace {

std::size_t moved_by(std::size_t block, std::int64_t distance) {
  return block + static_cast<std::size_t>(distance);
}

/// One process or group moves, so the image is the union of all masked shifts.
class CentralImage final : public BlockImage {
 public:
  CentralImage(const System& system, const Layout& layout, std::vector<const ProcessShifts*> movers,
               Steps steps)
      : layout_(layout),
        steps_(std::move(steps)),
        words_(ChunkStore::words_for(layout.states_in_block())),
        movers_(std::move(movers)),
        digits_(layout.digit_count()),
        everything_(words_, ~Word{0}),
        stages_(2 * words_ + 3 * guard_words) {
    if (!steps_.monitor) return;
    const Monitor& monitor = system.monitors[*steps_.monitor];
    for (EffectId effect = 0; effect < system.effects.size(); ++effect) {
      letters_.push_back(
          monitor.letters[system.effects[effect].letter_for(*steps_.monitor)].data());
    }
  }

  Sources select(const SetView& set, std::size_t layer, std::size_t block,
                 bool only_changed) override {
    layout_.set_outer_digits(block, digits_);
    arrivals_.clear();
    permuted_.clear();
    Sources sources{false, false};
    for (const ProcessShifts* process : movers_) {
      for (const ShiftGroup& group : process->in_block(digits_).groups) {
        const Reaction reaction = steps_.monitor ? letters_[group.effect][layer] : Reaction{};
        if (!steps_.allows_mark(reaction.marked)) continue;
        const std::int64_t distance = group.distance(digits_);
        const SetView::Block target = set.at(reaction.next, moved_by(block, distance));
        sources.itself = sources.itself || (distance == 0 && reaction.next == layer);
        const bool useful = target.words != nullptr && (target.changed || !only_changed);
        if (useful && group.permuting.empty()) {
          arrivals_.push_back({target.words, group.assigning.shifts()});
        } else if (useful) {
          permuted_.emplace_back(target.words, &group);
        }
        sources.changed = sources.changed || (only_changed ? useful : target.changed);
      }
    }
    return sources;
  }

  void add_to(Word* out, const Word* wanted) override {
    for (const auto& [target, group] : permuted_) {
      const Arrivals arrivals{before_permuting(target, *group), group->assigning.shifts()};
      add_predecessors({&arrivals, 1}, {wanted, words_}, out, scratch_);
    }
    add_predecessors(arrivals_, {wanted, words_}, out, scratch_);
  }

 private:
  /// The states that the group's permutations take into `target`.
  const Word* before_permuting(const Word* target, const ShiftGroup& group) {
    Word* stage = stages_.data() + guard_words;
    Word* other = stage + words_ + guard_words;
    for (const ShiftSet* digit : group.permuting) {
      std::fill_n(stage, words_, 0);
      const Arrivals arrivals{target, digit->shifts()};
      add_predecessors({&arrivals, 1}, everything_, stage, scratch_);
      target = stage;
      std::swap(stage, other);
    }
    return target;
  }

  const Layout& layout_;
  Steps steps_;
  std::size_t words_;
  std::vector<const ProcessShifts*> movers_;
  std::vector<const Reaction*> letters_;  ///< By effect.
  Digits digits_;
  std::vector<Arrivals> arrivals_;
  std::vector<std::pair<const Word*, const ShiftGroup*>> permuted_;  ///< With their targets.
  std::vector<Word> everything_;
  std::vector<Word> stages_;  ///< Two blocks, with guards.
  std::vector<std::uint32_t> scratch_;
};

/// Several processes move. They write different digits, so their masks intersect and their
/// distances add. A combination is dropped as soon as it leaves no state undecided.
class SimultaneousImage final : public BlockImage {
 public:
  SimultaneousImage(const System& system, const Layout& layout,
                    const std::vector<ProcessShifts>& processes, Steps steps)
      : system_(system),
        layout_(layout),
        processes_(processes),
        steps_(std::move(steps)),
        words_(static_cast<std::uint32_t>(ChunkStore::words_for(layout.states_in_block()))),
        digits_(layout.digit_count()),
        masks_(processes.size() * words_),
        barred_(system.effects.size()) {
    if (!system.daemon().moves_all)
      lone_.emplace(system, layout, lone_movers(processes, steps_), steps_);
    // Without memory, a move that is marked alone is marked in any company.
    if (steps_.marks != Marks::None || !steps_.monitor ||
        system.monitors[*steps_.monitor].size() > 1)
      return;
    for (EffectId id = 0; id < barred_.size(); ++id) {
      barred_[id] = react(system, *steps_.monitor, 0, {&id, 1}).marked;
    }
  }

  Sources select(const SetView& set, std::size_t layer, std::size_t block,
                 bool /*only_changed*/) override {
    set_ = &set;
    layer_ = static_cast<std::uint32_t>(layer);
    block_ = block;
    layout_.set_outer_digits(block, digits_);
    if (lone_) lone_->select(set, layer, block, false);
    return {};
  }

  void add_to(Word* out, const Word* wanted) override {
    // Lone moves are vectorized, and usually leave few states to decide.
    if (lone_) lone_->add_to(out, wanted);
    out_ = out;
    extend(0, {wanted, 0, words_, 0}, 0);
  }

 private:
  /// Adds the choices of `process` and those after it to the joint masked shift `so_far`.
  void extend(NodeId process, const MaskedShift& so_far, std::int64_t distance) {
    if (process == processes_.size()) return arrive(so_far, distance);
    const BlockMoves& moves = processes_[process].in_block(digits_);
    if (!std::ranges::binary_search(steps_.movers, process)) {
      if (!system_.daemon().moves_all) {
        extend(process + 1, so_far, distance);
      } else {
        narrow(process, so_far, {moves.disabled.data(), 0, words_, 0}, distance);
      }
    }
    if (system_.excludes(process, movers_)) return;
    movers_.push_back(process);
    for (const ShiftGroup& group : moves.groups) {
      if (barred_[group.effect]) continue;
      effects_.push_back(group.effect);
      const std::int64_t further = distance + group.distance(digits_);
      for (const MaskedShift& masked : group.assigning.shifts())
        narrow(process, so_far, masked, further);
      effects_.pop_back();
    }
    movers_.pop_back();
  }

  void narrow(NodeId process, const MaskedShift& so_far, const MaskedShift& masked,
              std::int64_t distance) {
    Word* mask = &masks_[std::size_t{process} * words_];
    std::uint32_t begin = words_;
    std::uint32_t end = 0;
    for (auto w = std::max(so_far.begin, masked.begin); w < std::min(so_far.end, masked.end); ++w) {
      mask[w] = so_far.mask[w - so_far.begin] & masked.mask[w - masked.begin] & ~out_[w];
      if (mask[w] == 0) continue;
      begin = std::min(begin, w);
      end = w + 1;
    }
    if (begin >= end) return;
    extend(process + 1, {mask + begin, begin, end, so_far.shift + masked.shift}, distance);
  }

  void arrive(const MaskedShift& masked, std::int64_t distance) {
    if (effects_.empty()) return;
    const Reaction reaction =
        steps_.monitor ? react(system_, *steps_.monitor, layer_, effects_) : Reaction{};
    if (!steps_.allows_mark(reaction.marked)) return;
    const Word* target = set_->at(reaction.next, moved_by(block_, distance)).words;
    if (target == nullptr) return;
    const int bits = masked.shift & 63;
    for (std::uint32_t w = masked.begin; w < masked.end; ++w) {
      const Word* source = target + (masked.shift >> 6) + w;
      const Word shifted = bits == 0 ? source[0] : (source[0] >> bits) | (source[1] << (64 - bits));
      out_[w] |= shifted & masked.mask[w - masked.begin];
    }
  }

  const System& system_;
  const Layout& layout_;
  const std::vector<ProcessShifts>& processes_;
  Steps steps_;
  std::uint32_t words_;
  Digits digits_;
  std::vector<Word> masks_;  ///< One for each process.
  std::vector<NodeId> movers_;
  std::vector<bool> barred_;  ///< By effect.
  std::optional<CentralImage> lone_;
  std::vector<EffectId> effects_;
  const SetView* set_ = nullptr;
  std::uint32_t layer_ = 0;
  std::size_t block_ = 0;
  Word* out_ = nullptr;
};

}  // namespace

std::vector<const ProcessShifts*> lone_movers(const std::vector<ProcessShifts>& processes,
                                              const Steps& steps) {
  std::vector<const ProcessShifts*> movers;
  for (NodeId process = 0; process < processes.size(); ++process) {
    if (steps.movers.empty() || steps.movers == std::vector{process}) {
      movers.push_back(&processes[process]);
    }
  }
  return movers;
}

std::unique_ptr<BlockImage> make_union_image(const System& system, const Layout& layout,
                                             std::vector<const ProcessShifts*> movers,
                                             const Steps& steps) {
  return std::make_unique<CentralImage>(system, layout, std::move(movers), steps);
}

std::unique_ptr<BlockImage> make_simultaneous_image(const System& system, const Layout& layout,
                                                    const std::vector<ProcessShifts>& processes,
                                                    const Steps& steps) {
  return std::make_unique<SimultaneousImage>(system, layout, processes, steps);
}

}  // namespace stabcheck
