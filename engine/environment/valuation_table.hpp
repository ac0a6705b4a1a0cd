#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

// Bounds a buyer's valuation by her quantile, closely enough to settle nearly any price.
class ValuationTable {
 public:
  static constexpr int kPoints = 2048;

  // A buyer pays the amount x if her quantile is at least share_below(x).
  template <typename ShareBelow>
  ValuationTable(Interval amounts, ShareBelow share_below) {
    constexpr double kRounding = 1e-9;
    const double step = (amounts.high - amounts.low) / kPoints;
    int refusing = 0;  // the cells before this one have their high ends
    for (int i = 0; i <= kPoints; ++i) {
      const double amount = amounts.low + i * step;
      const double share = share_below(amount);
      for (; refusing + 1 <= (share - kRounding) * kCells; ++refusing) {
        cells_[refusing].high = amount + step / 2;
      }
      const auto paying = static_cast<int>((share + kRounding) * kCells) + 1;
      if (paying < kCells) cells_[paying].low = amount - step / 2;
    }
    // The last cell stays open, since a user's CDF may end a rounding short of 1.
    for (int i = 1; i < kCells; ++i) cells_[i].low = std::max(cells_[i].low, cells_[i - 1].low);
    cells_.back().low = -HUGE_VAL;
  }

  Interval at(double quantile) const { return cells_[static_cast<int>(quantile * kCells)]; }

 private:
  static constexpr int kCells = 1024;

  std::vector<Interval> cells_ = std::vector<Interval>(kCells, {-HUGE_VAL, HUGE_VAL});
};

}  // namespace contractlab::detail
