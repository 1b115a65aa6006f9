// The one place where a claim is accepted. Z3 is given the very text that a user can save.
#pragma once

#include "logic/rules.hpp"
#include "platform/budget.hpp"

namespace stabcheck::logic {

/// What to give a solver for an obligation: some of its facts, by index, and any axioms.
struct Hints {
  std::vector<std::size_t> facts;
  std::vector<Axiom> axioms;
};

/// Returns SMT-LIB with one `check-sat` for each obligation of `argument`, once Z3 has answered
/// `unsat` to them all. Throws Obstacle on any other answer.
std::string certify(const System& system, const Argument& argument,
                    const std::function<Hints(const Obligation&)>& hints_for, const Budget& budget);

}  // namespace stabcheck::logic
