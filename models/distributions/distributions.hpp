#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

void add_builtin_distributions(Distributions& kinds);

std::shared_ptr<const Distribution> make_beta(double alpha, double beta);
std::shared_ptr<const Distribution> read_lognormal(const Parameters& keys,
                                                   const Distributions& kinds);

// Equal bins over [0, 1]. The weights are not negative, and not all zero.
std::shared_ptr<const Distribution> make_histogram(const std::vector<double>& weights,
                                                   std::optional<Interval> units = {});

// A key that holds [low, high] in the user's own units.
Interval read_interval(const Parameters& keys, const std::string& key);
// The key `units`, if there is one. It must agree with the market's max_price.
std::optional<Interval> read_units(const Parameters& keys);
// The key `weights`: none below 0, and not all 0.
std::vector<double> read_weights(const Parameters& keys);
// The same for so many `values`, which are equally likely without it.
std::vector<double> read_weights(const Parameters& keys, std::size_t values);
// Before its items are read, so that the refusal is quick.
void refuse_long_list(const Parameters& keys, const std::string& key, std::size_t most);

}  // namespace contractlab::detail
