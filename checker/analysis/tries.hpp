// What each engine is likely to cost on a question, and so which are tried, in what order and with
// what quota of work.
#pragma once

#include <functional>
#include <limits>

#include "analysis/question.hpp"
#include "engine/explicit/depth_first/depth_first.hpp"

namespace stabcheck {

enum class Form { Dense, Sparse, Symbolic };

/// After those of the attempts.
inline constexpr std::size_t depth_first_lane = 2;

struct Effort {
  /// For a question whose answer is only advice: each engine tries once.
  bool limited = false;
  /// Whether the work may be quicker forwards. If so, a search in each direction may run at once.
  bool either_way = false;
  /// How many times the work of a plain verdict a bitmap would need.
  double dense_factor = 1;
  /// For a question of convergence: tries to answer it, in `depth_first_lane`, by a search that is
  /// all set up but for its `on_lower_bound`. Returns whether it did.
  std::function<bool(const Question&, DepthFirstSearch, Workers&)> depth_first;
  /// What that search is to measure.
  std::optional<Measure> measure;
};

inline constexpr std::uint64_t no_quota = std::numeric_limits<std::uint64_t>::max();

/// What the depth-first search does in a try, until it has found that it has no proof.
enum class DepthFirst {
  Nothing,
  /// It goes in the place of the try's engine, with the quota of a sparse one.
  Replaces,
  /// The try is that search alone, with such a quota.
  Alone,
  /// The try is a race between that search and the symbolic engine.
  Races,
  /// The try is left out.
  Skips,
};

struct Try {
  Form form;
  /// The dense engine counts no work. With any quota, it tries only if its groups of movers are
  /// few.
  std::uint64_t quota = no_quota;
  DepthFirst depth_first = DepthFirst::Nothing;
  /// What a symbolic try may go on to, past its quota, if the groups of movers turn out not to be
  /// few.
  std::uint64_t quota_without_groups = 0;
};

std::vector<Try> tries_for(const Question& question, EngineChoice choice, const Effort& effort);

/// The search for a question that suits it. `reduced` is what an explicit engine would search.
std::optional<DepthFirstSearch> plan_depth_first(const Question& posed, const Question& reduced,
                                                 const CheckOptions& options, const Effort& effort);

/// Puts that search, of `question`, among `tries`. Returns false if it would have no room.
bool add_depth_first(std::vector<Try>& tries, const Question& question,
                     const DepthFirstSearch& search, const CheckOptions& options);

/// Whether the daemon chooses how many to move, and most of the work may take its steps in parts.
bool mostly_goes_in_parts(const Question& question);

/// Where that is so, puts a try of the dense engine with groups of movers before the others.
void add_dense_with_groups(std::vector<Try>& tries, const Question& question,
                           const CheckOptions& options, const Effort& effort);

/// Whether only an explicit engine will try the question, and it cannot use rotations.
bool stays_as_posed(const Question& posed, const CheckOptions& options, const Effort& effort);

/// Whether the starts are so few that an explicit search lists what they reach, and nothing else.
bool has_few_starts(const Question& question);

/// A symmetry with which the depth-first search would beat one without.
Symmetry useful_symmetry(const Question& question, const CheckOptions& options);

/// Whether a local argument shows that every run ends. It is tried only where it may save work.
bool known_to_terminate(const Question& question, const CheckOptions& options);

}  // namespace stabcheck
