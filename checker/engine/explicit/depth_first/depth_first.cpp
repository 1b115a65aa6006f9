#include "engine/explicit/depth_first/depth_first.hpp"

#include <fmt/format.h>

#include <array>
#include <deque>
#include <set>

#include "engine/explicit/depth_first/components.hpp"

namespace stabcheck {
namespace {

using Key = std::vector<Word>;

std::vector<NodeId> listed(ProcessSet set) {
  std::vector<NodeId> processes;
  for_each_bit(set, [&](std::size_t process) { processes.push_back(process); });
  return processes;
}

/// Solves the starts in batches, each cut into slices for the threads.
class StartSolver {
 public:
  StartSolver(const ComponentGraph& graph, const DepthFirstSearch& search, Workers& workers)
      : graph_(graph),
        search_(search),
        workers_(workers),
        tally_(graph.rules.packed().system()),
        width_(graph.width()),
        batch_(slice_starts * (search.on_work ? 1 : 16 * workers.size())) {
    for (unsigned worker = 0; worker < workers.size(); ++worker) {
      searches_.emplace_back(graph, search.on_work);
    }
  }

  void solve_all() {
    const std::size_t words = graph_.rules.packed().words();
    graph_.orbits.for_each(search_.start, [&](const Word* state) {
      if (count_ * width_ == starts_.size()) starts_.resize(2 * starts_.size() + width_);
      for (std::size_t w = 0; w < words; ++w) starts_[count_ * width_ + w] = state[w];
      if (++count_ == batch_) solve_batch();
    });
    solve_batch();
  }

  /// The cell of a key that need not be a representative.
  Memo::Cell solve(Key key) {
    graph_.orbits.represent(key.data());
    Memo::Cell cell = 0;
    with_room([&] { cell = searches_[0].solve(key.data()); });
    return cell;
  }

  /// The rounds left from such a key, which has been solved.
  unsigned rounds_left(Key key, ProcessSet waiting) {
    std::array<Orbits::Origin, 64> origins{};
    graph_.orbits.represent(key.data(), origins.data());
    Memo::Cell* cell = nullptr;
    with_room([&] { cell = searches_[0].cell_of(key.data()); });
    return tally_.read(*cell, *graph_.memo.note_of(cell), origins.data()).when_waiting_for(waiting);
  }

  [[nodiscard]] const Count& legal() const { return legal_; }
  /// The greatest cell of a start, or 0 if there is none, and the first start that has it.
  [[nodiscard]] Memo::Cell worst() const { return worst_; }
  [[nodiscard]] const Key& worst_start() const { return worst_start_; }

 private:
  static constexpr std::size_t slice_starts = 4096;
  struct Slice {
    Memo::Cell worst = 0;
    const Word* start = nullptr;
    Count legal;
  };

  void with_room(const std::function<void()>& work) {
    while (true) {
      try {
        return work();
      } catch (const Memo::Full&) {
        graph_.memo.grow();
      }
    }
  }

  Slice solve_slice(std::size_t first, ComponentSearch& search) {
    Slice slice;
    std::uint64_t unweighted = 0;
    for (std::size_t i = first; i < std::min(count_, first + slice_starts); ++i) {
      const Word* const start = &starts_[i * width_];
      const Memo::Cell cell = search.solve(start);
      if (cell > slice.worst) slice = {cell, start, slice.legal};
      if (cell > 1) continue;
      if (graph_.orbits.unweighted()) {
        ++unweighted;
      } else {
        slice.legal = slice.legal + graph_.orbits.weight(start);
      }
    }
    slice.legal = slice.legal + Count(unweighted);
    return slice;
  }

  void solve_batch() {
    workers_.budget().progress(fmt::format("searched from {} starts", solved_));
    std::vector<Slice> slices((count_ + slice_starts - 1) / slice_starts);
    with_room([&] {
      workers_.for_each(slices.size(), [&](std::size_t item, unsigned worker) {
        if (slices[item].worst != 0) return;
        slices[item] = solve_slice(item * slice_starts, searches_[worker]);
      });
    });
    for (const Slice& slice : slices) {
      legal_ = legal_ + slice.legal;
      if (slice.worst <= worst_) continue;
      worst_ = slice.worst;
      worst_start_.assign(slice.start, slice.start + width_);
      if (search_.on_lower_bound && worst_ != ComponentGraph::unbounded)
        search_.on_lower_bound(worst_ - 1);
    }
    solved_ += std::exchange(count_, 0);
  }

  const ComponentGraph& graph_;
  const DepthFirstSearch& search_;
  Workers& workers_;
  RoundTally tally_;
  std::size_t width_;
  std::size_t batch_;
  std::deque<ComponentSearch> searches_;
  std::vector<Word> starts_;
  std::size_t count_ = 0;
  std::uint64_t solved_ = 0;
  Count legal_;
  Memo::Cell worst_ = 0;
  Key worst_start_;
};

/// A step that loses none of its state's worst case.
struct SlowStep {
  Memo::Cell after;
  Key to;
  ProcessSet movers;
  /// The round under way waits for those of these that are enabled.
  ProcessSet waiting = 0;
};

/// The best is last: that which leaves the least, and of those the first.
std::vector<SlowStep> slow_steps(const ComponentGraph& graph, StartSolver& solver, const Key& from,
                                 ProcessSet waiting) {
  const PackedSystem& packed = graph.rules.packed();
  const unsigned value = solver.solve(from);
  Successors steps(graph.rules, false);
  const ProcessSet enabled = steps.add_steps_from(from.data());
  waiting = (waiting & enabled) == 0 ? enabled : waiting & enabled;
  std::vector<SlowStep> found;
  for (std::size_t step = steps.size(); step-- > 0;) {
    Key to(steps.state(step), steps.state(step) + graph.width());
    const Memo::Cell after = solver.solve(to);
    const ProcessSet movers = steps.movers(step);
    const ProcessSet left = graph.counts_rounds() ? waiting & ~movers : 0;
    if (graph.counts_rounds() ? solver.rounds_left(to, left) == solver.rounds_left(from, waiting)
                              : std::max(2U, after + graph.cost(steps, step)) == value) {
      found.push_back({after, std::move(to), movers, left});
    }
  }
  std::ranges::stable_sort(found, std::greater(), [](const SlowStep& step) {
    return std::pair(step.after, std::popcount(step.waiting));
  });
  if (!found.empty() || graph.counts_rounds()) return found;
  // Only a last step, taken whole, has that many moves.
  const ProcessSet movers = graph.rules.largest_step(enabled);
  Key to = from;
  for (const NodeId process : listed(movers)) {
    packed.apply(packed.moves_of(process, from.data())[0], to.data(), to.data());
  }
  return {{solver.solve(to), to, movers}};
}

/// Steps within a round cost nothing and may go in circles, so this is a search too.
Run slowest_run(const ComponentGraph& graph, StartSolver& solver) {
  const PackedSystem& packed = graph.rules.packed();
  Run run{packed.unpack(solver.worst_start().data())};
  if (solver.worst() == 1) return run;
  std::set<std::pair<Key, ProcessSet>> seen;
  std::vector<std::vector<SlowStep>> untried{slow_steps(graph, solver, solver.worst_start(), 0)};
  while (true) {
    packed.system().diagrams->budget().poll();
    if (untried.back().empty()) {
      if (run.steps.empty()) throw std::logic_error("a worst case that no run attains");
      untried.pop_back();
      run.steps.pop_back();
      continue;
    }
    const SlowStep step = std::move(untried.back().back());
    untried.back().pop_back();
    if (!seen.emplace(step.to, step.waiting).second) continue;
    run.steps.push_back({run.last(), packed.unpack(step.to.data()), listed(step.movers)});
    if (step.after == 1) return run;
    untried.push_back(slow_steps(graph, solver, step.to, step.waiting));
  }
}

}  // namespace

bool suits_depth_first(const System& system) {
  const auto is_owed_alike = [](const Process& process) {
    return process.kind == Process::Kind::Node || process.kind == Process::Kind::Delivery;
  };
  return system.process_count() <= 64 && system.monitors.empty() && !system.has_chances &&
         !system.split && std::ranges::all_of(system.program->processes, is_owed_alike);
}

bool has_few_views(const System& system) {
  return std::ranges::all_of(system.steps, [&](Diagram step) {
    double views = 1;
    for (const DigitId d : system.diagrams->support(step)) views *= system.digits[d].radix;
    return views <= 1U << Successors::most_view_bits;
  });
}

std::optional<Converged> converge_depth_first(const System& system, const DepthFirstSearch& search,
                                              Workers& workers) {
  const Measure measure = search.measure.value_or(Measure::Steps);
  const bool rounds = measure == Measure::Rounds;
  if (!suits_depth_first(system) ||
      (!rounds && measure != Measure::Steps && measure != Measure::Moves)) {
    throw std::logic_error("a question that the depth-first search cannot take");
  }
  StepRules rules(system);
  const Orbits orbits(rules.packed(), search.symmetry);
  Memo memo(rules.packed(), rounds, search.ranked, workers);
  ComponentGraph graph{rules, orbits, memo, std::nullopt, measure};
  if (search.predicate) graph.predicate = rules.packed().flatten(*search.predicate);
  StartSolver solver(graph, search, workers);
  try {
    solver.solve_all();
  } catch (const NoProof&) {
    return std::nullopt;
  }
  Converged found{memo.states(), solver.legal() * system.dropped};
  if (solver.worst() == ComponentGraph::unbounded) return found;
  found.bound = std::max(1, int{solver.worst()}) - 1;
  if (search.measure && solver.worst() != 0) found.slowest = slowest_run(graph, solver);
  return found;
}

}  // namespace stabcheck
