// Answers questions about one configuration at a time: whether it is legal, how long the worst
// daemon can keep it from becoming so, and by which steps.
//
// It keeps the sets that a check throws away. They cover every configuration, whatever the
// property's starting set, and are built a stage at a time, so that answers come early and improve.
#pragma once

#include <functional>

#include "analysis/worst_case_layers.hpp"

namespace stabcheck {

/// The most steps, moves or rounds that a run can take before it is legal or, for `silent`, ends.
/// The adversary is taken to pick the outcomes of draws too.
struct Remaining {
  enum class Kind { AtLeast, Exactly, Unbounded };
  Kind kind = Kind::AtLeast;
  std::uint64_t count = 0;

  friend bool operator==(const Remaining&, const Remaining&) = default;
};

struct Standing {
  /// Some run from here meets an evaluation error, and nothing else is said.
  bool erring = false;
  bool legal = false;
  Remaining remaining;
  /// Whether a fair run from here stays illegal. Only an oracle of steps finds that out, and only
  /// without draws.
  std::optional<bool> fairly_endless;
};

class Oracle {
 public:
  Oracle() = default;
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;
  virtual ~Oracle() = default;

  /// Does the next stage, and returns whether any is left. If a limit stops it, the answers stay
  /// true.
  virtual bool refine() = 0;

  /// A `round` under way counts as one, and is the first of a slowest run.
  virtual Standing standing(const Configuration& configuration, const RoundUnderWay& round) = 0;
  /// The steps of a slowest run. Where there is no bound, they only begin a run that stays illegal,
  /// with a fair loop if there is one. Empty if there are none, or they are not known yet.
  virtual std::vector<Step> slowest_run(const Configuration& from, const RoundUnderWay& round) = 0;
  /// Steps to an evaluation error or else to a violation, for observers that start at `from`.
  virtual std::vector<Step> run_to_violation(const Configuration& from) = 0;
  /// A start of the property from which runs take longest, once no stage is left.
  virtual std::optional<Configuration> worst_start() = 0;
};

/// Whether the property has a legal set, or is `silent`.
bool has_oracle(const Property& property);

/// Calls `consult` as soon as the legal set is known. `measure` is not probabilistic. If `consult`
/// lets QuotaSpent through, it is called again with another engine's oracle. The budget of
/// `options` may be changed between calls to the oracle. Throws Incomplete, or InputError if an
/// observer can meet an evaluation error.
void with_oracle(const Program& program, const Property& property, Measure measure,
                 const CheckOptions& options, const std::function<void(Oracle&)>& consult);

}  // namespace stabcheck
