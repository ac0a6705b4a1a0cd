#pragma once

// Sellers who post a price for each buyer's features, and what they share.

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "contractlab/algorithms/fits/fits.hpp"
#include "contractlab/algorithms/one_price.hpp"

namespace contractlab::detail {

inline std::span<const double> kind_at(const Shop& shop, const Arrivals& arrivals,
                                       std::size_t kind) {
  return arrivals.features.subspan(kind * shop.dimension(), shop.dimension());
}

// Before any sale, a seller takes every valuation to be half of the highest price.
inline std::vector<double> first_guess(const Shop& shop) {
  std::vector<double> coefficients(shop.dimension() + 1);
  coefficients[0] = 0.5;
  return coefficients;
}

// The cost of serving every kind of buyer once, if the pool has its usual size.
inline double guess_seconds_for_pool(const Shop& shop) {
  return 4096 * (4e-7 + 1e-9 * shop.dimension() * shop.dimension());
}

}  // namespace contractlab::detail
