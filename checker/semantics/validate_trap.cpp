// Validates liveness with coins. A loop that depends on draws is gone round for ever with
// probability 0, so it shows nothing by itself. It must lie in a trap: a set of configurations in
// which a fair daemon can go on violating the property, whatever is drawn.
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "semantics/continuations.hpp"
#include "semantics/trap_search.hpp"
#include "semantics/validated_run.hpp"

namespace stabcheck::validating {
namespace {

class TrapCheck {
 public:
  explicit TrapCheck(const Run& run)
      : run_(run),
        stem_(run.schedule.loop.value()),
        first_(run.configurations[stem_]),
        loop_(run.schedule.steps.begin() + static_cast<std::ptrdiff_t>(stem_),
              run.schedule.steps.end()) {}

  TrapFinding for_stabilization() const {
    return staying_illegal(
        [&](const TrapRules& rules) { return find_trap(run_.program, first_, loop_, rules); });
  }

  /// A violation in the loop may recur by mere luck, though the daemon can keep the run illegal.
  /// It proves the worse outcome only if some trap has it recur whatever is drawn. Unset if such a
  /// trap is too large to look for.
  std::optional<Stabilization> outcome_of_violating_loop() const {
    const auto is_violating = [&](const Configuration& at) {
      return evaluate(run_.program, run_.property.predicate, at) == 0;
    };
    bool is_settled = true;
    const auto is_found = [&](const TrapFinding& trap) {
      is_settled = is_settled && trap.kind != TrapFinding::Kind::TooLarge;
      return trap.kind == TrapFinding::Kind::Found;
    };
    const auto predicate_fails = [&](TrapRules rules) {
      rules.is_marked = [&, is_illegal = rules.is_marked](const Configuration& at) {
        return is_illegal(at) && is_violating(at);
      };
      return find_trap(run_.program, first_, loop_, rules);
    };
    if (std::ranges::any_of(along_loop(), is_violating) &&
        is_found(staying_illegal(predicate_fails))) {
      return Stabilization::Not;
    }
    for (const Observer& observer : run_.property.observers) {
      const auto observer_fails = [&](const TrapRules& rules) { return failing(observer, rules); };
      if (fails_for_ever(run_, observer) && is_found(staying_illegal(observer_fails))) {
        return Stabilization::Not;
      }
    }
    return is_settled ? std::optional(Stabilization::Pseudo) : std::nullopt;
  }

  TrapFinding for_silence() const {
    return avoiding([](const Move&) { return true; },
                    [&](const Configuration& at) {
                      for (NodeId p = 0; p < run_.program.processes.size(); ++p) {
                        if (!moves_of(run_.program, at, p).empty()) return true;
                      }
                      return false;
                    });
  }

  TrapFinding for_goal(const Goal& goal) const {
    return avoiding(
        [&](const Move& move) { return !matches(goal.events, {move}); },
        [&](const Configuration& at) { return evaluate(run_.program, goal.state, at) == 0; });
  }

 private:
  [[nodiscard]] std::span<const Configuration> along_loop() const {
    return std::span(run_.configurations).subspan(stem_, loop_.size());
  }

  [[nodiscard]] TrapRules coming_back() const {
    const auto along = along_loop();
    return {[](const Configuration&) { return true; }, [](const Move&) { return true; },
            [loop = std::set(along.begin(), along.end())](const Configuration& at) {
              return loop.contains(at);
            }};
  }

  /// What `search` finds, given rules that mark illegal configurations. Those of the loop are known
  /// to be illegal, so a run that keeps coming back to them never stabilizes. Any other illegal
  /// configuration will do too, but those are harder to tell.
  TrapFinding staying_illegal(const std::function<TrapFinding(const TrapRules&)>& search) const {
    TrapRules rules = coming_back();
    TrapFinding found = search(rules);
    if (found.kind != TrapFinding::Kind::None) return found;
    const Continuations future(run_.program, run_.property, first_);
    const Continuations::Violations violations =
        future.violations({}, Continuations::Unlisted::Safe);
    std::set<Configuration> illegal;
    for (std::size_t i = 0; i < violations.illegal.size(); ++i) {
      if (violations.illegal[i]) illegal.insert(future.graph().configuration(i));
    }
    rules.is_marked = [&](const Configuration& at) { return illegal.contains(at); };
    found = search(rules);
    if (found.kind == TrapFinding::Kind::None && !violations.complete) {
      found.kind = TrapFinding::Kind::TooLarge;
    }
    return found;
  }

  /// A trap that meets the marks of `plain`, and in which `observer` fails, again and again. Each
  /// configuration is followed by the observer's memory, and by whether it has failed since the
  /// last mark.
  TrapFinding failing(const Observer& observer, const TrapRules& plain) const {
    const auto variables = std::ssize(first_);
    TrapRules rules = plain;
    rules.is_marked = [&](const Configuration& at) {
      return at.back() != 0 && plain.is_marked({at.begin(), at.begin() + variables});
    };
    rules.update_memory = [&](const Configuration& before, const Step& step, Configuration& next) {
      Memory memory(before.begin() + variables, before.end() - 1);
      const bool failed = observe(run_.program, observer, memory, before, step);
      std::ranges::copy(memory, next.begin() + variables);
      next.back() = failed || (before.back() != 0 && !rules.is_marked(before)) ? 1 : 0;
    };
    Memory memory = fresh_memory(observer);
    for (std::size_t i = 0; i < stem_; ++i) {
      observe(run_.program, observer, memory, run_.configurations[i], run_.step(i));
    }
    Configuration first = first_;
    first.insert(first.end(), memory.begin(), memory.end());
    first.push_back(0);
    return find_trap(run_.program, first, loop_, rules);
  }

  /// A trap that keeps coming back to the loop is smaller, so that is sought first.
  TrapFinding avoiding(std::function<bool(const Move&)> allows_move,
                       std::function<bool(const Configuration&)> allows_configuration) const {
    TrapRules rules{std::move(allows_configuration), std::move(allows_move),
                    coming_back().is_marked};
    TrapFinding found = find_trap(run_.program, first_, loop_, rules);
    if (found.kind != TrapFinding::Kind::None) return found;
    rules.is_marked = [](const Configuration&) { return true; };
    return find_trap(run_.program, first_, loop_, rules);
  }

  const Run& run_;
  std::size_t stem_;
  const Configuration& first_;
  std::vector<Step> loop_;
};

Validation with_trap(const Run& run, Validation validation, TrapFinding trap) {
  if (trap.kind == TrapFinding::Kind::None) {
    return {{},
            fmt::format("the loop depends on draws, and no {}daemon can keep to it, or to anything "
                        "as bad, whatever they are",
                        traits_of(run.program.scheduling.fairness).allows_starving ? "" : "fair ")};
  }
  Violation& violation = validation.violation.value();
  violation.explanation += "; whatever is drawn, the daemon can stay in a trap";
  if (trap.kind == TrapFinding::Kind::TooLarge) {
    violation.explanation += " (by the engine's search: it is too large to replay)";
    validation.partial = true;
    return validation;
  }
  violation.explanation +=
      fmt::format(" of {} configuration{}", trap.size, trap.size == 1 ? "" : "s");
  violation.trap = std::move(trap.strategy);
  return validation;
}

}  // namespace

bool loop_has_draws(const Run& run) {
  for (std::size_t i = run.schedule.loop.value_or(run.end()); i < run.end(); ++i) {
    const auto draws = [](const Move& move) { return !move.draws.empty(); };
    if (std::ranges::any_of(run.step(i), draws)) return true;
  }
  return false;
}

Validation validate_trap(const Run& run, Validation of_the_run) {
  const TrapCheck check(run);
  const PropertyTraits claim = traits_of(run.property.kind);
  if (claim.has_specification()) {
    Validation found = with_trap(run, std::move(of_the_run), check.for_stabilization());
    if (found.violation && !found.partial && found.violation->stabilization == Stabilization::Not) {
      found.violation->stabilization = check.outcome_of_violating_loop();
    }
    return found;
  }
  if (claim.must_end) {
    return with_trap(run, std::move(of_the_run), check.for_silence());
  }
  // The run may miss some goals by mere luck, and only one need have a trap.
  Validation best = with_trap(run, {}, {});
  for (const Obligation& obligation : run.property.obligations) {
    if (!unmet_because(run, obligation)) continue;
    Property alone = run.property;
    alone.obligations = {obligation};
    Validation found =
        with_trap(run, validate_progress({run.program, alone, run.schedule, run.configurations}),
                  check.for_goal(obligation.goal));
    if (found.violation && !found.partial) return found;
    if (!best.violation) best = std::move(found);
  }
  return best;
}

}  // namespace stabcheck::validating
