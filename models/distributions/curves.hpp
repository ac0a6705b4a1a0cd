#pragma once

// The kinds of types that are given as a curve.

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "contractlab/models/distribution.hpp"
#include "contractlab/models/distributions/cdf_table.hpp"

namespace contractlab::detail {

// A price above 1 that earns more than any up to 1, given the share of buyers who pay each. Such a
// curve is in money, and a market without max_price would cap it.
std::optional<double> better_price_above_one(const std::function<double(double)>& share);
std::string capped_price_refusal(double better_price);

// A formula for the share of buyers who would pay each price.
std::shared_ptr<const Distribution> read_demand(const Parameters& keys, const Distributions& kinds);

// A CdfTable written out, which is what a Python object with a `cdf` becomes.
CdfTable read_cdf_table(const Parameters& keys, double top);
std::shared_ptr<const Distribution> read_tabulated(const Parameters& keys,
                                                   const Distributions& kinds);

}  // namespace contractlab::detail
