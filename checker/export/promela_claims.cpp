// Weak fairness is part of the model, as a turn that goes round the processes (Choueka's flag
// construction). SPIN's own -f can miss a violation in a run that ends.
#include "export/promela_claims.hpp"

#include <fmt/format.h>

#include "export/writers.hpp"

namespace stabcheck::exporting {
namespace {

using Form = Claim::Form;

class ClaimWriter {
 public:
  explicit ClaimWriter(System& system) : system_(system) {}

  PromelaClaims write() {
    Term live = never;
    for (const Claim& claim : system_.claims) {
      if (claim.form != Form::Invariant) live = terms_.either(live, claim.selected);
    }
    if (system_.selector) {
      result_.text += "\n#define only(property) ([] (checking == 0 || checking == property))\n";
    }
    if (live != never && needs_fairness(system_)) add_turn(live);
    for (const Claim& claim : system_.claims) add(claim);
    return std::move(result_);
  }

 private:
  void add_turn(Term live) {
    const auto last = static_cast<Value>(system_.moves.size());
    const SymbolId turn =
        declare_range(system_, "turn", SymbolKind::Monitor, system_.moves.size() + 1,
                      "the process that must move or be disabled next, for fairness");
    Term served = never;
    for (std::size_t p = 0; p < system_.moves.size(); ++p) {
      served =
          terms_.either(served, terms_.both(terms_.is(turn, static_cast<Value>(p)),
                                            terms_.implies(system_.enabled[p], system_.moves[p])));
    }
    const Term next =
        terms_.conditional(served, terms_.apply(Op::Add, terms_.variable(turn), terms_.number(1)),
                           terms_.variable(turn));
    result_.pass_turn = {
        live, {}, {{turn, terms_.conditional(terms_.is(turn, last), terms_.number(0), next)}}};
    result_.text += fmt::format("\n#define fair ([] <> (turn == {}))\n", last);
  }

  Term started() {
    if (!result_.started) {
      result_.started =
          declare_flag(system_, "started", SymbolKind::Monitor, "the start has been picked");
    }
    return terms_.variable(*result_.started);
  }

  SymbolId flag(std::string_view prefix, const std::string& detail, bool initial, Term value) {
    const SymbolId id = terms_.declare({system_.names.fresh(prefix, detail),
                                        SymbolKind::Monitor,
                                        true,
                                        {0, 1},
                                        Value{initial},
                                        "for the claims"});
    result_.after_step.back().updates[id] = value;
    return id;
  }

  /// SPIN takes minutes to translate a conjunction of a dozen formulas, so each run is about one
  /// of the instances, picked at its start.
  Instance one_instance(const Claim& claim) {
    const std::vector<Instance>& instances = claim.instances;
    if (instances.size() < 2) return instances.empty() ? Instance{} : instances.front();
    const SymbolId binding = declare_range(
        system_, system_.names.fresh("binding", claim.property->name), SymbolKind::Monitor,
        instances.size(), "which instance of the property this run is about");
    result_.bindings.emplace_back(claim.selected, binding);
    Instance picked = instances.back();
    for (std::size_t i = instances.size() - 1; i-- > 0;) {
      const Term is_it = terms_.is(binding, static_cast<Value>(i));
      picked.trigger = terms_.conditional(is_it, instances[i].trigger, picked.trigger);
      picked.goal = terms_.conditional(is_it, instances[i].goal, picked.goal);
    }
    return picked;
  }

  std::string formula(const Claim& claim) {
    const Instance instance = one_instance(claim);
    const SymbolId goal = flag("done", claim.property->name, true, instance.goal);
    if (claim.form == Form::Eventuality) {
      // The flag stays up. With a plain <>, SPIN would stop at the goal and miss a later evaluation
      // error.
      result_.after_step.back().updates[goal] =
          terms_.either(terms_.both(started(), terms_.variable(goal)), instance.goal);
    }
    if (instance.trigger == always) return "[] <> " + terms_[goal].name;
    const SymbolId trigger = flag("due", claim.property->name, false, instance.trigger);
    return fmt::format("[] ({} -> <> {})", terms_[trigger].name, terms_[goal].name);
  }

  void state(const Claim& claim, const std::string& name, std::string formula, bool fair) {
    if (fair && result_.pass_turn) formula = fmt::format("fair -> ({})", formula);
    if (system_.selector) {
      const Value value = &claim - system_.claims.data() + 1;
      formula =
          fmt::format("only({}) -> ({})", terms_[*system_.selector].labels.at(value), formula);
    }
    result_.text += fmt::format("ltl {} {{ {} }}\n", name, formula);
  }

  void add_stabilization(const Claim& claim, const std::string& ok) {
    result_.text +=
        "/* LTL cannot say \"reaches the legal set\". This says that every fair run violates the\n"
        "   specification finitely often: false for a protocol that is not stabilizing, true for\n"
        "   one that is self-stabilizing or only pseudo-stabilizing. */\n";
    if (!claim.property->observers.empty()) {
      result_.text +=
          "/* The observers run from the start. One that keeps failing over what it saw before "
          "the\n"
          "   legal set makes this false even for a protocol that stabilizes. */\n";
    }
    state(claim, finitely_often(claim), "<> [] " + ok, true);
    if (!claim.property->observers.empty()) return;
    started();
    result_.text +=
        "/* If the predicate is also closed, the protocol is self-stabilizing. It may be so\n"
        "   even if this claim is false. */\n";
    state(claim, claim.name + "__closed", fmt::format("[] ((started && {0}) -> [] {0})", ok),
          false);
  }

  void add(const Claim& claim) {
    const Property& property = *claim.property;
    result_.after_step.push_back({claim.selected});
    if (claim.error != never) result_.after_step.back().errors = {{claim.error, property.where}};
    result_.text += fmt::format("\n/* {} */\n", comment_text(quotation(property.where)));
    const auto ok = [&] { return terms_[flag("ok", property.name, true, claim.unviolated)].name; };
    switch (claim.form) {
      case Form::Invariant: return state(claim, claim.name, "[] " + ok(), false);
      case Form::Stabilization: return add_stabilization(claim, ok());
      case Form::Response:
      case Form::Eventuality: return state(claim, claim.name, formula(claim), true);
      case Form::Reachability: throw std::logic_error("SPIN has no claim about some run");
    }
  }

  System& system_;
  Terms& terms_ = system_.terms;
  PromelaClaims result_;
};

}  // namespace

PromelaClaims promela_claims(System& system) { return ClaimWriter(system).write(); }

}  // namespace stabcheck::exporting
