#include "contractlab/models/optimum/rounded_menus.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "contractlab/models/optimum/chain.hpp"
#include "contractlab/models/optimum/optimum.hpp"

namespace contractlab::detail {
namespace {

double as_type(Interval units, double amount) {
  return (amount - units.low) / (units.high - units.low);
}

std::vector<double> as_amounts(Interval units, std::vector<double> types) {
  for (double& type : types) type = std::lerp(units.low, units.high, type);
  return types;
}

// A buyer who does not quite reach a contract that is exactly at her reach.
class Reluctant final : public Buyer {
 public:
  explicit Reluctant(const Buyer& buyer) : buyer_(&buyer) {}

  double boundary(double x, double y) const override { return buyer_->boundary(x, y); }
  double reach() const override { return buyer_->reach() - 4 * kSameBoundary; }
  double revenue(double x) const override { return buyer_->revenue(x); }

 private:
  const Buyer* buyer_;
};

// Menus near `contracts` whose amounts are whole numbers of ticks: the best one, and those with all
// contracts moved alike, of which one is clear of ties even where regions must touch.
std::vector<ValuedMenu> on_ticks(const Market& market, Interval units,
                                 const std::vector<double>& contracts, double ticks_in_one) {
  constexpr int kSideTicks = 4;
  const auto ticked = [&](double type, int shift) {
    return (std::round(std::lerp(units.low, units.high, type) * ticks_in_one) + shift) /
           ticks_in_one;
  };
  std::vector<Chain::Layer> layers(contracts.size());
  std::vector<std::vector<double>> bundles(1);
  for (int shift = -kSideTicks; shift <= kSideTicks; ++shift) {
    std::vector<double> bundle;
    for (std::size_t k = 0; k < contracts.size(); ++k) {
      const double amount = ticked(contracts[k], shift);
      if (amount <= units.low || amount > units.high) continue;
      bundle.push_back(as_type(units, amount));
      layers[k].push_back(bundle.back());
    }
    if (bundle.size() == contracts.size()) bundles.push_back(std::move(bundle));
  }
  if (std::ranges::any_of(layers, &Chain::Layer::empty)) return {};
  const Reluctant reluctant(market.buyer());
  bundles[0] = Chain({reluctant, market.types()}, std::move(layers)).best_path().contracts;

  std::vector<ValuedMenu> menus;
  for (std::vector<double>& bundle : bundles) {
    std::vector<double> amounts = without_idle_contracts(market, std::move(bundle)).contracts;
    for (double& amount : amounts) amount = ticked(amount, 0);
    menus.push_back(value_menu(market, units, std::move(amounts)));
  }
  std::ranges::stable_sort(menus, std::greater(), &ValuedMenu::revenue);
  return menus;
}

// Bins hide the price points on their edges, which only a lower boundary is sure to keep.
bool stays_below(const ValuedMenu& rounded, const ValuedMenu& exact) {
  const auto is_below = [](Interval one, Interval other) {
    return one.low == 0 || one.low < other.low * (1 - kSameBoundary);
  };
  return std::ranges::equal(rounded.regions, exact.regions, is_below);
}

}  // namespace

std::optional<Interval> units_of(const Market& market) {
  if (market.max_price()) return Interval{0, *market.max_price()};
  return market.types().units();
}

std::optional<double> money_of(const Market& market) {
  const std::optional<Interval> units = units_of(market);
  if (!units || !revenue_has_units(market.buyer(), *units)) return {};
  return units->high;
}

bool revenue_has_units(const Buyer& buyer, Interval units) {
  return buyer.is_priced() && units.low == 0;
}

double revenue_unit(const Buyer& buyer, Interval units) {
  return revenue_has_units(buyer, units) ? units.high : 1;
}

std::vector<double> as_types(Interval units, std::vector<double> amounts) {
  for (double& amount : amounts) amount = as_type(units, amount);
  return amounts;
}

ValuedMenu value_menu(const Market& market, Interval units, std::vector<double> contracts) {
  const std::vector<double> types = as_types(units, contracts);
  ValuedMenu menu = {std::move(contracts),
                     revenue_unit(market.buyer(), units) * market.value(types)};
  for (const Interval region : market.buyer().regions(types)) {
    menu.regions.push_back({std::lerp(units.low, units.high, region.low),
                            std::lerp(units.low, units.high, region.high)});
    menu.shares.push_back(market.types().cdf(region.high) - market.types().cdf(region.low));
  }
  return menu;
}

ValuedMenu round_menu(const Market& market, Interval units, const Optimum& best,
                      const std::vector<Unbinned::File>& files) {
  constexpr double kMostLost = 5e-4;
  constexpr double kMostTicks = 1e15;
  constexpr int kMostDecimals = 22;  // beyond which a power of ten is not exact
  ValuedMenu exact = value_menu(market, units, as_amounts(units, best.contracts));
  const double largest = std::max(std::abs(units.low), std::abs(units.high));
  const bool has_only_bins = files.empty() && is_binned(market.types());
  double ticks_in_one = 100;
  for (int decimals = 2; decimals <= kMostDecimals && largest * ticks_in_one < kMostTicks;
       ++decimals) {
    for (ValuedMenu& menu : on_ticks(market, units, best.contracts, ticks_in_one)) {
      if (menu.revenue < exact.revenue - kMostLost * std::abs(exact.revenue)) break;
      menu.decimals = decimals;
      const bool is_safe = has_only_bins && market.buyer().is_priced()
                               ? stays_below(menu, exact)
                               : count_ties(market.buyer(), units, menu, files) == 0;
      if (is_safe) return menu;
    }
    ticks_in_one *= 10;
  }
  return exact;
}

Count count_ties(const Buyer& buyer, Interval units, const ValuedMenu& menu,
                 const std::vector<Unbinned::File>& files) {
  const std::vector<double> contracts = as_types(units, menu.contracts);
  std::vector<double> boundaries;
  for (const Interval region : buyer.regions(contracts)) {
    if (boundaries.empty() || boundaries.back() != region.low) boundaries.push_back(region.low);
    if (region.high < 1) boundaries.push_back(region.high);
  }
  // The ends of the range are boundaries only where a reach ends just there.
  if (std::abs(contracts.front() - buyer.reach()) < kSameBoundary && boundaries.front() == 0) {
    boundaries.front() = std::numeric_limits<double>::min();
  }
  const double past_top = contracts.back() + buyer.reach() - 1;
  if (past_top >= 0 && past_top < kSameBoundary) boundaries.push_back(1);
  Count ties = 0;
  for (const Unbinned::File& file : files) {
    if (file.rows->ties() == Ties::kDearer) continue;
    for (const double boundary : boundaries) ties += file.rows->count_on(boundary);
  }
  return ties;
}

}  // namespace contractlab::detail
