#include "engine/symbolic/symbolic_engine.hpp"

#include <algorithm>
#include <array>
#include <deque>

#include "engine/symbolic/joint_steps.hpp"
#include "engine/symbolic/serialization.hpp"

namespace stabcheck {
namespace {

using Idle = JointSteps::Idle;

/// Once the engine has done `after` work, it seeks the groups of movers with `work` more.
struct Stage {
  std::uint64_t after;
  std::uint64_t work;
};
constexpr std::array<Stage, 5> stages{{{2'000'000, 1'500'000},
                                       {12'000'000, 7'000'000},
                                       {50'000'000, 25'000'000},
                                       {180'000'000, 100'000'000},
                                       {1'000'000'000, 300'000'000}}};

class MddSet final : public Set::Body {
 public:
  explicit MddSet(const Mdd& states) : states_(states) {}

  static Set of(const Mdd& states) { return Set(std::make_shared<const MddSet>(states)); }
  static const Mdd& in(const Set& set) { return set.as<MddSet>().states_; }

  [[nodiscard]] Set combine(SetOperation operation, const Set& other) const override {
    switch (operation) {
      case SetOperation::Intersect: return of(states_ & in(other));
      case SetOperation::Unite: return of(states_ | in(other));
      case SetOperation::Subtract: break;
    }
    return of(states_ - in(other));
  }
  [[nodiscard]] bool equals(const Set& other) const override { return states_ == in(other); }
  [[nodiscard]] bool empty() const override { return states_.empty(); }

 private:
  Mdd states_;
};

class SymbolicEngine final : public Engine {
 public:
  SymbolicEngine(const System& system, Diagram start, const Budget& budget,
                 const SymbolicSearch& search)
      : Engine(system),
        forwards_(search.forwards),
        eager_(search.eager),
        encoding_(system, budget, search),
        forest_(encoding_.forest()),
        universe_(encoding_.universe()) {
    for (NodeId process = 0; process < system.process_count(); ++process) {
      groups_.push_back(move_groups(encoding_, process));
    }
    if (!system.daemon().moves_one()) joint_.emplace(encoding_, groups_);
    if (start != Diagram::One) narrow_universe(start);
  }

  Set where(Diagram condition) override {
    return MddSet::of(universe_ & encoding_.condition(condition));
  }
  Set only(const State& state, std::optional<MonitorId> monitor) override {
    return MddSet::of(encoding_.only(state, monitor));
  }
  Set product(std::span<const Set> by_memory, MonitorId monitor) override {
    std::vector<Mdd> cases;
    for (const Set& plain : by_memory) cases.push_back(MddSet::in(plain));
    return MddSet::of(forest_.branch(memory_level(monitor), cases));
  }
  Set when_fresh(const Set& product, MonitorId monitor) override {
    return MddSet::of(forest_.cofactor(MddSet::in(product), memory_level(monitor), 0));
  }

  Set pre(const Set& goal, const Set& within, const Steps& steps) override {
    const auto image = [&] { return pre(MddSet::in(goal), steps) & MddSet::in(within); };
    return steps.in_parts ? with_group_steps(steps, image) : MddSet::of(image());
  }

  std::optional<Set> pre_by_movers(std::span<const Set> goals, const Set& within,
                                   bool reversed) override {
    // Counting the movers of a joint step is so slow that this does not wait.
    constexpr std::uint64_t patience = 25'000'000;
    if (!seek_group_steps({}, patience)) group_steps_.emplace(Steps{}, std::nullopt);
    const std::vector<GroupStep>* listed = group_steps({});
    if (listed == nullptr) return std::nullopt;
    const Steps steps{.reversed = reversed};
    std::deque<Events>& by_movers = by_movers_[reversed ? 1 : 0];
    for (std::size_t movers = by_movers.size() + 1; movers <= goals.size(); ++movers) {
      std::vector<Relation> relations;
      if (movers == 1) relations = lone_moves(encoding_, groups_, steps);
      add_relations(relations, *listed, direction_of(steps),
                    [&](const GroupStep& step) { return step.movers.size() == movers; });
      by_movers.emplace_back(forest_, std::move(relations));
    }
    Mdd found = forest_.none();
    for (std::size_t i = 0; i < goals.size(); ++i) {
      found = by_movers[i].add_image(MddSet::in(goals[i]), found);
    }
    return MddSet::of(found & MddSet::in(within));
  }

  Set can_reach(const Set& goal, const Set& within, const Steps& steps) override {
    if (goal.empty() || goal == within) return goal;
    return with_group_steps(steps, [&] {
      const Region region = region_of(within, steps);
      return close(MddSet::in(goal), region, taken_in(region, steps));
    });
  }

  Set can_stay(const Set& within, const Set& resting, const Steps& asked) override {
    return with_group_steps(asked, [&] {
      const Region region = region_of(within, asked);
      const Steps steps = taken_in(region, asked);
      Mdd staying = close(region.states & MddSet::in(resting), region, steps);
      for (std::size_t i = 0; i < recurring_candidates(steps) && staying != region.states; ++i) {
        const Mdd found = recurring({region.states - staying, region.convex}, steps, i);
        if (!found.empty()) staying = close(staying | found, region, steps);
      }
      return staying;
    });
  }

  bool contains(const Set& set, const State& state, std::optional<MonitorId> monitor) override {
    return encoding_.contains(MddSet::in(set), encoding_.codes_of(state, monitor));
  }
  std::optional<Transition> step_into(const State& from, const Set& goal,
                                      const Steps& steps) override {
    // Listing the steps is quickest while there are few, and gives the fewest movers.
    std::size_t patience = 256 + std::size_t{4} * system().process_count();
    bool found = false;
    const auto step = find_transition(system(), from, {steps.monitor}, [&](const Transition& some) {
      found = steps.allows_mark(some.marked) && std::ranges::includes(some.movers, steps.movers) &&
              contains(goal, some.to, steps.monitor);
      return found || (joint_ && --patience == 0);
    });
    return step && !found ? joint_->step_into(from, MddSet::in(goal), steps) : step;
  }
  Digits pick(const Set& plain) override {
    return encoding_.digits_of(encoding_.least_codes(MddSet::in(plain)));
  }
  Count count(const Set& plain) override { return encoding_.count(MddSet::in(plain)); }

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }

  [[nodiscard]] bool prefers_forwards() const override { return forwards_; }
  [[nodiscard]] bool minds_shape() const override { return true; }
  bool is_intricate(const Set& set) override {
    constexpr std::size_t most_nodes = 2000;
    return forest_.nodes_of(MddSet::in(set), most_nodes).size() > most_nodes;
  }
  [[nodiscard]] std::size_t sets_affordable() const override { return 256; }

 private:
  /// Where a search must stay. If no run leaves it and comes back, the search may as well ignore it
  /// until the end, and saturation is much faster without a constraint.
  struct Region {
    Mdd states;
    bool convex;
  };

  [[nodiscard]] Level memory_level(MonitorId monitor) const {
    return now_level(encoding_.order().memories[monitor]);
  }

  static void add_relations(std::vector<Relation>& relations, const std::vector<GroupStep>& steps,
                            Use use, const std::function<bool(const GroupStep&)>& wanted) {
    for (const GroupStep& step : steps) {
      if (wanted(step)) relations.emplace_back(step.pairs, uses_of(step.written, use));
    }
  }

  /// Null unless they have been found.
  [[nodiscard]] const std::vector<GroupStep>* group_steps(const Steps& steps) const {
    const auto known = group_steps_.find({steps.monitor, steps.marks});
    return known != group_steps_.end() && known->second ? &*known->second : nullptr;
  }

  /// Returns false if `work` was not enough.
  bool seek_group_steps(const Steps& seen, std::uint64_t work) {
    return group_steps_.contains(seen) || forest_.within_work(work, [&] {
      group_steps_.emplace(seen, unserializable_steps(encoding_, groups_, seen));
    });
  }

  /// Finding the groups can cost more than an easy question does. So `operation` is broken off at a
  /// few points of the engine's work, to seek them with a share of it, and then begins again.
  Set with_group_steps(const Steps& steps, const std::function<Mdd()>& operation) {
    const Steps seen{steps.monitor, steps.marks};
    while (may_serialize(system(), seen) && !group_steps_.contains(seen) &&
           stage_ < stages.size()) {
      if (const std::uint64_t due = eager_ ? 0 : stages[stage_].after; forest_.work() < due) {
        Mdd result = forest_.none();
        if (forest_.within_work(due - forest_.work(), [&] { result = operation(); })) {
          return MddSet::of(result);
        }
      }
      if (!seek_group_steps(seen, stages[stage_].work)) ++stage_;
    }
    return MddSet::of(operation());
  }

  /// Whether `events(steps)` leaves out steps that matter, which only `joint_` has.
  bool needs_joint(const Steps& steps) {
    return joint_ && (!steps.in_parts || group_steps(steps) == nullptr);
  }

  /// The parts of a step between two states of a convex region stay within it.
  static Steps taken_in(const Region& region, Steps steps) {
    steps.in_parts = steps.in_parts || (region.convex && steps.movers.empty());
    return steps;
  }

  /// The steps of one process, which every daemon but the synchronous one allows. If steps may be
  /// taken in parts, also those that have none.
  Events& events(Steps steps) {
    steps.in_parts = joint_ && !needs_joint(steps) && !group_steps(steps)->empty();
    if (const auto known = events_.find(steps); known != events_.end()) return known->second;
    std::vector<Relation> relations;
    if (!system().daemon().moves_all) relations = lone_moves(encoding_, groups_, steps);
    if (steps.in_parts) {
      add_relations(
          relations, *group_steps(steps), direction_of(steps),
          [&](const GroupStep& step) { return std::ranges::includes(step.movers, steps.movers); });
    }
    return events_.emplace(steps, Events(forest_, std::move(relations))).first->second;
  }

  Mdd pre(const Mdd& goal, const Steps& steps) {
    return needs_joint(steps) ? joint_->pre(goal, steps, Idle::Excluded)
                              : events(steps).image(goal);
  }

  /// If no part of a step enters a set, the whole step does not.
  bool is_closed(const Mdd& set, Steps steps) {
    steps.in_parts = steps.movers.empty();
    return events(steps).add_image(set, set) == set &&
           (!needs_joint(steps) || (joint_->pre(set, steps, Idle::Included) - set).empty());
  }

  /// Tells the convex sets that the analyses meet: those that no step enters, and what searches
  /// within convex sets have just returned.
  Region region_of(const Set& within, Steps steps) {
    const Mdd& states = MddSet::in(within);
    steps.reversed = steps.in_parts = false;
    const bool convex = states == forest_.all() ||
                        std::erase(convex_, std::pair(states, steps)) > 0 ||
                        is_closed(states, steps);
    if (convex) note_convex(states, steps);
    return {states, convex};
  }

  void note_convex(const Mdd& set, Steps steps) {
    constexpr std::size_t most_noted = 4;
    steps.reversed = steps.in_parts = false;
    convex_.emplace_back(set, std::move(steps));
    if (convex_.size() > most_noted) convex_.pop_front();
  }

  /// What can reach `set` within `region`. Lone moves, which saturate, do most of the work, and
  /// simultaneous steps add the rest. `first` leaves out the highest events or processes.
  Mdd close(Mdd set, const Region& region, const Steps& steps, std::size_t first = 0) {
    Events& lone = events(steps);
    const Mdd bound = region.convex ? forest_.all() : region.states;
    const bool joint = needs_joint(steps);
    if (joint && first == system().process_count()) return set;
    const Level top = joint && first > 0 ? joint_->top_of(joint_->by_height()[first]) : 0;
    const auto above = std::ranges::lower_bound(lone.relations(), top, {}, &Relation::top) -
                       lone.relations().begin();
    while (!set.empty()) {
      set = lone.close(set, bound, joint ? static_cast<std::size_t>(above) : first) & region.states;
      if (!joint || set == region.states) break;
      const Mdd more = set | (joint_->pre(set, steps, Idle::Included, first) & region.states);
      if (more == set) break;
      set = more;
    }
    if (region.convex && first == 0) note_convex(set, steps);
    return set;
  }

  std::size_t recurring_candidates(const Steps& steps) {
    if (system().daemon().moves_all) return 1;
    return needs_joint(steps) ? system().process_count() : events(steps).relations().size();
  }

  /// The states of `region` with an endless run in which event or process `i` moves for ever, and
  /// no higher one moves. Every endless run ends in such a run for some `i`.
  ///
  /// Peeling off dead ends a step at a time would make sets that count steps, which diagrams hold
  /// badly. Here only the moves of `i` are counted, one for each turn, and all lower ones are
  /// saturated.
  Mdd recurring(Region region, const Steps& steps, std::size_t i) {
    const bool lockstep = system().daemon().moves_all;
    std::set<NodeId> movers(steps.movers.begin(), steps.movers.end());
    const bool joint = needs_joint(steps);
    if (joint) movers.insert(joint_->by_height()[i]);
    const Steps counted = steps.moving({movers.begin(), movers.end()});
    while (true) {
      const Mdd& before = region.states;
      Mdd after = before & (lockstep ? pre(before, steps)
                            : joint  ? joint_->pre(before, counted, Idle::Excluded, i)
                                     : events(steps).relations()[i].image(before));
      if (!lockstep) after = close(after, region, steps, i + 1);
      if (after == before) return after;
      region.states = after;
    }
  }

  /// Unreachable states can be most of the work. But an intricate reachable set would slow every
  /// operation, so it is used only if it is found quickly.
  void narrow_universe(Diagram start) {
    const Steps forwards = Steps{}.opposite();
    const Events& lone = events(forwards);
    const std::uint64_t patience = forest_.work() + 400'000;
    Mdd reached = universe_ & encoding_.condition(start);
    for (Mdd before = forest_.none(); reached != before;) {
      before = reached;
      for (const Relation& event : lone.relations()) {
        if (forest_.work() <= patience) reached |= event.image(reached);
      }
      if (forest_.work() > patience) return;
      if (joint_) reached |= joint_->pre(reached, forwards, Idle::Included);
    }
    universe_ = reached;
  }

  bool forwards_;
  bool eager_;
  std::size_t stage_ = 0;
  Encoding encoding_;
  Forest& forest_;
  std::vector<std::vector<MoveGroup>> groups_;
  std::optional<JointSteps> joint_;
  std::map<Steps, std::optional<std::vector<GroupStep>>> group_steps_;
  std::map<Steps, Events> events_;
  /// Backwards and forwards: the events with one mover, with two, and so on.
  std::array<std::deque<Events>, 2> by_movers_;
  /// A few recent sets that are convex under these steps.
  std::deque<std::pair<Mdd, Steps>> convex_;
  Mdd universe_;
};

}  // namespace

Set copy_symbolic_set(const Set& foreign, Engine& engine) {
  return MddSet::of(MddSet::in(engine.where(Diagram::Zero)).forest().copy(MddSet::in(foreign)));
}

Diagram symbolic_set_as_diagram(const Set& plain, const Engine& engine) {
  return dynamic_cast<const SymbolicEngine&>(engine).encoding().as_diagram(MddSet::in(plain));
}

std::unique_ptr<Engine> make_symbolic_engine(const System& system, Diagram start,
                                             const Budget& budget, const SymbolicSearch& search) {
  return std::make_unique<SymbolicEngine>(system, start, budget, search);
}

}  // namespace stabcheck
