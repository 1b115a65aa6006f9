#include "analysis/route.hpp"

#include <algorithm>
#include <deque>

#include "analysis/distance_layers.hpp"

namespace stabcheck {
namespace {

/// A shortest run from `from` to `goal` within `layer`, by a search over single states. The goal is
/// one step away, or a few steps of one process.
Run cross_layer(Engine& engine, const State& from, const Set& goal, const Set& layer,
                const Steps& steps) {
  Run run{from};
  if (engine.contains(goal, from, steps.monitor)) return run;
  if (auto step = engine.step_into(from, goal, steps)) return {from, {std::move(*step)}};
  std::map<State, Transition> arrival;
  std::optional<Transition> last;
  for (std::deque<State> queue{from}; !last; queue.pop_front()) {
    last = find_transition(engine.system(), queue.at(0), steps, [&](const Transition& step) {
      if (engine.contains(goal, step.to, steps.monitor)) return true;
      if (engine.contains(layer, step.to, steps.monitor) && arrival.emplace(step.to, step).second) {
        queue.push_back(step.to);
      }
      return false;
    });
  }
  run.steps.push_back(*last);
  while (run.steps.back().from != from) run.steps.push_back(arrival.at(run.steps.back().from));
  std::ranges::reverse(run.steps);
  return run;
}

}  // namespace

std::optional<State> origin_in(Engine& engine, const Origin& origin, const Set& set,
                               std::optional<MonitorId> monitor) {
  if (const auto* state = std::get_if<State>(&origin)) {
    return engine.contains(set, *state, monitor) ? std::optional(*state) : std::nullopt;
  }
  const Set starts = std::get<Set>(origin) & (monitor ? engine.when_fresh(set, *monitor) : set);
  return starts.empty() ? std::nullopt : std::optional(State{engine.pick(starts)});
}

std::optional<Run> find_route(Engine& engine, const Origin& origin, const Set& goal,
                              const Set& within, const Steps& steps, Length length) {
  const NodeId processes = engine.system().process_count();
  const bool may_chain = length == Length::Short && engine.system().daemon().moves_one();
  std::optional<std::size_t> chained_from;
  const auto chained = [&](std::size_t k) { return chained_from && k >= *chained_from; };
  const auto steps_of = [&](std::size_t k) {
    return chained(k) ? steps.moving({static_cast<NodeId>(k % processes)}) : steps;
  };
  DistanceLayers layers(engine, goal, [&](std::size_t k, const Set& layer) {
    return chained(k) ? engine.can_reach(layer, within, steps_of(k))
                      : layer | engine.pre(layer, within, steps);
  });

  std::optional<State> start;
  for (NodeId idle = 0; !(start = origin_in(engine, origin, layers.top(), steps.monitor));) {
    if (may_chain && !chained_from && engine.is_intricate(layers.top())) {
      chained_from = layers.height();
    }
    idle = layers.extend() ? 0 : idle + 1;
    if (idle >= (chained_from ? processes : 1)) return std::nullopt;
  }
  Run run{*start};
  for (std::size_t k = layers.height(); k-- > 0;) {
    const Set outer = layers.top();
    run.append(cross_layer(engine, run.last(), layers.back_to(k), outer, steps_of(k)));
  }
  return run;
}

Run guided_route(Engine& engine, const State& from, const Set& goal, const Set& hopeful,
                 const Steps& steps, const std::function<std::size_t(const State&)>& distance) {
  const std::size_t most_states = 2000 + std::size_t{20} * engine.system().process_count();
  const std::size_t most_successors = std::size_t{8} * engine.system().process_count();
  std::map<State, Transition> arrival;
  // The nearest first, and of those the latest.
  std::map<std::pair<std::size_t, std::size_t>, State> open{{{0, 0}, from}};
  std::optional<State> arrived;
  if (engine.contains(goal, from, steps.monitor)) arrived = from;
  const auto visit = [&](const Transition& step) {
    if (step.to == from || arrival.contains(step.to)) return;
    if (!engine.contains(hopeful, step.to, steps.monitor)) return;
    arrival.emplace(step.to, step);
    open.emplace(std::pair(distance(step.to), ~arrival.size()), step.to);
    if (engine.contains(goal, step.to, steps.monitor)) arrived = step.to;
  };
  for (std::size_t visited = 0; !arrived && !open.empty() && visited < most_states; ++visited) {
    const State state = std::move(open.extract(open.begin()).mapped());
    std::size_t tried = 0;
    const std::size_t known = arrival.size();
    const bool has_more =
        find_transition(engine.system(), state, steps, [&](const Transition& step) {
          visit(step);
          return arrived || ++tried > most_successors;
        }).has_value();
    if (!has_more || arrival.size() > known) continue;
    if (const auto step = engine.step_into(state, hopeful, steps)) visit(*step);
  }
  if (!arrived) return find_route(engine, from, goal, hopeful, steps).value();
  Run run{from};
  for (State at = *arrived; at != from; at = run.steps.back().from)
    run.steps.push_back(arrival.at(at));
  std::ranges::reverse(run.steps);
  return run;
}

void step_into(Engine& engine, Run& run, const Set& goal, const Steps& steps) {
  run.steps.push_back(engine.step_into(run.last(), goal, steps).value());
}

}  // namespace stabcheck
