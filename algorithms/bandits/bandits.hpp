#pragma once

#include <cmath>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/algorithms/builtin_sellers.hpp"

namespace contractlab::detail {

// The bandits' confidence widths assume rewards in [0, 1].
inline double unit_reward(const Outcome& outcome, Interval revenue_range) {
  return (outcome.revenue() - revenue_range.low) / (revenue_range.high - revenue_range.low);
}

inline double total_unit_reward(double revenue, Count buyers, Interval revenue_range) {
  return (revenue - static_cast<double>(buyers) * revenue_range.low) /
         (revenue_range.high - revenue_range.low);
}
inline double total_unit_reward(const Sales& sales, Interval revenue_range) {
  return total_unit_reward(sales.revenue, sales.buyers, revenue_range);
}

// Whether one sum of revenues is above another by more than rounding: 3 * 0.2 ties with 2 * 0.3.
inline bool earns_more(double one, double other) { return one - other > 1e-14 * std::abs(other); }

// The papers' width is sqrt(2 ln t / pulls). A study stored before format version 4 has half of it.
inline double read_confidence(const Parameters& keys) {
  return keys.number("confidence", Range::above(0, 100), keys.has_old_defaults() ? 0.5 : 1);
}

}  // namespace contractlab::detail
