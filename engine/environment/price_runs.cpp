// The environment's quick way through buyers who each meet one of a few listed prices.

#include <algorithm>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

PriceRun* Environment::begin_run(std::span<const double> prices) {
  if (linear_ != nullptr || !given_types_.empty() || served_ >= period_end_) return nullptr;
  if (run_values_.empty()) {
    run_.thresholds_.clear();
    for (MenuValue valued; const double price : prices) {
      values_.evaluate({&price, 1}, valued);
      const Interval buying = valued.items[0].quantiles;
      run_.thresholds_.push_back(buying.low);
      run_values_.push_back(value_of(valued.value, buying.high - buying.low));
    }
  }
  const Count units = stock();
  settle(served_);
  run_.served_ = 0;
  // The buyer at a checkpoint takes the slow way, so she comes alone.
  const Count to_checkpoint = std::max<Count>(1, ledger_.next_checkpoint() - served_ - 1);
  run_.buyers_ = std::min({Count{PriceRun::kLongest}, period_end_ - served_, closes_at_ - served_,
                           units, to_checkpoint});
  for (std::size_t i = 0; i < run_.buyers_; ++i) {
    run_.quantiles_[i] = buyers_.uniform_at(earlier_buyers_ + served_ + i);
  }
  return &run_;
}

// Each buyer ends an offer, so the bits are the same whichever of them take the slow way.
void Environment::end_run(std::span<const double> prices) {
  const auto buyers = static_cast<Count>(run_.served_);
  const std::uint16_t* const places = run_.places_.data();
  const auto offer_to = [&](Count i) {
    offer_contracts(prices.subspan(places[i], 1), Phase::kExploit);
    let_come(1);
  };
  has_shown_sales_ = true;
  const Count last = served_ + buyers;
  if (buyers < 3 || visit_ || (log_ != nullptr && log_->wants(last)) ||
      ledger_.next_checkpoint() <= last) {
    for (Count i = 0; i < buyers; ++i) offer_to(i);
    return;
  }

  offer_to(0);
  end_offer();
  const double within_reach = ledger_.benchmark().best_within_reach;
  ledger_.add_each(buyers - 2, [&](Count i) { return within_reach - run_values_[places[i + 1]]; });
  Count changes = 0;
  for (Count i = 1; i < buyers; ++i) changes += static_cast<Count>(places[i] != places[i - 1]);
  for (Count i = 1; has_limit_ && i < buyers - 1; ++i) {
    units_left_ -= static_cast<Count>(run_.quantiles_[i] >= run_.thresholds_[places[i]]);
  }
  counted_ = served_ = last - 1;
  changes += menus_;
  offer_to(buyers - 1);
  menus_ = changes;
}

}  // namespace contractlab::detail
