#include "compile/reduce/local_classes.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace stabcheck {
namespace {

constexpr double most_local_states = 1U << 17U;

/// The valuations of some private digits, with dead digits ignored. A digit is dead at a value of
/// the counter if every way on assigns it before a step or a predicate depends on it.
class LocalStates {
 public:
  LocalStates(const System& system, NodeId process, std::vector<DigitId> members)
      : members_(std::move(members)), counted_(system.digits[members_[0]].holds_counter) {
    for (const DigitId d : members_) radices_.push_back(system.digits[d].radix);
    find_live_digits(system, process);
    for (const std::vector<bool>& live : live_) {
      first_.push_back(static_cast<std::uint32_t>(std::min(count_, most_local_states)));
      double valuations = 1;
      for (std::size_t m = first_variable(); m < live.size(); ++m) {
        valuations *= live[m] ? radices_[m] : 1;
      }
      count_ += valuations;
    }
  }

  [[nodiscard]] double count() const { return count_; }

  /// The position of `digit` among the members, if it is one.
  [[nodiscard]] std::optional<std::size_t> position(DigitId digit) const {
    const auto found = std::ranges::lower_bound(members_, digit);
    if (found == members_.end() || *found != digit) return std::nullopt;
    return found - members_.begin();
  }

  [[nodiscard]] std::uint32_t index_of(const Digits& values) const {
    const std::uint32_t counter = counter_in(values);
    std::uint32_t rank = 0;
    for (std::size_t m = values.size(); m-- > first_variable();) {
      if (live_[counter][m]) rank = rank * radices_[m] + values[m];
    }
    return first_[counter] + rank;
  }

  /// Dead digits are 0.
  [[nodiscard]] Digits values_of(std::uint32_t index) const {
    const auto counter =
        static_cast<std::uint32_t>(std::ranges::upper_bound(first_, index) - first_.begin() - 1);
    Digits values(members_.size());
    values[0] = counter;
    std::uint32_t rank = index - first_[counter];
    for (std::size_t m = first_variable(); m < values.size(); ++m) {
      if (!live_[counter][m]) continue;
      values[m] = rank % radices_[m];
      rank /= radices_[m];
    }
    return values;
  }

  [[nodiscard]] bool is_dead(const Digits& values, std::size_t member) const {
    return member >= first_variable() && !live_[counter_in(values)][member];
  }

 private:
  /// A move from one value of the counter to another, and the members that it leaves alone.
  struct Flow {
    std::uint32_t from;
    std::uint32_t to;
    std::vector<bool> kept;

    friend auto operator<=>(const Flow&, const Flow&) = default;
  };

  [[nodiscard]] std::size_t first_variable() const { return counted_ ? 1 : 0; }
  [[nodiscard]] std::uint32_t counter_in(const Digits& values) const {
    return counted_ ? values[0] : 0;
  }

  void mark_support(const Diagrams& diagrams, Diagram f, std::vector<bool>& live) const {
    for (const DigitId d : diagrams.support(f)) {
      if (const auto member = position(d)) live[*member] = true;
    }
  }

  void find_live_digits(const System& system, NodeId process) {
    Diagrams& diagrams = *system.diagrams;
    std::vector<bool> in_predicates(members_.size());
    for (const Diagram predicate : system.predicates)
      mark_support(diagrams, predicate, in_predicates);
    live_.assign(counted_ ? radices_[0] : 1, in_predicates);

    Interner<Flow> flows;
    for (std::uint32_t counter = 0; counter < live_.size(); ++counter) {
      Diagram step = system.steps[process];
      if (counted_) step = diagrams.restrict(step, fixing({members_[0]}, {counter}));
      mark_support(diagrams, step, live_[counter]);
      for (const EffectId effect : effects_in(system, step)) {
        Flow flow{counter, counter, std::vector<bool>(members_.size(), true)};
        for (const auto& [d, value] : system.effects[effect].assignments) {
          if (const auto member = position(d)) flow.kept[*member] = false;
          if (counted_ && d == members_[0]) flow.to = value;
        }
        flows.intern(std::move(flow));
      }
    }
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t f = flows.size(); f-- > 0;) changed = carry_back(flows[f]) || changed;
    }
  }

  bool carry_back(const Flow& flow) {
    bool changed = false;
    for (std::size_t m = 0; m < members_.size(); ++m) {
      if (!flow.kept[m] || !live_[flow.to][m] || live_[flow.from][m]) continue;
      live_[flow.from][m] = true;
      changed = true;
    }
    return changed;
  }

  std::vector<DigitId> members_;
  bool counted_;
  Digits radices_;
  std::vector<std::vector<bool>> live_;  ///< By value of the counter, then by member.
  std::vector<std::uint32_t> first_;     ///< The first index for each value of the counter.
  double count_ = 0;
};

/// `step` with `relabel` applied to the value that each effect assigns to `digit`.
Diagram relabel_targets(System& system, Diagram step, DigitId digit, const Digits& relabel) {
  return map_effects(system, step, system, [&](Effect effect) {
    for (auto& [d, value] : effect.assignments) {
      if (d == digit) value = relabel[value];
    }
    return effect;
  });
}

/// The step from one local state; its effects assign the next local state to `members[0]`.
Diagram step_from(System& system, NodeId process, const std::vector<DigitId>& members,
                  const LocalStates& states, const Digits& values) {
  const Diagram step = system.diagrams->restrict(system.steps[process], fixing(members, values));
  return map_effects(system, step, system, [&](const Effect& original) {
    Effect effect{{}, original.letters, original.early, {}, original.chance};
    Digits next = values;
    for (const auto& [d, value] : original.assignments) {
      if (const auto member = states.position(d)) {
        next[*member] = value;
      } else {
        effect.assignments.emplace_back(d, value);
      }
    }
    effect.assignments.emplace_back(members[0], states.index_of(next));
    std::ranges::sort(effect.assignments);
    return effect;
  });
}

/// The coarsest refinement of `classes` in which like states have like steps. A wide variable that
/// counts loses one state to each round, which takes quadratic time and leaves nothing to merge. So
/// after many such rounds, every state gets a class of its own.
Digits refine(System& system, DigitId digit, const std::vector<Diagram>& steps, Digits classes) {
  constexpr std::size_t patience = 12;
  const bool is_wide = !system.digits[digit].holds_counter && steps.size() > 256;
  for (std::uint32_t count = 0, round = 0;; ++round) {
    if (is_wide && round == patience && count <= 4 * patience) {
      std::iota(classes.begin(), classes.end(), 0);
      return classes;
    }
    Interner<std::pair<std::uint32_t, Diagram>> signatures;
    std::unordered_map<Diagram, Diagram> relabelled;
    Digits finer;
    for (std::size_t state = 0; state < steps.size(); ++state) {
      const auto [entry, is_new] = relabelled.try_emplace(steps[state]);
      if (is_new) entry->second = relabel_targets(system, steps[state], digit, classes);
      finer.push_back(signatures.intern({classes[state], entry->second}));
    }
    classes = std::move(finer);
    if (signatures.size() == count || signatures.size() == steps.size()) return classes;
    count = signatures.size();
  }
}

void describe_digit(LocalClasses& result, const System& system, LocalStates states,
                    Digits classes) {
  std::vector<Digit> parts;
  for (const DigitId d : result.members) parts.push_back(system.digits[d]);
  Digit& digit = result.digit;
  digit.radix = static_cast<std::uint32_t>(result.representatives.size());
  digit.owner = parts[0].owner;
  digit.holds_counter = parts[0].holds_counter;
  for (const Digit& part : parts) digit.variables.push_back(part.variables[0]);
  for (const Digits& values : result.representatives) {
    if (digit.holds_counter) digit.serving.push_back(parts[0].serving[values[0]]);
  }
  digit.weights.resize(digit.radix);
  for (std::uint32_t state = 0; state < classes.size(); ++state) {
    const Digits values = states.values_of(state);
    Count weight(1);
    for (std::size_t m = 0; m < parts.size(); ++m) {
      if (states.is_dead(values, m)) weight = weight * Count(parts[m].radix);
    }
    digit.weights[classes[state]] = digit.weights[classes[state]] + weight;
  }
  digit.decode = [parts, representatives = result.representatives](std::uint32_t value,
                                                                   Configuration& configuration) {
    for (std::size_t m = 0; m < parts.size(); ++m) {
      parts[m].decode(representatives[value][m], configuration);
    }
  };
  digit.encode = [parts, states = std::move(states),
                  classes = std::move(classes)](const Configuration& configuration) {
    Digits values;
    for (const Digit& part : parts) values.push_back(part.encode(configuration));
    return classes[states.index_of(values)];
  };
}

}  // namespace

Digits fixing(const std::vector<DigitId>& members, const Digits& values) {
  Digits digits(members.back() + 1, Diagrams::open);
  for (std::size_t m = 0; m < members.size(); ++m) digits[members[m]] = values[m];
  return digits;
}

std::optional<LocalClasses> merge_local_states(System& system, NodeId process,
                                               const std::vector<DigitId>& members) {
  LocalStates states(system, process, members);
  if (states.count() > most_local_states) return std::nullopt;

  Digits classes;
  Interner<std::vector<Diagram>> appearances;
  for (std::uint32_t state = 0; state < states.count(); ++state) {
    const Digits values = states.values_of(state);
    std::vector<Diagram> appearance = system.predicates;
    for (Diagram& f : appearance) f = system.diagrams->restrict(f, fixing(members, values));
    classes.push_back(appearances.intern(std::move(appearance)));
  }
  const Digit& first = system.digits[members[0]];
  const bool is_plain = members.size() == 1 && !first.holds_counter && !first.peer;
  if (is_plain && appearances.size() == first.radix) return std::nullopt;
  std::vector<Diagram> steps;
  for (std::uint32_t state = 0; state < states.count(); ++state) {
    steps.push_back(step_from(system, process, members, states, states.values_of(state)));
  }
  classes = refine(system, members[0], steps, std::move(classes));

  LocalClasses result{members};
  for (std::uint32_t state = 0; state < classes.size(); ++state) {
    if (classes[state] < result.steps.size()) continue;
    result.representatives.push_back(states.values_of(state));
    result.steps.push_back(relabel_targets(system, steps[state], members[0], classes));
  }
  describe_digit(result, system, std::move(states), std::move(classes));
  return result;
}

}  // namespace stabcheck
