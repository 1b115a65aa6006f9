// The errors that several checks share, and the words for types.
#pragma once

#include "language/check/state.hpp"

namespace stabcheck::syntax::check {

[[noreturn]] void fail_wanting(const State& state, std::string_view wanted, const Meaning& found,
                               const Location& where, std::string help = {});
[[noreturn]] void fail_on_unknown(const State& state, const Name& name, const Context& context);
[[noreturn]] void fail_on_member(const State& state, const Name& name, const Context& owner);
std::string describe(const State& state, const Type& type);
std::string describe(const State& state, const Meaning& meaning);
void require_fit(State& state, const Type& wanted, const Type& found, const Location& where);
void require_arity(const State& state, const Name& callee, std::size_t parameters,
                   const Call& call);

}  // namespace stabcheck::syntax::check
