#include "analysis/falsification/daemons.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

namespace stabcheck::falsification {
namespace {

/// How a process's move is chosen when it has several.
enum class MovePolicy { First, Changing, ByPlace, ByOwnState, AtRandom };

class WalkDaemon {
 public:
  WalkDaemon(Walk& walk, const Focus& focus, const WalkPlan& plan)
      : walk_(walk),
        machine_(walk.machine()),
        program_(walk.program()),
        work_(walk.expressions().work()),
        focus_(focus),
        plan_(plan),
        random_(plan.seed) {}

  void run() {
    allow_rounds(walk_.seeks_violation() ? 6 : 16);
    switch (plan_.daemon) {
      case DaemonKind::Random: take_random_turns(); break;
      case DaemonKind::Periodic: take_periodic_turns(); break;
      case DaemonKind::Directed: take_best_moves(); break;
    }
    for (std::size_t i = 0; i < plan_.escapes && walk_.begin_escape(); ++i) {
      allow_rounds(4);
      if (turns_.empty() || random_.one_in(4)) {
        take_random_turns();
      } else {
        take_uneven_turns();
      }
    }
  }

 private:
  struct Turn {
    std::vector<NodeId> group;
    /// The access before which the group's first process stops. Unset, the turn is one step.
    std::optional<std::uint32_t> stop;
  };

  struct CostedMove {
    double cost = 0;
    NodeId process = 0;
    std::uint32_t digits = 0;
  };

  [[nodiscard]] bool is_enabled(NodeId process) const {
    return machine_.enabled().contains(process);
  }

  [[nodiscard]] bool going() const {
    return !walk_.over() && walk_.moves_made() < most_moves_ && work_.done() < work_limit_;
  }

  /// The steps that `process` takes to run all its code once.
  [[nodiscard]] std::size_t lap(NodeId process) const {
    return std::max<std::size_t>(1, program_.processes[process].accesses.size());
  }

  /// The processes outside the focus that move too: all if the loop must be fair, and often the
  /// neighbours of the focus, since a member may be waiting for one of them.
  [[nodiscard]] std::span<const NodeId> bystanders() const {
    if (walk_.must_be_fair()) return focus_.others;
    const bool seeks_fair_loop = needs_fair_loops(program_) && !walk_.traits().is_safety();
    if (seeks_fair_loop || plan_.seed % 4 == 0) return focus_.border;
    return {};
  }

  [[nodiscard]] std::vector<NodeId> movers() const {
    std::vector<NodeId> all = focus_.members;
    all.insert(all.end(), bystanders().begin(), bystanders().end());
    return all;
  }

  void allow_rounds(std::size_t rounds) {
    std::size_t round = 4;
    for (const NodeId process : movers()) round += lap(process);
    most_moves_ = std::min(plan_.most_moves, rounds * round * plan_.scale);
    work_limit_ = work_.done() + 100 * millisecond * plan_.scale;
  }

  /// The first move of `process` with the least `cost()`, which looks at the last move of the
  /// machine's step. Of very many moves, only a sample is tried.
  template <typename Cost>
  CostedMove cheapest_move(NodeId process, std::uint64_t seed, Cost cost) {
    constexpr std::uint32_t most_tries = 32;
    CostedMove best;
    for (std::uint32_t tried = 0, ways = 1; tried < std::min(ways, most_tries); ++tried) {
      const auto digits = static_cast<std::uint32_t>(ways > most_tries ? mix(seed, tried) : tried);
      ways = std::max(ways, walk_.add_move(process, digits));
      if (const double now = cost(); tried == 0 || now < best.cost) best = {now, process, digits};
      walk_.undo_move();
    }
    return best;
  }

  [[nodiscard]] std::span<const Access> last_stores() const {
    return machine_.step().back().assignments(machine_.stores());
  }

  [[nodiscard]] std::uint64_t digits_for(NodeId process) {
    switch (policy_) {
      case MovePolicy::AtRandom: return random_.word();
      case MovePolicy::ByPlace: return mix(mix(plan_.seed, process), machine_.counter(process));
      case MovePolicy::ByOwnState: return mix(mix(plan_.seed, process), walk_.hash_of(process));
      case MovePolicy::First:
      case MovePolicy::Changing: break;
    }
    return 0;
  }

  void add_move(NodeId process) {
    const auto digits = static_cast<std::uint32_t>(digits_for(process));
    if (walk_.add_move(process, digits) == 1 || policy_ != MovePolicy::Changing) return;
    walk_.undo_move();
    const auto fewer_changes = [&] {
      return -static_cast<double>(std::ranges::count_if(last_stores(), [&](const Access& store) {
        return machine_.circuit().variable(store.variable) != store.value;
      }));
    };
    walk_.add_move(process, cheapest_move(process, plan_.seed, fewer_changes).digits);
  }

  /// Moves those of `group` that are enabled, together. Returns whether any was.
  bool step(std::span<const NodeId> group) {
    const std::size_t before = walk_.position();
    work_.add(10 + 2 * group.size());
    for (const NodeId process : group) {
      if (walk_.can_add(process)) add_move(process);
    }
    walk_.finish_step();
    return walk_.position() != before;
  }

  /// How many processes share a turn.
  std::size_t draw_group_size() {
    const std::size_t all = focus_.members.size();
    const DaemonTraits daemon = traits_of(program_.scheduling.daemon);
    if (!daemon.chooses_how_many) return daemon.moves_all ? all : 1;
    return random_.among({1, 1, 2, (all + 1) / 2, all, all});
  }

  void take_random_turns() {
    policy_ = random_.one_in(4) ? MovePolicy::Changing : MovePolicy::AtRandom;
    std::vector<NodeId> order = movers();
    const std::size_t group_size = draw_group_size();
    const std::size_t slow_odds = random_.among({1, 2, 4, order.size()});
    const std::size_t slow_turn_odds = random_.among({1, 1, 2, 8});
    const bool single_steps = random_.one_in(3);
    const std::size_t most_laps = random_.among({1, 1, 1, 8});
    // Which processes are slow changes now and then.
    const std::size_t change_odds = random_.among({1, 4, 64});
    for (std::uint64_t speeds = random_.word(); going();) {
      work_.add(10 * order.size());
      if (std::ranges::none_of(order, [&](NodeId p) { return is_enabled(p); })) {
        if (order.size() == program_.processes.size()) return;
        order.resize(program_.processes.size());
        std::iota(order.begin(), order.end(), 0);
      }
      if (random_.one_in(change_odds)) speeds = random_.word();
      random_.shuffle(order);
      for (std::size_t first = 0; first < order.size(); first += group_size) {
        const auto group =
            std::span(order).subspan(first, std::min(group_size, order.size() - first));
        const bool slow = mix(speeds, group.front()) % slow_odds == 0;
        if (slow && !random_.one_in(slow_turn_odds)) continue;
        const std::size_t length = lap(group.front());
        std::size_t steps = slow ? 1 + random_.below(single_steps ? 1 : length)
                                 : length + random_.below(most_laps * length);
        while (steps > 0 && going() && step(group)) --steps;
      }
    }
  }

  std::vector<Turn> draw_turns() {
    std::vector<NodeId> order = focus_.members;  // By distance from the centre.
    const std::size_t ordering = random_.below(4);
    if (ordering == 0) std::ranges::sort(order);
    if (ordering >= 2) random_.shuffle(order);
    if (random_.one_in(2)) std::ranges::reverse(order);
    const std::size_t group_size = draw_group_size();
    const bool single_steps = random_.one_in(8);

    // The last turn of a process brings it back to where it starts. An earlier one splits its lap.
    std::vector<Turn> turns;
    for (std::size_t pass = random_.among({1, 1, 2}); pass > 0; --pass) {
      for (std::size_t i = 0; i < order.size(); ++i) {
        if (i % group_size == 0) {
          const std::uint32_t stop = pass == 1 ? machine_.counter(order[i])
                                               : draw_pause(program_, focus_, order[i], random_);
          turns.emplace_back();
          if (!single_steps) turns.back().stop = stop;
        }
        turns.back().group.push_back(order[i]);
      }
      for (const NodeId bystander : bystanders()) {
        turns.push_back({{bystander}, machine_.counter(bystander)});
      }
      if (ordering == 3) random_.shuffle(order);
    }
    return turns;
  }

  /// A process that is kept from its stop by a busy wait ends its turn after one lap of that wait.
  void take_turn(const Turn& turn, std::optional<std::uint32_t> stop) {
    const NodeId leader = turn.group.front();
    passed_.assign(lap(leader), false);
    for (std::uint32_t at = machine_.counter(leader); !passed_[at] && going();) {
      passed_[at] = true;
      step(turn.group);
      at = machine_.counter(leader);
      if (at == stop.value_or(at)) break;
    }
  }

  void take_periodic_turns() {
    using enum MovePolicy;
    const auto policies = std::vector{First, First, Changing, Changing, ByPlace, ByOwnState};
    policy_ = random_.element(policies);
    turns_ = draw_turns();
    std::unordered_set<std::uint64_t> seen;
    while (going() && seen.insert(machine_.hash()).second) {
      for (const Turn& turn : turns_) take_turn(turn, turn.stop);
    }
  }

  /// Repeats the turns of the loop, ending some a step early or late. Where a loop is illegal
  /// without violating anything, such a shift often leads to the violation.
  void take_uneven_turns() {
    constexpr int rounds = 4;
    policy_ = MovePolicy::AtRandom;
    for (int round = 0; round < rounds; ++round) {
      for (const Turn& turn : turns_) {
        std::optional<std::uint32_t> stop = turn.stop;
        const std::size_t roll = focus_.is_member[turn.group.front()] ? random_.below(3) : 2;
        if (roll == 0 && stop > 0) --*stop;
        take_turn(turn, stop);
        if (roll == 1 && going()) step(turn.group);
      }
    }
  }

  /// The cost of the machine's next move: the lower, the nearer it comes to falsifying `target`
  /// or, if a loop is sought, the farther it stays from the goal of `obligation`. `scratch` holds
  /// the present configuration, and is put back.
  double cost_of_move(ExprId target, std::size_t obligation, Configuration& scratch) const {
    for (const Access& store : last_stores()) scratch[store.variable] = store.value;
    const bool falsify = walk_.seeks_violation();
    const double distance = walk_.expressions().distance(target, !falsify, scratch);
    for (const Access& store : last_stores()) {
      scratch[store.variable] = machine_.circuit().variable(store.variable);
    }
    if (falsify) return distance;
    bool meets_goal = false;
    machine_.for_each_event([&](const Listener& listener, NodeId /*process*/, Value /*event*/) {
      if (listener.purpose == Listener::Purpose::Goal && listener.index == obligation)
        meets_goal = true;
    });
    return meets_goal ? 1 : -distance;
  }

  void take_best_moves() {
    constexpr std::size_t most_candidates = 16;
    const std::vector<Obligation>& obligations = walk_.property().obligations;
    const std::size_t obligation = obligations.empty() ? 0 : random_.below(obligations.size());
    const ExprId target =
        obligations.empty() ? walk_.property().predicate : obligations[obligation].goal.state;
    std::vector<NodeId> order = movers();
    // A loop needs choices that repeat. A violation needs noise, to get out of local minima.
    const bool noisy = walk_.seeks_violation() || random_.one_in(4);
    const std::size_t longest_wait = order.size() * random_.among({2, 8});
    const auto waiting_since = [&](NodeId process) { return machine_.waiting_since(process); };
    Configuration scratch;
    std::vector<NodeId> candidates;
    while (going()) {
      work_.add(20 * order.size() + scratch.size() / 4);
      scratch = machine_.circuit().configuration();
      if (noisy) random_.shuffle(order);
      candidates = order;
      std::erase_if(candidates, [&](NodeId process) { return !is_enabled(process); });
      if (candidates.empty()) return;
      if (!noisy || walk_.must_be_fair()) std::ranges::stable_sort(candidates, {}, waiting_since);
      const bool overdue = walk_.must_be_fair() &&
                           walk_.position() - waiting_since(candidates.front()) > longest_wait;
      if (noisy && random_.one_in(8)) {
        policy_ = MovePolicy::AtRandom;
        step(std::span(candidates).first(1));
        continue;
      }
      candidates.resize(overdue ? 1 : std::min(candidates.size(), most_candidates));

      std::optional<CostedMove> best;
      for (const NodeId process : candidates) {
        const CostedMove own = cheapest_move(process, noisy ? random_.word() : plan_.seed, [&] {
          return cost_of_move(target, obligation, scratch);
        });
        if (!best || own.cost < best->cost) best = own;
      }
      walk_.add_move(best.value().process, best.value().digits);
      walk_.finish_step();
    }
  }

  Walk& walk_;
  const Machine& machine_;
  const Program& program_;
  Work& work_;
  const Focus& focus_;
  WalkPlan plan_;
  Random random_;
  std::vector<Turn> turns_;
  MovePolicy policy_ = MovePolicy::First;
  std::vector<bool> passed_;
  std::size_t most_moves_ = 0;
  std::uint64_t work_limit_ = 0;
};

}  // namespace

bool can_steer(const Walk& walk) {
  if (traits_of(walk.program().scheduling.daemon).moves_all) return false;
  const Property& property = walk.property();
  return walk.traits().has_specification() ? walk.program()[property.predicate].op != Op::Constant
                                           : !property.obligations.empty();
}

void drive(Walk& walk, const Focus& focus, const WalkPlan& plan) {
  if (!walk.over()) WalkDaemon(walk, focus, plan).run();
}

}  // namespace stabcheck::falsification
