#include "engine/explicit/depth_first/components.hpp"

#include <bit>

namespace stabcheck {

ComponentSearch::ComponentSearch(const ComponentGraph& graph,
                                 std::function<void(std::uint64_t)> on_work)
    : graph_(graph),
      system_(graph.rules.packed().system()),
      most_at_once_(graph.measure == Measure::Moves && system_.daemon().chooses_how_many
                        ? system_.process_count()
                        : 0),
      on_work_(std::move(on_work)),
      key_(graph.width()),
      steps_(graph.rules, on_work_ != nullptr),
      tally_(system_),
      buckets_(1024, no_frame) {}

Memo::Cell* ComponentSearch::cell_of(const Word* key) {
  Memo::Cell* const ranked = graph_.memo.prefetch(key);
  return ranked != nullptr ? ranked : graph_.memo.hashed_cell(key, added_);
}

Memo::Cell ComponentSearch::solve(const Word* key) {
  Memo::Cell* const root = cell_of(key);
  if (const Memo::Cell known = Memo::read(root)) return known;
  if (!frames_.empty()) {
    // A full memo ended the last search.
    frames_.clear();
    std::ranges::fill(buckets_, no_frame);
  }
  steps_.shrink_to(0);
  for (std::size_t w = 0; w < key_.size(); ++w) key_[w] = key[w];
  for (std::uint32_t at = push(root, no_frame) ? 0 : no_frame; at != no_frame;) {
    Frame& frame = frames_[at];
    std::size_t step = frame.next_step;
    while (step < frame.end_step && Memo::read(targets_[step]) != 0) ++step;
    if (step == frame.end_step) {
      const std::uint32_t parent = frame.parent;
      if (frame.low == at) {
        complete(at);
      } else {
        frames_[parent].low = std::min(frames_[parent].low, frame.low);
      }
      at = parent;
      continue;
    }
    frame.next_step = step + 1;
    if (!frame.chained) remember(at);
    if (const std::uint32_t met = frame_of(targets_[step]); met != no_frame) {
      frame.low = std::min(frame.low, met);
      continue;
    }
    for (std::size_t w = 0; w < key_.size(); ++w) key_[w] = steps_.state(step)[w];
    if (push(targets_[step], at)) at = static_cast<std::uint32_t>(frames_.size() - 1);
  }
  return Memo::read(root);
}

/// Works out the state in `key_` at once, or makes a frame for it and returns true.
bool ComponentSearch::push(Memo::Cell* cell, std::uint32_t parent) {
  const std::size_t first = steps_.size();
  const ProcessSet enabled = steps_.add_steps_from(key_.data());
  const std::size_t end = steps_.size();
  if (targets_.size() < end) {
    targets_.resize(2 * end);
    if (graph_.counts_rounds() && !graph_.orbits.trivial()) {
      origins_.resize(2 * end * system_.process_count());
    }
  }
  for (std::size_t step = first; step < end && !graph_.orbits.trivial(); ++step) {
    graph_.orbits.represent(steps_.state(step), origins_of(step));
  }
  bool all_ranked = true;
  Memo::Cell** const targets = targets_.data();
  for (std::size_t step = first; step < end; ++step) {
    targets[step] = graph_.memo.prefetch(steps_.state(step));
    all_ranked &= targets[step] != nullptr;
  }
  for (std::size_t step = first; step < end && !all_ranked; ++step) {
    if (targets[step] == nullptr)
      targets[step] = graph_.memo.hashed_cell(steps_.state(step), added_);
  }
  for (std::size_t step = first; step < end && graph_.counts_rounds(); ++step) {
    __builtin_prefetch(graph_.memo.note_of(targets[step]));
  }
  if ((work_ += 4 + end - first) >= next_poll_) poll();

  // Most states lead only to complete components, one of them illegal, and need no frame.
  unsigned least = ComponentGraph::unbounded;
  unsigned greatest = 0;
  unsigned most = 2;
  for (std::size_t step = first; step < end; ++step) {
    const unsigned after = Memo::read(targets[step]);
    least = std::min(least, after);
    greatest = std::max(greatest, after);
    most = std::max(most, after + graph_.cost(steps_, step));
  }
  if (least > 0 && greatest > 1 && most < ComponentGraph::unbounded) {
    if (graph_.counts_rounds()) {
      count_rounds(cell, enabled, first, end);
    } else {
      Memo::write(cell, with_last_step(most, enabled));
    }
    steps_.shrink_to(first);
    return false;
  }
  const bool violating = graph_.predicate
                             ? graph_.rules.packed().evaluate(*graph_.predicate, key_.data()) == 0
                             : enabled != 0;
  frames_.push_back({cell, first, first, end, enabled, parent,
                     static_cast<std::uint32_t>(frames_.size()), std::nullopt, violating});
  return true;
}

void ComponentSearch::poll() {
  next_poll_ = work_ + 16384;
  if (on_work_) on_work_(work_);
  if (frames_.size() > no_frame / 2) throw NoProof{};
  system_.diagrams->budget().poll();
}

/// The parts of a last step could finish before its end, so its moves count whole.
inline unsigned ComponentSearch::with_last_step(unsigned cell, ProcessSet enabled) const {
  if (cell > most_at_once_) return cell;
  return std::max<unsigned>(cell, 1 + std::popcount(graph_.rules.largest_step(enabled)));
}

void ComponentSearch::complete(std::uint32_t first) {
  bool illegal = false;
  bool has_exit = false;
  bool has_cycle = false;
  bool endless = false;
  ProcessSet served = 0;
  unsigned most = 2;
  for (std::size_t i = first; i < frames_.size(); ++i) {
    const Frame& frame = frames_[i];
    illegal = illegal || frame.violating;
    served |= ~frame.enabled;
    for (std::size_t step = frame.first_step; step < frame.end_step; ++step) {
      const unsigned after = Memo::read(targets_[step]);
      const unsigned cost = graph_.cost(steps_, step);
      if (after == 0) {
        has_cycle = true;
        served |= steps_.movers(step);
        endless = endless || cost > 0;
        continue;
      }
      has_exit = true;
      illegal = illegal || after > 1;
      endless = endless || after == ComponentGraph::unbounded;
      most = std::max(most, after + cost);
    }
  }
  if (illegal && (has_cycle || !has_exit)) reject_fair_cycle(served, has_exit);
  if (illegal && has_cycle && graph_.counts_rounds()) {
    if (!graph_.orbits.trivial()) throw NoProof{};
    // A loop through the whole component ends a round, unless it starves someone.
    endless = endless || ~served == 0;
  }
  most = with_last_step(most, frames_[first].enabled);
  if (illegal && !endless && most >= ComponentGraph::unbounded) throw NoProof{};
  const Memo::Cell value = !illegal ? 1 : endless ? ComponentGraph::unbounded : most;
  const bool has_rounds = illegal && !endless && graph_.counts_rounds();
  if (has_rounds && has_cycle) count_rounds_within(first);
  for (std::size_t i = first; has_rounds && !has_cycle && i < frames_.size(); ++i) {
    const Frame& frame = frames_[i];
    count_rounds(frame.cell, frame.enabled, frame.first_step, frame.end_step);
  }
  steps_.shrink_to(frames_[first].first_step);
  for (; frames_.size() > first; frames_.pop_back()) {
    const Frame& frame = frames_.back();
    if (!has_rounds) Memo::write(frame.cell, value);
    if (frame.chained) bucket_of(frame.cell) = *frame.chained;
  }
}

Orbits::Origin* ComponentSearch::origins_of(std::size_t step) {
  return origins_.empty() ? nullptr : &origins_[step * system_.process_count()];
}

void ComponentSearch::tally_step(std::size_t step, Memo::Cell after) {
  if (!tally_.needs(after)) return;
  const Memo::Note note = Memo::read(graph_.memo.note_of(targets_[step]));
  tally_.add(tally_.read(after, note, origins_of(step)), steps_.movers(step));
}

void ComponentSearch::write_rounds(Memo::Cell* cell, const RoundsLeft& left) {
  if (left.cell >= ComponentGraph::unbounded) throw NoProof{};
  work_ += tally_.take_work() / 8;
  Memo::write(graph_.memo.note_of(cell), tally_.note_of(left));
  Memo::write(cell, static_cast<Memo::Cell>(left.cell));
}

/// For an illegal state whose steps all lead to complete components.
void ComponentSearch::count_rounds(Memo::Cell* cell, ProcessSet enabled, std::size_t first_step,
                                   std::size_t end_step) {
  Memo::Cell greatest = 0;
  for (std::size_t step = first_step; step < end_step; ++step) {
    greatest = std::max(greatest, Memo::read(targets_[step]));
  }
  tally_.begin(enabled);
  for (std::size_t step = first_step; step < end_step; ++step) {
    if (Memo::read(targets_[step]) == greatest) tally_step(step, greatest);
  }
  write_rounds(cell, tally_.finish());
}

/// The states of an illegal component need not all have the same rounds left, so their values rise
/// from nothing until they agree with one another. They stop, since someone is starved.
void ComponentSearch::count_rounds_within(std::uint32_t first) {
  std::vector<RoundsLeft> values(frames_.size() - first);
  for (bool has_risen = true; std::exchange(has_risen, false);) {
    for (std::size_t i = values.size(); i-- > 0;) {
      const Frame& frame = frames_[first + i];
      tally_.begin(frame.enabled);
      for (std::size_t step = frame.first_step; step < frame.end_step; ++step) {
        if (const Memo::Cell after = Memo::read(targets_[step])) {
          tally_step(step, after);
          continue;
        }
        const RoundsLeft& after = values.at(frame_of(targets_[step]) - first);
        if (tally_.needs(after.cell)) tally_.add(after, steps_.movers(step));
      }
      if ((work_ += frame.end_step - frame.first_step) >= next_poll_) poll();
      const RoundsLeft& found = tally_.finish();
      if (found == values[i]) continue;
      values[i] = found;
      has_risen = true;
    }
  }
  for (std::size_t i = 0; i < values.size(); ++i) write_rounds(frames_[first + i].cell, values[i]);
}

/// For an illegal component, within which the processes `served` move or are disabled. A strongly
/// fair run is weakly fair too. In an orbit, one process cannot be told from another.
void ComponentSearch::reject_fair_cycle(ProcessSet served, bool has_exit) const {
  const FairnessTraits fairness = traits_of(system_.program->scheduling.fairness);
  const bool starves_one = graph_.orbits.trivial() && ~served != 0;
  if (!has_exit || (fairness.shows_in_loop && (fairness.allows_starving || !starves_one))) {
    throw NoProof{};
  }
}

std::uint32_t& ComponentSearch::bucket_of(const Memo::Cell* cell) {
  const std::uint64_t hash = reinterpret_cast<std::uintptr_t>(cell) * 0x9e3779b97f4a7c15ULL;
  return buckets_[(hash >> 32U) & (buckets_.size() - 1)];
}

std::uint32_t ComponentSearch::frame_of(const Memo::Cell* cell) {
  std::uint32_t met = bucket_of(cell);
  while (met != no_frame && frames_[met].cell != cell) met = *frames_[met].chained;
  return met;
}

/// Frames enter and leave their buckets in the order of a stack.
void ComponentSearch::remember(std::uint32_t frame) {
  std::uint32_t first = frame;
  if (frame > buckets_.size()) {
    buckets_.assign(4 * buckets_.size(), no_frame);
    first = 0;
  }
  for (std::uint32_t i = first; i <= frame; ++i) {
    frames_[i].chained = std::exchange(bucket_of(frames_[i].cell), i);
  }
}

}  // namespace stabcheck
