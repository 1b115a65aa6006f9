// The checks of code that runs. A bool says that on every network, some way through the code passes
// no access.
#pragma once

#include "language/check/state.hpp"

namespace stabcheck::syntax::check {

bool check_statement(State& state, const Statement& statement, const Context& context);
bool check_block(State& state, const Block& block, const Context& context);
/// `check_statement` without its recovery from errors.
bool check_by_kind(State& state, const Statement& statement, const Context& context);
/// Checks the body of a loop, and that every way through it passes an access.
void check_cycle(State& state, const Block& body, const Location& where, const Context& context);

// messages.cpp
void check_send(State& state, const Statement& statement, const Context& context);
void check_receive(State& state, const Receive& receive, const Context& context);
void check_priority(State& state, const Priority& priority, const Role& role);

}  // namespace stabcheck::syntax::check
