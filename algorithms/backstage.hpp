#pragma once

#include <vector>

#include "contractlab/algorithms/shop.hpp"
#include "contractlab/models/market.hpp"

namespace contractlab::detail {

struct MenuTruth {
  std::vector<double> contracts;
  std::vector<Interval> regions;
  std::vector<Interval> quantiles;  // the CDF at the ends of each region
  double value = 0;
};

// The truth behind what policies hold, for the engine and the clairvoyant.
struct Backstage {
  static const MenuTruth& truth(const Menu& menu) { return *menu.truth_; }
  static const Market& market(const Shop& shop) { return *shop.market_; }
};

}  // namespace contractlab::detail
