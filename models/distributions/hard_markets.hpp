#pragma once

// Types that hide a small gain among many menus that are equally good.

#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// equal-revenue and needle.
void add_hard_markets(Distributions& kinds);

// The `at` of every needle in these types. No lattice can be trusted to find them.
std::vector<double> needle_tips(const Distribution& types);

}  // namespace contractlab::detail
