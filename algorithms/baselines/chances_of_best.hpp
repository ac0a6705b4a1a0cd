#pragma once

// Each arm's chance of having the largest draw from its Beta posterior.

#include <span>
#include <vector>

#include "contractlab/algorithms/baselines/arm_rule.hpp"

namespace contractlab::detail::baselines {

// The revenue that lies so many deviations from the mean of this arm's posterior.
double revenue_at_deviations(const Arm& arm, double deviations);

// A chance of 1e-15 keeps its first digits, which an estimate from draws would not.
std::vector<double> chances_of_best(std::span<const Arm> arms);

}  // namespace contractlab::detail::baselines
