// The tables of daemons, fairnesses and kinds of property, under the names that runs use.
#pragma once

#include "support/scheduling.hpp"
#include "support/verdict.hpp"

namespace stabcheck::runs {

using stabcheck::DaemonTraits;
using stabcheck::FairnessTraits;
using stabcheck::PropertyTraits;
using stabcheck::traits_of;

}  // namespace stabcheck::runs
