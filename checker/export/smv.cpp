// NuSMV's language: one `case` for the next value of each variable, the daemon as input variables,
// and a CTL formula for each property. A step in which no action is taken changes nothing, which
// keeps a run in its terminal configuration.
#include <fmt/format.h>

#include "export/printer.hpp"
#include "export/writers.hpp"

namespace stabcheck::exporting {
namespace {

using Form = Claim::Form;

constexpr Syntax smv_syntax{"TRUE", "FALSE", "&", "|", "=", "mod", "?"};

constexpr std::string_view smv_usage =
    "\nCheck it with: NuSMV -dynamic model.smv\n"
    "A property holds if every CTLSPEC under its line is true. NuSMV answers them in an order of\n"
    "its own; -n 0 asks for the first alone.\n";

std::string section(std::string_view heading, const std::string& body) {
  return body.empty() ? "" : fmt::format("\n{}\n{}", heading, indented(body));
}

std::string trailing_comment(const std::string& text) {
  return text.empty() ? "" : "  -- " + comment_text(text);
}

class SmvWriter {
 public:
  explicit SmvWriter(System& system) : system_(system) {
    for (const Effect& effect : system.every_step) add_cases(effect, always, "");
    for (const Effect& effect : system.monitors) add_cases(effect, always, "");
    for (const Action& action : system.actions) {
      define(system, system.names.fresh(fmt::format("p{}", action.process), "takes " + action.name),
             action.taken);
      add_cases(action.effect, action.taken, quotation(action.where));
      for (const Effect& effect : action.monitors) add_cases(effect, action.taken, "");
    }
    if (step_error_ != never) {
      const SymbolId flag =
          declare_flag(system, "fault", SymbolKind::StepFlag,
                       "the last step met an error, such as a value out of range");
      cases_[flag].push_back({step_error_, always, ""});
      error_ = terms_.variable(flag);
    }
    for (const Error& error : system.guard_errors) error_ = terms_.either(error_, error.when);
  }

  std::string write(const std::string& preface) {
    const std::string behaviour =
        printer_.with_sharing([&] { return starts() + steps() + fairness() + specifications(); });
    return indented(preface + std::string(smv_usage), "-- ") + "MODULE main\n" +
           section("FROZENVAR", declarations(SymbolKind::Selector)) +
           section("IVAR", declarations(SymbolKind::Input)) +
           section("VAR", declarations(SymbolKind::Configuration) +
                              declarations(SymbolKind::Monitor) +
                              declarations(SymbolKind::StepFlag)) +
           section("DEFINE", definitions()) + behaviour;
  }

 private:
  struct Case {
    Term when;
    Term value;
    std::string source;
  };

  /// NuSMV rejects a model that could assign a value out of range, reachable or not. Such a value
  /// is dropped here, and the evaluation error is raised.
  void add_cases(const Effect& effect, Term taken, const std::string& source) {
    const Term when = terms_.both(taken, effect.condition);
    for (const auto& [id, value] : effect.updates) {
      const Term fits = terms_.within(value, terms_[id].domain);
      cases_[id].push_back({when, terms_.conditional(fits, value, terms_.variable(id)), source});
    }
    for (const Error& error : effect.errors) {
      step_error_ = terms_.either(step_error_, terms_.both(when, error.when));
    }
  }

  static std::string smv_type(const Symbol& symbol) {
    if (symbol.boolean) return "boolean";
    const std::vector<Value>& domain = symbol.domain;
    if (domain.back() - domain.front() + 1 == static_cast<Value>(domain.size())) {
      return fmt::format("{} .. {}", domain.front(), domain.back());
    }
    std::vector<std::string> values;
    for (const Value value : domain) values.push_back(std::to_string(value));
    return "{" + joined(values, ", ") + "}";
  }

  [[nodiscard]] std::string declarations(SymbolKind kind) const {
    std::string text;
    for (const SymbolId id : terms_.symbols(kind)) {
      const Symbol& symbol = terms_[id];
      if (symbol.domain.size() == 1) continue;  // Its uses have been folded.
      text += fmt::format("{} : {};{}\n", symbol.name, smv_type(symbol),
                          trailing_comment(symbol.comment));
    }
    return text;
  }

  [[nodiscard]] std::string definitions() const {
    std::string text;
    for (const auto& [name, value] : system_.constants) {
      text += fmt::format("{} := {};\n", name, value);
    }
    for (const Definition& definition : printer_.definitions()) {
      text += fmt::format("{} := {};\n", definition.head, definition.body);
    }
    return text;
  }

  std::string initial_values(SymbolKind kind) {
    std::vector<std::string> tests;
    for (const SymbolId id : terms_.symbols(kind)) {
      const Term test = terms_.is(id, terms_[id].initial);
      if (test != always) tests.push_back(printer_.text(test));
    }
    return joined(tests, " &\n");
  }

  std::string starts() {
    std::string text;
    for (const SymbolKind kind : {SymbolKind::Monitor, SymbolKind::StepFlag}) {
      if (const std::string fresh = initial_values(kind); !fresh.empty()) {
        text += section("INIT", fresh + "\n");
      }
    }
    Term clean = system_.claims.empty() ? always : never;
    for (const Claim& claim : system_.claims) {
      if (starts_clean(*claim.property)) {
        clean = terms_.either(clean, claim.selected);
      }
      const Term start = terms_.either(claim.start, claim.start_error);
      if (start != always) text += section("INIT", premise(claim) + printer_.atom(start) + "\n");
    }
    const std::string initial = initial_values(SymbolKind::Configuration);
    if (clean == never || initial.empty()) return text;
    return text + section("INIT  -- the initial configuration",
                          clean == always ? initial + "\n"
                                          : fmt::format("{} ->\n{}\n", printer_.text(clean),
                                                        indented(initial)));
  }

  std::string restriction(const Pick& pick, Term relevant) {
    const Term rule = terms_.implies(relevant, allowed(terms_, pick));
    return rule == always ? "" : section("TRANS", printer_.text(rule) + "\n");
  }

  std::string steps() {
    std::string text;
    for (const Pick& pick : system_.schedule) text += restriction(pick, always);
    for (const Action& action : system_.actions) {
      for (const Pick& pick : action.picks) text += restriction(pick, action.taken);
    }
    std::string assignments;
    for (const SymbolKind kind :
         {SymbolKind::Configuration, SymbolKind::Monitor, SymbolKind::StepFlag}) {
      for (const SymbolId id : terms_.symbols(kind)) assignments += next_value(id);
    }
    return text + section("ASSIGN", assignments);
  }

  std::string next_value(SymbolId id) {
    const std::string name = terms_[id].name;
    if (terms_[id].domain.size() == 1) return {};
    const std::string otherwise = terms_[id].kind == SymbolKind::StepFlag ? "FALSE" : name;
    std::string cases;
    for (const Case& entry : cases_[id]) {
      cases += fmt::format("  {} : {};{}\n", printer_.text(entry.when),
                           printer_.value_for(id, entry.value), trailing_comment(entry.source));
    }
    if (cases.empty()) return fmt::format("next({}) := {};\n", name, otherwise);
    return fmt::format("next({}) := case\n{}  TRUE : {};\nesac;\n", name, cases, otherwise);
  }

  std::string fairness() {
    if (!needs_fairness(system_)) return {};
    std::string text = "\n-- Weak fairness: again and again, each process moves or is disabled.\n";
    for (std::size_t p = 0; p < system_.moves.size(); ++p) {
      const Term served = terms_.implies(system_.enabled[p], system_.moves[p]);
      if (served != always) text += fmt::format("JUSTICE {}\n", printer_.text(served));
    }
    return text;
  }

  std::string premise(const Claim& claim) {
    return claim.selected == always ? "" : printer_.text(claim.selected) + " -> ";
  }

  std::string response(const Instance& instance) {
    const std::string goal = printer_.atom(instance.goal);
    if (instance.trigger == always) return "AG AF " + goal;
    return fmt::format("AG ({} -> AF {})", printer_.atom(instance.trigger), goal);
  }

  std::string formula(const Claim& claim) {
    const auto of_each = [&](const auto& text_of) {
      std::vector<std::string> parts;
      for (const Instance& instance : claim.instances)
        parts.push_back("(" + text_of(instance) + ")");
      return parts.empty() ? "TRUE" : "(" + joined(parts, " &\n   ") + ")";
    };
    switch (claim.form) {
      case Form::Invariant: return "AG " + printer_.atom(claim.unviolated);
      case Form::Stabilization: {
        const std::string legal = "AG " + printer_.atom(claim.unviolated);
        return claim.watching ? fmt::format("AF ({} | {})", terms_[*claim.watching].name, legal)
                              : "AF " + legal;
      }
      case Form::Response: return of_each([&](const Instance& it) { return response(it); });
      case Form::Eventuality:
        return of_each([&](const Instance& it) { return "AF " + printer_.atom(it.goal); });
      case Form::Reachability:
        return of_each([&](const Instance& it) { return "EF " + printer_.atom(it.goal); });
    }
    throw std::logic_error("unknown form of claim");
  }

  std::string stabilization(const Claim& claim) {
    const std::string ends = "F G " + printer_.atom(claim.unviolated);
    return fmt::format(
        "-- Every fair run violates finitely often. This matters only if the one above is false:\n"
        "-- if this one is then true, the protocol is pseudo-stabilizing.\n"
        "LTLSPEC NAME {} :=\n  {}({})\n",
        finitely_often(claim), premise(claim),
        claim.watching ? fmt::format("(X {}) -> {}", terms_[*claim.watching].name, ends) : ends);
  }

  /// NuSMV shows a formula and not its name, so the formula says what it is about.
  std::string no_error(const Claim& claim) {
    const Term sound = terms_.negation(terms_.either(error_, claim.error));
    const Term starts = terms_.negation(claim.start_error);
    if (sound == always && starts == always) return {};
    return fmt::format(
        "DEFINE no_fault_in_{0} := {1};\nCTLSPEC NAME {0}__no_fault :=\n  {2}({3}AG "
        "no_fault_in_{0})\n",
        claim.name, printer_.text(sound), premise(claim),
        starts == always ? "" : printer_.atom(starts) + " & ");
  }

  std::string specifications() {
    std::string text;
    for (const Claim& claim : system_.claims) {
      text += fmt::format("\n-- {}\n", comment_text(quotation(claim.property->where)));
      if (claim.watching) {
        text +=
            "-- A run on which the observers sleep reaches a state from which they would never\n"
            "-- see a violation, whenever they woke.\n";
      }
      text +=
          fmt::format("CTLSPEC NAME {} :=\n  {}{}\n", claim.name, premise(claim), formula(claim));
      if (claim.form == Form::Stabilization) text += stabilization(claim);
      text += no_error(claim);
    }
    if (system_.claims.empty() && error_ != never) {
      text += fmt::format("\nCTLSPEC NAME no_fault :=\n  AG !{}\n", printer_.atom(error_));
    }
    return text;
  }

  System& system_;
  Terms& terms_ = system_.terms;
  Printer printer_{system_, smv_syntax};
  std::map<SymbolId, std::vector<Case>> cases_;
  Term step_error_ = never;
  Term error_ = never;
};

}  // namespace

std::string write_smv(System& system, const std::string& preface) {
  return SmvWriter(system).write(preface);
}

}  // namespace stabcheck::exporting
