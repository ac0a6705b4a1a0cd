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

Arms::Arms(int grid, int offers, std::size_t room)
    : grid_(grid), width_(std::min(offers, grid - 1)), indices_(room * width_) {}

Arms::Arms(int grid, int offers) : Arms(grid, offers, std::llround(bundle_count(grid, offers))) {
  for (Bundle bundle; advance(bundle, grid, offers);) push_back(bundle);
}

void Arms::push_back(const Bundle& bundle) {
  if (size_ * width_ == indices_.size()) indices_.resize((2 * size_ + 1) * width_);
  std::uint16_t* const row = &indices_[size_++ * width_];
  for (std::size_t i = 0; i < width_; ++i) row[i] = i < bundle.size() ? bundle[i] : 0;
}

std::vector<double> Arms::contracts(std::size_t arm) const {
  const auto indices = (*this)[arm];
  return grid_contracts({indices.begin(), indices.end()}, grid_);
}

std::optional<PowerOfHorizon> read_grid(const Parameters& keys) {
  if (!keys.has("grid")) return {};
  return read_power_of_horizon(keys, "grid", 2, kLargestGrid);
}

int grid_at(const PowerOfHorizon& rule, const Shop& shop) {
  const double grid = std::max(2.0, std::floor(rule.at(shop.horizon()) + 1e-9));
  if (grid > kLargestGrid) {
    throw Refusal("grid", fmt::format("would be {:g} at horizon {:g}, above the limit of {}", grid,
                                      static_cast<double>(shop.horizon()), kLargestGrid));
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

int ArmGrid::at(std::string_view kind, const Shop& shop) const {
  int grid = rule_ ? grid_at(*rule_, shop) : balanced_grid(shop);
  const auto fits = [&](int finer) { return bundle_count(finer, shop.offers()) <= kMostArms; };
  if (!rule_ && !fits(grid)) grid = finest_grid_where(fits);
  check_arms(kind, grid, shop);
  return grid;
}

double ArmGrid::growth(const Shop& shop) const {
  if (rule_) return rule_->exponent;
  const int grid = balanced_grid(shop);
  if (grid == kLargestGrid || bundle_count(grid, shop.offers()) > kMostArms) return 0;
  return 1 / (shop.offers() + 2 * shop.buyer().holder().exponent);
}

}  // namespace contractlab::detail
