#include "contractlab/algorithms/adaptive/watch.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "contractlab/algorithms/baselines/arm_rule.hpp"

namespace contractlab::detail::adaptive {
namespace {

// A jump goes unseen for half the gap between looks, so looks must not thin out with time.
constexpr double kLooksPerCubeRoot = 4;  // of the horizon
constexpr double kEarlyGap = 0.05;       // of the watch's age
constexpr double kShortestGap = 20;

constexpr double kRelief = 0.15;  // a new leader comes when the age has grown by this share
constexpr int kOutposts = 3;
constexpr double kOutpostsShare = 0.15;  // over the root of the age
constexpr double kLeastThreshold = 12;
constexpr double kOutpostsVisit = 0.002;  // at least, of its buyers so far

}  // namespace

Sentinel::Sentinel(Menu menu, Phase phase)
    : menu_(std::move(menu)),
      phase_(phase),
      columns_(menu_.contracts().size() + 1),
      totals_(columns_) {}

bool Sentinel::sees_change(LiveShop& shop, double buyers, double threshold) {
  const std::size_t last = totals_.size() - columns_;
  due_ += buyers;
  const double fewest = 1 + (phase_ == Phase::kExplore ? kOutpostsVisit * totals_[last] : 0);
  if (due_ < fewest || !shop.is_open()) return false;
  const Sales& sales = shop.serve(menu_, static_cast<Count>(due_), phase_);
  due_ -= static_cast<double>(sales.buyers);
  totals_.push_back(totals_[last] + static_cast<double>(sales.buyers));
  Count above = 0;
  for (std::size_t i = 1; i < columns_; ++i) {
    above += sales.counts[columns_ - 1 - i];
    totals_.push_back(totals_[last + i] + static_cast<double>(above));
  }

  // The windows double, and each is tested four times in its own length.
  const std::size_t visits = totals_.size() / columns_ - 1;
  for (std::size_t window = 1; window < visits && 4 * visits % window == 0; window *= 2) {
    if (differs_since(visits - window, threshold)) return true;
  }
  return false;
}

bool Sentinel::differs_since(std::size_t visit, double threshold) const {
  const double* early = &totals_[visit * columns_];
  const double* all = &totals_[totals_.size() - columns_];
  const double late_buyers = all[0] - early[0];
  for (std::size_t i = 1; i < columns_; ++i) {
    const double share = all[i] / all[0];
    const double before = early[i] / early[0];
    const double since = (all[i] - early[i]) / late_buyers;
    // Pearson's statistic spares nearly all the logarithms, but is too ready where counts are
    // small.
    const double squares = (since - before) * (since - before) * early[0] * late_buyers / all[0];
    if (squares <= threshold * share * (1 - share)) continue;
    const double log_ratio = early[0] * baselines::bernoulli_divergence(before, share) +
                             late_buyers * baselines::bernoulli_divergence(since, share);
    if (2 * log_ratio > threshold) return true;
  }
  return false;
}

Watch::Watch(LiveShop& shop)
    : shop_(shop),
      start_(shop.served()),
      next_look_(start_ + static_cast<Count>(kShortestGap)),
      longest_gap_(std::pow(shop.horizon(), 2.0 / 3) / kLooksPerCubeRoot) {
  for (int post = 1; post <= kOutposts; ++post) {
    std::vector<double> contracts(shop.offers());
    for (int i = 0; i < shop.offers(); ++i) {
      contracts[i] = (i + post / (kOutposts + 1.0)) / shop.offers();
    }
    outposts_.emplace_back(shop.menu(std::move(contracts)), Phase::kExplore);
  }
}

bool Watch::look(BatchPolicy& learner, double leaders_share) {
  const Count now = shop_.served();
  const auto age = static_cast<double>(now - start_);
  // A stock is sold ever more finely as the horizon nears.
  const double span =
      has_limited_stock(shop_) ? std::min(age, static_cast<double>(shop_.horizon() - now)) : age;
  if (now >= next_relief_) {
    if (leaders_.size() == 2) leaders_.pop_front();
    leaders_.emplace_back(shop_.menu(learner.favourite()), Phase::kExploit);
    next_relief_ = now + static_cast<Count>(kRelief * span);
  }
  const double gap = std::max(kShortestGap, std::min(kEarlyGap * span, longest_gap_));
  next_look_ = now + static_cast<Count>(gap);

  // A false alarm costs more as the age grows, and there are more tests.
  const double threshold = kLeastThreshold + std::log(age);
  const auto any_sees_change = [&](auto& sentinels, double share) {
    const double buyers = share * gap / static_cast<double>(sentinels.size());
    return std::ranges::any_of(
        sentinels, [&](Sentinel& each) { return each.sees_change(shop_, buyers, threshold); });
  };
  return any_sees_change(leaders_, leaders_share) ||
         any_sees_change(outposts_, kOutpostsShare / std::sqrt(age));
}

}  // namespace contractlab::detail::adaptive
