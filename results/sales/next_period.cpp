// Each price gets visitors by the square of its chance of being best. It passes some of
// them to new prices beside it: into a wide gap, or beyond the prices tried.

#include <algorithm>
#include <cmath>
#include <map>

#include "contractlab/results/sales/price_advice.hpp"

namespace contractlab::detail {
namespace {

// To the largest power of ten that moves it by at most half of the slack.
double round_price(double price, double slack) {
  const double digits = -std::floor(std::log10(slack));
  const double scale = std::pow(10, std::abs(digits));
  return digits > 0 ? std::round(price * scale) / scale : std::round(price / scale) * scale;
}

std::map<double, double> planned_shares(const PriceAdvice& advice) {
  constexpr double kLeastChance = 0.02;
  constexpr double kForEachSide = 0.3;
  constexpr double kNarrowestGap = 0.05;  // of the markup

  const std::vector<JudgedPrice>& prices = advice.prices;
  const double cost = advice.cost;
  std::map<double, double> shares;
  const auto try_beyond = [&](double markup, std::initializer_list<double> factors, double share) {
    for (const double factor : factors) {
      shares[round_price(cost + factor * markup, factor * markup / 8)] += share / 2;
    }
  };
  const auto first_paying = std::ranges::upper_bound(prices, cost, {}, &JudgedPrice::price);
  if (first_paying == prices.end()) {
    try_beyond(cost, {0.25, 0.6}, 1);
    return shares;
  }
  if (first_paying->share == 0) {
    try_beyond(first_paying->price - cost, {0.3, 0.6}, 1);
    shares[first_paying->price] += kForEachSide;
    return shares;
  }
  for (auto tried = first_paying; tried != prices.end(); ++tried) {
    // Beyond the first price that has sold nothing, only the prior speaks.
    if (tried != first_paying && tried[-1].share == 0) break;
    if (tried->chance_best < kLeastChance) continue;
    const double markup = tried->price - cost;
    const double due = tried->chance_best * tried->chance_best;
    const double passed = kForEachSide * due;
    double kept = due - 2 * passed;
    const auto try_between = [&](double neighbour) {
      const double gap = std::abs(neighbour - tried->price);
      (gap > kNarrowestGap * markup ? shares[round_price((tried->price + neighbour) / 2, gap / 3)]
                                    : kept) += passed;
    };
    tried == first_paying ? try_beyond(markup, {0.5, 0.75}, passed) : try_between(tried[-1].price);
    if (tried->share > 0) {
      tried + 1 == prices.end() ? try_beyond(markup, {1.35, 1.9}, passed)
                                : try_between(tried[1].price);
    }
    shares[tried->price] += kept;
  }
  if (shares.empty()) shares[first_paying->price] = 1;
  return shares;
}

}  // namespace

std::vector<PlannedPrice> plan_next_period(const PriceAdvice& advice, Count visitors) {
  const std::map<double, double> shares = planned_shares(advice);
  double total = 0;
  for (const auto& [price, share] : shares) total += share;

  // Rounding the running sum keeps the total.
  std::vector<PlannedPrice> plan;
  double sum = 0;
  Count placed = 0;
  for (const auto& [price, share] : shares) {
    const Count due = std::llround((sum += share) / total * static_cast<double>(visitors));
    if (due > placed) plan.push_back({price, due - placed});
    placed = due;
  }
  return plan;
}

}  // namespace contractlab::detail
