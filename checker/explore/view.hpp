// What the page is told, as JSON. page/client.js gives the types.
#pragma once

#include <span>

#include "explore/searches.hpp"
#include "explore/workspace.hpp"
#include "results/json_writer.hpp"

namespace stabcheck::explore {

using reporting::JsonWriter;

/// How many moves of each node come with the state. The page asks for the rest.
inline constexpr std::size_t moves_listed = 6;

/// What stays the same from step to step: the network, the variables and the source.
void write_scene(JsonWriter& json, const Model& model);
/// The configuration, what can happen next, and the steps around it.
void write_state(JsonWriter& json, const Workspace& workspace, const EnabledMoves& enabled);
/// What the searches know so far. It waits only a moment for them.
void write_advice(JsonWriter& json, const Workspace& workspace, const EnabledMoves& enabled,
                  const Searches& searches);

/// `moves` can be made where `branch` is.
void write_moves(JsonWriter& json, const Branch& branch, std::span<const Move> moves);
void write_diagnostic(JsonWriter& json, const Diagnostic& diagnostic);
/// The index of its file among the protocol's, or -1, and its line.
void write_place(JsonWriter& json, const Model& model, const Location& where);

/// Unset if the property has no predicate of its own, or evaluating it is an error.
std::optional<bool> predicate_in(const Program& program, const Property& property,
                                 const Configuration& configuration);

}  // namespace stabcheck::explore
