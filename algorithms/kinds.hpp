#pragma once

// The kinds that a study can name. A program adds its own to builtin_kinds(), and hands them on.

#include "contractlab/algorithms/policy.hpp"
#include "contractlab/models/buyer.hpp"
#include "contractlab/models/distribution.hpp"

namespace contractlab {

// All that a study file may name, but for `samples` and `dirichlet`, which the study reader adds.
struct Kinds {
  Distributions distributions;
  Buyers buyers;
  Algorithms algorithms;
};

// Add your own to these.
Kinds builtin_kinds();

}  // namespace contractlab
