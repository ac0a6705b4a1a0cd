#pragma once

#include <memory>

#include "contractlab/models/market.hpp"

namespace contractlab::detail {

inline constexpr double kOptimumAccuracy = 1e-9;

// The value is not concave and has ridges where a boundary meets a jump of the density. So a survey
// on ever finer lattices finds the promising basins, and each is climbed to full precision. With a
// `tolerance`, the survey stops when no basin can be better by that share of the value.
Optimum find_optimum(const Market& market, double tolerance = 0);

// The bundle without the contracts that earn nothing, and its value.
Optimum without_idle_contracts(const Market& market, std::vector<double> contracts);

// A market with this buyer, who must outlive it.
Market market_for(const Buyer& buyer, std::shared_ptr<const Distribution> types, int offers);

}  // namespace contractlab::detail
