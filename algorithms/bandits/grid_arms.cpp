#include "contractlab/algorithms/bandits/grid_arms.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {

namespace {

// The condition fails from some grid on. The coarsest is taken in any case.
template <typename Condition>
int finest_grid_where(Condition holds) {
  int grid = 2;
  for (int stride = kLargestGrid / 2; stride > 0; stride /= 2) {
    if (grid + stride <= kLargestGrid && holds(grid + stride)) grid += stride;
  }
  return grid;
}

}  // namespace

double bundle_count(int grid, int offers) {
  double of_size = 1;
  double all = 0;
  for (int size = 1; size <= std::min(offers, grid - 1); ++size) {
    of_size = of_size * (grid - size) / size;
    all += of_size;
  }
  return all;
}

bool advance(Bundle& bundle, int grid, int offers) {
  const int last = bundle.empty() ? 0 : bundle.back();
  if (last + 1 == grid) {
    bundle.pop_back();
    if (bundle.empty()) return false;
    ++bundle.back();
  } else if (static_cast<int>(bundle.size()) < offers) {
    bundle.push_back(last + 1);
  } else {
    ++bundle.back();
  }
  return true;
}

Arms::Arms(int grid, int offers, const std::vector<double>& prices)
    : grid_(grid), is_listed_(!prices.empty()), points_(grid), width_(std::min(offers, grid - 1)) {
  for (int i = 1; i < grid; ++i) {
    points_[i] = is_listed_ ? prices[i - 1] : static_cast<double>(i) / grid;
  }
}

void Arms::add_all() {
  const auto offers = static_cast<int>(width_);
  indices_.resize(std::llround(bundle_count(grid_, offers)) * width_);
  for (Bundle bundle; advance(bundle, grid_, offers);) push_back(bundle);
}

void Arms::push_back(const Bundle& bundle) {
  if (size_ * width_ == indices_.size()) indices_.resize((2 * size_ + 1) * width_);
  std::uint16_t* const row = &indices_[size_++ * width_];
  for (std::size_t i = 0; i < width_; ++i) row[i] = i < bundle.size() ? bundle[i] : 0;
}

std::vector<double> Arms::contracts(std::size_t arm) const {
  std::vector<double> menu;
  for (const std::uint16_t index : (*this)[arm]) menu.push_back(points_[index]);
  return menu;
}

std::optional<PowerOfHorizon> read_grid(const Parameters& keys) {
  if (!keys.has("grid")) return {};
  return read_power_of_horizon(keys, "grid", 2, kMostPrices);
}

int grid_at(const PowerOfHorizon& rule, const Shop& shop) {
  const double grid = std::max(2.0, std::floor(rule.at(shop.horizon()) + 1e-9));
  const int largest = largest_grid(shop.offers());
  if (grid > largest) {
    throw Refusal("grid", fmt::format("would be {:g} at horizon {:g}, above the limit of {}", grid,
                                      static_cast<double>(shop.horizon()), largest));
  }
  return static_cast<int>(grid);
}

void check_arms(std::string_view kind, int grid, const Shop& shop) {
  const double arms = bundle_count(grid, shop.offers());
  if (arms <= kMostArms) return;
  throw Refusal("grid", fmt::format("at horizon {:g}, a grid of {} with {} offers has {:.3g} "
                                    "bundles, and {} takes at most {}; set a smaller grid or "
                                    "a max_horizon",
                                    static_cast<double>(shop.horizon()), grid, shop.offers(), arms,
                                    kind, kMostArms));
}

int balanced_grid(const Shop& shop) {
  const auto horizon = static_cast<double>(shop.horizon());
  const double alpha = shop.buyer().holder().exponent;
  const auto affordable = [&](int grid) {
    return bundle_count(grid, shop.offers()) * std::log(horizon) * std::pow(grid, 2 * alpha) <=
           horizon;
  };
  return finest_grid_where(affordable);
}

std::optional<TheoryExponents> with_rounding(const Shop& shop, double growth, double learning,
                                             double log_factor) {
  // Moving a boundary moves few buyers only if the density is bounded.
  if (!std::isfinite(shop.max_density())) return {};
  const double exponent = std::max(learning, 1 - growth * shop.buyer().holder().exponent);
  if (exponent >= 1) return {};
  return TheoryExponents{exponent, exponent, log_factor};
}

ArmGrid::ArmGrid(std::string_view kind, const Parameters& keys, double most_by_default)
    : kind_(kind), most_by_default_(most_by_default), rule_(read_grid(keys)) {
  if (!keys.has("prices")) return;
  if (rule_) keys.fail("prices", "cannot be given together with 'grid'");
  prices_ = keys.numbers("prices", Range::above(0));
  if (std::ssize(prices_) > kMostPrices) {
    keys.fail("prices",
              fmt::format("has {} prices, above the limit of {}", prices_.size(), kMostPrices));
  }
  std::ranges::sort(prices_);
  const auto repeated = std::ranges::adjacent_find(prices_);
  if (repeated != prices_.end()) keys.fail("prices", fmt::format("has {} twice", *repeated));
}

int ArmGrid::at(const Shop& shop) const {
  if (is_listed()) return static_cast<int>(prices(shop).size()) + 1;
  int grid = rule_ ? grid_at(*rule_, shop) : balanced_grid(shop);
  const auto fits = [&](int finer) {
    return bundle_count(finer, shop.offers()) <= most_by_default_;
  };
  if (!rule_ && !fits(grid)) grid = finest_grid_where(fits);
  check_arms(kind_, grid, shop);
  return grid;
}

Algorithm::Outline ArmGrid::outline(const Shop& shop, double seconds_per_step) const {
  if (is_listed()) return {0, seconds_per_step, prices(shop)};
  return {at(shop), seconds_per_step};
}

Arms ArmGrid::arms(const Shop& shop) const {
  Arms all(at(shop), shop.offers(), outline(shop, 0).prices);
  all.add_all();
  return all;
}

std::vector<double> ArmGrid::prices(const Shop& shop) const {
  if (!is_listed()) return grid_contracts(consecutive_bundle(1, at(shop) - 1), at(shop));
  if (shop.offers() > 1) {
    throw Refusal("prices", fmt::format("is for one offer, but the market has {}; use 'grid'",
                                        shop.offers()));
  }
  const std::optional<double> highest = shop.max_price();
  if (prices_.back() > highest.value_or(1)) {
    const std::string limit = highest ? fmt::format("the market's max_price of {}", *highest)
                                      : "1; for prices in money, give the market a max_price";
    throw Refusal("prices", fmt::format("has {}, above {}", prices_.back(), limit));
  }
  std::vector<double> scaled = prices_;
  for (double& price : scaled) price /= highest.value_or(1);
  return scaled;
}

double ArmGrid::growth(const Shop& shop) const {
  if (is_given()) return rule_ ? rule_->exponent : 0;
  const int grid = balanced_grid(shop);
  if (grid == kLargestGrid || bundle_count(grid, shop.offers()) > kMostArms) return 0;
  return 1 / (shop.offers() + 2 * shop.buyer().holder().exponent);
}

}  // namespace contractlab::detail
