// Unrolls statements into the instructions of a process or an observer.
#pragma once

#include <map>
#include <set>
#include <span>
#include <vector>

#include "program/ground/access.hpp"
#include "program/ground/context.hpp"
#include "program/ground/sets.hpp"

namespace stabcheck::grounding {

/// How control can leave a piece of code, with every undecided condition going either way.
struct Flow {
  bool ends = true;                 ///< Whether it can reach the end at all.
  bool ends_without_access = true;  ///< Whether it can do so without passing an access.
};

class Emitter {
 public:
  Emitter(Context& context, std::vector<Instruction>& code) : context_(context), code_(code) {}

  /// The program of a link-register process.
  void main_loop(const syntax::Loop& loop, const Scope& scope);
  /// The body of a rule or a handler. Returns its entry.
  Address body(std::span<const syntax::Statement> statements, const Scope& scope,
               const Location& where);

  [[nodiscard]] const std::vector<Address>& accesses() const { return accesses_; }
  /// For each label met, the indices of the accesses that it covers.
  [[nodiscard]] const std::map<Symbol, std::set<Value>>& labels() const { return labels_; }

 private:
  /// A condition as it was emitted.
  struct Test {
    bool can_hold = true;
    bool can_fail = true;
    std::optional<Address> branch;  ///< Its jump is still to be set, if it can go both ways.
  };

  /// A `for`, from one of its binders on.
  struct Loop {
    const syntax::Statement& statement;
    std::span<const syntax::Binder> binders;
    const Scope& scope;
  };

  Flow block(std::span<const syntax::Statement> statements, const Scope& scope);
  Flow statement(const syntax::Statement& statement, const Scope& scope);
  /// Appends instructions whose jumps count from the first of them.
  Flow splice(std::vector<Instruction> piece);
  Flow access(const syntax::Statement& statement, const Scope& scope);
  Flow call(const syntax::Statement& statement, const Scope& scope);
  Flow branch(const syntax::Statement& statement, const Scope& scope);
  Flow unroll(const Loop& loop);
  Flow turn(const Loop& loop, const Element& member);
  Flow turns_once_each(const Loop& loop, std::span<const Element> members);
  /// Whether the code from `start` on assigns a variable that one of `conditions` reads.
  [[nodiscard]] bool may_change(Address start, Choice conditions) const;
  Flow repeat(const syntax::Statement& statement, const Scope& scope);
  Flow iterate(const syntax::Statement& statement, const Scope& scope);
  Flow labelled(const syntax::Statement& statement, const Scope& scope);
  Flow assertion(const syntax::Statement& statement, const Scope& scope);

  Test test(const Syntax& condition, const Scope& scope, const Location& where);
  Test test(Choice condition, const Location& where, std::vector<ExprId> weights = {});
  /// What is known on one side of a test that can go both ways.
  [[nodiscard]] ExprId assumption(const Test& test, bool holds) const;
  /// Makes `test` jump to `target` where it fails.
  void land(const Test& test, Address target);
  Address emit(Instruction instruction);
  [[nodiscard]] Address here() const { return static_cast<Address>(code_.size()); }
  void require_loop(const syntax::Statement& statement) const;
  void require_access(Flow round, const Location& where) const;

  Context& context_;
  std::vector<Instruction>& code_;
  std::vector<Address> accesses_;
  std::map<Symbol, std::set<Value>> labels_;
};

/// Notes that this process leaves these statements out, though another may contain them.
void leave_out(Context& context, std::span<const syntax::Statement> statements);

}  // namespace stabcheck::grounding
