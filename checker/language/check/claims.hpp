// The checks of what speaks about a protocol: events, observers, properties, lemmas, expectations.
#pragma once

#include "language/check/state.hpp"

namespace stabcheck::syntax::check {

Meaning event_meaning(State& state, const Expression& event, const Context& context);
void check_rule_name(State& state, const Name& written, const Context& context);
void check_label(State& state, const Expression& at, const Context& context);
void check_observer(State& state, const Observer& observer, const Context& context);
void check_claims(State& state);

}  // namespace stabcheck::syntax::check
