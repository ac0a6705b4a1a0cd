// The environment's quick way through the trials of a bandit, of which there are millions.

#include <algorithm>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

// None of these becomes the standing offer. So the plan's last is left to put_on_offer(), and so is
// any that reaches a change, the horizon or a time that the log wants.
std::size_t Environment::put_on_trial(const Trials& trials, Count served) {
  constexpr Count kMostInCache = 256;
  if (trials.count < 2 || trials.arms->grid() > MenuValues::kFinestGrid) return 0;
  const Count each = trials.buyers_each;
  const Count room = std::min(period_end_, horizon() - 1) - served;
  Count count = std::min({static_cast<Count>(trials.count - 1), room / each, kMostInCache});
  while (count > 0 && log_ != nullptr && log_->wants(served + count * each)) count /= 2;
  if (count <= 0) return 0;

  end_offer(served);
  on_trial_.buyers_each = each;
  on_trial_.ends.resize(count);
  on_trial_.coins.resize(count * shop().offers(), Coin(0));
  on_trial_.prices.resize(count * shop().offers());
  std::size_t offered = 0;
  for (Count trial = 0; trial < count; ++trial) {
    const auto bundle = (*trials.arms)[trials.first + trial];
    SalesInTurn turns;
    const double value =
        values_.evaluate(bundle, trials.arms->grid(), [&](Interval quantiles, double revenue) {
          on_trial_.coins[offered] = turns.coin_of(quantiles);
          on_trial_.prices[offered++] = revenue;
        });
    on_trial_.ends[trial] = offered;
    RegretParts regret_per_buyer = {};
    regret_per_buyer[kExploration] = optimum_ - value;
    regret_.add_until(served += each, regret_per_buyer);
    most_offers_ = std::max(most_offers_, bundle.size());
  }
  menus_ += count;
  return count;
}

std::span<const double> Environment::draw_trial_revenues() {
  on_trial_.revenues.resize(on_trial_.ends.size());
  std::size_t first = 0;
  for (std::size_t trial = 0; trial < on_trial_.ends.size(); ++trial) {
    const auto coins = std::span(on_trial_.coins).subspan(first, on_trial_.ends[trial] - first);
    const double* const prices = &on_trial_.prices[first];
    double revenue = 0;
    sampler_.draw(coins, on_trial_.buyers_each, batches_, [&](std::size_t i, Count sold) {
      revenue += static_cast<double>(sold) * prices[i];
    });
    on_trial_.revenues[trial] = revenue;
    first += coins.size();
  }
  return on_trial_.revenues;
}

}  // namespace contractlab::detail
