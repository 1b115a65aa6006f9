#include "analysis/falsification/walk.hpp"

#include <algorithm>
#include <map>

namespace stabcheck::falsification {
namespace {

constexpr std::size_t bucket_count = 1U << 14U;

// In units of Work.
constexpr std::uint64_t work_of_move = 150;
constexpr std::uint64_t work_of_gate = 10;

struct Failures {
  bool ever = false;
  bool for_ever = false;
};

/// Takes `observer` round `loop`, which begins where `machine` stands, until its memory repeats or
/// it is given up.
Failures failures_round(Machine& machine, std::span<const Decision> loop, std::size_t observer,
                        Memory memory, Work& work) {
  constexpr std::size_t most_laps = 256;
  std::map<Memory, std::size_t> lap_that_began_with;
  std::optional<std::size_t> last_failing;
  for (std::size_t lap = 0; lap < most_laps; ++lap) {
    const auto [entry, is_new] = lap_that_began_with.emplace(memory, lap);
    if (!is_new) return {last_failing.has_value(), last_failing >= entry->second};
    work.add(2 * work_of_move * loop.size());
    follow(machine, loop, [&] {
      machine.for_each_event([&](const Listener& listener, NodeId /*process*/, Value event) {
        const bool is_own =
            listener.purpose == Listener::Purpose::Handler && listener.index == observer;
        if (is_own && machine.handle(listener, memory, event)) last_failing = lap;
      });
    });
  }
  return {last_failing.has_value(), false};
}

}  // namespace

Walk::Walk(const Expressions& expressions, const Property& property)
    : expressions_(expressions),
      property_(property),
      traits_(traits_of(property.kind)),
      flat_(expressions.program(), property),
      machine_(flat_),
      spare_(flat_),
      tracker_(machine_, PropertyTracker::Observers::FromStart),
      hashes_(flat_.processes.size()),
      buckets_(bucket_count) {}

Machine& Walk::spare_at(const Configuration& start, std::size_t moves) {
  spare_.restart(start);
  count_work(work_of_move * moves);
  return spare_;
}

bool Walk::is_start(const Configuration& configuration) const {
  if (property_.start == StartKind::Initial) {
    return configuration == initial_configuration(program());
  }
  return property_.start == StartKind::Any ||
         expressions_.holds(property_.start_predicate, configuration);
}

void Walk::restart(const Configuration& start, bool any_loop) {
  fair_loops_only_ = !any_loop && needs_fair_loops(program());
  lasso_.reset();
  begin(start);
}

bool Walk::begin_escape() {
  if (!traits_.specification_in_the_end || refutation_) return false;
  if (!lasso_) {
    const std::optional<std::size_t> first = last_visit_before(fair_before());
    if (!first) return false;
    lasso_ = with_loop_from(*first);
    run_.start = machine_.circuit().configuration();
  }
  begin(run_.start);
  return true;
}

bool Walk::can_add(NodeId process) const {
  return machine_.enabled().contains(process) &&
         std::ranges::none_of(machine_.step(), [&](const CompactMove& other) {
           return exclude_each_other(program(), process, other.process);
         });
}

std::uint32_t Walk::add_move(NodeId process, std::uint32_t digits) {
  Chooser chooser = Chooser::by_digits(digits);
  record_move(process, machine_.choose_rule(process, chooser), chooser);
  return chooser.ways;
}

bool Walk::add_move(const Decision& decision) {
  if (!machine_.can_choose(decision.process, decision.rule) || !can_add(decision.process)) {
    return false;
  }
  Chooser chooser = Chooser::by_digits(decision.choice);
  record_move(decision.process, decision.rule, chooser);
  return true;
}

void Walk::record_move(NodeId process, std::uint32_t rule, Chooser& chooser) {
  const std::uint32_t digits = chooser.digits;
  const std::uint32_t rules = chooser.ways;
  machine_.add_move(process, rule, chooser);
  run_.decisions.push_back(
      {static_cast<std::uint32_t>(position()), process, rule, digits % (chooser.ways / rules)});
  expressions_.work().add(work_of_move + work_of_gate * chooser.ways);
}

void Walk::undo_move() {
  machine_.undo_move();
  run_.decisions.pop_back();
}

void Walk::finish_step() {
  const std::size_t moves = machine_.step().size();
  if (moves == 0) return;
  if (moves > 1) {
    machine_.sort_step();
    std::ranges::sort(std::span(run_.decisions).last(moves), {}, &Decision::process);
  }
  has_changed_register_ = false;
  for (const auto& [id, value] : machine_.stores()) {
    const Value old = machine_.circuit().variable(id);
    if (value == old) continue;
    const Variable& variable = program().variables[id];
    hashes_[variable.owner] ^= change_of_hash(id, old, value);
    has_changed_register_ = has_changed_register_ || variable.kind == Variable::Kind::Register;
  }
  tracker_.take_step();
  count_work(0);
  check_position();
}

void Walk::count_work(std::uint64_t besides_gates) {
  const std::uint64_t effort = machine_.circuit().effort() + spare_.circuit().effort();
  expressions_.work().add(besides_gates +
                          work_of_gate * (effort - std::exchange(effort_counted_, effort)));
}

void Walk::begin(const Configuration& start) {
  run_.start = start;
  run_.decisions.clear();
  refutation_.reset();
  std::ranges::fill(hashes_, 0);
  for (const Visit& visit : visits_) buckets_[visit.hash % bucket_count] = 0;
  visits_.clear();
  tracker_.restart(start);
  count_work(500 + 10 * (hashes_.size() + property_.observers.size()));
  check_position();
}

void Walk::check_position() {
  if (seeks_violation()) {
    if (!tracker_.is_violated() && tracker_.false_before() == 0 && !tracker_.last_failure()) return;
    refutation_ = lasso_.value_or(Script{run_.start});
    for (Decision decision : run_.decisions) {
      if (lasso_) decision.section = Section::Escape;
      refutation_->decisions.push_back(decision);
    }
    return;
  }
  const std::size_t now = position();
  std::uint32_t& bucket = buckets_[machine_.hash() % bucket_count];
  visits_.push_back({machine_.hash(), bucket});
  bucket = static_cast<std::uint32_t>(now + 1);
  if (last_visit_before(now)) return check_loop();
  if (machine_.enabled().empty() && tracker_.refutes_at_end()) {
    refutation_ = run_;
  }
}

/// Tries the shortest loop that ends here, gives each process its move, and contains a violation.
void Walk::check_loop() {
  const std::size_t fair = fair_before();
  if (!traits_.specification_in_the_end) {
    const std::optional<std::size_t> first = last_visit_before(fair);
    if (first && tracker_.refutes_by_loop(*first)) refutation_ = with_loop_from(*first);
    return;
  }
  if (const auto first = last_visit_before(std::min<std::size_t>(fair, tracker_.false_before()))) {
    refutation_ = with_loop_from(*first);
    return;
  }
  const PropertyTracker::Failure failure =
      tracker_.last_failure().value_or(PropertyTracker::Failure{});
  if (const auto first = last_visit_before(std::min<std::size_t>(fair, failure.position))) {
    Script lasso = with_loop_from(*first);
    if (fails_for_ever(failure.observer, lasso)) refutation_ = std::move(lasso);
    tracker_.forget_failure();
  }
}

/// The last earlier position below `bound` that has the present configuration, and from which the
/// loop is fair.
std::optional<std::size_t> Walk::last_visit_before(std::size_t bound) const {
  // A process that spins visits one configuration very often, and makes its chain long.
  constexpr int most_links = 128;
  std::size_t link = visits_.back().earlier;
  for (int followed = 0; bound > 0 && link != 0 && followed < most_links; ++followed) {
    expressions_.work().add(5);
    const Visit& visit = visits_[link - 1];
    const bool closes = link <= bound && visit.hash == machine_.hash();
    if (closes && (!fair_loops_only_ || machine_.can_repeat_from(link - 1))) return link - 1;
    link = visit.earlier;
  }
  return std::nullopt;
}

/// A loop that ends here starves a process unless it begins before this position.
std::size_t Walk::fair_before() const {
  std::size_t bound = position();
  if (!fair_loops_only_) return bound;
  expressions_.work().add(2 * machine_.enabled().members().size());
  for (const NodeId process : machine_.enabled().members()) {
    if (flat_.processes[process].is_loss) continue;
    bound = std::min<std::size_t>(bound, machine_.waiting_since(process));
  }
  return bound;
}

Script Walk::with_loop_from(std::size_t position) const {
  Script lasso = run_;
  expressions_.work().add(4 * (lasso.start.size() + lasso.decisions.size()));
  for (Decision& decision : lasso.decisions) {
    if (decision.step >= position) decision.section = Section::Loop;
  }
  return lasso;
}

/// An observer that never forgets the stem can fail for ever in a loop inside the legal set. So a
/// fresh copy of it must fail too, which puts the loop outside.
bool Walk::fails_for_ever(std::size_t observer, const Script& lasso) {
  Machine& machine = spare_at(machine_.circuit().configuration(), 0);
  const auto failures_from = [&](const Memory& memory) {
    return failures_round(machine, lasso.section(Section::Loop), observer, memory,
                          expressions_.work());
  };
  return failures_from(tracker_.memory(observer)).for_ever &&
         failures_from(fresh_memory(property_.observers[observer])).ever;
}

}  // namespace stabcheck::falsification
