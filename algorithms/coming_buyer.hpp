#pragma once

#include <cstdint>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// What an adapter needs to answer a posted price at once, and to pass it on to the shop later.
struct ComingBuyer {
  Interval valuation;  // she pays any price up to the low end, and none from the high end on
  const double* features = nullptr;
  std::uint32_t row = 0;
  bool is_seen = false;  // whether the seller has asked for her features
  double price = 0;
};

}  // namespace contractlab::detail
