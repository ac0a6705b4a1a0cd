#pragma once

// What is proven of a bandit on a grid of T^growth points. Its regret is what it loses to the best
// bundle of the grid, and what that loses to the best of all. All exponents are powers of T.

#include <optional>

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

// The larger of the two losses, where both are bounded and below linear.
std::optional<TheoryExponents> with_rounding(const Shop& shop, double growth, double learning,
                                             double log_factor);

}  // namespace contractlab::detail
