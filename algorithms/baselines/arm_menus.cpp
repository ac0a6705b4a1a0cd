#include "contractlab/algorithms/baselines/arm_menus.hpp"

#include <algorithm>
#include <string>

#include <fmt/format.h>

#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/models/error.hpp"

namespace contractlab::detail::baselines {
namespace {

// A choice may look at every arm, so the work grows with the square of their number.
constexpr double kMostDefaultArms = 256;

int default_grid(const Shop& shop) {
  int grid = balanced_grid(shop);
  while (grid > 2 && bundle_count(grid, shop.offers()) > kMostDefaultArms) --grid;
  return grid;
}

}  // namespace

ArmMenus::ArmMenus(std::string_view kind, const Parameters& keys)
    : kind_(kind), grid_(read_grid(keys)) {
  if (!keys.has("prices")) return;
  if (grid_) keys.fail("prices", "cannot be given together with 'grid'");
  prices_ = keys.numbers("prices", Range::above(0));
  if (std::ssize(prices_) > kLargestGrid) {
    keys.fail("prices",
              fmt::format("has {} prices, above the limit of {}", prices_.size(), kLargestGrid));
  }
  std::ranges::sort(prices_);
  const auto repeated = std::ranges::adjacent_find(prices_);
  if (repeated != prices_.end()) keys.fail("prices", fmt::format("has {} twice", *repeated));
}

int ArmMenus::checked_grid(const Shop& shop) const {
  if (!prices_.empty()) {
    check_prices(shop);
    return 0;
  }
  const int grid = grid_ ? grid_at(*grid_, shop) : default_grid(shop);
  check_arms(kind_, grid, shop);
  return grid;
}

double ArmMenus::count(const Shop& shop) const {
  if (prices_.empty()) return bundle_count(checked_grid(shop), shop.offers());
  return static_cast<double>(prices_.size());
}

Algorithm::Outline ArmMenus::outline(const Shop& shop, double seconds_per_step) const {
  Algorithm::Outline outline = {checked_grid(shop), seconds_per_step, prices_};
  for (double& price : outline.prices) price /= shop.max_price().value_or(1);
  return outline;
}

std::vector<std::vector<double>> ArmMenus::contracts(const Shop& shop) const {
  const int grid = checked_grid(shop);
  std::vector<std::vector<double>> menus;
  menus.reserve(static_cast<std::size_t>(count(shop)));
  for (const double price : prices_) menus.push_back({price / shop.max_price().value_or(1)});
  for (Bundle bundle; grid > 0 && advance(bundle, grid, shop.offers());) {
    menus.push_back(grid_contracts(bundle, grid));
  }
  return menus;
}

std::vector<double> ArmMenus::prices(const Shop& shop) const {
  std::vector<double> all;
  for (const std::vector<double>& menu : contracts(shop)) all.push_back(menu.front());
  return all;
}

void ArmMenus::check_prices(const Shop& shop) const {
  if (shop.offers() > 1) {
    throw Refusal("prices", fmt::format("is for one offer, but the market has {}; use 'grid'",
                                        shop.offers()));
  }
  const std::optional<double> highest = shop.max_price();
  if (prices_.back() <= highest.value_or(1)) return;
  const std::string limit = highest ? fmt::format("the market's max_price of {}", *highest)
                                    : "1; for prices in money, give the market a max_price";
  throw Refusal("prices", fmt::format("has {}, above {}", prices_.back(), limit));
}

}  // namespace contractlab::detail::baselines
