#pragma once

// The kinds of types that are given as a curve.

#include <memory>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// A formula for the share of buyers who would pay each price.
std::shared_ptr<const Distribution> read_demand(const Parameters& keys, const Distributions& kinds);

// A CdfTable written out, which is what a Python object with a `cdf` becomes.
std::shared_ptr<const Distribution> read_tabulated(const Parameters& keys,
                                                   const Distributions& kinds);

}  // namespace contractlab::detail
