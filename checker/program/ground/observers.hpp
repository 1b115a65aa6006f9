// Observers, laid over processes that are already grounded.
#pragma once

#include <vector>

#include "program/ground/context.hpp"

namespace stabcheck::grounding {

/// Appends an instance for each binding. `scope` binds the observer's parameters.
void instantiate(Context& context, const syntax::Observer& observer, const Scope& scope,
                 std::vector<Observer>& instances);

/// The sentence that explains a failed assertion.
std::vector<Phrase> phrases_of(Context& context, const std::vector<syntax::TextPart>& text,
                               const Scope& scope);

}  // namespace stabcheck::grounding
