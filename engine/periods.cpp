#include "contractlab/engine/periods.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "contractlab/models/features/linear_types.hpp"

namespace contractlab::detail {

Count buyers_before(double share, Count horizon) {
  // 0.29 * 100 is a rounding short of 29.
  const double buyers =
      share * static_cast<double>(horizon) * (1 + std::numeric_limits<double>::epsilon());
  return std::min(static_cast<Count>(buyers), horizon - 1);
}

std::vector<Period> periods_of(std::span<const Change> changes, Count horizon) {
  std::vector<Period> periods;
  periods.reserve(changes.size());
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Count until =
        i + 1 < changes.size() ? buyers_before(changes[i + 1].at, horizon) : horizon;
    if (until > (periods.empty() ? 0 : periods.back().until)) {
      periods.push_back({until, changes[i].market});
    }
  }
  return periods;
}

std::size_t period_at(std::span<const Period> periods, Count time) {
  return std::ranges::lower_bound(periods, time, {}, &Period::until) - periods.begin();
}

double best_revenue(std::span<const Period> periods) {
  double revenue = 0;
  Count before = 0;
  for (const Period& period : periods) {
    const Count buyers = period.until - before;
    const LinearTypes* linear = as_linear(*period.market);
    if (linear != nullptr && linear->pool().is_in_order()) {
      linear->pool().visit_in_order(before, buyers, [&](std::size_t row, Count count) {
        revenue += static_cast<double>(count) * linear->optima().values[row];
      });
    } else {
      revenue += static_cast<double>(buyers) * best_value(*period.market);
    }
    before = period.until;
  }
  return revenue;
}

}  // namespace contractlab::detail
