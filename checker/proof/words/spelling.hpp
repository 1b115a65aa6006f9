// Writes terms of logic in the protocol's own names and operators.
#pragma once

#include <map>

#include "logic/system.hpp"

namespace stabcheck::proof {

/// A variable after a step has a prime, as in `p.x'`.
std::string spell(const logic::System& system, logic::Term term);
/// "a", or "(a, b)".
std::string spell(const logic::System& system, const logic::Terms& terms);
/// The slot of a variable, before or after a step, of an input or of a choice. Otherwise null.
const logic::Slot* slot_of(const logic::System& system, const logic::Symbol* symbol);
/// "true", "none", a label or a number.
std::string spell_value(const logic::Slot& slot, std::int64_t value);

}  // namespace stabcheck::proof
