// What the environment's buyers take from the standing offer, one by one or in a batch.

#include <algorithm>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

const Sales& Environment::sell(Count buyers, bool meets_each) {
  note_choice();
  has_shown_sales_ = true;
  const Count before = served_;
  sales_.counts.assign(menu_.items.size(), 0);
  // The one buyer whose features were shown is met alone.
  const Count alone = meets_each ? buyers : known_until_ == served_ + 1 ? 1 : 0;
  while (served_ - before < alone && is_open()) {
    let_come(1);
    if (const auto position = choice_of(served_)) ++sales_.counts[*position];
  }
  if (has_limit_) count_sales(served_);
  if (alone < buyers && is_open()) {
    timed(profile_, &Profile::sampling_seconds, [&] { draw_at_once(buyers - alone); });
  }
  sales_.buyers = served_ - before;
  sales_.revenue = 0;
  for (std::size_t i = 0; i < menu_.items.size(); ++i) {
    sales_.revenue += static_cast<double>(sales_.counts[i]) * menu_.items[i].revenue;
  }
  end_batch();
  return sales_;
}

// The buyers of a batch are independent and meet one menu, so their choices are one multinomial
// draw in each period that the batch spans.
void Environment::draw_at_once(Count buyers) {
  drawn_.resize(menu_.items.size());
  for (const Count last = served_ + buyers; served_ < last && units_left_ > 0;) {
    reach(served_ + 1);
    if (is_next_known()) {
      draw_in_order(std::min(last, period_end_));
      continue;
    }
    const Count coming = std::min(last, period_end_) - served_;
    Count unserved = coming;
    SalesInTurn turns;
    for (std::size_t i = 0; i < drawn_.size(); ++i) {
      unserved -= drawn_[i] = turns.coin_of(menu_.items[i].quantiles).heads(unserved, batches_);
    }
    take_units(coming, drawn_);
    for (std::size_t i = 0; i < drawn_.size(); ++i) sales_.counts[i] += drawn_[i];
  }
}

// A random buyer is her quantile, compared with the CDF at the regions' ends.
std::optional<std::size_t> Environment::choice_of(Count t) {
  reach(t);
  if (offered().empty()) return {};
  if (!given_types_.empty()) return choice_of_type(given_types_[earlier_buyers_ + t - 1]);
  const double quantile = buyers_.uniform_at(earlier_buyers_ + t - 1);
  if (linear_ != nullptr) return choice_by_row(t, quantile);
  const auto item = std::ranges::upper_bound(
      menu_.items, quantile, {}, [](const MenuValue::Item& one) { return one.quantiles.high; });
  if (item == menu_.items.end() || quantile < item->quantiles.low) return {};
  return item - menu_.items.begin();
}

std::optional<std::size_t> Environment::choice_of_type(double type) const {
  type = takes_dearer_ ? std::min(1.0, type + kSameBoundary) : type - kSameBoundary;
  const std::vector<Interval> regions = market().buyer().regions(offered());
  const auto region = std::ranges::lower_bound(regions, type, {}, &Interval::high);
  if (region == regions.end() || type <= region->low) return {};
  return region - regions.begin();
}

double Environment::revenue_from(Count t, std::optional<std::size_t> position) {
  if (!position) return 0;
  return market().buyer().realised_revenue(offered()[*position],
                                           bandwidth_.uniform_at(earlier_buyers_ + t - 1));
}

std::optional<std::size_t> Environment::LatestBuyer::accepted() const {
  // A user's policy that keeps its menu after this has made a choice too.
  environment.has_shown_sales_ = true;
  environment.acted_on_sales_ |= environment.truth_->setup.is_users && environment.is_open();
  const std::optional<std::size_t> position = environment.choice_of(environment.served_);
  if (environment.has_limit_ && environment.counted_ + 1 == environment.served_) {
    environment.count_buyer(position.has_value());
  }
  return position;
}

double Environment::LatestBuyer::revenue() const {
  return environment.revenue_from(environment.served_, accepted());
}

}  // namespace contractlab::detail
