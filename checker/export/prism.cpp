// A Markov decision process for PRISM. A command is one decision of the daemon for one process, and
// its updates are the outcomes of the draws. Properties are given in comments, since PRISM reads
// them from a file of their own.
#include <fmt/format.h>

#include <algorithm>

#include "export/execution.hpp"
#include "export/printer.hpp"
#include "export/writers.hpp"

namespace stabcheck::exporting {
namespace {

constexpr Syntax prism_syntax{"true", "false", "&", "|", "=", "", "?", false, true};

class PrismWriter {
 public:
  explicit PrismWriter(System& system)
      : system_(system), terms_(system.terms), printer_(system, prism_syntax) {
    for (const Action& action : system.actions) {
      terms_.set_place(action.where);
      commands_.push_back(commands_after(action, {}));
    }
    terms_.set_place({});
    for (const Property& property : system.program.properties) add_property(property);
  }

  std::string write(const std::string& preface) {
    const std::string body = printer_.with_sharing([&] { return modules() + ending(); });
    std::string text = indented(preface, "// ") +
                       "// Each line that starts with //? is a property. To check them all:\n"
                       "//   sed -n 's|^//? ||p' model.prism > model.props; prism model.prism "
                       "model.props\n" +
                       queries_ + "\nmdp\n\n";
    for (const auto& [name, value] : system_.constants) {
      text += fmt::format("const int {} = {};\n", name, value);
    }
    for (const Definition& definition : printer_.definitions()) {
      text += fmt::format("formula {} = {};\n", definition.head, definition.body);
    }
    return text + body;
  }

 private:
  struct Outcome {
    /// The numerator and the denominator of each factor of its probability.
    std::vector<std::pair<Term, Term>> factors;
    std::map<SymbolId, Term> updates;
  };
  struct Command {
    Term guard = always;
    std::vector<Outcome> outcomes;
  };

  /// The decisions of `action`, given the options taken so far. A choice point that a state does
  /// not reach has only its first option there.
  std::vector<Command> commands_after(const Action& action, std::vector<std::size_t> options) {
    Resolution resolution{options};
    follow(system_, action, resolution);
    if (resolution.choice_points.size() <= options.size())
      return {{always, {{{}, resolution.updates}}}};
    const ChoicePoint choice_point = resolution.choice_points[options.size()];
    std::vector<Command> picked;
    std::vector<std::pair<Term, std::vector<Command>>> drawn;  // Each with its weight.
    options.push_back(0);
    for (std::size_t& i = options.back(); i < choice_point.offered.size(); ++i) {
      const Term offered = terms_.conditional(choice_point.reached, choice_point.offered[i],
                                              i == 0 ? always : never);
      if (offered == never) continue;
      std::vector<Command> below = commands_after(action, options);
      if (choice_point.weights[i] == never) {
        for (Command& command : below) command.guard = terms_.both(offered, command.guard);
        std::ranges::move(below, std::back_inserter(picked));
        continue;
      }
      const Term weight =
          terms_.conditional(choice_point.reached, choice_point.weights[i], terms_.number(1));
      drawn.emplace_back(terms_.conditional(offered, weight, terms_.number(0)), std::move(below));
    }
    std::ranges::move(draw_among(drawn), std::back_inserter(picked));
    require_few(picked.size());
    return picked;
  }

  /// Each command takes one from every branch.
  std::vector<Command> draw_among(const std::vector<std::pair<Term, std::vector<Command>>>& drawn) {
    const Term zero = terms_.number(0);
    Term total = zero;
    for (const auto& branch : drawn) total = terms_.apply(Op::Add, total, branch.first);
    if (total == zero) return {};
    std::vector<Command> commands{{terms_.negation(terms_.equal(total, zero))}};
    for (const auto& [weight, below] : drawn) {
      std::vector<Command> longer;
      for (const Command& so_far : commands) {
        for (const Command& next : below) {
          Command& both = longer.emplace_back(so_far);
          both.guard =
              terms_.both(both.guard, terms_.either(terms_.equal(weight, zero), next.guard));
          for (Outcome outcome : next.outcomes) {
            outcome.factors.emplace_back(weight, terms_.apply(Op::Max, total, terms_.number(1)));
            both.outcomes.push_back(std::move(outcome));
          }
          require_few(longer.size() * both.outcomes.size());
        }
      }
      commands = std::move(longer);
    }
    return commands;
  }

  void require_few(std::size_t outcomes) const {
    if (outcomes > 10'000) terms_.refuse("a step with more than 10,000 ways to choose and to draw");
  }

  std::string label(std::string_view prefix, const Property& property, Term term) {
    labels_.emplace_back(system_.names.fresh(prefix, property.name), term);
    return '"' + labels_.back().first + '"';
  }

  Term predicate(ExprId expression) {
    return terms_.as_boolean(evaluate(system_, expression).value);
  }

  Term start_of(const Property& property) {
    switch (property.start) {
      case Property::Start::Any: return always;
      case Property::Start::Where: return predicate(property.start_predicate);
      case Property::Start::Initial: break;
    }
    Term start = always;
    for (const SymbolId id : system_.variables) {
      start = terms_.both(start, terms_.is(id, terms_[id].initial));
    }
    return start;
  }

  /// `pattern` for each obligation, with its goal as {0} and, if it has one, its premise as {1}.
  std::string of_each_goal(const Property& property, std::string_view pattern,
                           bool has_premise = false) {
    std::vector<std::string> claims;
    for (const Obligation& obligation : property.obligations) {
      const std::string goal = label("goal", property, predicate(obligation.goal.state));
      const std::string premise =
          has_premise ? label("premise", property, predicate(obligation.premise.state)) : "";
      claims.push_back(fmt::format(fmt::runtime(pattern), goal, premise));
    }
    return claims.empty() ? "true" : joined(claims, " & ");
  }

  std::string legal_set(const Property& property) {
    return fmt::format("P>=1 [ G {} ]",
                       label("predicate", property, predicate(property.predicate)));
  }

  void add_property(const Property& property) {
    using Kind = Property::Kind;
    terms_.set_place(property.where);
    starts_ = terms_.either(starts_, start_of(property));
    const std::string start = label("start", property, start_of(property));
    const auto ask = [&](std::string_view prefix, std::string_view filter, std::string_view query) {
      queries_ += fmt::format("//? \"{}\": filter({}, {}, {});\n",
                              system_.names.fresh(prefix, property.name), filter, query, start);
    };
    const auto claim = [&](const std::string& query) { ask("claim", "forall", query); };
    const auto reaches = [&](const std::string& end) {
      claim(fmt::format("P>=1 [ F {} ]", end));
      ask("steps", "max", fmt::format("Rmax=? [ F {} ]", end));
    };
    switch (property.kind) {
      case Kind::Stabilizes: return reaches(legal_set(property));
      case Kind::Silent: return reaches(label("terminal", property, system_.terminal));
      case Kind::Always: return claim(legal_set(property));
      case Kind::Closed: return claim(of_each_goal(property, "P>=1 [ G ({0} => P>=1 [ X {0} ]) ]"));
      case Kind::InfinitelyOften: return claim(of_each_goal(property, "P>=1 [ G P>=1 [ F {0} ] ]"));
      case Kind::Eventually: return claim(of_each_goal(property, "P>=1 [ F {0} ]"));
      case Kind::Reachable: return claim(of_each_goal(property, "!P<=0 [ F {0} ]"));
      case Kind::LeadsTo:
        return claim(of_each_goal(property, "P>=1 [ G ({1} => P>=1 [ F {0} ]) ]", true));
    }
  }

  /// PRISM refuses a variable with one value. Terms have that value in its place.
  [[nodiscard]] bool varies(SymbolId id) const { return terms_[id].domain.size() > 1; }

  [[nodiscard]] std::string declaration(SymbolId id) const {
    const Symbol& symbol = terms_[id];
    const std::string type =
        symbol.boolean ? "bool"
                       : fmt::format("[{}..{}]", symbol.domain.front(), symbol.domain.back());
    return fmt::format("{} : {};  // {}\n", symbol.name, type, symbol.comment);
  }

  std::string text_of(const Outcome& outcome) {
    std::vector<std::string> factors;
    std::vector<std::string> updates;
    for (const auto& [weight, total] : outcome.factors) {
      factors.push_back(printer_.atom(weight) + "/" + printer_.atom(total));
    }
    for (const auto& [id, value] : outcome.updates) {
      if (!varies(id)) continue;
      updates.push_back(fmt::format("({}' = {})", terms_[id].name, printer_.value_for(id, value)));
    }
    return (factors.empty() ? "" : joined(factors, " * ") + " : ") +
           (updates.empty() ? "true" : joined(updates, " & "));
  }

  std::string commands_of(NodeId process, const std::string& action_label) {
    std::string text;
    for (std::size_t i = 0; i < commands_.size(); ++i) {
      const Action& action = system_.actions[i];
      if (action.process != process) continue;
      text += "  // " + quotation(action.where) + "\n";
      for (const Command& command : commands_[i]) {
        std::vector<std::string> outcomes;
        for (const Outcome& outcome : command.outcomes) outcomes.push_back(text_of(outcome));
        const Term guard = terms_.both(action.guard, command.guard);
        if (guard == never) continue;
        text += fmt::format("  [{}] {} -> {};\n", action_label, printer_.text(guard),
                            joined(outcomes, " + "));
      }
    }
    return text;
  }

  /// A module must own the variables that its synchronized commands assign.
  [[nodiscard]] std::string variables_of(NodeId process) const {
    std::string text;
    for (VariableId id = 0; id < system_.variables.size(); ++id) {
      if (system_.program.variables[id].owner == process && varies(system_.variables[id])) {
        text += "  " + declaration(system_.variables[id]);
      }
    }
    return text;
  }

  /// The action `first3` is a step whose least mover is process 3.
  std::string distributed_commands(NodeId process) {
    std::string text;
    for (NodeId first = 0; first <= process; ++first) {
      text += commands_of(process, fmt::format("first{}", first));
      text += fmt::format("  [first{}] {} -> true;\n", first, first < process);
    }
    return text;
  }

  std::string module_of(NodeId process) {
    switch (system_.program.scheduling.daemon) {
      case Daemon::Central: return commands_of(process, "");
      case Daemon::Distributed: return variables_of(process) + distributed_commands(process);
      case Daemon::Synchronous:
        return variables_of(process) + commands_of(process, "step") +
               fmt::format("  [step] {} -> true;\n",
                           printer_.text(terms_.negation(system_.enabled[process])));
      case Daemon::LocallyCentral: break;
    }
    throw std::logic_error("this daemon should have been refused for PRISM");
  }

  std::string modules() {
    std::string text = "\n";
    for (const SymbolId id : system_.variables) {
      if (is_interleaved(system_) && varies(id)) text += "global " + declaration(id);
    }
    for (NodeId process = 0; process < system_.enabled.size(); ++process) {
      text += fmt::format("\nmodule process{}\n{}endmodule\n", process, module_of(process));
    }
    return text;
  }

  std::string ending() {
    Term valid = always;
    for (const SymbolId id : system_.variables) {
      // A type may have gaps, which the terms take for granted.
      const std::vector<Value> domain = terms_[id].domain;
      for (std::size_t i = 1; i < domain.size(); ++i) {
        if (domain[i] == domain[i - 1] + 1) continue;
        const Term value = terms_.variable(id);
        valid = terms_.both(
            valid, terms_.either(terms_.apply(Op::LessEqual, value, terms_.number(domain[i - 1])),
                                 terms_.apply(Op::LessEqual, terms_.number(domain[i]), value)));
      }
    }
    std::string text = fmt::format("\ninit {} endinit\n\nrewards true : 1; endrewards\n\n",
                                   printer_.text(terms_.both(valid, starts_)));
    for (const auto& [name, term] : labels_) {
      text += fmt::format("label \"{}\" = {};\n", name, printer_.text(term));
    }
    return text;
  }

  System& system_;
  Terms& terms_;
  Printer printer_;
  std::vector<std::vector<Command>> commands_;  ///< By action.
  std::vector<std::pair<std::string, Term>> labels_;
  std::string queries_;
  Term starts_ = never;
};

}  // namespace

std::string write_prism(System& system, const std::string& preface) {
  return PrismWriter(system).write(preface);
}

}  // namespace stabcheck::exporting
