#pragma once

// What a log says of the share who buy at each of its prices.

#include <vector>

#include "contractlab/models/random.hpp"
#include "contractlab/models/sales/sales_log.hpp"

namespace contractlab::detail {

// The likeliest shares that never rise with the price (Turnbull's estimate).
std::vector<double> pooled_shares(const SalesLog& log);

// Shares that the log leaves open: a draw from each price's Beta posterior, pooled likewise.
// Each visitor counts as `weight` of one.
std::vector<double> drawn_shares(const SalesLog& log, RandomStream& random, double weight = 1);

// Wilson's 95% interval from a price's own visitors, with the correction for continuity.
Interval share_interval(const TriedPrice& tried);

}  // namespace contractlab::detail
