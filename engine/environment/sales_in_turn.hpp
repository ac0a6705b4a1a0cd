#pragma once

#include <algorithm>

#include "contractlab/engine/draws/samplers.hpp"
#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

// Each region of a menu takes its share of the buyers whom the regions below it have left.
class SalesInTurn {
 public:
  Coin coin_of(Interval quantiles) {
    const double low = std::max(quantiles.low, reached_);
    const double high = std::max(quantiles.high, low);
    passed_over_ += low - reached_;
    reached_ = high;
    const double chance = high - low;
    return Coin(chance > 0 ? chance / (chance + (passed_over_ + std::max(0.0, 1 - high))) : 0);
  }

 private:
  double passed_over_ = 0;  // the chance of a type below here who buys nothing
  double reached_ = 0;
};

}  // namespace contractlab::detail
