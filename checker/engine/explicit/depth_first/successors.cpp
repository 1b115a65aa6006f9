#include "engine/explicit/depth_first/successors.hpp"

#include <bit>
#include <unordered_map>

#include "engine/engine.hpp"

namespace stabcheck {
namespace {

NodeId first_of(ProcessSet set) { return static_cast<NodeId>(std::countr_zero(set)); }
ProcessSet just(NodeId process) { return ProcessSet{1} << process; }

/// Where `f` holds for some values of the digits that are `free`.
Diagram for_some(Diagrams& diagrams, Diagram f, const std::function<bool(DigitId)>& free) {
  std::unordered_map<Diagram, Diagram> known;
  const auto visit = [&](const auto& self, Diagram part) -> Diagram {
    if (diagrams.is_leaf(part)) return part;
    if (const auto found = known.find(part); found != known.end()) return found->second;
    const DigitId d = diagrams.digit(part);
    std::vector<Diagram> cases(diagrams.radix(d));
    for (std::uint32_t v = 0; v < cases.size(); ++v)
      cases[v] = self(self, diagrams.child(part, d, v));
    if (!free(d)) return known[part] = diagrams.branch(d, cases);
    Diagram some = Diagram::Zero;
    for (const Diagram one : cases) some = diagrams.either(some, one);
    return known[part] = some;
  };
  return visit(visit, f);
}

}  // namespace

StepRules::StepRules(const System& system)
    : packed_(system, false),
      excluded_(system.process_count()),
      read_(system.process_count()),
      view_(system.process_count()),
      reliance_(system.process_count()) {
  std::vector<ProcessSet> writers(system.digits.size());
  for (NodeId p = 0; p < system.process_count(); ++p) {
    for (const EffectId id : effects_in(system, system.steps[p])) {
      for (const auto& [d, value] : system.effects[id].assignments) writers[d] |= just(p);
      for (const auto& [d, table] : system.effects[id].permuted) writers[d] |= just(p);
    }
    for (NodeId q = 0; q < system.process_count(); ++q) {
      if (system.excludes(p, {q})) excluded_[p] |= just(q);
    }
  }
  for (NodeId p = 0; p < system.process_count(); ++p) {
    for (const DigitId d : system.diagrams->support(system.steps[p])) {
      read_[p] |= writers[d];
      view_[p] |= packed_.field(d).mask << (packed_.field(d).position % 64);
    }
    read_[p] &= ~just(p);
    if (system.daemon().chooses_how_many) find_reliance(p, writers);
  }
}

// A move can outlast a change of each of two processes, and not of both. So it relies on one if
// that one's change closes it for any state of the others.
void StepRules::find_reliance(NodeId process, const std::vector<ProcessSet>& writers) {
  constexpr std::size_t most_effects = 1024;
  const System& system = packed_.system();
  Diagrams& diagrams = *system.diagrams;
  const Diagram step = system.steps[process];
  const ProcessSet others = read_[process] & ~excluded_[process];
  const std::vector<EffectId> effects = effects_in(system, step);
  if (effects.size() > most_effects || others == 0) return;
  reliance_[process].resize(effects.back() + 1);
  for (const EffectId effect : effects) {
    const Diagram open = diagrams.map(step, [&](Value leaf) {
      return std::ranges::binary_search(system.moves_at(leaf), effect) ? 1 : 0;
    });
    const Diagram closed = diagrams.negate(open);
    for_each_bit(others, [&](std::size_t index) {
      const ProcessSet other = just(index);
      const Diagram fragile = diagrams.both(
          open, for_some(diagrams, closed, [&](DigitId d) { return (writers[d] & other) != 0; }));
      const Diagram where = for_some(
          diagrams, fragile, [&](DigitId d) { return (writers[d] & others & ~other) != 0; });
      if (where != Diagram::Zero)
        reliance_[process][effect].push_back({other, packed_.flatten(where)});
    });
  }
}

ProcessSet StepRules::largest_step(ProcessSet enabled) const {
  if (enabled == 0 || !packed_.system().daemon().separates_neighbours) return enabled;
  const NodeId first = first_of(enabled);
  const ProcessSet rest = enabled & ~just(first);
  const ProcessSet with = just(first) | largest_step(rest & ~excluded_[first]);
  if (std::popcount(rest & excluded_[first]) < 2) return with;
  const ProcessSet without = largest_step(rest);
  return std::popcount(without) > std::popcount(with) ? without : with;
}

Successors::Successors(const StepRules& rules, bool has_quota)
    : rules_(rules),
      most_steps_(has_quota ? std::size_t{1} << 20U : ~std::size_t{0}),
      packed_(rules.packed()),
      daemon_(packed_.system().daemon()),
      plain_(packed_.words() == 1 && packed_.system().permutations.size() == 0),
      stride_(1 + packed_.words()),
      open_(1),
      seen_(packed_.system().process_count()),
      chosen_(seen_.size() + 1) {
  views_.resize(seen_.size() << view_bits_);
}

inline const Successors::View& Successors::view_of(NodeId process, const Word* state) {
  const Word key = state[0] & rules_.view_[process];
  View& view = views_[(std::size_t{process} << view_bits_) +
                      (((key ^ (key >> 17U)) * 0x9e3779b97f4a7c15ULL) >> (64 - view_bits_))];
  if (view.key != key) look_up(view, process, state);
  return view;
}

void Successors::look_up(View& view, NodeId process, const Word* state) {
  // A key tells only what is in the first word.
  view = {packed_.words() == 1 ? state[0] & rules_.view_[process] : ~Word{0}};
  const auto& reliance = rules_.reliance_[process];
  for (const PackedSystem::Action& action : packed_.moves_of(process, state)) {
    if (view.count++ == 0) view.first = static_cast<std::uint32_t>(open_.size());
    const auto [kept, set] = packed_.first_masks(action);
    Open& move = open_.emplace_back(Open{kept, set, 0, &action});
    if (!reliance.empty()) {
      for (const auto& [other, where] : reliance[action.effect]) {
        if (packed_.evaluate(where, state) != 0) move.relies_on |= other;
      }
    } else if (daemon_.chooses_how_many) {
      move.relies_on = rules_.read_[process] & ~rules_.excluded_[process];
    }
    view.relies_on |= move.relies_on;
  }
}

void Successors::make_room(std::size_t steps) {
  capacity_ = 2 * capacity_ + steps + 256;
  const Budget& budget = packed_.system().diagrams->budget();
  budget.poll();
  // Each thread has a stack, and a step takes about as much again beside it.
  budget.require(static_cast<double>(16 * capacity_ * stride_ * sizeof(Word)),
                 "the explicit engine's stack of steps");
  records_.resize(capacity_ * stride_);
}

/// The step of the first `count` of `chosen_`.
void Successors::add_step(ProcessSet movers, std::size_t count) {
  if (size_ - first_step_ > most_steps_) throw QuotaSpent();
  if (size_ == capacity_) make_room(1);
  Word* const record = &records_[size_++ * stride_];
  record[0] = movers;
  if (plain_) {
    Word state = from_[0];
    for (std::size_t i = 0; i < count; ++i) state = (state & chosen_[i]->kept) | chosen_[i]->set;
    record[1] = state;
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    packed_.apply(*chosen_[i]->action, i == 0 ? from_ : record + 1, record + 1);
  }
}

ProcessSet Successors::add_steps_from(const Word* state) {
  if (open_.size() > 2 * views_.size()) {
    if (view_bits_ < most_view_bits && packed_.words() == 1) ++view_bits_;
    views_.assign(seen_.size() << view_bits_, {});
    open_.resize(1);
  }
  from_ = state;
  first_step_ = size_;
  const auto count = static_cast<NodeId>(seen_.size());
  ProcessSet enabled = 0;
  ProcessSet several = 0;
  // The first mover of a group relies on a later one, and a later one on it.
  ProcessSet relying = 0;
  ProcessSet relied_on = 0;
  for (NodeId process = 0; process < count; ++process) {
    const View& view = view_of(process, state);
    seen_[process] = &view;
    enabled |= ProcessSet{view.count > 0 ? 1U : 0U} << process;
    several |= ProcessSet{view.count > 1 ? 1U : 0U} << process;
    relying |= ProcessSet{view.relies_on > just(process) ? 1U : 0U} << process;
    relied_on |= view.relies_on & (just(process) - 1);
  }
  if (daemon_.moves_all) {
    // Plain moves commute, so a process that has only one needs no turn in the recursion.
    const ProcessSet choosing = plain_ ? several : enabled;
    std::size_t decided = 0;
    for_each_bit(enabled & ~choosing,
                 [&](std::size_t process) { chosen_[decided++] = &open_[seen_[process]->first]; });
    if (enabled != 0) move_all(enabled, choosing, decided);
    return enabled;
  }
  if (plain_) {
    if (size_ + count > capacity_) make_room(count);
    Word* record = &records_[size_ * stride_];
    const Word from = state[0];
    const std::size_t stride = stride_;
    std::size_t added = 0;
    for_each_bit(enabled, [&](std::size_t process) {
      const Open& move = open_[seen_[process]->first];
      record[0] = ProcessSet{1} << process;
      record[1] = (from & move.kept) | move.set;
      record += stride;
      ++added;
    });
    size_ += added;
  }
  for_each_bit(plain_ ? several : enabled, [&](std::size_t process) {
    for (const Open& move : moves_of(process).subspan(plain_ ? 1 : 0)) {
      chosen_[0] = &move;
      add_step(ProcessSet{1} << process, 1);
    }
  });
  for_each_bit(relying & relied_on, [&](std::size_t first) {
    const ProcessSet later = enabled & ~(2 * just(first) - 1) & ~rules_.excluded_[first];
    for (const Open& move : moves_of(first)) {
      chosen_[0] = &move;
      extend({just(first), move.relies_on, later}, 1);
    }
  });
  return enabled;
}

void Successors::move_all(ProcessSet movers, ProcessSet left, std::size_t count) {
  if (left == 0) return add_step(movers, count);
  for (const Open& move : moves_of(first_of(left))) {
    chosen_[count] = &move;
    move_all(movers, left & (left - 1), count + 1);
  }
}

/// Each group is found from its first mover, by following reliance.
void Successors::extend(Group group, std::size_t count) {
  if ((group.relied_on & just(first_of(group.movers))) != 0) add_step(group.movers, count);
  // Each candidate in turn is the next to join, and those before it stay out.
  while (const ProcessSet candidates = group.relied_on & group.undecided) {
    const NodeId next = first_of(candidates);
    group.undecided &= ~just(next);
    for (const Open& move : moves_of(next)) {
      if ((move.relies_on & (group.movers | group.undecided)) == 0) continue;
      chosen_[count] = &move;
      extend({group.movers | just(next), group.relied_on | move.relies_on,
              group.undecided & ~rules_.excluded_[next]},
             count + 1);
    }
  }
}

}  // namespace stabcheck
