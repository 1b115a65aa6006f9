// What the guessers share while they look for one proof.
#pragma once

#include <optional>

#include "proof/search/sample.hpp"
#include "proof/search/solver.hpp"

namespace stabcheck::proof {

class Search {
 public:
  Search(const logic::System& given, const Budget& limits)
      : system(given), budget(limits), suggestions(given.suggestions) {}

  const logic::System& system;
  const Budget& budget;
  /// The user's lemmas that no run is known to break.
  std::vector<logic::Suggestion> suggestions;

  /// Whether the guessers should give up, to leave time for a report on why.
  [[nodiscard]] bool is_late() const;
  Z3Terms& terms() { return terms_; }
  /// For a series of like obligations.
  Solver solver(int depth = 1) { return {system, terms_, budget, depth}; }
  /// How many steps it may go from the nodes that are named.
  enum class Effort : std::uint8_t { Brief = 1, Middling, Full };
  /// Remembers each proof.
  Answer prove(const logic::Obligation& obligation, Effort effort = Effort::Full);
  /// Has `axiom` tried in each obligation with this goal. A solver would not think of it.
  void remind(logic::Term goal, const logic::Axiom& axiom) { reminders_.emplace(goal, axiom); }
  /// Keeps a proof that a solver found.
  void remember(const logic::Obligation& obligation, const Answer& answer);
  bool proves(const logic::Obligations& obligations, Effort effort = Effort::Full);
  /// If all of `guesses` can be proved, adds them to `lemmas` and their conclusions to `context`.
  bool accept(const logic::Lemmas& guesses, logic::Context& context, logic::Lemmas& lemmas,
              Effort effort = Effort::Full);
  /// Leaves out the lemmas that the proof of `goal` does not rest on.
  logic::Lemmas needed(const logic::Context& start, const logic::Lemmas& lemmas, logic::Term goal);

  /// A start of a run on a random network with `more` nodes than the smallest that is sampled, or
  /// none if `require` refuses it.
  std::optional<Sample> random_start(std::uint32_t more);
  /// Steps from random runs on small networks, and the configurations in which the runs ended or
  /// were cut off.
  std::vector<Sample>& steps();
  std::vector<Sample>& ends();
  /// Those of `steps` and `ends` in which the facts hold, as far as they can be tested.
  std::vector<Sample*> samples_of(const logic::Context& context);

  /// Defines a term about `p`, so that a proof spells it out only once.
  /// `plainly` says the same more simply.
  logic::Term name(const std::string& word, logic::Term term, logic::Term plainly = {});
  std::map<logic::Term, logic::Term, logic::Term::Less> named;
  /// Words to print in place of a claim that is too long to read. They may be none.
  std::map<logic::Term, std::string, logic::Term::Less> summaries;
  /// The obligation that stood in the way, and the kind of lemma that might close it.
  struct Failure {
    logic::Obligation obligation;
    std::string advice;
    Location where;
  };
  std::optional<Failure> failure;
  /// About the lemmas of the user that are wrong, or could not be proved.
  std::vector<Diagnostic> notes;

 private:
  void run_samples();

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Z3Terms terms_;
  std::multimap<logic::Term, logic::Axiom, logic::Term::Less> reminders_;
  std::mt19937_64 random_{1};
  std::map<std::vector<std::uint32_t>, logic::Hints> proofs_;
  std::vector<Sample> steps_, ends_;
  bool has_samples_ = false;
};

}  // namespace stabcheck::proof
