#include "contractlab/models/settings/amounts.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "contractlab/models/settings/setting.hpp"

namespace contractlab::detail {

void refuse_money(const Parameters& keys, const std::string& key) {
  if (!lacks_max_price(keys) || !keys.has(key)) return;
  const Setting& given = keys.setting(key);
  double largest = given.number;
  for (const auto& item : given.items) largest = std::max(largest, item->number);
  if (largest <= 1) return;
  keys.fail(key, fmt::format("{} is above the highest price, which is 1 without a max_price; for "
                             "amounts in money, set the market's max_price",
                             largest));
}

double read_amount(const Parameters& keys, const std::string& key, Range range) {
  refuse_money(keys, key);
  return keys.number(key, in_amounts(range, keys)) / top_amount(keys);
}

std::vector<double> read_amounts(const Parameters& keys, const std::string& key, Range range) {
  refuse_money(keys, key);
  std::vector<double> amounts = keys.numbers(key, in_amounts(range, keys));
  for (double& amount : amounts) amount /= top_amount(keys);
  return amounts;
}

}  // namespace contractlab::detail
