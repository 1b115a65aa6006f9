// Rumur's dialect of Murphi: a rule for each action, a ruleset for each choice, and an invariant or
// a cover for each property. All of these are about finite runs, so fairness plays no part.
#include <fmt/format.h>

#include <algorithm>

#include "export/printer.hpp"
#include "export/writers.hpp"

namespace stabcheck::exporting {
namespace {

constexpr Syntax murphi_syntax{"true", "false", "&", "|", "=", "%", "?", true};

constexpr std::string_view murphi_usage =
    "\nCheck it with (leave out -mcx16 on ARM):\n"
    "  rumur --deadlock-detection off --output model.c model.m\n"
    "  cc -std=c11 -O3 -mcx16 -o model model.c -lpthread -latomic && ./model\n"
    "A terminal configuration is no error, hence the flag. Every property holds if the search\n"
    "ends with no error; it stops at the first.\n";

std::string murphi_type(const Symbol& symbol) {
  return symbol.boolean ? "boolean"
                        : fmt::format("{} .. {}", symbol.domain.front(), symbol.domain.back());
}

std::string source_comment(const Location& where) {
  return where.file ? fmt::format("-- {}\n", comment_text(quotation(where))) : "";
}

class MurphiWriter {
 public:
  explicit MurphiWriter(System& system) : system_(system) {}

  std::string write(const std::string& preface) {
    const std::string behaviour = printer_.with_sharing([&] {
      std::string text = starts() + step_procedure();
      return text + (is_interleaved(system_) ? rules() : joint_rule()) + properties();
    });
    return indented(preface + std::string(murphi_usage), "-- ") + declarations() + functions() +
           behaviour;
  }

 private:
  [[nodiscard]] std::string declarations() const {
    std::string text = system_.constants.empty() ? "" : "\nconst\n";
    for (const auto& [name, value] : system_.constants) {
      text += fmt::format("  {} : {};\n", name, value);
    }
    Value widest = 1;
    for (const Node& node : terms_.nodes()) widest = std::max({widest, -node.low, node.high});
    text += fmt::format(
        "\ntype\n  Number : -{0} .. {0};  -- Rumur computes in the widest type that it "
        "sees\n\nvar\n",
        widest);
    for (const SymbolKind kind : {SymbolKind::Selector, SymbolKind::Configuration,
                                  SymbolKind::Monitor, SymbolKind::StepFlag}) {
      for (const SymbolId id : terms_.symbols(kind)) {
        const Symbol& symbol = terms_[id];
        text += fmt::format("  {} : {};  -- {}\n", symbol.name, murphi_type(symbol),
                            comment_text(symbol.comment));
      }
    }
    return text;
  }

  std::string functions() {
    std::string text;
    for (const auto& [op, name, sign] : {std::tuple{Op::Min, "min", '<'}, {Op::Max, "max", '>'}}) {
      if (!printer_.uses(op)) continue;
      text += fmt::format(
          "\nfunction {}(a : Number; b : Number) : Number;\nbegin return a {} b ? a : b; end;\n",
          name, sign);
    }
    for (const Definition& definition : printer_.definitions()) {
      std::vector<SymbolId> inputs;
      for (const SymbolId id : printer_.support(definition.term)) {
        if (terms_[id].kind == SymbolKind::Input) inputs.push_back(id);
      }
      text += fmt::format("\nfunction {}({}) : {};\nbegin return {}; end;\n",
                          system_.definitions.at(definition.term), parameters(inputs),
                          terms_[definition.term].boolean ? "boolean" : "Number", definition.body);
    }
    return text;
  }

  [[nodiscard]] std::string parameters(const std::vector<SymbolId>& ids,
                                       std::string_view prefix = "",
                                       std::string_view separator = "; ") const {
    std::vector<std::string> parts;
    for (const SymbolId id : ids) {
      parts.push_back(fmt::format("{}{} : {}", prefix, terms_[id].name, murphi_type(terms_[id])));
    }
    return joined(parts, separator);
  }

  static std::string ruleset(const std::string& quantifiers, const std::string& body) {
    return quantifiers.empty()
               ? body
               : fmt::format("ruleset {} do\n{}end;\n", quantifiers, indented(body));
  }

  std::string assertion(const Error& error) {
    return fmt::format("assert {} \"fault at {}\";\n", printer_.text(terms_.negation(error.when)),
                       string_text(place_of(error.where)));
  }

  std::string assignment(SymbolId id, Value value) {
    return fmt::format("{} := {};\n", terms_[id].name, printer_.value_for(id, value));
  }

  std::string start(const Claim* claim, Value number) {
    const bool clean = claim == nullptr || starts_clean(*claim->property);
    const std::vector<SymbolId> free = clean ? std::vector<SymbolId>{} : system_.variables;
    std::string body = system_.selector ? assignment(*system_.selector, number) : "";
    for (const SymbolId id : system_.variables) {
      body += clean ? assignment(id, terms_[id].initial)
                    : fmt::format("{0} := any_{0};\n", terms_[id].name);
    }
    for (const SymbolKind kind : {SymbolKind::Monitor, SymbolKind::StepFlag}) {
      for (const SymbolId id : terms_.symbols(kind)) body += assignment(id, terms_[id].initial);
    }
    for (const SymbolId id : free) body += gaps_of(id);
    if (claim && claim->start_error != never) {
      body += assertion({claim->start_error, claim->property->where});
    }
    if (claim && claim->start != always) {
      body += fmt::format("assume {};\n", printer_.text(claim->start));
    }
    const std::string name = claim ? string_text(claim->property->name) : "initial";
    return ruleset(parameters(free, "any_", ";\n        "),
                   fmt::format("startstate \"{}\"\nbegin\n{}end;\n", name, indented(body)));
  }

  /// A pointer's type is a range, of which only its neighbours are values.
  std::string gaps_of(SymbolId id) {
    const Symbol symbol = terms_[id];
    if (symbol.domain.back() - symbol.domain.front() < static_cast<Value>(symbol.domain.size())) {
      return {};
    }
    Term member = never;
    for (const Value value : symbol.domain) member = terms_.either(member, terms_.is(id, value));
    return fmt::format("assume {};\n", printer_.text(member));
  }

  std::string starts() {
    if (system_.claims.empty()) return "\n" + start(nullptr, 0);
    std::string text;
    Value number = 0;
    for (const Claim& claim : system_.claims) text += "\n" + start(&claim, ++number);
    return text;
  }

  std::string only_if(Term condition, const std::string& body) {
    if (condition == always || body.empty()) return body;
    return fmt::format("if {} then\n{}endif;\n", printer_.text(condition), indented(body));
  }

  std::string statements(const Effect& effect) {
    std::string body;
    for (const Error& error : effect.errors) body += assertion(error);
    for (const Statement& statement : in_sequence(printer_, effect.updates)) {
      const std::string name = terms_[statement.variable].name;
      if (statement.kind == Statement::Kind::Commit) {
        body += fmt::format("{0} := next_{0};\n", name);
        continue;
      }
      const bool saved = statement.kind == Statement::Kind::Save;
      if (saved) copies_.insert(statement.variable);
      body += fmt::format("{}{} := {};\n", saved ? "next_" : "", name,
                          printer_.value_for(statement.variable, statement.value));
    }
    return only_if(effect.condition, body);
  }

  std::string statements(const std::vector<Effect>& effects) {
    std::string text;
    for (const Effect& effect : effects) text += statements(effect);
    return text;
  }

  /// Declares the copies that `body` uses, and forgets them.
  std::string block(const std::string& body) {
    const std::string locals = parameters({copies_.begin(), copies_.end()}, "next_", ";\n    ");
    copies_.clear();
    return fmt::format("{}begin\n{}end;\n", locals.empty() ? "" : "var " + locals + ";\n",
                       indented(body));
  }

  std::string step_procedure() {
    std::string body = statements(system_.every_step);
    for (const SymbolId id : event_flags(system_)) body += assignment(id, 0);
    begin_step_ = body.empty() ? "" : "begin_step();\n";
    return body.empty() ? "" : "\nprocedure begin_step();\n" + block(body);
  }

  std::string rule(const std::string& name, const std::set<SymbolId>& inputs, Term guard,
                   const std::string& body) {
    const std::string head = fmt::format("rule \"{}\"\n  {} ==>\n", name, printer_.text(guard));
    return ruleset(parameters({inputs.begin(), inputs.end()}), head + block(begin_step_ + body));
  }

  std::string rules() {
    std::string text;
    for (const Action& action : system_.actions) {
      std::set<SymbolId> inputs;
      Term guard = action.guard;
      for (const Pick& pick : action.picks) {
        inputs.insert(pick.input);
        guard = terms_.both(guard, allowed(terms_, pick));
      }
      const std::string monitors = statements(action.monitors);
      text += "\n" + source_comment(action.where) +
              rule(fmt::format("{}: {}", action.process, string_text(action.name)), inputs, guard,
                   monitors + statements(action.effect));
    }
    return text;
  }

  /// Each action writes to copies, so that all of them read the old configuration.
  std::string joint_rule() {
    std::set<SymbolId> inputs;
    std::set<SymbolId> written;
    Term guard = terms_.negation(system_.terminal);
    for (const Pick& pick : system_.schedule) {
      inputs.insert(pick.input);
      guard = terms_.both(guard, allowed(terms_, pick));
    }
    std::string moves;
    for (const Action& action : system_.actions) {
      for (const Pick& pick : action.picks) {
        inputs.insert(pick.input);
        guard = terms_.both(guard, terms_.implies(action.taken, allowed(terms_, pick)));
      }
      std::string body;
      for (const Error& error : action.effect.errors) body += assertion(error);
      for (const auto& [id, value] : action.effect.updates) {
        written.insert(id);
        body += fmt::format("next_{} := {};\n", terms_[id].name, printer_.value_for(id, value));
      }
      moves += source_comment(action.where) + only_if(action.taken, body);
    }
    std::string body = statements(system_.monitors);
    for (const SymbolId id : written) body += fmt::format("next_{0} := {0};\n", terms_[id].name);
    body += moves;
    for (const SymbolId id : written) body += fmt::format("{0} := next_{0};\n", terms_[id].name);
    copies_.insert(written.begin(), written.end());
    return "\n" + rule("step", inputs, guard, body);
  }

  std::string invariant(const std::string& name, Term holds) {
    return fmt::format("invariant \"{}\"\n  {};\n", string_text(name), printer_.text(holds));
  }

  std::string no_error(const Error& error) {
    if (error.when == never) return {};
    return invariant("fault at " + place_of(error.where), terms_.negation(error.when));
  }

  /// The evaluation errors come first, since a predicate that cannot be evaluated is not false.
  std::string properties() {
    std::string text = system_.guard_errors.empty() ? "" : "\n";
    for (const Error& error : system_.guard_errors) text += no_error(error);
    for (const Claim& claim : system_.claims) {
      const Location& where = claim.property->where;
      text += "\n" + source_comment(where) +
              no_error({terms_.both(claim.selected, claim.error), where});
      switch (claim.form) {
        case Claim::Form::Invariant:
          text += invariant(claim.name, terms_.implies(claim.selected, claim.unviolated));
          break;
        case Claim::Form::Reachability:
          for (const Instance& instance : claim.instances) {
            text +=
                fmt::format("cover \"{}{}\"\n  {};\n", claim.name, string_text(instance.bindings),
                            printer_.text(terms_.both(claim.selected, instance.goal)));
          }
          break;
        case Claim::Form::Stabilization:
        case Claim::Form::Response:
        case Claim::Form::Eventuality: throw std::logic_error("Murphi has no liveness");
      }
    }
    return text;
  }

  System& system_;
  Terms& terms_ = system_.terms;
  Printer printer_{system_, murphi_syntax};
  std::set<SymbolId> copies_;
  std::string begin_step_;
};

}  // namespace

std::string write_murphi(System& system, const std::string& preface) {
  return MurphiWriter(system).write(preface);
}

}  // namespace stabcheck::exporting
