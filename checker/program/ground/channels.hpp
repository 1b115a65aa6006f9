// Bounded channels. Each is one variable that holds a sequence of messages: the sender's rules add
// to it, and processes of the channel's own deliver and lose what is in it.
#pragma once

#include "program/ground/context.hpp"

namespace stabcheck::grounding {

/// Sets the display and the domain of a channel, whose indices are laid out.
void lay_out_channel_type(Context& context, Array& channel);

/// The instructions of a `send`. Their jumps count from the first of them.
std::vector<Instruction> send_code(Context& context, const syntax::Statement& statement,
                                   const Scope& scope);

/// Adds the marks of receipts. They come before those of sends, so that observers see them first.
void mark_receipts(Context& context);

/// Adds the processes that deliver and lose messages.
void ground_channels(Context& context);

/// Whether every way through the rule that starts at `entry` and ends `code` finds room for what it
/// sends on reliable channels.
ExprId has_room(Context& context, const std::vector<Instruction>& code, Address entry);

}  // namespace stabcheck::grounding
