// The environment's quick way to post one price, which needs no Menu.

#include <algorithm>
#include <utility>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

// Most calls post a known price to one buyer, just as the last did.
[[gnu::flatten]] Count Environment::post(double price, Count buyers) {
  const bool is_usual = buyers == 1 && posted_price_ > 0 && waiting_ == 0 && linear_ == nullptr &&
                        log_ == nullptr && served_ < std::min(closes_at_, period_end_);
  const PostedPrice* const posted = is_usual ? prices_.find({price}) : nullptr;
  if (posted == nullptr) return post_in_general(price, buyers);
  const Count sold = sales_to_next(posted->item.quantiles);
  ledger_.add_until(served_);
  replace_price(price, *posted);
  return end_post(1, sold);
}

[[gnu::noinline]] Count Environment::post_in_general(double price, Count buyers) {
  buyers = admit(buyers);
  if (buyers == 0) return 0;
  if (buyers == 1 && is_next_known()) {
    const Count sold = post_to_row(price, Phase::kExploit);
    end_batch();
    return sold;
  }
  const bool is_one_by_one = arrival_ == Arrival::kOneByOne;
  if (is_one_by_one || served_ + buyers > period_end_ || is_next_known()) [[unlikely]] {
    if (!standing_ || !std::ranges::equal(standing_->contracts(), std::span(&price, 1))) {
      change_offer({menu({price})});
    }
    put_on_offer({*standing_});
    return sell(buyers, is_one_by_one || buyers == 1).counts[0];
  }

  // The same bits as serve() gives, in a fraction of its time.
  const Coin sale = change_price(price);
  if (buyers > 1) return end_post(buyers, sale.heads(buyers, batches_));
  if (linear_ != nullptr) return end_post(1, choice_of(served_ + 1) ? 1 : 0);
  return end_post(1, sales_to_next(menu_.items[0].quantiles));
}

inline Count Environment::sales_to_next(Interval buying) {
  const double quantile = buyers_.uniform_at(earlier_buyers_ + served_);
  return static_cast<Count>(quantile >= buying.low) & static_cast<Count>(quantile < buying.high);
}

inline Count Environment::end_post(Count buyers, Count sold) {
  if (has_limit_) {
    Count in_stock = sold;
    take_units(buyers, {&in_stock, 1});
    sold = in_stock;
  } else {
    served_ += buyers;
  }
  end_batch();
  return sold;
}

Coin Environment::change_price(double price) {
  const PostedPrice posted = prices_.get({price}, [&]() -> PostedPrice {
    if (!can_make_menu({&price, 1})) menu({price});  // which refuses it
    MenuValue valued;
    values_.evaluate({&price, 1}, valued);
    const Interval buying = valued.items[0].quantiles;
    return {valued.items[0], valued.value, value_of(valued.value, buying.high - buying.low),
            SalesInTurn().coin_of(buying)};
  });
  if (posted_price_ == 0) {
    offer_contracts({&price, 1}, Phase::kExploit);
    posted_price_ = price;
    has_shown_sales_ = true;
  } else {
    end_offer();
    replace_price(price, posted);
  }
  return posted.sale;
}

inline void Environment::replace_price(double price, const PostedPrice& posted) {
  menus_ += static_cast<Count>(price != std::exchange(posted_price_, price));
  menu_.contracts[0] = price;
  menu_.items[0] = posted.item;
  menu_.value = posted.revenue;
  ledger_.charge(Phase::kExploit, posted.value);
  acted_on_sales_ = true;
}

}  // namespace contractlab::detail
