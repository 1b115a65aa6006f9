// What the type checker writes down for an editor.
#pragma once

#include "language/check/state.hpp"

namespace stabcheck::syntax::check {

/// Whether errors and names at `where` go to an editor. A value that `with` gives is parsed apart
/// from its file, and has no place in it.
bool records(const State& state, const Location& where);
void note_type(const State& state, const Location& where, const Meaning& meaning);
/// Notes that `name`, which some role has as a member, means `entry` here, or if that is null a
/// built-in.
void note_member(const State& state, const Name& name, const Entry* entry);
/// Notes the `name` after a '.', which follows something that means `owner`.
void note_selection(const State& state, const Meaning& owner, const Name& name);
void offer_in_scope(const State& state, const Context& context);
/// Offers what may follow a node and a '.'. A process cannot see the private variables of another.
void offer_members(const State& state, bool of_another);

}  // namespace stabcheck::syntax::check
