// The code of a step has no cycle, so each instruction runs once, after all that lead to it.
#include "export/execution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace stabcheck::exporting {
namespace {

using Kind = Instruction::Kind;

constexpr int deepest_expression = 1500;

/// What is known on the way to an instruction.
struct SymbolicState {
  /// The conditions of the branches taken, outermost first.
  std::vector<Term> path;
  std::map<SymbolId, Term> values;
  /// When each variable has been assigned.
  std::map<VariableId, Term> assigned;
};

Term value_in(Terms& terms, const SymbolicState& state, SymbolId id) {
  const auto found = state.values.find(id);
  return found == state.values.end() ? terms.variable(id) : found->second;
}

Term conjunction(Terms& terms, const std::vector<Term>& path, std::size_t first = 0) {
  Term all = always;
  for (std::size_t i = first; i < path.size(); ++i) all = terms.both(all, path[i]);
  return all;
}

std::size_t shared_length(const SymbolicState& a, const SymbolicState& b) {
  const auto ends = std::mismatch(a.path.begin(), a.path.end(), b.path.begin(), b.path.end());
  return static_cast<std::size_t>(ends.first - a.path.begin());
}

/// No run takes both paths, so the part of `a` that they do not share tells them apart.
SymbolicState merge(Terms& terms, SymbolicState a, SymbolicState b) {
  const std::size_t shared = shared_length(a, b);
  const Term in_a = conjunction(terms, a.path, shared);
  const Term in_either = terms.either(in_a, conjunction(terms, b.path, shared));
  a.path.resize(shared);
  if (in_either != always) a.path.push_back(in_either);
  for (const auto& entry : b.values) a.values.emplace(entry.first, terms.variable(entry.first));
  for (auto& [id, value] : a.values) value = terms.conditional(in_a, value, value_in(terms, b, id));
  for (const auto& entry : b.assigned) a.assigned.emplace(entry.first, never);
  for (auto& [id, when] : a.assigned) when = terms.conditional(in_a, when, b.assigned[id]);
  return a;
}

/// Merges the closest paths first, which gives back the nesting of the source.
SymbolicState merge(Terms& terms, std::vector<SymbolicState> states) {
  std::sort(states.begin(), states.end(),
            [](const SymbolicState& a, const SymbolicState& b) { return a.path < b.path; });
  while (states.size() > 1) {
    auto best = states.begin();
    for (auto at = best; at + 1 != states.end(); ++at) {
      if (shared_length(at[0], at[1]) > shared_length(best[0], best[1])) best = at;
    }
    best[0] = merge(terms, std::move(best[0]), std::move(best[1]));
    states.erase(best + 1);
  }
  return std::move(states.front());
}

/// Translates expressions in one symbolic state.
class Evaluator {
 public:
  Evaluator(System& system, const SymbolicState& state, const ObserverStep* observing = nullptr,
            Term event_value = {})
      : system_(system),
        terms_(system.terms),
        state_(state),
        observing_(observing),
        event_(event_value) {}

  Evaluation operator()(ExprId id) {
    if (const auto found = known_.find(id); found != known_.end()) return found->second;
    if (++depth_ > deepest_expression) {
      terms_.refuse("an expression more than 1,500 operations deep");
    }
    const Evaluation result = translate(system_.program[id]);
    --depth_;
    return known_[id] = result;
  }

 private:
  Evaluation translate(const Expression& e) {
    const auto index = static_cast<std::size_t>(e.value);
    switch (e.op) {
      case Op::Constant: return {terms_.number(e.value)};
      case Op::Variable: return {value_in(terms_, state_, system_.variables[index])};
      case Op::Memory: return {value_in(terms_, state_, observing_->memory[index])};
      case Op::EventValue: return {event_};
      case Op::Error: return {terms_.number(0), always};
      case Op::Not: return {terms_.negation((*this)(e.left).value), (*this)(e.left).error};
      default: break;
    }
    const Evaluation a = (*this)(e.left);
    const Evaluation b = (*this)(e.right);
    if (e.op == Op::And) return lazy(a, b, {never}, terms_.both(a.value, b.value));
    if (e.op == Op::Or) return lazy(a, {always}, b, terms_.either(a.value, b.value));
    if (e.op == Op::Conditional) {
      const Evaluation c = (*this)(e.otherwise);
      // The value of a branch that always fails does not matter.
      const Term then = b.error == always ? c.value : b.value;
      return lazy(a, b, c, terms_.conditional(a.value, then, c.error == always ? then : c.value));
    }
    Term error = terms_.either(a.error, b.error);
    if (e.op == Op::Divide || e.op == Op::Modulo) {
      error = terms_.either(error, terms_.equal(b.value, terms_.number(0)));
    }
    return {terms_.apply(e.op, a.value, b.value), error};
  }

  /// Only the branch that `test` selects can fail.
  Evaluation lazy(Evaluation test, Evaluation then, Evaluation otherwise, Term value) {
    const Term in_branch = terms_.conditional(test.value, then.error, otherwise.error);
    return {value, terms_.either(test.error, in_branch)};
  }

  System& system_;
  Terms& terms_;
  const SymbolicState& state_;
  const ObserverStep* observing_;
  Term event_;
  std::map<ExprId, Evaluation> known_;
  int depth_ = 0;
};

/// Runs the code of an action, or else of an observer's handler.
class Executor {
 public:
  Executor(System& system, Action& action, ChoiceInputs& inputs, Resolution* resolution = nullptr)
      : system_(system),
        code_(system.program.processes[action.process].code),
        targets_(system.variables),
        effect_(action.effect),
        action_(&action),
        inputs_(&inputs),
        resolution_(resolution) {}
  Executor(System& system, ObserverStep& observing, Term event_value)
      : system_(system),
        code_(observing.observer.code),
        targets_(observing.memory),
        effect_(observing.effect),
        observing_(&observing),
        event_value_(event_value) {}

  /// The state at the end of the step.
  SymbolicState run(Address entry, SymbolicState start) {
    count_predecessors(entry);
    arrived_[entry].push_back(std::move(start));
    for (std::vector<Address> ready{entry}; !ready.empty();) {
      const Address here = ready.back();
      ready.pop_back();
      if (auto states = arrived_.extract(here)) {
        perform(here, merge(terms_, std::move(states.mapped())));
      }
      for (const Address next : successors(here)) {
        if (!ends_step(next) && --waiting_[next] == 0) ready.push_back(next);
      }
    }
    return merge(terms_, std::move(finished_));
  }

 private:
  [[nodiscard]] const Process* looping_process() const {
    const Process* process = action_ ? &system_.program.processes[action_->process] : nullptr;
    return process && process->counter ? process : nullptr;
  }

  [[nodiscard]] bool ends_step(Address address) const {
    const Kind kind = code_[address].kind;
    return looping_process() && (kind == Kind::Read || kind == Kind::Write);
  }

  [[nodiscard]] std::vector<Address> successors(Address here) const {
    switch (code_[here].kind) {
      case Kind::Stop: return {};
      case Kind::Jump: return {code_[here].jump};
      case Kind::Branch: return {code_[here].jump, here + 1};
      default: return {here + 1};
    }
  }

  void count_predecessors(Address entry) {
    for (std::vector<Address> open{entry}; !open.empty();) {
      const Address here = open.back();
      open.pop_back();
      for (const Address next : successors(here)) {
        if (!ends_step(next) && waiting_[next]++ == 0) open.push_back(next);
      }
    }
  }

  void go_to(Address next, SymbolicState state, Term when = always) {
    if (when == never) return;
    if (when != always) state.path.push_back(when);
    if (!ends_step(next)) {
      arrived_[next].push_back(std::move(state));
      return;
    }
    const Process& process = *looping_process();
    const auto access = std::find(process.accesses.begin(), process.accesses.end(), next);
    state.values[targets_[*process.counter]] = terms_.number(access - process.accesses.begin());
    finished_.push_back(std::move(state));
  }

  void perform(Address here, SymbolicState state) {
    const Instruction& instruction = code_[here];
    if (instruction.kind == Kind::Stop) return finished_.push_back(std::move(state));
    if (instruction.kind == Kind::Jump) return go_to(instruction.jump, std::move(state));
    terms_.set_place(instruction.where);
    error_ = never;
    Evaluator evaluator(system_, state, observing_, event_value_);
    const Term value = instruction.kind == Kind::Read ? read(evaluator, instruction.source, state)
                       : resolution_ != nullptr && instruction.value.size() > 1
                           ? take_option(evaluator, instruction, state)
                           : choose(evaluator, instruction.value);
    const Term reached = conjunction(terms_, state.path);
    const bool branches = instruction.kind == Kind::Branch;
    if (branches) {
      go_to(instruction.jump, state, terms_.negation(value));
    } else if (instruction.kind == Kind::Assert) {
      observing_->violated =
          terms_.either(observing_->violated, terms_.both(reached, terms_.negation(value)));
    } else {
      store(resolve(evaluator, instruction.target), value, state);
    }
    if (const Term error = terms_.both(reached, error_); error != never) {
      effect_.errors.push_back({error, instruction.where});
    }
    go_to(here + 1, std::move(state), branches ? terms_.as_boolean(value) : always);
  }

  void error_if(Term condition) { error_ = terms_.either(error_, condition); }

  /// For each candidate, when it is the one.
  std::vector<Access> resolve(Evaluator& evaluator, const Place& place) {
    std::vector<Access> candidates;
    Term open = always;
    for (const Candidate& candidate : place) {
      const Evaluation when = evaluator(candidate.when);
      error_if(terms_.both(open, when.error));
      candidates.push_back({candidate.variable, terms_.both(open, when.value)});
      open = terms_.both(open, terms_.negation(when.value));
    }
    error_if(open);
    return candidates;
  }

  Term read(Evaluator& evaluator, const Place& source, const SymbolicState& state) {
    action_->reads = resolve(evaluator, source);
    Term value = terms_.number(0);
    for (auto at = action_->reads.rbegin(); at != action_->reads.rend(); ++at) {
      at->value = value_in(terms_, state, targets_[at->variable]);
      const bool last = at == action_->reads.rbegin();
      value = last ? at->value : terms_.conditional(at->when, at->value, value);
    }
    return value;
  }

  void store(const std::vector<Access>& candidates, Term value, SymbolicState& state) {
    for (const Access& candidate : candidates) {
      const SymbolId id = targets_[candidate.variable];
      const Term fits = terms_.within(value, terms_[id].domain);
      error_if(terms_.both(candidate.when, terms_.negation(fits)));
      const Term old = value_in(terms_, state, id);
      state.values[id] = terms_.conditional(candidate.when, terms_.as_value_of(id, value), old);
      Term& assigned = state.assigned[candidate.variable];
      assigned = terms_.either(assigned, candidate.when);
    }
  }

  Term take_option(Evaluator& evaluator, const Instruction& instruction,
                   const SymbolicState& state) {
    const std::size_t index = resolution_->choice_points.size();
    ChoicePoint& choice_point =
        resolution_->choice_points.emplace_back(ChoicePoint{conjunction(terms_, state.path)});
    for (std::size_t i = 0; i < instruction.value.size(); ++i) {
      const bool drawn = !instruction.weights.empty() && instruction.weights[i] != ExprId{0};
      choice_point.offered.push_back(terms_.as_boolean(evaluator(instruction.value[i].when).value));
      choice_point.weights.push_back(
          drawn ? terms_.as_number(evaluator(instruction.weights[i]).value) : never);
    }
    const std::size_t taken = index < resolution_->options.size() ? resolution_->options[index] : 0;
    return evaluator(instruction.value[taken].value).value;
  }

  Term choose(Evaluator& evaluator, const Choice& choice) {
    std::vector<Term> allowed;
    std::vector<Term> values;
    Term none = always;
    for (const Option& option : choice) {
      const Evaluation when = evaluator(option.when);
      const Evaluation value = evaluator(option.value);
      error_if(terms_.either(when.error, terms_.both(when.value, value.error)));
      allowed.push_back(terms_.as_boolean(when.value));
      values.push_back(value.value);
      none = terms_.both(none, terms_.negation(when.value));
    }
    error_if(none);
    if (values.size() < 2) return values.empty() ? terms_.number(0) : values.front();
    allowed.front() = terms_.either(allowed.front(), none);
    const SymbolId input = input_for(values.size());
    action_->picks.push_back({input, std::move(allowed)});
    return nth(input, values);
  }

  /// The actions of a process share their inputs, since it takes one action at a time.
  SymbolId input_for(std::size_t options) {
    const std::pair key{action_->picks.size(), options};
    if (!inputs_->contains(key)) {
      const std::string name = system_.names.fresh(fmt::format("p{}", action_->process), "choice");
      (*inputs_)[key] = declare_range(system_, name, SymbolKind::Input, options,
                                      "which option the adversary picks");
    }
    return inputs_->at(key);
  }

  Term nth(SymbolId input, const std::vector<Term>& values) {
    const Value first = terms_[values.front()].low;
    bool consecutive = true;
    for (std::size_t i = 0; consecutive && i < values.size(); ++i) {
      consecutive = values[i] == terms_.number(first + static_cast<Value>(i));
    }
    if (consecutive) return terms_.apply(Op::Add, terms_.variable(input), terms_.number(first));
    Term value = values.back();
    for (std::size_t i = values.size() - 1; i-- > 0;) {
      value = terms_.conditional(terms_.is(input, static_cast<Value>(i)), values[i], value);
    }
    return value;
  }

  System& system_;
  Terms& terms_ = system_.terms;
  const std::vector<Instruction>& code_;
  const std::vector<SymbolId>& targets_;
  Effect& effect_;
  Action* action_ = nullptr;
  ChoiceInputs* inputs_ = nullptr;
  Resolution* resolution_ = nullptr;  ///< If set, it takes the place of the inputs.
  ObserverStep* observing_ = nullptr;
  Term event_value_{};

  std::map<Address, std::size_t> waiting_;
  std::map<Address, std::vector<SymbolicState>> arrived_;
  std::vector<SymbolicState> finished_;
  /// Of the instruction under way.
  Term error_ = never;
};

std::map<SymbolId, Term> changes(Terms& terms, std::map<SymbolId, Term> values) {
  std::erase_if(values,
                [&](const auto& entry) { return entry.second == terms.variable(entry.first); });
  return values;
}

}  // namespace

Evaluation evaluate(System& system, ExprId expression) {
  const SymbolicState state;
  return Evaluator(system, state)(expression);
}

void follow(System& system, const Action& action, Resolution& resolution) {
  Action again{.process = action.process};
  ChoiceInputs none;
  resolution.choice_points.clear();
  const SymbolicState end = Executor(system, again, none, &resolution).run(action.entry, {});
  resolution.updates = changes(system.terms, end.values);
}

void execute(System& system, Address entry, ChoiceInputs& inputs, Action& action) {
  action.entry = entry;
  const SymbolicState end = Executor(system, action, inputs).run(entry, {});
  action.effect.updates = changes(system.terms, end.values);
  for (const auto& [variable, when] : end.assigned) {
    if (system.program.variables[variable].kind != Variable::Kind::Register) continue;
    action.writes.push_back({variable, when, end.values.at(system.variables[variable])});
  }
}

void execute(System& system, const Handler& handler, Term when, Term event_value,
             ObserverStep& observing) {
  if (when == never) return;
  SymbolicState before{.values = observing.effect.updates};
  SymbolicState start = before;
  if (when != always) start.path.push_back(when);
  SymbolicState end = Executor(system, observing, event_value).run(handler.entry, std::move(start));
  if (when != always) {
    end.path = {when};
    before.path = {system.terms.negation(when)};
    end = merge(system.terms, std::move(end), std::move(before));
  }
  observing.effect.updates = changes(system.terms, std::move(end.values));
}

}  // namespace stabcheck::exporting
