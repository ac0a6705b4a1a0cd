// The environment's side of buyers with features. A buyer whose row the seller cannot know is
// charged the mean over the rows, as in any market. One who is known is charged by her own row.

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

std::span<const double> Environment::features() {
  if (!rows_) return {};
  admit(1);
  if (!is_next_known() && is_open()) {
    if (ledger_.buyers() < served_) {
      reach(served_);
      settle(served_);
    }
    known_until_ = served_ + 1;
  }
  return rows_->pool().row(rows_->row_of(served_ + 1));
}

Arrivals Environment::arrive(Count buyers) {
  waiting_ = admit(buyers);
  if (waiting_ == 0) return {};
  if (!rows_) return {{}, {&(arrived_alike_ = waiting_), 1}};
  const Count last = served_ + waiting_;
  const Count few = arrival_ == Arrival::kOneByOne || rows_->pool().is_in_order()
                        ? kLongestHorizon
                        : static_cast<Count>(rows_->pool().rows());
  std::vector<RowDraws::Stretch> stretches;
  for (Count before = served_; before < last; before = stretches.back().until) {
    Count until = std::min(last, truth_->periods[period_at(truth_->periods, before + 1)].until);
    if (known_until_ == before + 1) until = known_until_;
    stretches.push_back({until, until - before > few});
  }
  rows_->arrive(served_, std::move(stretches));
  return {rows_->kinds(), rows_->buyers()};
}

std::span<const Count> Environment::post_each(std::span<const double> prices, Phase phase) {
  if (!is_open()) return sold_by_kind_ = std::vector<Count>(prices.size());
  if (waiting_ == 0) {
    throw std::invalid_argument("post_each serves those who have arrived, so call arrive first");
  }
  const std::size_t kinds = rows_ ? rows_->buyers().size() : 1;
  if (prices.size() != kinds) {
    throw std::invalid_argument(
        fmt::format("post_each needs a price for each of the {} rows that arrived, not {}", kinds,
                    prices.size()));
  }
  const auto bad =
      std::ranges::find_if(prices, [](double price) { return !(price > 0 && price <= 1); });
  if (bad != prices.end()) {
    throw std::invalid_argument(fmt::format(
        "post_each needs prices in (0, 1], but that of row {} is {}", bad - prices.begin(), *bad));
  }
  const Count buyers = std::exchange(waiting_, 0);
  if (!rows_) return sold_by_kind_ = serve(menu({prices[0]}), buyers, phase).counts;

  sold_by_kind_.assign(kinds, 0);
  offer_to_rows(prices[0], phase);
  const Count menus = menus_;
  for (const RowDraws::Stretch& stretch : rows_->stretches()) post_to_stretch(stretch, prices);
  menus_ = menus;  // one rule for all the kinds counts as one menu
  end_batch();
  return sold_by_kind_;
}

void Environment::post_to_stretch(const RowDraws::Stretch& stretch,
                                  std::span<const double> prices) {
  const bool is_in_bulk = arrival_ == Arrival::kAtOnce && rows_->pool().is_in_order();
  while (served_ < stretch.until && is_open() && !stretch.is_drawn_at_once && !is_in_bulk) {
    known_until_ = std::max(known_until_, served_ + 1);
    const std::size_t kind = rows_->kind_of(rows_->row_of(served_ + 1));
    sold_by_kind_[kind] += post_to_row(prices[kind], phase_);
  }
  while (served_ < stretch.until && is_open()) {
    reach(served_);
    settle(served_);
    reach(served_ + 1);
    double loss = 0;  // summed by row, since it is far smaller than the value
    std::vector<std::size_t> rows;
    std::vector<Count> counts;
    std::vector<Coin> coins;
    const auto sell_to = [&](std::size_t row, Count count) {
      if (count == 0) return;
      const double price = prices[rows_->kind_of(row)];
      const double share = linear_->share(row, price);
      rows.push_back(row);
      counts.push_back(count);
      coins.emplace_back(share);
      loss += static_cast<double>(count) * loss_in_row(row, price, share);
    };
    // Buyers in random order are exchangeable, so their regret grows evenly.
    const Count until =
        is_in_bulk ? std::min(stretch.until, ledger_.next_checkpoint()) : stretch.until;
    if (is_in_bulk) rows_->visit_each(served_, until, sell_to);
    for (std::size_t row = 0; row < stretch.counts.size(); ++row) sell_to(row, stretch.counts[row]);
    std::vector<std::uint64_t> seeds(rows.size());
    std::ranges::generate(seeds, std::ref(batches_));
    std::vector<Count> sold(rows.size());
    Coin::heads_of_each(coins, counts.data(), seeds.data(), sold.data());
    for (std::size_t i = 0; i < rows.size(); ++i) sold_by_kind_[rows_->kind_of(rows[i])] += sold[i];
    const auto buyers = static_cast<double>(until - served_);
    ledger_.add_known_until(served_ = until, phase_, loss / buyers);
  }
}

void Environment::offer_to_rows(double price, Phase phase) {
  if (!(price > 0 && price <= 1)) menu({price});  // which refuses it
  end_offer();
  const std::span<const double> before = offered();
  menus_ += before.size() == 1 && before[0] == price ? 0 : 1;
  most_offers_ = std::max<std::size_t>(most_offers_, 1);
  menu_.contracts.clear();
  standing_.reset();
  posted_price_ = 0;
  row_price_ = price;
  phase_ = phase;
  ledger_.charge_for_offers(0);
  has_shown_sales_ = acted_on_sales_ = true;  // its prices follow the buyers' features
}

Count Environment::post_to_row(double price, Phase phase) {
  const Count t = served_ + 1;
  if (row_price_ > 0 && phase == phase_ && log_ == nullptr && t <= period_end_ &&
      ledger_.buyers() == served_ && price > 0 && price <= 1) {
    menus_ += static_cast<Count>(price != std::exchange(row_price_, price));
  } else {
    offer_to_rows(price, phase);
    reach(t);
  }
  const double quantile = buyers_.uniform_at(earlier_buyers_ + served_);
  const std::size_t row = rows_->row_of(t);
  __builtin_prefetch(rows_->pool().row(rows_->row_of(t + 1)).data());
  const double share = linear_->share(row, price);
  ledger_.add_known_until(t, phase, loss_in_row(row, price, share));
  let_come(1);
  return static_cast<Count>(given_types_.empty() ? quantile >= 1 - share
                                                 : choice_of(t).has_value());
}

std::optional<std::size_t> Environment::choice_by_row(Count t, double quantile) {
  const std::span<const double> prices = offered();
  for (std::size_t i = prices.size(); i-- > 0;) {
    if (quantile >= 1 - linear_->share(rows_->row_of(t), prices[i])) return i;
  }
  return {};
}

void Environment::draw_in_order(Count until) {
  rows_->visit_each(served_, until, [&](std::size_t row, Count buyers) {
    double dearer = 0;  // the share that takes a higher price
    for (std::size_t i = menu_.contracts.size(); i-- > 0 && buyers > 0;) {
      const double share = std::max(dearer, linear_->share(row, menu_.contracts[i]));
      const Count sold = Coin((share - dearer) / (1 - dearer)).heads(buyers, batches_);
      sales_.counts[i] += sold;
      buyers -= sold;
      dearer = share;
    }
  });
  served_ = until;
}

void Environment::settle_known(Count until) {
  const std::span<const double> prices = offered();
  while (ledger_.buyers() < until) {
    const Count before = ledger_.buyers();
    const Count last = std::min(until, ledger_.next_checkpoint());
    double loss = 0;
    rows_->visit_each(before, last, [&](std::size_t row, Count count) {
      double value = 0;
      double dearer = 0;
      for (std::size_t i = prices.size(); i-- > 0;) {
        const double share = linear_->share(row, prices[i]);
        value += (prices[i] - unit_cost()) * (share - std::exchange(dearer, share));
      }
      loss += static_cast<double>(count) * (row_optima_[row] - value);
    });
    ledger_.add_known_until(last, phase_, loss / static_cast<double>(last - before));
  }
}

}  // namespace contractlab::detail
