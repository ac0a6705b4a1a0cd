#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>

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

// Draws a multinomial from such coins. Each draw waits for the one before, so they are made first.
class SalesSampler {
 public:
  // Calls take(position in the menu, buyers who take that contract) for each coin.
  template <typename Take>
  void draw(std::span<const Coin> coins, Count buyers, RandomStream& random, Take take) {
    for (std::size_t i = 0; i < coins.size(); ++i) {
      const Count sold = buyers == 1 ? coins[i].toss(random)
                         : i == 0    ? coins[i].heads(buyers, random, first_sale_)
                                     : coins[i].heads(buyers, random);
      take(i, sold);
      buyers -= sold;
    }
  }

 private:
  std::optional<BinomialByRejection> first_sale_;  // one menu mostly begins as the last did
};

}  // namespace contractlab::detail
