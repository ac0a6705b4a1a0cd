#pragma once

// The one seller who is told the truth. It lives here, since no other may see that.

#include <vector>

#include "contractlab/algorithms/live_shop.hpp"
#include "contractlab/engine/stock.hpp"

namespace contractlab::detail {

// Both must outlive the loop. The stock is null if it has no limit.
Loop clairvoyant(const std::vector<Period>& periods, const Stock* stock);

}  // namespace contractlab::detail
