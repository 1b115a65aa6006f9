// `replay` answers with a trace in the program's own names, from which the moves are recovered.
#include "explore/schedules.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/render.hpp"
#include "results/wording.hpp"

namespace stabcheck::explore {
namespace {

bool stores_all(const Model& model, const Move& move, const std::vector<TraceValue>& stores) {
  return std::ranges::all_of(stores, [&](const TraceValue& traced) {
    return std::ranges::any_of(move.assignments, [&](const Access& store) {
      return store.variable == traced.variable &&
             model.names.of_value(store.variable, store.value) == traced.value;
    });
  });
}

/// `traced` is a step of `model` from `before`.
Step untraced(const Model& model, const Configuration& before, const TraceStep& traced) {
  const Program& program = model.program;
  const auto find = [&](const TraceMove& wanted) {
    for (NodeId process = wanted.process; process < program.processes.size(); ++process) {
      const Process& code = program.processes[process];
      if (code.node != wanted.process) continue;
      for (Move& move : moves_of(program, before, process)) {
        if ((move.rule ? code.rules[*move.rule].name : "") == wanted.rule &&
            move.choices == wanted.choices &&
            std::ranges::equal(move.draws, wanted.draws, {}, &Draw::value) &&
            stores_all(model, move, wanted.writes) && stores_all(model, move, wanted.locals) &&
            stores_all(model, move, wanted.channels)) {
          return std::move(move);
        }
      }
    }
    throw std::logic_error("a replayed move is not among those of the protocol");
  };
  Step step;
  for (const TraceMove& move : traced) step.push_back(find(move));
  return step;
}

/// Follows the steps of `trace` from where `branch` is, for as long as they apply. Its variables
/// are matched by name, and their starting values are ignored.
void follow(Branch& branch, Trace trace, const std::vector<std::size_t>& loop_lengths,
            std::vector<std::string>& notes) {
  if (trace.steps.empty()) return;
  const Program& program = branch.model->program;
  SavedSchedule saved{.network = program.network, .trace = std::move(trace)};
  // Of two variables of one name, `replay` starts from the later.
  const Trace start = describe_schedule(program, {branch.now});
  saved.trace.variables.insert(saved.trace.variables.end(), start.variables.begin(),
                               start.variables.end());
  // An evaluation error throws the steps before it away, so the most that get by are sought.
  const std::vector<TraceStep> steps = saved.trace.steps;
  Replay followed{.outcome = Replay::Outcome::NoLongerViolates};
  std::optional<Diagnostic> obstacle;
  for (std::size_t good = 0, bad = steps.size() + 1; bad - good > 1;) {
    const std::size_t count = obstacle ? (good + bad) / 2 : steps.size();
    saved.trace.steps.assign(steps.begin(), steps.begin() + static_cast<std::ptrdiff_t>(count));
    try {
      followed = replay(program, trivial_property(), saved);
      good = count;
    } catch (const InputError& error) {
      obstacle = error.diagnostic();
      bad = count;
    }
  }
  for (std::size_t i = 0; i < followed.trace.steps.size(); ++i) {
    branch.add_step(untraced(*branch.model, branch.now, followed.trace.steps[i]), loop_lengths[i]);
  }
  if (followed.outcome == Replay::Outcome::NoLongerApplies) {
    obstacle = {followed.where, followed.explanation};
  }
  branch.obstacle = std::move(obstacle);
  for (std::string& note : followed.notes) {
    if (std::ranges::count(notes, note) == 0) notes.push_back(std::move(note));
  }
}

/// `values` with those of `variables` that `model` has too.
Configuration with_named_values(const Model& model, const Configuration& values,
                                const std::vector<TraceVariable>& variables) {
  std::map<std::pair<NodeId, std::string>, std::string> by_name;
  for (const TraceVariable& variable : variables) {
    by_name[{variable.owner, variable.name}] = variable.start;
  }
  std::map<VariableId, std::string> texts;
  for (VariableId id = 0; id < model.visible; ++id) {
    const auto found =
        by_name.find({model.program.variables[id].owner, model.names.of_variable(id)});
    if (found != by_name.end()) texts[id] = found->second;
  }
  return with_values(model, values, texts);
}

/// The variables of `model` that show another value in `later` than in `earlier`.
std::vector<TraceVariable> changed_by_name(const Model& model, const Configuration& earlier,
                                           const Configuration& later) {
  std::vector<TraceVariable> changed;
  for (VariableId id = 0; id < model.visible; ++id) {
    const Variable& variable = model.program.variables[id];
    if (earlier[id] == later[id] && !variable.shown) continue;
    changed.push_back({.owner = variable.owner,
                       .name = model.names.of_variable(id),
                       .start = value_text(model, later, id)});
  }
  return changed;
}

/// Each run in turn, until one does not apply.
Branch follow_branch(const Branch& old, const std::shared_ptr<const Model>& model) {
  const Configuration initial = initial_configuration(model->program);
  Branch branch(model, initial, "clean start");
  Configuration values = initial_configuration(old.model->program);
  std::vector<std::string> notes;
  for (std::size_t at = 0; at < old.entries.size() && !branch.obstacle;) {
    const Configuration before = values;
    const Entry& fault = *old.entries[at];
    carry_out(fault, values);
    try {
      const Configuration start =
          with_named_values(*model, branch.now, changed_by_name(*old.model, before, values));
      if (at == 0) branch = Branch(model, start, fault.texts.front());
      if (at > 0) branch.add_fault(start, fault.texts.front());
    } catch (const InputError& error) {
      branch.obstacle = error.diagnostic();
      break;
    }
    Schedule run{values};
    std::vector<std::size_t> loop_lengths;
    for (++at; at < old.entries.size() && !old.entries[at]->step.empty(); ++at) {
      run.steps.push_back(old.entries[at]->step);
      loop_lengths.push_back(old.entries[at]->loop_length);
      carry_out(*old.entries[at], values);
    }
    follow(branch, describe_schedule(old.model->program, run), loop_lengths, notes);
  }
  branch.left_over = old.entries.size() - branch.entries.size();
  return branch;
}

/// `run`, looping back from after step `end` to after step `first`. The rest is the escape.
Schedule with_loop(Schedule run, std::size_t first, std::size_t end) {
  run.escape.assign(run.steps.begin() + static_cast<std::ptrdiff_t>(end), run.steps.end());
  run.steps.resize(end);
  run.loop = first;
  return run;
}

}  // namespace

Branch branch_of(std::shared_ptr<const Model> model, const Schedule& schedule) {
  const bool is_clean = describe_schedule(model->program, {schedule.start}).clean_start;
  Branch branch(std::move(model), schedule.start, is_clean ? "clean start" : "corrupted start");
  for (std::size_t i = 1; i <= schedule.steps.size(); ++i) {
    const bool closes = schedule.loop && i == schedule.steps.size();
    branch.add_step(schedule.steps[i - 1], closes ? i - *schedule.loop : 0);
  }
  for (const Step& step : schedule.escape) branch.add_step(step);
  return branch;
}

Branch branch_of(const std::shared_ptr<const Model>& model,
                 const std::shared_ptr<const SavedSchedule>& saved,
                 std::vector<std::string>& notes) {
  const Program& program = model->program;
  const auto property = std::ranges::find(program.properties, saved->property, &Property::name);
  Property starting = trivial_property();
  if (saved->trace.clean_start && property != program.properties.end() &&
      property->start == Property::Start::Initial) {
    starting.start = Property::Start::Initial;
  }
  const SavedSchedule start{
      .network = program.network,
      .trace = {.variables = saved->trace.variables, .clean_start = saved->trace.clean_start}};
  const Replay started = replay(program, starting, start);
  notes = started.notes;
  Branch branch(model,
                with_named_values(*model, initial_configuration(program), started.trace.variables),
                started.trace.clean_start || started.trace.variables.empty() ? "clean start"
                                                                             : "corrupted start");

  Trace trace = saved->trace;
  std::vector<std::size_t> loop_lengths(trace.steps.size() + trace.escape.size());
  if (trace.loop) loop_lengths[trace.steps.size() - 1] = trace.steps.size() - *trace.loop;
  trace.steps.insert(trace.steps.end(), trace.escape.begin(), trace.escape.end());
  trace.escape.clear();
  trace.loop.reset();
  if (started.outcome == Replay::Outcome::NoLongerApplies) {
    branch.obstacle = {started.where, started.explanation};
  } else {
    follow(branch, std::move(trace), loop_lengths, notes);
  }
  branch.opened = saved;
  branch.left_over = loop_lengths.size() + 1 - branch.entries.size();
  return branch;
}

Branch carried(const Branch& branch, const std::shared_ptr<const Model>& model) {
  const auto from = [&](const std::shared_ptr<const Branch>& played) {
    Branch result = follow_branch(*played, model);
    result.played = played;
    return result;
  };
  std::vector<std::string> notes;
  Branch result = branch.opened   ? branch_of(model, branch.opened, notes)
                  : branch.played ? from(branch.played)
                                  : from(std::make_shared<const Branch>(branch));
  // Edits that were each followed may add up to more than can be matched at once.
  if (result.obstacle && !branch.obstacle && (branch.opened || branch.played)) {
    Branch stepwise = from(std::make_shared<const Branch>(branch));
    if (!stepwise.obstacle) result = std::move(stepwise);
  }
  result.name = branch.name;
  // Whoever stood at an obstacle goes on as far as they now can.
  const bool was_stopped = branch.obstacle && branch.position + 1 == branch.entries.size();
  result.go(was_stopped ? result.entries.size() : branch.position);
  return result;
}

ValidatedRun validate_run(const Branch& branch, const Property& property, bool thorough) {
  const Program& program = branch.model->program;
  ValidatedRun found{branch.run()};
  const Schedule& run = found.schedule;
  std::optional<std::size_t> first_met;
  Configuration configuration = run.start;
  for (std::size_t i = 0; i < run.steps.size(); ++i) {
    if (configuration == branch.now) found.met_before = i;
    if (!first_met) first_met = found.met_before;
    configuration = after(std::move(configuration), run.steps[i]);
  }

  const bool is_safety =
      property.kind == Property::Kind::Always || property.kind == Property::Kind::Closed;
  // Under global fairness the validator lists the runs that follow.
  const bool is_quick = (run.steps.size() + 1) * program.processes.size() <= 50'000 &&
                        (is_safety || program.scheduling.fairness != Fairness::Global);
  if (property.kind == Property::Kind::Reachable || !(thorough || is_quick)) return found;

  // A loop with draws has the validator search for a trap around it, and most loops lie in none.
  const bool spares_traps = program.has_coins && !thorough;
  std::vector<Schedule> readings{run};
  for (std::size_t end = 1; end <= run.steps.size() && !is_safety; ++end) {
    const std::size_t length = branch.entries[branch.run_start() + end]->loop_length;
    if (length == 0 || length > end || (spares_traps && end < run.steps.size())) continue;
    readings.push_back(with_loop(run, end - length, end));
  }
  // The longest loop is the likeliest to be fair.
  if (first_met && !is_safety && !spares_traps) {
    readings.push_back(with_loop(run, *first_met, run.steps.size()));
  }
  for (Schedule& reading : readings) {
    try {
      Validation validation = validate(program, property, reading);
      if (!validation.violation || validation.partial) continue;
      return {std::move(reading), std::move(validation.violation), found.met_before};
    } catch (const InputError&) {
      // A run that meets an evaluation error refutes nothing, and the page shows the error.
    }
  }
  return found;
}

SavedRun save_run(const Branch& branch, const Property& property) {
  const Program& program = branch.model->program;
  const ValidatedRun found = validate_run(branch, property, true);
  CaseReport report = describe_case(program);
  report.protocol = branch.model->protocol->files.front()->path;
  const Trace trace = describe_schedule(program, found.schedule);
  PropertyReport about{.name = property.name};
  if (found.violation) about.counterexample = CounterexampleReport{trace, *found.violation};
  SavedRun saved{render_saved_schedule({&report, &about, &trace})};

  saved.remark = "Saved " + reporting::counted(branch.here().steps, "step");
  if (branch.run_start() > 0) saved.remark += ", from the latest fault on";
  if (found.violation) {
    saved.remark += fmt::format(": a counterexample to {}.", property.name);
    return saved;
  }
  const std::string objection = objection_to_run(program, property, {found.schedule.start});
  saved.remark += objection.empty() ? "."
                                    : fmt::format(". For {}, `replay` will say that {}.",
                                                  property.name, objection);
  return saved;
}

}  // namespace stabcheck::explore
