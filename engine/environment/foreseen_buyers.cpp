// The environment's quick way through buyers whom an adapter has answered for it.

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "contractlab/algorithms/coming_buyer.hpp"
#include "contractlab/engine/environment/environment.hpp"
#include "contractlab/models/buyers/affine_buyer.hpp"

namespace contractlab::detail {

Count Environment::foresee(ComingBuyer* buyers, Count most) {
  const Count left = std::min(period_end_, closes_at_) - served_;
  if (!valuations_) {
    // Only a built-in buyer's boundary is sure to rise with the price.
    const Buyer& buyer = market().buyer();
    if (left < ValuationTable::kPoints || !given_types_.empty() || as_affine(buyer) == nullptr ||
        std::isfinite(buyer.reach())) {
      return 0;
    }
    valuations_.emplace(Interval{linear_ != nullptr ? -1.0 : 0.0, 1}, [&](double amount) {
      return linear_ != nullptr ? 1 - linear_->noise().share(amount)
                                : market().types().cdf(buyer.border(0, amount).begin);
    });
  }
  const Count count = std::max<Count>(0, std::min({most, left, stock()}));
  for (Count i = 0; i < count; ++i) {
    const Interval own = valuations_->at(buyers_.uniform_at(earlier_buyers_ + served_ + i));
    buyers[i] = {own};
    if (linear_ == nullptr) continue;
    const std::size_t row = rows_->row_of(served_ + i + 1);
    const double mean = linear_->mean(row);
    buyers[i] = {{mean + own.low, mean + own.high},
                 rows_->pool().row(row).data(),
                 static_cast<std::uint32_t>(row)};
    __builtin_prefetch(buyers[i].features);
  }
  return count;
}

// The first and the last take the usual way, and so do those with whom anything else happens.
void Environment::post_foreseen(const ComingBuyer* buyers, Count count) {
  for (Count i = 0; i < count && is_open();) {
    if (buyers[i].is_seen) features();
    post(buyers[i++].price, 1);
    if (i + 1 < count) i += post_in_bulk({buyers + i, buyers + count - 1});
  }
}

// Serves the first few, or none, and returns how many.
Count Environment::post_in_bulk(std::span<const ComingBuyer> buyers) {
  constexpr Count kMost = 256;
  double& standing = linear_ != nullptr ? row_price_ : posted_price_;
  if (standing == 0 || log_ != nullptr || visit_) return 0;
  settle(served_);
  const Count most = std::min({std::ssize(buyers), kMost, ledger_.next_checkpoint() - served_ - 1,
                               pace_.batches_before_look()});
  const auto [best, within_reach] = ledger_.benchmark();
  std::array<double, kMost> losses;
  Count count = 0;
  for (; count < most; ++count) {
    const ComingBuyer& buyer = buyers[count];
    if (linear_ != nullptr) {
      if (!buyer.is_seen) break;
      const double share = linear_->share(buyer.row, buyer.price);
      losses[count] = loss_in_row(buyer.row, buyer.price, share) - (best - within_reach);
    } else {
      const PostedPrice* const posted = prices_.find({buyer.price});
      if (posted == nullptr) break;
      losses[count] = within_reach - posted->value;
    }
  }
  Count changes = 0;
  double last = standing;
  ledger_.add_each(count, [&](Count i) {
    changes += static_cast<Count>(buyers[i].price != std::exchange(last, buyers[i].price));
    return losses[i];
  });
  standing = last;
  menus_ += changes;
  for (Count i = 0; has_limit_ && i < count; ++i) {
    units_left_ -= static_cast<Count>(buyers[i].price <= buyers[i].valuation.low);
  }
  counted_ = served_ += count;
  pace_.count_batches(count);
  return count;
}

}  // namespace contractlab::detail
