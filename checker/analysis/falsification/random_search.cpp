#include "analysis/falsification/random_search.hpp"

#include <algorithm>
#include <numeric>

#include "analysis/falsification/shrinking.hpp"
#include "analysis/lifting.hpp"

namespace stabcheck::falsification {
namespace {

/// Nothing tells which length will succeed, so each is tried, and the longer ones less often.
WalkPlan draw_plan(DaemonKind daemon, std::size_t largest_scale, Random& random) {
  WalkPlan plan{daemon, random.word()};
  while (2 * plan.scale <= largest_scale && random.one_in(3)) plan.scale *= 2;
  return plan;
}

}  // namespace

bool can_walk(const Program& program, const Property& property) {
  const PropertyTraits traits = traits_of(property.kind);
  // With coins, a loop does not show that the daemon can go on for ever.
  const bool loops_refute =
      !program.has_coins && traits_of(program.scheduling.fairness).shows_in_loop;
  return traits.is_refutable && (traits.is_safety() || loops_refute) && has_few_moves(program);
}

RandomSearch::RandomSearch(const Program& program, const Property& property, Work& work)
    : program_(program),
      property_(property),
      work_(work),
      expressions_(program, work),
      starts_(expressions_, property, {},
              {.passes = 8, .tries_per_variable = 32, .work_per_conjunct = 10 * millisecond}),
      walk_(expressions_, property) {
  // Random turns find violations, but on a large network only periodic ones close a loop.
  const bool safety = walk_.traits().is_safety();
  shares_ = {{DaemonKind::Random, safety ? 6U : 1U}, {DaemonKind::Periodic, safety ? 1U : 6U}};
  if (can_steer(walk_)) shares_.push_back({DaemonKind::Directed, safety ? 3U : 1U});
}

std::optional<Script> RandomSearch::walk() { return walk_near(nullptr); }

/// Uniformly random configurations are rarely symmetric, nearly legal or inside a narrow starting
/// set, so those kinds are drawn on purpose. Nothing if no start was hit upon.
std::optional<Configuration> RandomSearch::draw_start(const Focus& focus, Random& random) {
  work_.add(100 + 15 * program_.variables.size());
  Configuration start = initial_configuration(program_);
  if (property_.start == StartKind::Initial) return start;
  const std::size_t roll = random.below(10);
  if (!focus.others.empty() && !random.one_in(property_.observers.empty() ? 2 : 8)) {
    start = corrupted_within(program_, focus, random);
  } else if (roll < 3) {
    std::vector<NodeId> by_number(program_.processes.size());
    std::iota(by_number.begin(), by_number.end(), 0);
    start = starts_.orderly(by_number, random);
  } else if (roll < 8) {
    start = starts_.uniform(random, random.among({2, 3, SIZE_MAX, SIZE_MAX, SIZE_MAX}));
  } else if (roll == 8 && walk_.position() > 0) {
    start = starts_.near(walk_.machine().circuit().configuration(), random);
  } else if (random.one_in(2)) {
    start = starts_.near(std::move(start), random);
  }
  if (walk_.traits().keeps_goals && !property_.obligations.empty() && random.one_in(2)) {
    const ExprId goal = random.element(property_.obligations).goal.state;
    for (int pass = 0; pass < 8 && expressions_.distance(goal, true, start) > 0; ++pass) {
      starts_.climb(expressions_.conjuncts(goal), true, start, random);
    }
  }
  if (walk_.traits().specification_throughout && random.one_in(4)) {
    const ExprId conjunct = random.element(expressions_.conjuncts(property_.predicate));
    starts_.climb({conjunct}, false, start, random);
  }
  return starts_.repaired(std::move(start), random);
}

/// If a refutation is `known`, the walk is a short one, and may begin where that does.
std::optional<Script> RandomSearch::walk_near(const Script* known) {
  DaemonShare& daemon = *std::ranges::min_element(
      shares_, {}, [](const DaemonShare& other) { return other.work / other.weight; });
  const std::uint64_t began = work_.done();
  work_.add(3000 + 150 * program_.processes.size());
  Random random(walks_++);
  WalkPlan plan = draw_plan(daemon.kind, known != nullptr ? 1 : 1 + walks_ / 8, random);
  if (known != nullptr && walk_.traits().is_safety()) plan.most_moves = 3 * known->decisions.size();
  const bool for_observers = !property_.observers.empty() && !walk_.traits().is_safety();
  const Focus focus = draw_focus(program_, for_observers, random);
  const std::optional<Configuration> start =
      known != nullptr && random.one_in(4) ? known->start : draw_start(focus, random);
  std::optional<Script> found = start ? walk_from(*start, focus, plan) : std::nullopt;
  daemon.work += work_.done() - began;
  return found;
}

std::optional<Script> RandomSearch::walk_from(const Configuration& start, const Focus& focus,
                                              WalkPlan plan) {
  // A fair loop needs moves of every process, which is slow. So a plan first runs without fairness,
  // on the few processes of the focus, and most plans are ruled out by that.
  const bool tries_unfair_first =
      walk_.traits().specification_in_the_end && needs_fair_loops(program_) &&
      3 * (focus.members.size() + focus.border.size()) <= 2 * program_.processes.size();
  if (tries_unfair_first) {
    walk_.restart(start, true);
    drive(walk_, focus, plan);
    if (!walk_.refutation()) return std::nullopt;
    plan.escapes = 8;
  }
  walk_.restart(start);
  drive(walk_, focus, plan);
  return walk_.refutation();
}

void RandomSearch::minimize(Script& script, std::uint64_t quota) {
  // Shrinking keeps the order of most moves, so the refutations of new walks may shrink further.
  constexpr std::uint64_t rivals = 2;
  const std::uint64_t share = quota / 2 / (1 + 2 * rivals);
  script = shrink(walk_, script, share);
  for (std::uint64_t i = 0; i < rivals; ++i) {
    const Size size = size_of(program_, script);
    const std::uint64_t effort = size.escapes ? share : std::min(share, size.moves * millisecond);
    const std::optional<Script> found = best_of_walks(script, effort);
    if (!found) continue;
    Script rival = shrink(walk_, *found, share);
    if (size_of(program_, rival) < size) script = std::move(rival);
  }
  script = shrink(walk_, script, quota / 2);
}

std::optional<Script> RandomSearch::best_of_walks(const Script& known, std::uint64_t quota) {
  const auto likely_size = [&](const Script& script) {
    const bool needs_stem =
        property_.start == StartKind::Initial || script.section(Section::Loop).empty();
    const std::size_t stem = needs_stem ? 0 : script.section(Section::Stem).size();
    return std::pair(!script.section(Section::Escape).empty(), script.decisions.size() - stem);
  };
  std::optional<Script> best;
  for (const std::uint64_t limit = work_.done() + quota; work_.done() < limit;) {
    std::optional<Script> found = walk_near(&known);
    if (found && (!best || likely_size(*found) < likely_size(*best))) best = std::move(found);
  }
  return best;
}

Script RandomSearch::script_of(const Schedule& schedule) {
  return falsification::script_of(walk_.spare(), schedule);
}

std::optional<Counterexample> RandomSearch::validated(const Script& script) {
  Schedule schedule = schedule_of(walk_.spare(), script);
  std::optional<Violation> violation = validate(program_, property_, schedule).violation;
  if (!violation) return std::nullopt;
  if (walk_.traits().specification_in_the_end && schedule.loop > 0) {
    // The legal set is defined by fresh observers, so the loop must be illegal without its stem.
    Property anywhere = property_;
    anywhere.start = StartKind::Any;
    Schedule alone = loop_alone(schedule, 0);
    alone.escape = schedule.escape;
    if (!validate(program_, anywhere, alone).violation) return std::nullopt;
  }
  return Counterexample{std::move(schedule), std::move(*violation)};
}

}  // namespace stabcheck::falsification
