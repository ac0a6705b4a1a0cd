#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

void add_builtin_distributions(Distributions& kinds);

// Equal bins over [0, 1]. The weights are not negative, and not all zero.
std::shared_ptr<const Distribution> make_histogram(const std::vector<double>& weights,
                                                   std::optional<Interval> units = {});

// The probability that a normal has on [0, 1], before it is cut to that.
double normal_share_kept(double mean, double sd);

// A key that holds [low, high] in the user's own units.
Interval read_interval(const Parameters& keys, const std::string& key);

}  // namespace contractlab::detail
