#include "analysis/falsification/shrinking.hpp"

#include <algorithm>
#include <bit>

namespace stabcheck::falsification {
namespace {

class Shrinker {
 public:
  Shrinker(Walk& walk, Script script, std::uint64_t quota)
      : walk_(walk),
        program_(walk.program()),
        work_(walk.expressions().work()),
        must_move_all_(traits_of(program_.scheduling.daemon).moves_all),
        polishing_quota_(quota / 4),
        limit_(work_.done() + quota - polishing_quota_),
        best_(std::move(script)),
        size_(size_of(program_, best_)) {}

  Script run() && {
    const bool free_start = walk_.property().start != StartKind::Initial;
    const bool has_counters = program_.processes.front().counter.has_value();
    // Fine cuts cost the most, so they come only when coarse ones have stopped paying.
    for (std::size_t grain = has_counters ? 16 : 1; grain > 0 && has_quota();) {
      const Size before = size_;
      if (size_.escapes) shift_turns();
      if (has_counters) delete_idle_laps();
      if (free_start) start_later();
      if (!must_move_all_) delete_processes();
      delete_decisions(grain);
      if (has_counters) delay_reads();
      if (size_.length() == before.length()) grain /= 4;
    }
    limit_ += polishing_quota_;
    shift_turns();
    if (free_start) reset_variables();
    return std::move(best_);
  }

 private:
  /// Of a step with one move.
  struct Accesses {
    std::optional<Access> read;
    std::vector<Access> stores;
  };

  [[nodiscard]] bool has_quota() const { return work_.done() < limit_; }

  void play(std::span<const Decision> decisions) {
    std::vector<bool> moved;
    while (!decisions.empty() && !walk_.over()) {
      if (must_move_all_) moved.assign(program_.processes.size(), false);
      for (const Decision& decision : take_step(decisions)) {
        work_.add(10);
        if (walk_.add_move(decision) && must_move_all_) moved[decision.process] = true;
      }
      for (NodeId process = 0; process < moved.size(); ++process) {
        if (!moved[process] && walk_.can_add(process)) walk_.add_move(process, 0);
      }
      walk_.finish_step();
    }
  }

  std::optional<Script> replay(const Script& script) {
    constexpr int most_laps = 3;
    work_.add(4 * script.decisions.size());
    if (!walk_.is_start(script.start)) return std::nullopt;
    walk_.restart(script.start);
    play(script.section(Section::Stem));
    for (int lap = 0; lap < most_laps; ++lap) {
      const std::uint64_t began = walk_.machine().hash();
      play(script.section(Section::Loop));
      const bool closed = walk_.machine().hash() == began;
      if (size_.escapes && closed && walk_.begin_escape()) {
        play(script.section(Section::Escape));
        break;
      }
      // An observer may need the end of one lap to fail in the next.
      if (closed && (lap > 0 || walk_.property().observers.empty())) break;
    }
    return walk_.refutation();
  }

  /// `script` from the configuration that its first `count` decisions lead to, which end a step.
  [[nodiscard]] Script without_first(Script script, std::size_t count) const {
    Machine& machine = walk_.spare_at(script.start, count);
    follow(machine, std::span(script.decisions).first(count));
    script.start = machine.circuit().configuration();
    script.decisions.erase(script.decisions.begin(),
                           script.decisions.begin() + static_cast<std::ptrdiff_t>(count));
    return script;
  }

  /// Adopts what `candidate` leads to, if that is a smaller refutation or, if `or_as_long`, one of
  /// the same length.
  bool attempt(const Script& candidate, bool or_as_long = false) {
    bool adopted = false;
    std::optional<Script> found = replay(candidate);
    // The loop may do without its stem. If it then needs a new one for the observers, it has been
    // rotated to end in the violation, and may do without that too.
    for (int tries = 0; found; ++tries) {
      const Size size = size_of(program_, *found);
      if (size < size_ || (or_as_long && size.length() == size_.length())) {
        adopted = true;
        best_ = *found;
        size_ = size;
      }
      const std::size_t stem = found->section(Section::Stem).size();
      const std::size_t rest = found->decisions.size() - stem;
      if (tries == 2 || stem == 0 || rest == 0 || rest > size_.moves) break;
      if (walk_.property().start == StartKind::Initial) break;
      found = replay(without_first(std::move(*found), stem));
    }
    return adopted;
  }

  /// Calls `change(first, last)` on ranges of `count()` items, halving their length down to
  /// `least`. A range whose change was adopted is tried again, since other items have taken its
  /// place.
  template <typename Count, typename Change>
  void for_ranges(Count count, Change change, std::size_t least = 1) {
    for (std::size_t length = std::bit_floor(count()); length >= least; length /= 2) {
      for (std::size_t first = 0; first < count() && has_quota();) {
        if (!change(first, std::min(first + length, count()))) first += length;
      }
    }
  }

  void start_later() {
    const auto stem = [&] { return best_.section(Section::Stem); };
    for (std::size_t length = std::bit_ceil(stem().size()); length > 0 && has_quota();) {
      std::span<const Decision> rest = stem();
      while (!rest.empty() && stem().size() - rest.size() < length) take_step(rest);
      const std::size_t count = stem().size() - rest.size();
      if (count == 0 || !attempt(without_first(best_, count))) length /= 2;
    }
  }

  /// Most of a long stem is busy waiting: moves that bring a process back to where it was, and
  /// change no register. No other process can tell that they are gone, so all go at once.
  void delete_idle_laps() {
    const std::span<const Decision> stem = best_.section(Section::Stem);
    if (stem.empty() || size_.steps != size_.moves) return;
    // For each process, its moves since it last changed a register, by the state before each.
    std::vector<std::vector<std::pair<std::uint64_t, std::size_t>>> trails(
        program_.processes.size());
    std::vector<bool> idle(best_.decisions.size());
    walk_.restart(best_.start);
    for (std::size_t i = 0; i < stem.size() && !walk_.over(); ++i) {
      auto& trail = trails[stem[i].process];
      work_.add(trail.size());
      trail.emplace_back(walk_.hash_of(stem[i].process), i);
      play(stem.subspan(i, 1));
      if (walk_.has_changed_register()) trail.clear();
      const auto lap = std::ranges::find(trail, walk_.hash_of(stem[i].process),
                                         &std::pair<std::uint64_t, std::size_t>::first);
      std::for_each(lap, trail.end(), [&](const auto& move) { idle[move.second] = true; });
      trail.erase(lap, trail.end());
    }
    Script candidate{best_.start};
    for (std::size_t i = 0; i < idle.size(); ++i) {
      if (!idle[i]) candidate.decisions.push_back(best_.decisions[i]);
    }
    attempt(candidate);
  }

  void delete_processes() {
    for_ranges([&] { return program_.processes.size(); },
               [&](std::size_t first, std::size_t last) {
                 work_.add(best_.start.size() + 4 * best_.decisions.size());
                 Script candidate = best_;
                 return std::erase_if(candidate.decisions,
                                      [&](const Decision& decision) {
                                        return decision.process >= first && decision.process < last;
                                      }) > 0 &&
                        attempt(candidate);
               });
  }

  void delete_decisions(std::size_t grain) {
    const auto erase = [&](std::size_t first, std::size_t last) {
      Script candidate = best_;
      const auto begin = candidate.decisions.begin();
      candidate.decisions.erase(begin + static_cast<std::ptrdiff_t>(first),
                                begin + static_cast<std::ptrdiff_t>(last));
      return attempt(candidate);
    };
    for_ranges([&] { return best_.decisions.size(); },
               [&](std::size_t first, std::size_t last) {
                 return erase(first, last) || (last - first > 1 && erase(first, first + 1));
               },
               grain);
  }

  /// A turn is a stretch of moves by one process. This hands moves over between each turn and the
  /// process's next one. Handing over all leaves fewer turns to read, and handing over a few can
  /// bring the violation of an escape into the loop.
  void shift_turns() {
    if (must_move_all_) return;
    for (std::size_t first = 0; first < best_.decisions.size() && has_quota();) {
      const std::vector<Decision>& all = best_.decisions;
      const auto find = [&](std::size_t from, bool mine) {
        while (from < all.size() && all[from].section == all[first].section &&
               (all[from].process == all[first].process) != mine) {
          ++from;
        }
        return from;
      };
      const std::size_t end = find(first, false);
      const std::size_t next = find(end, true);
      const std::size_t next_end = find(next, false);
      const auto rotate = [&](std::size_t from, std::size_t middle, std::size_t to) {
        Script candidate = best_;
        const auto range = std::span(candidate.decisions).subspan(from, to - from);
        std::rotate(range.begin(), range.begin() + static_cast<std::ptrdiff_t>(middle - from),
                    range.end());
        return attempt(candidate);
      };
      const auto hand_over = [&](std::size_t count) {
        return rotate(end, next, std::min(next + count, next_end)) ||
               rotate(end - std::min(count, end - first), end, next);
      };
      const bool few = size_.escapes && all[first].section == Section::Loop;
      const bool shifted =
          next != next_end && (hand_over(all.size()) || (few && (hand_over(1) || hand_over(2))));
      if (!shifted) first = end;
    }
  }

  /// A read that comes just too early costs a lap of busy waiting. Delaying one seldom saves that
  /// lap at once, so all are delayed that can be, and the outcome is kept only if it is smaller.
  void delay_reads() {
    if (size_.steps != size_.moves || must_move_all_) return;
    const Script original = best_;
    const Size original_size = size_;
    std::vector<Accesses> steps;
    for (std::size_t i = 0, tries = 4 * size_.moves; i < size_.moves && tries > 0 && has_quota();) {
      if (steps.empty()) {
        Machine& machine = walk_.spare_at(best_.start, size_.moves);
        follow(machine, best_.decisions, [&] {
          steps.push_back({machine.step().front().read, machine.stores()});
        });
      }
      if (delay_read(steps, i)) {
        steps.clear();
        --tries;
      } else {
        ++i;
      }
    }
    if (size_ < original_size) return;
    best_ = original;
    size_ = original_size;
  }

  /// Puts the read of `steps[at]` after the write that it misses, if there is one.
  bool delay_read(const std::vector<Accesses>& steps, std::size_t at) {
    const std::optional<Access>& read = steps[at].read;
    const Decision reader = best_.decisions[at];
    for (std::size_t later = at + 1; read && later < steps.size(); ++later) {
      const Decision other = best_.decisions[later];
      if (other.section != reader.section) break;
      if (other.process == reader.process && other.rule == reader.rule) break;
      const auto overwrites = [&](const Access& write) {
        return write.variable == read->variable && write.value != read->value;
      };
      if (std::ranges::none_of(steps[later].stores, overwrites)) continue;
      const auto put_first = [&](auto goes_first) {
        Script candidate = best_;
        const auto range = std::span(candidate.decisions).subspan(at, later + 1 - at);
        std::stable_partition(range.begin(), range.end(), [&](const Decision& decision) {
          return goes_first(decision.process);
        });
        return attempt(candidate, true);
      };
      return other.process != reader.process &&
             (put_first([&](NodeId process) { return process == other.process; }) ||
              put_first([&](NodeId process) { return process != reader.process; }));
    }
    return false;
  }

  void reset_variables() {
    for_ranges([&] { return best_.start.size(); },
               [&](std::size_t first, std::size_t last) {
                 work_.add(best_.start.size() + 4 * best_.decisions.size());
                 Script candidate = best_;
                 for (std::size_t id = first; id < last; ++id) {
                   candidate.start[id] = program_.variables[id].initial;
                 }
                 return candidate.start != best_.start && attempt(candidate);
               });
  }

  Walk& walk_;
  const Program& program_;
  Work& work_;
  bool must_move_all_;
  /// Kept for making the result easier to read, once it gets no shorter.
  std::uint64_t polishing_quota_;
  std::uint64_t limit_;
  Script best_;
  Size size_;
};

}  // namespace

Script shrink(Walk& walk, Script script, std::uint64_t quota) {
  return Shrinker(walk, std::move(script), quota).run();
}

}  // namespace stabcheck::falsification
