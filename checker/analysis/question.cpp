#include "analysis/question.hpp"

#include "compile/reduce/lumping.hpp"
#include "compile/reduce/quotient.hpp"
#include "compile/reduce/reduce.hpp"

namespace stabcheck {
namespace {

Diagram just(const System& system, const Digits& digits) {
  Diagrams& diagrams = *system.diagrams;
  Diagram f = Diagram::One;
  for (auto d = static_cast<DigitId>(digits.size()); d-- > 0;) {
    std::vector<Diagram> cases(diagrams.radix(d), Diagram::Zero);
    cases[digits[d]] = f;
    f = diagrams.branch(d, cases);
  }
  return f;
}

Question asked_of(System system, const Property& property) {
  Diagram start = Diagram::One;
  if (property.start == Property::Start::Where) start = system.predicates.back();
  if (property.start == Property::Start::Initial) {
    start = just(system, encode(system, initial_configuration(*system.program)));
  }
  return {std::move(system), &property, start};
}

}  // namespace

Configuration Question::starting_configuration(const Digits& digits) const {
  return property->start == Property::Start::Initial ? initial_configuration(*system.program)
                                                     : decode(system, digits);
}

Question pose(Compiler& compiler, const Property& property, std::vector<Diagram> predicates,
              std::vector<Monitor> monitors, const CheckOptions& options, bool with_chances) {
  // The initial configuration is no predicate: that would keep every variable from being reduced.
  if (property.start == Property::Start::Where) {
    predicates.push_back(compiler.condition(property.start_predicate));
  }
  System system = compiler.system(std::move(predicates), std::move(monitors), with_chances);
  return asked_of(options.reduce ? reduce(std::move(system), options.budget) : std::move(system),
                  property);
}

Question pose(Compiler& compiler, const Property& property, const CheckOptions& options) {
  std::vector<Diagram> predicates;
  std::vector<Monitor> monitors;
  const PropertyTraits claim = traits_of(property.kind);
  if (claim.has_specification()) {
    predicates.push_back(compiler.condition(property.predicate));
    for (const Observer& observer : property.observers) monitors.push_back({&observer});
  }
  for (const Obligation& obligation : property.obligations) {
    for (const Goal* goal : {&obligation.premise, &obligation.goal}) {
      predicates.push_back(compiler.condition(goal->state));
      monitors.push_back({nullptr, goal->events});
    }
  }
  return pose(compiler, property, std::move(predicates), std::move(monitors), options,
              compiler.program().has_coins && claim.is_liveness());
}

Question with_digits_lumped(Question question) {
  if (!question.system.daemon().moves_one()) return question;
  return asked_of(lump_digits(std::move(question.system)), *question.property);
}

Question modulo_rotations(Question question) {
  std::optional<System> quotient = modulo_rotations(question.system);
  return quotient ? asked_of(std::move(*quotient), *question.property) : std::move(question);
}

}  // namespace stabcheck
