// Expressions after expansion. They are syntax trees still, so they can be printed and grounded,
// but each name is marked with what it means, and a process's own `x` is written `self.x`.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "language/syntax.hpp"

namespace stabcheck::proof {

using Term = syntax::Expression;
using Kind = Term::Kind;
using syntax::Binder;
using syntax::Block;
using syntax::Builtin;
using syntax::Statement;

/// Kept in the `value` of a Name or a Member.
enum class Meaning : std::uint8_t {
  Bound,
  Self,
  EnumMember,
  Builtin,  ///< As a Member, a fact of that node.
  Input,
  Memory,
  Observer,
  Variable,
  Field,  ///< As a Name, the rule that `enabled` asks about, or the member that `closure` follows.
  Definition,  ///< Only in the `origin` of a term.
};

Term name_term(std::string name, Meaning meaning, const Location& where = {});
Term member_term(Term owner, std::string name, Meaning meaning, const Location& where = {});
Term integer_term(std::int64_t value);
Term boolean_term(bool value);
Term term_of(Kind kind, std::vector<Term> operands, std::vector<Binder> binders = {});
Binder binder_of(std::string name, Term set);

bool means(const Term& term, Meaning meaning);
bool is_builtin(const Term& term, Builtin builtin);
/// Whether it is `nodes`, or the type `node`.
bool is_all_nodes(const Term& term);
bool is_call_of(const Term& term, Builtin builtin);
bool is_comparison(const Term& term);
bool is_connective(const Term& term);
bool is_event(const Term& term);

/// Whether `test` holds of `term` or of any part of it.
bool contains(const Term& term, const std::function<bool(const Term&)>& test);

/// Whether the two are the same but for the names that they bind themselves.
bool are_alike(const Term& a, const Term& b);

/// As the language writes it.
std::string print(const Term& term);
std::string print(const std::vector<Binder>& binders);
std::string print(const syntax::Variable& variable);
/// One statement a line, each after `indent` spaces.
std::string print(const Block& block, std::size_t indent);

/// `term` in backquotes, with its bound names as the protocol spells them, and cut short if it is
/// long.
std::string quoted(const Term& term);

/// Whether `term` is 0, 1 or `n - 1`, which every member of a family has.
bool is_number_of_a_node(const Term& term);

}  // namespace stabcheck::proof
