#include "analysis/safety.hpp"

#include "analysis/sampling.hpp"
#include "compile/reduce/fusion.hpp"
#include "engine/explicit/sparse/invariant_search.hpp"

namespace stabcheck {
namespace {

void keep_shorter(std::optional<Run>& best, Run run) {
  if (!best || run.steps.size() < best->steps.size()) best = std::move(run);
}

Run shortest_from_start(Engine& engine, const Question& question, const Set& goal) {
  return find_route(engine, engine.where(question.start), goal, engine.all(), {}, Length::Shortest)
      .value();
}

/// The product states from which the monitor can come to mark a step.
Set leading_to_mark(Engine& engine, MonitorId monitor) {
  const Set all = engine.product(engine.all(), monitor);
  return engine.can_reach(about_to_mark(engine, monitor), all, {monitor});
}

std::optional<Run> sample_marked_run(Engine& engine, const Origin& origin, MonitorId monitor) {
  const Set hopeful = leading_to_mark(engine, monitor);
  const Set sites = about_to_mark(engine, monitor);
  const State start = origin_in(engine, origin, hopeful, monitor).value();
  return sample_run(engine, start, hopeful, {monitor}, [&](Run& run) {
    Run cut{start};
    for (auto step = run.steps.begin(); !engine.contains(sites, cut.last(), monitor); ++step) {
      if (step == run.steps.end()) return false;
      cut.steps.push_back(*step);
    }
    step_into(engine, cut, engine.product(engine.all(), monitor), {monitor, Marks::Only});
    run = std::move(cut);
    return true;
  });
}

/// Has a violation exactly when `question` does, but not after as many steps.
Question shortened(Question question) {
  if (!question.system.daemon().moves_one()) return question;
  const Diagram invariant = question.system.predicates[0];
  question.system = fuse_local_steps(std::move(question.system), invariant);
  return modulo_rotations(std::move(question));
}

}  // namespace

bool is_reachable(Engine& engine, const Question& question, const Set& goal) {
  if (question.starts_anywhere()) return !goal.empty();
  const Set start = engine.where(question.start);
  return engine.prefers_forwards()
             ? goal.meets(engine.can_reach(start, engine.all(), {.reversed = true}))
             : start.meets(engine.can_reach(goal, engine.all(), {}));
}

Set about_to_mark(Engine& engine, MonitorId monitor) {
  const Set all = engine.product(engine.all(), monitor);
  return engine.pre(all, all, {monitor, Marks::Only});
}

Set can_mark(Engine& engine, MonitorId monitor) {
  return engine.when_fresh(leading_to_mark(engine, monitor), monitor);
}

Run route_to_mark(Engine& engine, const Origin& origin, MonitorId monitor, Length length) {
  const Set all = engine.product(engine.all(), monitor);
  if (length == Length::Short && worth_sampling(engine)) {
    if (std::optional<Run> run = sample_marked_run(engine, origin, monitor)) return std::move(*run);
  }
  Run run =
      find_route(engine, origin, about_to_mark(engine, monitor), all, {monitor}, length).value();
  step_into(engine, run, all, {monitor, Marks::Only});
  return run;
}

std::optional<Run> find_violation(Attempt& attempt) {
  const Question& question = attempt.question();
  const System& system = question.system;
  if (attempt.form() == Form::Sparse) {
    const Question quick = attempt.options().reduce ? shortened(attempt.posed()) : question;
    const InvariantSearch search = search_invariant(
        quick.system, quick.start, quick.system.predicates[0], attempt.workers(), attempt.quota());
    attempt.covered(Count(search.states));
    if (!search.violated) return std::nullopt;
    return trace_violation(system, question.start, system.predicates[0], attempt.workers());
  }
  Engine& engine = attempt.engine();
  std::optional<Run> shortest;
  const Set bad = engine.where(system.diagrams->negate(system.predicates[0]));
  if (is_reachable(engine, question, bad)) shortest = shortest_from_start(engine, question, bad);
  const Set start = engine.where(question.start);
  for (MonitorId monitor = 0; monitor < system.monitors.size(); ++monitor) {
    if (!start.meets(can_mark(engine, monitor))) continue;
    keep_shorter(shortest, route_to_mark(engine, start, monitor, Length::Shortest));
  }
  return shortest;
}

std::optional<Run> find_exit(Engine& engine, const Question& question) {
  std::optional<Run> shortest;
  for (std::size_t i = 0; i < question.property->obligations.size(); ++i) {
    const Set inside = engine.where(question.system.predicates[goal_of(i)]);
    const Set outside = engine.all() - inside;
    const Set leaving = engine.pre(outside, inside, {});
    if (!is_reachable(engine, question, leaving)) continue;
    Run run = shortest_from_start(engine, question, leaving);
    step_into(engine, run, outside, {});
    keep_shorter(shortest, std::move(run));
  }
  return shortest;
}

}  // namespace stabcheck
