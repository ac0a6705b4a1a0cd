#pragma once

// Prices, values and widths. A market with a `max_price` states them in the units of that.

#include <optional>
#include <string>
#include <vector>

#include "contractlab/models/parameters.hpp"

namespace contractlab::detail {

// What the type and the contract 1 stand for in this table.
inline double top_amount(const Parameters& keys) { return keys.max_price().value_or(1); }

inline Range in_amounts(Range range, const Parameters& keys) {
  return {range.low * top_amount(keys), range.high * top_amount(keys), range.excludes_low};
}

// The result, the range and the fallback are all on the scale [0, 1].
inline double read_amount(const Parameters& keys, const std::string& key, Range range = {},
                          std::optional<double> fallback = {}) {
  if (fallback) *fallback *= top_amount(keys);
  return keys.number(key, in_amounts(range, keys), fallback) / top_amount(keys);
}

inline std::vector<double> read_amounts(const Parameters& keys, const std::string& key,
                                        Range range = {}) {
  std::vector<double> amounts = keys.numbers(key, in_amounts(range, keys));
  for (double& amount : amounts) amount /= top_amount(keys);
  return amounts;
}

}  // namespace contractlab::detail
