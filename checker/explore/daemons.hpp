// The random daemons that take steps when the user does not. They are those of `simulate`.
#pragma once

#include <string_view>

#include "runs/runner.hpp"

namespace stabcheck::explore {

struct RandomDaemon {
  std::string_view name;
  std::string_view label;
  runs::Strategy strategy;
};

/// The random daemons whose steps `daemon` allows, the most typical first.
std::vector<RandomDaemon> random_daemons_under(Daemon daemon);

/// An outcome of the decision that `move` belongs to, each as likely as its draws make it.
Move drawn(const std::vector<Move>& moves_here, const Move& move, runs::Random& random);

}  // namespace stabcheck::explore
