// Fits a rank to a few features of a node or a link. Samples give a first guess, and each step that
// the solver finds to break it gives the next.
#pragma once

#include <functional>

#include "proof/search/search.hpp"

namespace stabcheck::proof {

inline constexpr std::size_t most_features = 40;
using FeatureSet = std::uint64_t;

/// The features before and after a step, and whether the rank must fall in it.
using Change = std::tuple<FeatureSet, FeatureSet, bool>;

/// `asked` gives what must be shown of a table with this greatest rank. Returns whether the last
/// table that it was given is proved.
bool fit_ranks(Search& search, const logic::Terms& features, const std::set<Change>& sampled,
               logic::Term falls,
               const std::function<logic::Obligation(logic::Term, std::int64_t)>& asked,
               int depth = 1);

}  // namespace stabcheck::proof
