#include "contractlab/engine/stock.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "contractlab/models/buyers/adjusted_buyer.hpp"

namespace contractlab::detail {
namespace {

Stock::Choice best_choice(const Market& market) {
  Stock::Choice choice = {market.optimum().contracts, market.optimum().value};
  for (const Interval region : market.buyer().regions(choice.menu)) {
    choice.share += std::max(0.0, market.types().cdf(region.high) - market.types().cdf(region.low));
  }
  return choice;
}

}  // namespace

Market with_shadow_price(const std::shared_ptr<const Market>& market, double shadow_price) {
  return {market->offers(),
          net_of_cost({market, &market->buyer()}, shadow_price),
          {market, &market->types()}};
}

const Stock::Plan& Stock::plan_at(double shadow_price) const {
  const std::scoped_lock lock(mutex_);
  if (const auto known = plans_.find(shadow_price); known != plans_.end()) return known->second;
  Plan plan = {shadow_price, {}};
  for (const auto& [until, market] : periods_) {
    Choice& choice = plan.by_period.emplace_back();
    if (shadow_price == 0) {
      choice = best_choice(*market);
    } else if (shadow_price < market->buyer().revenue_range().high) {
      choice = best_choice(with_shadow_price(market, shadow_price));
    }
    // A stock that cannot bind leaves the market as it is, even if its optimum is negative.
    if (choice.value <= 0 && units_ < horizon()) choice = {};
  }
  return plans_.emplace(shadow_price, std::move(plan)).first->second;
}

const Stock::Plan& Stock::plan_of_no_sales() const {
  return plan_at(periods_[0].market->buyer().revenue_range().high);
}

double Stock::sum_after(Count served, const Plan& plan, double Choice::*what) const {
  double sum = 0;
  for (std::size_t i = period_at(periods_, served + 1); i < periods_.size(); ++i) {
    const Count buyers = periods_[i].until - std::exchange(served, periods_[i].until);
    sum += static_cast<double>(buyers) * plan.by_period[i].*what;
  }
  return sum;
}

Stock::Mix Stock::mix_of(const Plan& freer, const Plan& tighter, Count served,
                         Count units_left) const {
  const double most = sum_after(served, freer, &Choice::share);
  const double least = sum_after(served, tighter, &Choice::share);
  return {&freer, &tighter,
          most > least
              ? std::clamp((static_cast<double>(units_left) - least) / (most - least), 0.0, 1.0)
              : 1};
}

// The bound is convex in the shadow price, and its slope is the stock less the sales. A secant
// finds a smooth minimum quickly, and the meeting of two tangents finds a corner exactly.
Stock::Bound Stock::find_bound() const {
  constexpr int kMostSteps = 60;
  const auto units = static_cast<double>(units_);
  const auto buyers = static_cast<double>(horizon());
  struct Point {
    const Plan* plan;
    double x;
    double value;
    double slope;
  };
  const auto point = [&](const Plan& plan) {
    return Point{&plan, plan.shadow_price,
                 plan.shadow_price * units + sum_after(0, plan, &Choice::value),
                 units - sum_after(0, plan, &Choice::share)};
  };
  Point low = point(plan_at(0));
  if (low.slope >= 0 || units_ >= horizon()) return {low.value, low.plan, {low.plan, low.plan, 1}};

  Point high = point(plan_of_no_sales());
  Point older = low;
  Point newer = high;
  for (int step = 0; step < kMostSteps; ++step) {
    const double meeting =
        low.x + (high.value - low.value - high.slope * (high.x - low.x)) / (low.slope - high.slope);
    const double gap = std::min(low.value, high.value) - low.value - low.slope * (meeting - low.x);
    if (gap < 1e-15 * low.value || !(meeting > low.x && meeting < high.x)) break;
    const double secant = newer.x - newer.slope * (newer.x - older.x) / (newer.slope - older.slope);
    const bool is_closing_in = std::abs(newer.slope) < std::abs(older.slope) / 2;
    const bool takes_secant = is_closing_in && secant > low.x && secant < high.x;
    older = std::exchange(newer, point(plan_at(takes_secant ? secant : meeting)));
    (newer.slope < 0 ? low : high) = newer;
    if (std::abs(newer.slope) < 1e-8 * std::min(units, buyers - units)) {
      return {newer.value, newer.plan, {newer.plan, newer.plan, 1}};
    }
  }
  const Point& best = low.value < high.value ? low : high;
  return {best.value, best.plan, mix_of(*low.plan, *high.plan, 0, units_)};
}

const Stock::Bound& Stock::bound() const {
  const std::scoped_lock lock(mutex_);
  if (!bound_) bound_ = find_bound();
  return *bound_;
}

// It halves the shadow prices in a fixed way, so all trajectories share the plans that they meet.
Stock::Mix Stock::mix_for(Count served, Count units_left) const {
  constexpr double kNegligible = 4e-3;  // four times what mixing two plans can lose
  const auto sales = [&](const Plan& plan) { return sum_after(served, plan, &Choice::share); };
  const Plan* freer = &plan_at(0);
  if (sales(*freer) <= static_cast<double>(units_left)) return {freer, freer, 1};
  const Plan* tighter = &plan_of_no_sales();
  for (double width = tighter->shadow_price;
       width > 1e-15 && width * (sales(*freer) - sales(*tighter)) > kNegligible;) {
    const Plan& middle = plan_at(freer->shadow_price + (width /= 2));
    (sales(middle) > static_cast<double>(units_left) ? freer : tighter) = &middle;
  }
  return mix_of(*freer, *tighter, served, units_left);
}

const std::vector<double>& Stock::main_menu(std::size_t period) const {
  const auto [freer, tighter, share_of_freer] = bound().mix;
  for (const Plan* plan : {share_of_freer < 0.5 ? tighter : freer, freer}) {
    if (!plan->by_period[period].menu.empty()) return plan->by_period[period].menu;
  }
  return periods_[period].market->optimum().contracts;
}

}  // namespace contractlab::detail
