#include "engine/explicit/dense/dense_engine.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "engine/explicit/dense/group_shifts.hpp"
#include "engine/explicit/dense/images.hpp"
#include "engine/explicit/dense/step_table.hpp"

namespace stabcheck {
namespace {

/// Groups states by their weight, so that counting needs few large multiplications.
class WeightClasses {
 public:
  /// Considers the weighted digits that are inner, or those that are outer.
  WeightClasses(const System& system, const Layout& layout, bool inner) : system_(system) {
    for (DigitId d = 0; d < system.digits.size(); ++d) {
      const std::vector<Count>& weights = system.digits[d].weights;
      if (weights.empty() || layout.is_inner(d) != inner) continue;
      Digits first_alike;
      std::map<std::string, std::uint32_t> seen;
      for (std::uint32_t value = 0; value < weights.size(); ++value) {
        first_alike.push_back(seen.try_emplace(weights[value].decimal(), value).first->second);
      }
      digits_.emplace_back(d, std::move(first_alike));
    }
  }

  [[nodiscard]] Digits class_of(const Digits& digits) const {
    Digits key;
    for (const auto& [d, first_alike] : digits_) key.push_back(first_alike[digits[d]]);
    return key;
  }

  [[nodiscard]] Count weight(const Digits& key) const {
    Count product(1);
    for (std::size_t i = 0; i < key.size(); ++i) {
      product = product * system_.digits[digits_[i].first].weights[key[i]];
    }
    return product;
  }

 private:
  const System& system_;
  std::vector<std::pair<DigitId, Digits>> digits_;
};

class DenseEngine final : public BitmapEngine {
 public:
  DenseEngine(const System& system, Layout layout, std::unique_ptr<GroupShifts> groups,
              bool needs_groups, Workers& workers)
      : BitmapEngine(system, layout.blocks(), layout.states_in_block(), workers.budget().memory,
                     workers),
        layout_(std::move(layout)),
        table_(groups ? std::nullopt : StepTable::of(system, layout_)),
        groups_(std::move(groups)),
        needs_groups_(needs_groups) {
    if (table_) return;
    processes_.reserve(system.process_count());
    for (NodeId process = 0; process < system.process_count(); ++process) {
      workers.budget().progress("building the step tables");
      processes_.emplace_back(system, layout_, system.steps[process], workers);
    }
  }

  Set where(Diagram condition) override {
    if (const auto known = constants_.find(condition); known != constants_.end()) {
      return known->second;
    }
    Diagrams& diagrams = *system().diagrams;
    const OuterTree tree(diagrams, layout_, condition);
    std::vector<std::vector<Word>> masks(tree.remainders().size());
    diagrams.budget().require(static_cast<double>(masks.size() * store().words() * sizeof(Word)),
                              "tabulating a predicate");
    store().workers().for_each(masks.size(), [&](std::size_t item, unsigned /*worker*/) {
      const Diagram remainder = tree.remainders()[item];
      if (remainder == Diagram::Zero) return;
      masks[item].resize(store().words());
      layout_.for_each_bit_of_block([&](std::size_t bit, const Digits& digits) {
        if (diagrams.evaluate(remainder, digits) != 0) set_bit(masks[item].data(), bit);
      });
    });
    Set set = tabulate([&](std::size_t block, Word* /*scratch*/) -> const Word* {
      thread_local Digits digits;
      digits.resize(layout_.digit_count());
      layout_.set_outer_digits(block, digits);
      const std::vector<Word>& mask = masks[tree.remainder_at(digits)];
      return mask.empty() ? nullptr : mask.data();
    });
    if (diagrams.is_leaf(condition)) constants_.emplace(condition, set);
    return set;
  }

  std::optional<Set> pre_by_movers(std::span<const Set> goals, const Set& within,
                                   bool /*reversed*/) override {
    if (groups_for({.in_parts = true}) == nullptr) return std::nullopt;
    Set found = where(Diagram::Zero);
    for (std::size_t count = 1; count <= goals.size(); ++count) {
      std::vector<const ProcessShifts*> movers;
      if (count == 1) movers = lone_movers(processes_, {});
      for (const GroupShifts::Group& group : *groups_->of({})) {
        if (group.movers.size() == count) movers.push_back(&group.shifts);
      }
      if (movers.empty()) continue;
      found =
          found | sweep_pre(store(), union_images(movers, {}), goals[count - 1], within - found);
    }
    return found;
  }

  /// Lone moves are cheap and do most of the work. Simultaneous steps add the rest.
  Set can_reach(const Set& goal, const Set& within, const Steps& asked) override {
    if (table_ || !system().daemon().chooses_how_many) {
      return BitmapEngine::can_reach(goal, within, asked);
    }
    Steps steps = asked;
    steps.in_parts = steps.in_parts || (steps.movers.empty() && within == all());
    if (groups_for(steps) != nullptr) return BitmapEngine::can_reach(goal, within, steps);
    const BlockImages lone = union_images(lone_movers(processes_, steps), steps);
    for (Set reaching = goal;;) {
      reaching = sweep_can_reach(store(), lone, reaching, within);
      const Set more = pre(reaching, within - reaching, asked);
      if (more.empty()) return reaching;
      reaching = reaching | more;
    }
  }

  Digits pick(const Set& plain) override {
    Digits digits(layout_.digit_count());
    plain.as<Bitmap>().for_each_block([&](std::size_t block, const Word* words) {
      std::size_t bit = 0;
      while (!test_bit(words, bit)) ++bit;
      layout_.set_outer_digits(block, digits);
      layout_.set_inner_digits(bit, digits);
      return false;
    });
    return digits;
  }

  Count count(const Set& plain) override {
    const WeightClasses inner(system(), layout_, true);
    const WeightClasses outer(system(), layout_, false);
    std::map<Digits, std::vector<Word>> masks;
    layout_.for_each_bit_of_block([&](std::size_t bit, const Digits& digits) {
      set_bit(masks.try_emplace(inner.class_of(digits), store().words()).first->second.data(), bit);
    });
    // For each outer class, the number of states in each inner class.
    std::map<Digits, std::vector<std::uint64_t>> tallies;
    Digits digits(layout_.digit_count());
    plain.as<Bitmap>().for_each_block([&](std::size_t block, const Word* words) {
      layout_.set_outer_digits(block, digits);
      auto tally = tallies.try_emplace(outer.class_of(digits), masks.size()).first->second.begin();
      for (const auto& [key, mask] : masks)
        *tally++ += count_common(words, mask.data(), mask.size());
      return true;
    });
    Count total;
    for (const auto& [outer_key, row] : tallies) {
      auto tally = row.begin();
      for (const auto& [inner_key, mask] : masks) {
        total = total + Count(*tally++) * inner.weight(inner_key) * outer.weight(outer_key);
      }
    }
    return total * system().dropped;
  }

 private:
  [[nodiscard]] std::optional<BitAddress> address_of(const Digits& digits) const override {
    return layout_.address_of(digits);
  }

  /// Null unless lone moves and these groups will do for `steps`.
  [[nodiscard]] const std::deque<GroupShifts::Group>* groups_for(const Steps& steps) const {
    return groups_ && steps.in_parts ? groups_->of(steps) : nullptr;
  }

  [[nodiscard]] const System& extended() const { return groups_ ? groups_->extended() : system(); }

  BlockImages union_images(const std::vector<const ProcessShifts*>& movers, const Steps& steps) {
    BlockImages images(store().workers().size());
    for (auto& image : images) image = make_union_image(extended(), layout_, movers, steps);
    return images;
  }

  [[nodiscard]] std::unique_ptr<BlockImage> image_of(const Steps& steps) const override {
    if (table_) return table_->image_of(steps);
    std::vector<const ProcessShifts*> movers = lone_movers(processes_, steps);
    if (!system().daemon().moves_one()) {
      const std::deque<GroupShifts::Group>* groups = groups_for(steps);
      if (groups == nullptr && needs_groups_) throw QuotaSpent();
      if (groups == nullptr) return make_simultaneous_image(system(), layout_, processes_, steps);
      for (const GroupShifts::Group& group : *groups) {
        if (std::ranges::includes(group.movers, steps.movers)) movers.push_back(&group.shifts);
      }
    }
    return make_union_image(extended(), layout_, std::move(movers), steps);
  }

  Layout layout_;
  /// If there is a table, it takes the place of the masked shifts.
  std::optional<StepTable> table_;
  std::vector<ProcessShifts> processes_;
  /// Null unless the groups of movers are few.
  std::unique_ptr<GroupShifts> groups_;
  bool needs_groups_;
  /// The full and the empty set, which the analyses ask for often and which take no room.
  std::map<Diagram, Set> constants_;
};

}  // namespace

bool has_few_groups(System system, std::size_t largest_block) {
  try {
    const Layout layout(system, largest_block, system.diagrams->budget());
    return affordable_groups(system, layout, {}, false).has_value();
  } catch (const OutOfRoom&) {
    return false;
  }
}

std::unique_ptr<Engine> make_dense_engine(const System& system, const DenseSearch& search,
                                          Workers& workers) {
  if (!system.daemon().moves_one() && system.permutations.size() > 0) {
    throw std::logic_error("the explicit engines rotate values only after a lone move");
  }
  std::size_t largest_block = search.largest_block;
  std::unique_ptr<GroupShifts> groups;
  if (system.daemon().chooses_how_many && search.seeks_groups &&
      (search.eager || approximate_state_count(system) >= 50'000)) {
    groups = std::make_unique<GroupShifts>(system, Layout(system, largest_block, workers.budget()),
                                           search.eager, workers);
    if (groups->of({}) == nullptr) groups.reset();
  }
  if (!groups && search.needs_groups) throw QuotaSpent();
  // Joint masked shifts have few states each, so large blocks would be mostly idle.
  constexpr std::size_t largest_simultaneous_block = 1024;
  if (!system.daemon().moves_one() && !groups) {
    largest_block = std::min(largest_block, largest_simultaneous_block);
  }
  return std::make_unique<DenseEngine>(system, Layout(system, largest_block, workers.budget()),
                                       std::move(groups), search.needs_groups, workers);
}

}  // namespace stabcheck
