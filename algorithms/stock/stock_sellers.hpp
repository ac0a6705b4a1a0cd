#pragma once

// Sellers who post one price, and plan for a limited stock.

#include "contractlab/algorithms/policy.hpp"

namespace contractlab::detail {

void add_stock_sellers(Algorithms& kinds);

}  // namespace contractlab::detail
