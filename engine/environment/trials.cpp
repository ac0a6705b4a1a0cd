// The environment's quick way through the trials of a bandit, of which there are millions.

#include <algorithm>
#include <array>
#include <numeric>

#include "contractlab/algorithms/bandits/trial_policy.hpp"
#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

constexpr Count kMostTrials = 256;  // at once, so that they stay in the cache

// None of these becomes the standing offer. So the plan's last is left to serve(), and so is any
// that reaches a change, the horizon or a time that the log wants. They have the bits of serve().
std::span<const double> Environment::serve_trials(const Trials& trials) {
  if (arrival_ == Arrival::kOneByOne || trials.count < 2 || is_next_known() ||
      trials.arms->is_listed() || trials.arms->grid() > MenuValues::kFinestGrid) {
    return {};
  }
  const Count each = trials.buyers_each;
  const Count room = std::min(std::min(period_end_, closes_at_ - 1) - served_, stock() - 1);
  Count count = std::min({static_cast<Count>(trials.count - 1), room / each, kMostTrials,
                          pace_.batches_before_look()});
  while (count > 0 && log_ != nullptr && log_->wants(served_ + count * each)) count /= 2;
  if (count <= 0) return {};

  end_offer();
  on_trial_.revenues.assign(count, 0);
  on_trial_.coins.assign(count * offers(), Coin(0));
  on_trial_.seeds.resize(count * offers());
  on_trial_.prices.resize(count * offers());
  for (Count trial = 0; trial < count; ++trial) {
    const auto bundle = (*trials.arms)[trials.first + trial];
    SalesInTurn turns;
    double share = 0;
    Count place = trial;
    const double value =
        values_.evaluate(bundle, trials.arms->grid(), [&](Interval quantiles, double revenue) {
          on_trial_.coins[place] = turns.coin_of(quantiles);
          on_trial_.seeds[place] = batches_();
          on_trial_.prices[place] = revenue;
          place += count;
          share += std::max(0.0, quantiles.high - quantiles.low);
        });
    ledger_.add_trial(served_ += each, value_of(value, share));
    most_offers_ = std::max(most_offers_, bundle.size());
  }
  menus_ += count;
  counted_ = served_;
  pace_.count_batches(count);
  timed(profile_, &Profile::sampling_seconds, [&] { draw_trials(each); });
  return on_trial_.revenues;
}

void Environment::draw_trials(Count buyers_each) {
  const std::size_t count = on_trial_.revenues.size();
  std::array<Count, kMostTrials> unserved;
  std::array<Count, kMostTrials> sold;
  std::fill_n(unserved.begin(), count, buyers_each);
  for (std::size_t first = 0; first < on_trial_.coins.size(); first += count) {
    Coin::heads_of_each(std::span(on_trial_.coins).subspan(first, count), unserved.data(),
                        &on_trial_.seeds[first], sold.data());
    for (std::size_t trial = 0; trial < count; ++trial) {
      on_trial_.revenues[trial] +=
          static_cast<double>(sold[trial]) * on_trial_.prices[first + trial];
      unserved[trial] -= sold[trial];
    }
    units_left_ -= std::reduce(sold.begin(), sold.begin() + count);
  }
}

}  // namespace contractlab::detail
