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

// Whether an amount above 1 in this table would be money that the market has no scale for.
inline bool lacks_max_price(const Parameters& keys) {
  return !keys.max_price() && !keys.has_old_defaults();
}

// Refuses a number above 1 under this key, or in its list, where the market has no max_price.
void refuse_money(const Parameters& keys, const std::string& key);

// The result and the range are on the scale [0, 1].
double read_amount(const Parameters& keys, const std::string& key, Range range = {});
std::vector<double> read_amounts(const Parameters& keys, const std::string& key, Range range = {});

}  // namespace contractlab::detail
