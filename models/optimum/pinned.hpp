#pragma once

#include <span>
#include <vector>

#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// Starts for climbs: for each position, the best bundle of a coarse lattice in which the boundary
// below that position can lie exactly at `type`. The lattice also has the `known` contracts.
std::vector<std::vector<double>> bundles_with_boundary_at(const Market& market, double type,
                                                          std::span<const double> known);

}  // namespace contractlab::detail
