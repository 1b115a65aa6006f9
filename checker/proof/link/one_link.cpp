// Writes the one-link protocol with the property's claims about that link, and has the engines
// check the text. What holds of every run of it holds of every link of every network.
#include <fmt/format.h>

#include <algorithm>

#include "expand/obstacle.hpp"
#include "proof/link/projection.hpp"
#include "proof/methods.hpp"
#include "proof/text/conjuncts.hpp"
#include "proof/text/totality.hpp"
#include "support/plain_text.hpp"

namespace stabcheck::proof {
namespace {

using reporting::join;

/// The ends that `binders` name. Throws Obstacle if they name more than one link.
Ends ends_of(const Expansion& expansion, const std::vector<Binder>& binders, const Unseen& unseen) {
  Ends ends;
  for (Binder binder : binders) {
    if (ends.near.empty() && (is_all_nodes(binder.set) || is_builtin(binder.set, Builtin::Links))) {
      ends = {binder.names.front().text, binder.names.size() > 1 ? binder.names.back().text : ""};
      binder.set = {};
    } else if (ends.far.empty() && is_neighbours_of(binder.set, ends.near)) {
      ends.far = binder.names.front().text;
      binder.set = {};
    }
    LinkTerms(expansion, ends, &unseen).require(std::vector{binder});
  }
  return ends;
}

void require_statements(const LinkTerms& terms, const Block& block) {
  for (const Statement& statement : block) {
    terms.require(statement.target);
    terms.require(statement.value);
    terms.require(statement.binders);
    require_statements(terms, statement.body);
    require_statements(terms, statement.otherwise);
  }
}

std::string quantified(const std::vector<Binder>& binders, const std::string& claim) {
  return binders.empty() ? claim : "all " + print(binders) + ": " + claim;
}

/// A daemon that allows every step that the two ends of a link can take under `daemon`.
Daemon daemon_of_link(Daemon daemon) {
  switch (daemon) {
    case Daemon::Central:
    case Daemon::LocallyCentral: return Daemon::Central;
    case Daemon::Distributed:
    case Daemon::Synchronous: return Daemon::Distributed;
  }
  throw std::logic_error("unknown daemon");
}

/// Whether a process that is always enabled, as a loop is, moves for ever in each fair run.
bool moves_every_loop(Daemon daemon, Fairness fairness) {
  switch (fairness) {
    case Fairness::Weak:
    case Fairness::Strong:
    case Fairness::Global: return true;
    case Fairness::None: break;
  }
  switch (daemon) {
    case Daemon::Synchronous: return true;
    case Daemon::Central:
    case Daemon::LocallyCentral:
    case Daemon::Distributed: break;
  }
  return false;
}

class OneLink {
 public:
  explicit OneLink(const Question& question)
      : question_(question), expansion_(question.expansion), property_(expansion_.property) {
    for (const auto& [name, observer] : expansion_.observers) {
      for (const syntax::Handler& handler : observer.handlers) {
        options_.counts_moves |=
            contains(handler.event, [](const Term& part) { return part.kind == Kind::Moves; });
      }
    }
    options_.reads_elsewhere = options_.counts_moves &&
                               daemon_of_link(question.grounding.daemon.value()) != Daemon::Central;
    switch (property_.start) {
      case StartKind::Initial: options_.marks_start = true; break;
      case StartKind::Any:
      case StartKind::Where: break;  // The model starts anywhere.
    }
  }

  Argument prove() {
    for (const syntax::Input& input : expansion_.inputs) {
      // The model has no inputs, so it cannot show that a member has enough values for one.
      const Term& type = input.variable.type;
      if (!input.is_distinct && (is_all_nodes(type) || is_plainly_ordered(type))) continue;
      throw Obstacle{input.variable.name.where, "some member may have no values for this input"};
    }
    project_roles();
    switch (property_.kind) {
      case PropertyKind::Always: return prove_directly(heading() + "always " + specification());
      case PropertyKind::Closed: return prove_directly(closure_claim());
      case PropertyKind::Stabilizes:
        require_fair_projection();
        return prove_directly(heading() + "stabilizes to " + specification());
      case PropertyKind::InfinitelyOften: return prove_goal("infinitely often");
      case PropertyKind::Eventually: return prove_goal("eventually");
      case PropertyKind::LeadsTo: return prove_goal("(" + print(property_.premise) + ") leads to");
      case PropertyKind::Reachable:
      case PropertyKind::Silent: break;
    }
    throw Obstacle{property_.where, "no method proves this kind of property of loops"};
  }

 private:
  [[noreturn]] static void refuse_failure() {
    throw Obstacle{{}, "it fails in the one-link protocol, where the other links may do anything"};
  }

  Argument prove_directly(const std::string& claim) {
    if (!holds({claim})) refuse_failure();
    return argument("");
  }

  /// `words` stand before the goal.
  Argument prove_goal(const std::string& words) {
    require_fair_projection();
    if (holds({claim_of_each(property_.prefix, words, property_.body)})) return argument("");
    if (projections_.front().inner_loops == 0) refuse_failure();
    return prove_by_laps();
  }

  void project_roles() {
    projections_.clear();
    for (const Role& role : expansion_.roles) {
      const Unseen& unseen = projections_.emplace_back(project(expansion_, role, options_)).unseen;
      unseen_.assigned.insert(unseen.assigned.begin(), unseen.assigned.end());
      unseen_.read.insert(unseen.read.begin(), unseen.read.end());
      unseen_.labels.insert(unseen.labels.begin(), unseen.labels.end());
      // The model has every pair of roles, and none of their tests.
      require_total(expansion_, question_.family.name, role.when);
    }
    if (expansion_.roles.back().when.kind != Kind::Boolean) {
      throw Obstacle{expansion_.roles.back().when.where, "some node may have no process block"};
    }
  }

  /// A fair run must become one in which both ends keep moving.
  void require_fair_projection() const {
    if (!moves_every_loop(question_.grounding.daemon.value(),
                          question_.grounding.fairness.value())) {
      throw Obstacle{{}, "with no fairness, the two ends of a link need never move"};
    }
    if (options_.counts_moves) {
      throw Obstacle{property_.where, "an observer counts the moves that serve other links"};
    }
    for (const Projection& projection : projections_) {
      if (!projection.loop_elsewhere) continue;
      throw Obstacle{*projection.loop_elsewhere,
                     "this loop can keep a process on one of its links"};
    }
  }

  std::string specification() {
    std::vector<std::string> parts;
    for (Conjunct conjunct : conjuncts_of(property_.prefix, property_.body)) {
      if (!means(conjunct.claim, Meaning::Observer)) {
        LinkTerms(expansion_, ends_of(expansion_, conjunct.binders, unseen_), &unseen_)
            .require(conjunct.claim);
        parts.push_back("(" + quantified(conjunct.binders, print(conjunct.claim)) + ")");
        continue;
      }
      const syntax::Observer& observer = expansion_.observers.at(conjunct.claim.name.text);
      std::vector<Binder>& binders = conjunct.binders;
      binders.insert(binders.end(), observer.binders.begin(), observer.binders.end());
      const LinkTerms terms(expansion_, ends_of(expansion_, binders, unseen_), &unseen_);
      observers_ += "observer " + observer.name.text +
                    (binders.empty() ? "" : " for " + print(binders)) + " {\n";
      for (const syntax::Variable& memory : observer.variables) {
        for (const Term& dimension : memory.dimensions) terms.require(dimension);
        terms.require(memory.type);
        terms.require(memory.initial.value_or(Term{}));
        observers_ += "  " + print(memory) + "\n";
      }
      for (const syntax::Handler& handler : observer.handlers) {
        terms.require(handler.binders);
        terms.require(handler.event);
        require_statements(terms, handler.body);
        observers_ += fmt::format("  on {}{} {{\n{}  }}\n", print(handler.event),
                                  handler.binders.empty() ? "" : " for " + print(handler.binders),
                                  handler.body.empty() ? "    skip\n" : print(handler.body, 4));
      }
      observers_ += "}\n\n";
      parts.push_back(observer.name.text);
    }
    return join(parts, " and ");
  }

  [[nodiscard]] std::string heading() const {
    if (!options_.marks_start) return property_.name.text + " from any: ";
    return fmt::format("{0} from all {1} in nodes: {1} at {2} and {1}.{3}:\n  ",
                       property_.name.text, expansion_.unused("p"), expansion_.unused("start"),
                       expansion_.unused("clean"));
  }

  /// A conjunction is closed if each of its parts is.
  std::string closure_claim() {
    std::vector<Binder> prefix = property_.prefix;
    const Term* body = &property_.body;
    for (; body->kind == Kind::All; body = body->operands.data()) {
      prefix.insert(prefix.end(), body->binders.begin(), body->binders.end());
    }
    return claim_of_each(prefix, "closed", *body);
  }

  std::string claim_of_each(const std::vector<Binder>& prefix, const std::string& words,
                            const Term& body) {
    ends_ = ends_of(expansion_, prefix, unseen_);
    const LinkTerms terms(expansion_, ends_, &unseen_);
    terms.require(body);
    terms.require(property_.premise);
    return heading() + quantified(prefix, words + " " + print(body));
  }

  // The other links can hold a process in a loop for ever, but only in the projection. If a process
  // stayed, then by the lemma each link's part of the exit test would be true from some point on.
  // It has finitely many links, so it would leave. So it makes lap after lap of its main loop.
  Argument prove_by_laps() {
    const Projection plain = projections_.front();
    if (plain.nested_loop)
      throw Obstacle{*plain.nested_loop, "this loop is inside another that waits"};
    if (projections_.size() > 1) refuse_failure();
    // The claims about laps leave the premise out.
    require_total(expansion_, question_.family.name, property_.premise, property_.prefix);
    options_.holds_loops = true;
    options_.marks_start = false;
    project_roles();
    std::vector<std::string> claims;
    for (std::size_t loop = 1; loop <= plain.inner_loops; ++loop) {
      claims.push_back(fmt::format(
          "{}_lemma_{} from node(0).{} == {} and node(0) at {}: stabilizes to node(0).{}",
          property_.name.text, loop, expansion_.unused("held"), loop,
          expansion_.unused(fmt::format("loop_{}", loop)), expansion_.unused("ready")));
    }
    if (!holds(claims)) {
      throw Obstacle{{}, "in the one-link protocol, a link need not let a process leave its loop"};
    }
    for (std::size_t access = 0; access < plain.lap_accesses; ++access) {
      options_.lap_access = access;
      project_roles();
      for (const std::string& end : {ends_.near, ends_.far}) {
        if (end.empty()) continue;
        const std::string lap = fmt::format("{} at {} leads to {}", end, expansion_.unused("lap"),
                                            print(property_.body));
        std::vector<std::string> all = claims;
        all.push_back(heading() + quantified(property_.prefix, lap));
        if (!holds(all)) continue;
        return argument(
            "By each lemma, if a process stayed in that loop, each link's part of the exit test "
            "would in the end stay true. So it leaves, and is `at lap` again and again.");
      }
    }
    refuse_failure();
  }

  /// Writes the model with these properties, and checks it.
  bool holds(const std::vector<std::string>& claims) {
    const std::size_t roles = projections_.size();
    processes_.clear();
    for (std::size_t role = 0; role < roles; ++role) {
      const std::string& name = expansion_.roles[role].name;
      processes_ += "process " + (name.empty() ? "" : name + " ");
      if (role + 1 < roles) {
        processes_ += fmt::format("when (if id == 0 then {0} / {1} else {0} mod {1}) == {2} ",
                                  expansion_.unused("roles"), roles, role);
      }
      processes_ += "{\n" + projections_[role].text + "}\n";
    }
    claims_.clear();
    std::vector<std::string> verdicts;
    for (const std::string& claim : claims) {
      claims_ += "property " + claim + "\n";
      verdicts.push_back(claim.substr(0, claim.find(' ')) + " holds");
    }
    const std::string setting = expansion_.unused("roles");
    model_ = fmt::format(
        "# A protocol as one of its links sees it. Check it on path:2.\ndaemon {}\n{}\n",
        to_string(daemon_of_link(question_.grounding.daemon.value())),
        roles > 1 ? "param " + setting + " = 0  # the roles of the two ends\n" : "");
    model_ += enum_declarations(processes_ + observers_ + claims_) + processes_ + "\n" +
              observers_ + claims_;
    model_ +=
        fmt::format("\nexpect on path:2 {}{{ {} }}\n",
                    roles > 1 ? fmt::format("with {} = 0..{} ", setting, roles * roles - 1) : "",
                    join(verdicts, ", "));
    const Protocol model = parse_protocol(model_, "one_link.stab");
    for (std::size_t pair = 0; pair < roles * roles; ++pair) {
      GroundOptions options{.budget = question_.grounding.budget};
      if (roles > 1) options.parameters = {{setting, std::to_string(pair)}};
      const Program program = ground(model, list_networks("path:2").at(0), options);
      for (const Property& property : program.properties) {
        const PropertyResult result = check_property(program, property, question_.checking);
        if (result.verdict == Verdict::Incomplete) throw Incomplete(result.reason);
        if (result.verdict == Verdict::Fails) return false;
      }
    }
    return true;
  }

  /// For the enums whose members `text` may use, though it declares no variable of theirs.
  [[nodiscard]] std::string enum_declarations(const std::string& text) const {
    std::string declarations;
    for (const std::vector<syntax::Name>& members : question_.protocol.enums) {
      std::vector<std::string> names;
      for (const syntax::Name& member : members) names.push_back(member.text);
      const std::string type = "enum { " + join(names, ", ") + " }";
      const auto is_used = [&](const std::string& name) {
        return text.find(name) != std::string::npos;
      };
      if (is_used(type) || std::none_of(names.begin(), names.end(), is_used)) continue;
      declarations +=
          fmt::format("type {} = {}\n", expansion_.unused("Kind_of_" + names.front()), type);
    }
    return declarations;
  }

  [[nodiscard]] Argument argument(const std::string& last_word) const {
    Argument result{
        {"one link",
         {"Each run of any network projects, on each of its links, to a run of this "
          "protocol on path:2. `Elsewhere` stands for the steps that serve other links, "
          "and `others` for their part of a test.",
          processes_, "The engines found that this holds there:", claims_},
         model_}};
    if (!last_word.empty()) result.proof.text.push_back(last_word);
    return result;
  }

  const Question& question_;
  const Expansion& expansion_;
  const syntax::Property& property_;
  ProjectionOptions options_;
  std::vector<Projection> projections_;
  Unseen unseen_;
  Ends ends_;
  std::string observers_;
  std::string processes_;
  std::string claims_;
  std::string model_;
};

}  // namespace

Argument by_one_link(const Question& question) { return OneLink(question).prove(); }

}  // namespace stabcheck::proof
