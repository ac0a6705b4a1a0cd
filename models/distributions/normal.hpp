// Normal types, which are either truncated to the range of prices or keep the buyers outside it.
#pragma once

#include <cmath>
#include <memory>
#include <numbers>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

inline double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

// It leaves `truncated` in the table only where that is false, since the table names the market's
// random streams, and stored studies of truncated types have no such key.
std::shared_ptr<const Distribution> read_normal(const Parameters& keys, const Distributions& kinds);

// The probability that a normal has on [0, 1].
double normal_share_kept(double mean, double sd);

}  // namespace contractlab::detail
