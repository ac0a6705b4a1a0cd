// The environment's side of a limited stock: counting the units, and the sale of the last one.

#include <algorithm>
#include <numeric>
#include <utility>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

Count Environment::stock() {
  if (!has_limit_) return horizon() - served_;
  count_sales(served_);
  return units_left_;
}

void Environment::skip(Count buyers) {
  buyers = admit(buyers);
  if (buyers == 0) return;
  if (!offered().empty()) menu_before_skip_.assign(offered().begin(), offered().end());
  offer_nothing();
  let_come(buyers);
  end_batch();
}

void Environment::offer_nothing() {
  end_offer();
  menu_.contracts.clear();
  standing_.reset();
  posted_price_ = row_price_ = 0;
  phase_ = Phase::kExploit;
  ledger_.charge_for_offers(0);
  charge();
}

double Environment::share_of_menu() const {
  double share = 0;
  for (const MenuValue::Item& item : menu_.items) {
    share += std::max(0.0, item.quantiles.high - item.quantiles.low);
  }
  return share;
}

double Environment::value_of_menu() const {
  if (menu_.contracts.empty()) return 0;
  return truth_->shadow_price == 0 ? menu_.value : value_of(menu_.value, share_of_menu());
}

// Draws the buyers whom let_come() has left undrawn. If the stock ends, so do they.
void Environment::count_sales(Count until) {
  const Count most_one_by_one = arrival_ == Arrival::kOneByOne ? kMostOneByOne : 1;
  if (!has_limit_ || counted_ >= until) return;
  if (offered().empty()) {
    counted_ = until;
  } else if (until - counted_ > most_one_by_one) {
    // Nobody asks which contracts they took, so one binomial does for each period.
    for (served_ = counted_; served_ < until && units_left_ > 0;) {
      reach(served_ + 1);
      const Count coming = std::min(until, period_end_) - served_;
      Count sold = Coin(std::min(1.0, share_of_menu())).heads(coming, batches_);
      take_units(coming, {&sold, 1});
    }
  }
  while (counted_ < until && units_left_ > 0) count_buyer(choice_of(counted_ + 1).has_value());
}

void Environment::count_buyer(bool has_bought) {
  ++counted_;
  if ((units_left_ -= static_cast<Count>(has_bought)) == 0) served_ = closes_at_ = counted_;
}

// Serves a batch that would buy `sold` of each contract, as far as the stock goes.
[[gnu::noinline]] void Environment::take_units(Count buyers, std::span<Count> sold) {
  if (has_limit_) {
    const Count wanted = std::accumulate(sold.begin(), sold.end(), Count{0});
    if (wanted >= units_left_) return sell_out(buyers, sold);
    units_left_ -= wanted;
    next_look_ = 0;
  }
  counted_ = served_ += buyers;
}

// The batch's sales lie at random among its buyers, so halving it finds that of the last unit.
void Environment::sell_out(Count buyers, std::span<Count> sold) {
  const Count wanted = std::accumulate(sold.begin(), sold.end(), Count{0});
  for (Count sales = wanted, units = units_left_; buyers > 1;) {
    const Count half = buyers / 2;
    const Count early = hypergeometric(sales, buyers, half, batches_());
    if (early < units) served_ += half;
    buyers = early < units ? buyers - half : half;
    sales = early < units ? sales - early : early;
    units -= early < units ? early : 0;
  }
  closes_at_ = counted_ = ++served_;
  Count others = wanted;
  for (Count& count : sold) {
    const Count asked =
        std::exchange(count, hypergeometric(count, others, units_left_, batches_()));
    others -= asked;
    units_left_ -= count;
  }
}

RegretParts Environment::regret_of(Count buyers) const {
  RegretParts regret = ledger_.regret_of(buyers);
  if (has_limit_ && earlier_buyers_ + buyers == truth_->setup.stock->horizon()) {
    regret[kLeftOver] = truth_->shadow_price * static_cast<double>(units_left_);
  }
  return regret;
}

}  // namespace contractlab::detail
