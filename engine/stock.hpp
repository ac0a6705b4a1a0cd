#pragma once

// A limited stock, and its fluid bound. Let g(s) be the best value of a buyer when each sale costs
// s more. The bound is the least, over s, of s * stock plus the sum of g(s) over the buyers. The s
// that gives it is the shadow price.

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "contractlab/engine/periods.hpp"

namespace contractlab::detail {

// The same market, where each sale costs this much more.
Market with_shadow_price(const std::shared_ptr<const Market>& market, double shadow_price);

// All members are thread-safe, and nothing is solved until it is asked for.
class Stock {
 public:
  // What is best for one period's buyers at one shadow price.
  struct Choice {
    std::vector<double> menu = {};  // none if every menu would lose
    double value = 0;               // with the shadow price taken off
    double share = 0;               // who buy
  };

  struct Plan {
    double shadow_price;
    std::vector<Choice> by_period;
  };

  // Two plans that together sell just the stock, or one that cannot sell it all.
  struct Mix {
    const Plan* freer;
    const Plan* tighter;
    double share_of_freer;
  };

  struct Bound {
    double value;
    const Plan* plan;
    Mix mix;
  };

  Stock(Count units, std::vector<Period> periods) : units_(units), periods_(std::move(periods)) {}

  Count units() const { return units_; }
  Count horizon() const { return periods_.back().until; }
  const std::vector<Period>& periods() const { return periods_; }
  const Bound& bound() const;

  // The mix that is best for the buyers after `served`, to within a thousandth of a sale.
  Mix mix_for(Count served, Count units_left) const;

  // The menu that most of a period's buyers meet under the bound, unless that is none.
  const std::vector<double>& main_menu(std::size_t period) const;

 private:
  const Plan& plan_at(double shadow_price) const;
  const Plan& plan_of_no_sales() const;
  double sum_after(Count served, const Plan& plan, double Choice::*what) const;
  Mix mix_of(const Plan& freer, const Plan& tighter, Count served, Count units_left) const;
  Bound find_bound() const;

  Count units_;
  std::vector<Period> periods_;
  mutable std::recursive_mutex mutex_;
  mutable std::map<double, Plan> plans_;
  mutable std::optional<Bound> bound_;
};

}  // namespace contractlab::detail
