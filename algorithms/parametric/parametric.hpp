#pragma once

// Sellers who post one price, and fit a `model` of demand with two parameters.

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

void add_parametric_sellers(Algorithms& kinds);

}  // namespace contractlab::detail
