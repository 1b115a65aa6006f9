// Expands the expressions of a resolved protocol for any node: `self` is a term here.
#pragma once

#include <memory>
#include <variant>

#include "expand/expansion.hpp"
#include "language/environment.hpp"

namespace stabcheck::proof {

class Expander {
 public:
  struct Owner;
  /// Its members are those of a process block.
  using Environment = syntax::Environment<Term, syntax::Process, std::shared_ptr<const Owner>>;
  /// The `p` of `p.name`. It is expanded anew at each use, so that no binder is ever copied. With
  /// no expression, it is the process whose code is being expanded.
  struct Owner : syntax::Closure<Environment> {
    bool is_in_when = false;  ///< Where it is written, which need not be where it is used.
    mutable std::size_t uses = 0;
  };

  Expander(const Protocol& protocol, const GroundOptions& options);

  /// For the property of this name.
  Expansion expansion(const std::string& property) &&;
  std::vector<std::pair<std::string, Value>> constant_parameters();

 private:
  using Self = std::shared_ptr<const Owner>;
  using Routine = syntax::Routine<Environment>;
  using Expanded = std::variant<Term, Routine>;

  // expander.cpp: expressions.
  Term term(const Term& written, const Environment& scope);
  Expanded expand(const Term& written, const Environment& scope);
  Expanded named(const Term& written, const Environment& scope);
  Expanded open(const Routine& routine);
  Expanded call(const Expanded& callee, const Term& written, const Environment& scope);
  std::optional<Expanded> in_block(const syntax::Process& block, const Self& owner,
                                   const syntax::Name& name);
  std::optional<Expanded> global(syntax::Symbol symbol, const syntax::Name& name, const Self& self);
  Term parameter(std::size_t index, const Location& use);
  Term member(const Term& written, const Environment& scope, const Term* as_callee,
              const Environment& caller);
  Term member_of(const Self& owner, const syntax::Name& name, const Term* as_callee,
                 const Environment& caller);
  Term after_owner(const Self& owner, Term meant, const Location& where);
  [[nodiscard]] bool is_plainly_node(const Term& term) const;
  Term event_place(const Term& written, const Self& process, const Environment& scope);
  Term compound(const Term& written, const Environment& scope);
  Term as_term(Expanded expanded, const Location& where);
  Term node(const Self& owner);
  void note_origin(Term& term, const syntax::Name& definition, const Self& owner);

  // expansion.cpp: declarations and statements.
  /// Adds `name` to `scope` under a spelling that nothing else has, and returns that.
  syntax::Name declare(const syntax::Name& name, Meaning meaning, Environment& scope);
  std::vector<Binder> bind(const std::vector<Binder>& binders, Environment& scope);
  Block block(const Block& written, const Environment& scope);
  syntax::Variable variable(const syntax::Variable& written, const Environment& scope);
  Term instantiate(const syntax::Observer& observer, Environment scope);
  Term when(const syntax::Process& block, const Self& owner);
  /// The blocks that some node may take.
  const std::vector<const syntax::Process*>& blocks();
  Role role(const syntax::Process& written);

  std::optional<Protocol> spare_;
  const Protocol& protocol_;
  std::map<std::size_t, Term> overrides_;  ///< By the index of the parameter.
  const Self own_ = std::make_shared<const Owner>();
  std::optional<std::vector<const syntax::Process*>> blocks_;
  Expansion result_;
  bool is_exact_ = false;  ///< Whether `/` does not round, as in a probability.
  /// A `when` chooses a node's members, so it sees none: `p.name` is top-level there.
  bool is_in_when_ = false;
  std::size_t members_passed_over_ = 0;
  /// The bound names and the inputs whose values are all nodes.
  std::set<std::string> node_names_;
  std::uint32_t locals_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace stabcheck::proof
