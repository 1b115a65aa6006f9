// SPIN's language: a proctype for each process under the central daemon, and one for the daemon
// otherwise. A step is atomic, so a claim sees the configurations and nothing between them.
#include <fmt/format.h>

#include <algorithm>

#include "export/printer.hpp"
#include "export/promela_claims.hpp"
#include "export/writers.hpp"

namespace stabcheck::exporting {
namespace {

constexpr Syntax promela_syntax{"true", "false", "&&", "||", "==", "%", "->"};

constexpr std::string_view promela_usage =
    "\nCheck one claim at a time, by the name that follows `ltl`:\n"
    "  spin -a model.pml && cc -O2 -o pan pan.c && ./pan -a -b -m10000000 -N NAME\n"
    "It holds if pan prints \"errors: 0\" and does not warn that the search is incomplete. pan\n"
    "exits 0 either way. Leave out -f: the claims have fairness built in. A violation of\n"
    "assert(!fault) is an error in the protocol, such as a value out of range.\n";

// SPIN allows 255 proctypes, claims included, and 2,048 elements in a d_step. Its macros are
// expanded, so sharing does not shorten what it reads.
constexpr std::size_t most_proctypes = 250;
constexpr std::ptrdiff_t most_lines_in_step = 1000;
constexpr std::uint32_t largest_expression = 20'000;
constexpr std::size_t longest_list = 16;

std::string_view promela_type(const Symbol& symbol) {
  const Value low = symbol.domain.front();
  const Value high = symbol.domain.back();
  if (symbol.boolean) return "bool";
  if (low >= 0 && high <= 255) return "byte";
  return low >= -32768 && high <= 32767 ? "short" : "int";
}

std::string comment(const std::string& text) { return "/* " + comment_text(text) + " */"; }

std::string macro(std::string_view head, const std::string& body) {
  std::string text = fmt::format("\n#define {}", head);
  const std::string lines = indented(body + "skip");
  for (const char c : "\n" + lines) text += c == '\n' ? " \\\n" : std::string(1, c);
  return text + "\n";
}

std::ptrdiff_t lines_of(const std::string& text) {
  return std::count(text.begin(), text.end(), '\n');
}

class PromelaWriter {
 public:
  explicit PromelaWriter(System& system) : system_(system) {}

  std::string write(const std::string& preface) {
    const std::size_t proctypes = is_interleaved(system_) ? system_.enabled.size() : 1;
    if (proctypes + 2 * system_.claims.size() > most_proctypes) {
      terms_.refuse("more than 250 processes and claims to promela");
    }
    const std::string behaviour = printer_.with_sharing([&] {
      std::string text = macros();
      text += is_interleaved(system_) ? processes() : daemon();
      text += idling();
      return text + init();
    });
    return "/*\n" + indented(preface + std::string(promela_usage), " * ") + " */\n" + constants() +
           variables() + definitions() + behaviour + claims_.text;
  }

 private:
  [[nodiscard]] std::string constants() const {
    std::string text = system_.constants.empty() ? "" : "\n";
    for (const auto& [name, value] : system_.constants) {
      text += fmt::format(fmt::runtime(value < 0 ? "#define {} ({})\n" : "#define {} {}\n"), name,
                          value);
    }
    return text;
  }

  std::string variables() {
    std::string text;
    for (const SymbolKind kind : {SymbolKind::Selector, SymbolKind::Configuration,
                                  SymbolKind::Monitor, SymbolKind::StepFlag, SymbolKind::Input}) {
      if (text != "\n" && !text.ends_with("\n\n")) text += "\n";
      for (const SymbolId id : terms_.symbols(kind)) {
        if (kind == SymbolKind::Input && !inputs_.contains(id)) continue;
        const Symbol symbol = terms_[id];
        const std::string initial =
            kind == SymbolKind::Selector ? "0" : printer_.value_for(id, symbol.initial);
        text += fmt::format("{} {} = {};{}\n", promela_type(symbol), symbol.name, initial,
                            symbol.comment.empty() ? "" : "  " + comment(symbol.comment));
      }
    }
    for (const SymbolId id : copies_) text += fmt::format("hidden int next_{};\n", terms_[id].name);
    if (can_err_) text += "bool fault = false;\n";
    if (text.ends_with("\n\n")) text.pop_back();
    return text;
  }

  [[nodiscard]] std::string definitions() const {
    std::string text;
    if (can_err_) text += "#define fault_if(condition) fault = (condition); assert(!fault)\n";
    if (printer_.uses(Op::Min)) text += "#define min(a, b) ((a) < (b) -> (a) : (b))\n";
    if (printer_.uses(Op::Max)) text += "#define max(a, b) ((a) > (b) -> (a) : (b))\n";
    for (const Definition& definition : printer_.definitions()) {
      text += fmt::format("#define {} ({})\n", definition.head, definition.body);
    }
    return text.empty() ? "" : "\n" + text;
  }

  /// The size of `term` after cpp, which writes the operands of min and max twice.
  std::uint32_t expanded_size(Term term) {
    if (const auto found = sizes_.find(term); found != sizes_.end()) return found->second;
    const Node& node = terms_[term];
    std::uint32_t size = 1;
    for (const Term operand : node.operands) {
      size += expanded_size(operand) * (node.op == Op::Min || node.op == Op::Max ? 2 : 1);
    }
    if (size > largest_expression) {
      terms_.refuse("an expression of more than 20,000 operations to promela");
    }
    return sizes_[term] = size;
  }

  std::string text(Term term) {
    expanded_size(term);
    return printer_.text(term);
  }

  std::string assignment(std::string_view prefix, SymbolId id, Term value) {
    expanded_size(value);
    return fmt::format("{}{} = {};\n", prefix, terms_[id].name, printer_.value_for(id, value));
  }

  std::string assignment(SymbolId id, Value value) {
    return assignment("", id, terms_.as_value_of(id, terms_.number(value)));
  }

  std::string checks(const std::vector<Error>& errors) {
    std::string body;
    for (const Error& error : errors) {
      if (error.when == never) continue;
      can_err_ = true;
      body += fmt::format("fault_if({});  {}\n", text(error.when), comment(place_of(error.where)));
    }
    return body;
  }

  std::string only_if(Term condition, const std::string& body) {
    if (condition == always || body.empty()) return body;
    if (condition == never) return {};
    return fmt::format("if :: {} ->\n{}:: else fi;\n", text(condition), indented(body));
  }

  std::string statements(const Effect& effect) {
    std::string body = checks(effect.errors);
    for (const auto& [kind, id, value] : in_sequence(printer_, effect.updates)) {
      if (kind == Statement::Kind::Commit) {
        copies_.insert(id);
        body += fmt::format("{0} = next_{0};\n", terms_[id].name);
      } else {
        body += assignment(kind == Statement::Kind::Save ? "next_" : "", id, value);
      }
    }
    return only_if(effect.condition, body);
  }

  std::string statements(const std::vector<Effect>& effects) {
    std::string body;
    for (const Effect& effect : effects) body += statements(effect);
    return body;
  }

  /// Under the central daemon, `mover` is the macro's parameter rather than a variable.
  std::string macros() {
    std::string begin = statements(system_.every_step);
    for (const SymbolId id : event_flags(system_)) begin += assignment(id, 0);
    std::string observe = checks(system_.guard_errors);
    observe += statements(claims_.after_step);
    const std::string end = claims_.pass_turn ? statements(*claims_.pass_turn) : "";
    macro_lines_ = lines_of(begin + observe + end);
    begin_step_ = begin.empty() ? "" : "begin_step;\n";
    return (begin.empty() ? "" : macro("begin_step", begin)) + macro("observe", observe) +
           macro("end_step(mover)", end + "observe;\n");
  }

  std::string choice(SymbolId id, const std::vector<Term>& allowed) {
    const Symbol symbol = terms_[id];
    const std::vector<Value>& domain = symbol.domain;
    const bool free =
        std::all_of(allowed.begin(), allowed.end(), [](Term t) { return t == always; });
    if (domain.size() == 1) return {};
    if (free && domain.size() > longest_list &&
        domain.back() - domain.front() < static_cast<Value>(domain.size())) {
      return fmt::format("{0} = {1}; do :: {0} < {2} -> {0}++ :: break od; skip;\n", symbol.name,
                         domain.front(), domain.back());
    }
    std::vector<std::string> parts{"if"};
    for (std::size_t i = 0; i < domain.size(); ++i) {
      if (!free && allowed[i] == never) continue;
      const std::string guard = free || allowed[i] == always ? "" : text(allowed[i]) + " -> ";
      parts.push_back(
          fmt::format(":: {}{} = {}", guard, symbol.name, printer_.value_for(id, domain[i])));
    }
    parts.emplace_back("fi;\n");
    return joined(parts, free && domain.size() <= 3 ? " " : "\n");
  }

  std::string choices(const std::vector<Pick>& picks, std::set<SymbolId>& picked) {
    std::string body;
    for (const Pick& pick : picks) {
      picked.insert(pick.input);
      body += choice(pick.input, pick.allowed);
    }
    inputs_.insert(picked.begin(), picked.end());
    return body;
  }

  /// An option of a loop. The inputs are cleared afterwards, so that they tell no states apart.
  std::string step(Term guard, const std::string& picks, const std::set<SymbolId>& picked,
                   const std::string& effects, NodeId mover) {
    std::string body = fmt::format("{}{}end_step({});\n", begin_step_, effects, mover);
    for (const SymbolId id : picked) body += assignment(id, 0);
    if (lines_of(body) + macro_lines_ > most_lines_in_step) {
      terms_.refuse("a step of more than 1,000 statements to promela");
    }
    if (picks.empty()) {
      return fmt::format(":: d_step {{ {} ->\n{}   }}\n", text(guard), indented(body, "     "));
    }
    return fmt::format(":: atomic {{ {} ->\n{}   }}\n", text(guard),
                       indented(picks + "d_step {\n" + indented(body) + "}\n", "     "));
  }

  std::string proctype(const std::string& name, const std::string& options) {
    if (options.empty()) return {};
    runs_.insert(name);
    return fmt::format("\nproctype {}() {{\n  do\n{}  od\n}}\n", name, indented(options));
  }

  std::string processes() {
    std::vector<std::string> options(system_.enabled.size());
    for (const Action& action : system_.actions) {
      terms_.set_place(action.where);
      std::set<SymbolId> picked;
      const std::string picks = choices(action.picks, picked);
      const std::string monitors = statements(action.monitors);
      options[action.process] +=
          comment(quotation(action.where)) + "\n" +
          step(action.guard, picks, picked, monitors + statements(action.effect), action.process);
    }
    terms_.set_place({});
    std::string all;
    for (std::size_t p = 0; p < options.size(); ++p) {
      all += proctype(fmt::format("node_{}", p), options[p]);
    }
    return all;
  }

  /// Each action writes to copies, so that all of them read the old configuration.
  std::string daemon() {
    if (system_.terminal == always) return {};
    std::set<SymbolId> picked;
    std::set<SymbolId> written;
    std::string picks = choices(system_.schedule, picked);
    std::string moves;
    for (const Action& action : system_.actions) {
      picks += only_if(action.taken, choices(action.picks, picked));
      std::string body = checks(action.effect.errors);
      for (const auto& [id, value] : action.effect.updates) {
        written.insert(id);
        body += assignment("next_", id, value);
      }
      moves += comment(quotation(action.where)) + "\n" + only_if(action.taken, body);
    }
    copies_.insert(written.begin(), written.end());
    std::string body = statements(system_.monitors);
    for (const SymbolId id : written) body += fmt::format("next_{0} = {0};\n", terms_[id].name);
    body += moves;
    for (const SymbolId id : written) body += fmt::format("{0} = next_{0};\n", terms_[id].name);
    return proctype("daemon", step(terms_.negation(system_.terminal), picks, picked, body, 0));
  }

  std::string idling() {
    if (system_.terminal == never) return {};
    return proctype("idling", "/* A run stays in its terminal configuration forever. */\n" +
                                  step(system_.terminal, "", {}, "", 0));
  }

  std::string init() {
    Term anywhere = never;
    Term start = always;
    std::vector<Error> errors;
    for (const Claim& claim : system_.claims) {
      if (starts_clean(*claim.property)) continue;
      anywhere = terms_.either(anywhere, claim.selected);
      start = terms_.both(start, terms_.implies(claim.selected, claim.start));
      errors.push_back({terms_.both(claim.selected, claim.start_error), claim.property->where});
    }
    std::string corruption;
    for (const SymbolId id : system_.variables) corruption += choice(id, {});
    std::string launch = "d_step { observe };\n";
    if (claims_.started) launch += assignment(*claims_.started, 1);
    for (const std::string& name : runs_) launch += fmt::format("run {}();\n", name);
    std::string body = only_if(anywhere, corruption) + checks(errors);
    for (const auto& [selected, binding] : claims_.bindings) {
      body += only_if(selected, choice(binding, {}));
    }
    body += start == never ? "skip;\n" : only_if(start, launch);
    // The claim sees the property picked, and gives up on the others before their starts.
    const std::string selection = system_.selector ? choice(*system_.selector, {}) : "";
    return "\ninit {\n" + indented(selection + "atomic {\n" + indented(body) + "}\n") + "}\n";
  }

  System& system_;
  Terms& terms_ = system_.terms;
  PromelaClaims claims_ = promela_claims(system_);
  Printer printer_{system_, promela_syntax};
  std::map<Term, std::uint32_t> sizes_;
  // What the text so far needs to have declared or started.
  std::set<SymbolId> inputs_;
  std::set<SymbolId> copies_;
  std::set<std::string> runs_;
  bool can_err_ = false;
  std::string begin_step_;
  std::ptrdiff_t macro_lines_ = 0;
};

}  // namespace

std::string write_promela(System& system, const std::string& preface) {
  return PromelaWriter(system).write(preface);
}

}  // namespace stabcheck::exporting
