#pragma once

#include "contractlab/models/market.hpp"

namespace contractlab::detail {

// Kleinberg and Leighton's condition, tested numerically: there is one offer, and revenue has a
// single highest peak, inside (0, 1), with a negative second derivative.
bool has_one_round_peak(const Market& market);

}  // namespace contractlab::detail
