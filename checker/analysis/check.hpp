// The checker's entry point: one property of one program in, a verdict with its evidence out.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "platform/budget.hpp"
#include "semantics/validator.hpp"
#include "support/verdict.hpp"

namespace stabcheck {

enum class EngineChoice { Auto, Explicit, Symbolic };

/// What is proved of a probabilistic measure.
struct Estimate {
  /// Of an expectation. `upper` is unset if none has been proved.
  double lower = 0;
  std::optional<double> upper;
  /// Of a distribution: by k, the least probability of having finished within k steps.
  std::vector<double> finished_within;

  [[nodiscard]] double value() const { return (lower + upper.value_or(lower)) / 2; }
};

struct WorstCase {
  Measure measure = Measure::Steps;
  /// Unset if there is no bound.
  std::optional<std::uint64_t> bound;
  /// A run that attains the bound, and ends on entering the legal set.
  /// For an expectation, it is the worst start and no step.
  std::optional<Schedule> schedule;
  /// In place of `bound`, for a probabilistic measure.
  std::optional<Estimate> estimate;
  /// Set exactly when a limit stopped the measuring: the lower bound reached, in place of `bound`.
  /// For a probabilistic measure it is 0, and `estimate` has any bounds that were reached.
  std::optional<std::uint64_t> at_least;
};

/// Why a property holds on a whole family of networks.
struct Proof {
  /// The method's name.
  std::string method;
  /// Its content, in paragraphs and lines for a reader.
  std::vector<std::string> text;
  /// An abstract protocol as .stab text, if the method has one.
  std::string model;
  /// SMT-LIB in which each `check-sat` must answer `unsat`, if the method has that.
  std::string certificate;
};

struct Counterexample {
  Schedule schedule;
  Violation violation;
  /// Found by a random walk, with no exhaustive search to back it: it is not known to be shortest.
  bool early = false;
};

/// What a check found. Reports hold the same fields, with each schedule put into words.
template <typename WorstCaseType, typename CounterexampleType>
struct BasicPropertyResult {
  std::string name;
  Location where;
  Verdict verdict = Verdict::Incomplete;
  /// "explicit" or "symbolic". "random-walk", for an early counterexample, and "local-proof", for
  /// a `closed` under `quick`, leave `representation`, `states` and `legal` empty.
  std::string engine;
  /// How the engine held its states: "dense", "sparse" or "bdd".
  std::string representation;
  /// The states left after reduction that the engine covered, in decimal.
  std::string states;
  /// Unset if an early counterexample leaves open whether the outcome is Pseudo or Not.
  std::optional<Stabilization> stabilization;
  /// The size of the legal set in decimal, when every configuration is a start.
  std::optional<std::string> legal;
  std::vector<WorstCaseType> worst_cases;
  /// Set exactly when the verdict is Fails.
  std::optional<CounterexampleType> counterexample;
  /// What stopped the check. A verdict may have been reached before that.
  std::string reason;
  /// Signs of a vacuous pass: an empty starting set, a handler that never fires.
  std::vector<Diagnostic> warnings;
  double seconds = 0;
  std::optional<Proof> proof;
  /// After few faults or a changed link: the property whose legal set was disturbed, and the number
  /// of starts that this gave, in decimal.
  std::string legal_of;
  std::string starts;
  /// It fails, but holds without its `within`. Only the analyses read this: it is not saved.
  bool is_only_slow = false;
};
using PropertyResult = BasicPropertyResult<WorstCase, Counterexample>;

struct CheckOptions {
  EngineChoice engine = EngineChoice::Auto;
  /// Each is measured if the property has it: see `has_measure`.
  std::vector<Measure> worst_cases;
  /// 0 for one on each core.
  unsigned threads = 0;
  /// Off, the engines search the full configurations: slower, for a second opinion.
  bool reduce = true;
  Budget budget;
  /// The most states in a block of the dense engine. Tests lower it to get many blocks.
  std::size_t largest_block = 16384;
  /// Ends a property at its first counterexample, which need not be shortest.
  bool quick = false;
  /// Given the result that stands if the search, which goes on, is cut short: a failure, once, or
  /// the worst cases so far. Any thread may call it, but never beside Budget::on_progress.
  std::function<void(const PropertyResult&)> on_early_failure;
  /// The work that random walks may do before the exhaustive search, under `quick`. Unset, it
  /// follows the number of configurations. Tests set it to get walks on tiny programs.
  std::optional<std::uint64_t> walk_quota;
  /// Tests set it to get, on tiny programs too, what pays only on large ones: narrowed types,
  /// serialized steps, bands of levels, shared numberings and, with `reduce`, the depth-first
  /// search with its symmetry and its races.
  bool eager = false;
  /// The work that the symbolic engine does backwards before it also tries forwards. Tests make it
  /// negative, so that the forward search answers.
  std::int64_t backward_head_start = 2'000'000;
  /// If set, a check from any configuration leaves its warnings of unused code here, and
  /// `unused_code` takes them instead of compiling the program again. It serves one program only.
  std::optional<std::vector<Diagnostic>>* known_unused = nullptr;
  /// If set, the symbolic engine starts with this order of levels, and leaves a better one here.
  std::vector<std::vector<std::string>>* bands = nullptr;
};

/// Throws InputError if a run from the property's starting set meets an evaluation error. A limit
/// or a signal gives the verdict Incomplete, unless there is an early counterexample, or only
/// worst cases were left to measure.
PropertyResult check_property(const Program& program, const Property& property,
                              const CheckOptions& options);

/// Warnings for the rules and statements that run from no start of any of `properties`.
std::vector<Diagnostic> unused_code(const Program& program,
                                    const std::vector<const Property*>& properties,
                                    const CheckOptions& options);

/// The exact number of configurations, in decimal.
std::string count_configurations(const Program& program);

}  // namespace stabcheck
