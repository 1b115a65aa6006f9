// Sets, and the bindings of the names that range over them.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "program/ground/context.hpp"

namespace stabcheck::grounding {

/// A member of a set whenever `when` holds. No two with the same value hold at once. One whose
/// `when` cannot hold is there because testing it may fail, and its value is an evaluation
/// error.
struct Element {
  ExprId when = always;
  Term value;
  std::optional<Term> second;  ///< The far end of a link.
};

/// What becomes of a member that a set lists more than once, as `A union B` may.
enum class Repeats {
  Merged,   ///< One element stands for all its copies, which may change the order.
  Skipped,  ///< It counts at the first copy that belongs, so the order is kept.
  /// Ruling out repeats relates every two members, which makes large diagrams. `all`, `min` and the
  /// like do not need it.
  Allowed
};

std::vector<Element> elements_of(Context& context, const Syntax& set, const Scope& scope,
                                 Repeats repeats = Repeats::Merged);

/// The same for one meaning of a set.
std::vector<Element> elements_meant(Context& context, const Meaning& meaning, const Location& where,
                                    Repeats repeats = Repeats::Merged);

std::vector<Element> without_repeats(Context& context, const std::vector<Element>& elements,
                                     Repeats repeats = Repeats::Merged);

/// `value in set`.
ExprId is_member(Context& context, const Term& value, const Syntax& set, const Scope& scope);

/// The members of a type or a dimension.
std::vector<Term> constants_in(Context& context, const Syntax& set, const Scope& scope);

/// Values for some binders' names, which count whenever `when` holds. If it cannot hold, testing
/// it may fail, and `scope` must not be used.
struct Binding {
  ExprId when = always;
  Scope scope;
};

/// `outer`, with the binder's names bound to `element` and its `where` applied.
Binding binding_of(Context& context, const syntax::Binder& binder, const Element& element,
                   const Binding& outer);

/// In order, for as long as `visit` returns true.
void for_each_binding(Context& context, std::span<const syntax::Binder> binders, const Scope& scope,
                      const std::function<bool(const Binding&)>& visit,
                      Repeats repeats = Repeats::Merged);

/// "a = 0, b = 1". Throws unless each of the binders' names is bound to a constant.
std::string describe_binding(Context& context, std::span<const syntax::Binder> binders,
                             const Scope& scope);

/// Throws unless the binding counts in every configuration.
void require_unconditional(const Context& context, std::span<const syntax::Binder> binders,
                           const Binding& binding);

}  // namespace stabcheck::grounding
