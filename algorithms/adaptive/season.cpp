#include "contractlab/algorithms/adaptive/season.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "contractlab/algorithms/adaptive/demands.hpp"
#include "contractlab/algorithms/adaptive/watch.hpp"
#include "contractlab/algorithms/narrowing/narrowing_policy.hpp"
#include "contractlab/algorithms/narrowing/practical_tuning.hpp"
#include "contractlab/algorithms/thompson/learner.hpp"

namespace contractlab::detail::adaptive {
namespace {

// The watch's share of the buyers. Favourites lose less than `thompson`'s draws, but `narrowing`
// finds a needle only as fast as it gets buyers.
constexpr double kWatchedWhileLearning = 0.4;
constexpr double kWatchedWhileNarrowing = 0.1;

// The learner's curve is reviewed after these buyers, and whenever they have grown by the factor.
constexpr double kFirstReview = 1e3;
constexpr double kReviewFactor = 4;
constexpr double kCrowdedDensity = 10;

// Any earlier, `narrowing` costs more than it finds, and any later it has too few buyers left.
constexpr double kEarliestHandover = 1e8;
constexpr Interval kHandoverShares = {1e-3, 0.1};  // of the horizon
constexpr double kTieMargin = 2;  // times the best value, over the cube root of the buyers
constexpr double kManyTies = 0.15;

// The share of the curve's places that some menu reads while it loses next to nothing.
double share_of_ties(const Shop& shop, const Polyline& curve, double buyers) {
  constexpr int kSize = 128;
  const narrowing::MenuSpace space(shop);
  std::vector<double> heights(kSize + 1);
  for (int i = 0; i <= kSize; ++i) {
    const double height = curve(static_cast<double>(i) / kSize);
    heights[i] = space.has_windows() ? height : 1 - height;
  }
  const narrowing::Paths paths(space, narrowing::Lattice::whole(kSize, shop.offers()),
                               {heights, heights});
  const double floor = paths.best_value() * (1 - kTieMargin / std::cbrt(buyers));
  int ties = 0;
  for (int cell = 0; cell <= kSize; ++cell) ties += paths.value_through(cell) >= floor ? 1 : 0;
  return static_cast<double>(ties) / kSize;
}

bool is_time_to_narrow(const Shop& shop, const Polyline& curve, double buyers) {
  const double share = buyers / static_cast<double>(shop.horizon());
  return buyers >= kEarliestHandover && share >= kHandoverShares.low &&
         share < kHandoverShares.high && share_of_ties(shop, curve, buyers) > kManyTies;
}

std::unique_ptr<thompson::Demand> demand_to_learn(LiveShop& shop, const Shop& assumed,
                                                  bool rations) {
  if (rations) return rationed_demand(shop);
  if (std::isfinite(shop.buyer().reach())) return crowded_demand(assumed);
  return thompson::demand_in(assumed);
}

// A learner whose batches the watch interrupts.
struct WatchedLearner {
  LiveShop& shop;
  Watch& watch;
  BatchPolicy& learner;
  double watched_share;
  Count buyers = 0;  // its own

  // False if the season ends before it has had this many.
  bool serve_until(double enough) {
    while (static_cast<double>(buyers) < enough) {
      if (!serve(learner.next(buyers))) return false;
    }
    return true;
  }

  bool serve(const Batch& batch) {
    Sales all = {.counts = std::vector<Count>(batch.menu.contracts().size())};
    while (all.buyers < batch.buyers) {
      if (watch.buyers_until_look() <= 0 && watch.look(learner, watched_share) && shop.is_open()) {
        return false;
      }
      if (!shop.is_open()) {
        if (!shop.is_stopped()) shop.favour(learner.favourite());
        return false;
      }
      const Count part = std::clamp<Count>(watch.buyers_until_look(), 1, batch.buyers - all.buyers);
      const Sales& sales = shop.serve(batch.menu, part, batch.phase);
      all.buyers += sales.buyers;
      all.revenue += sales.revenue;
      for (std::size_t i = 0; i < all.counts.size(); ++i) all.counts[i] += sales.counts[i];
    }
    learner.observe(all);
    buyers += all.buyers;
    return true;
  }
};

}  // namespace

void play_season(LiveShop& shop, Shop& assumed, RandomStream& random) {
  const double window = 2 * shop.buyer().reach();
  // Every item earns the same, so a stock gives no reason to hold one back.
  const bool rations = std::isinf(window) && has_limited_stock(shop);
  Watch watch(shop);
  thompson::Learner learner(assumed, demand_to_learn(shop, assumed, rations),
                            RandomStream({.seed = random()}));
  WatchedLearner learning = {shop, watch, learner, kWatchedWhileLearning};
  for (double review = kFirstReview; learning.serve_until(review); review *= kReviewFactor) {
    if (!assumed.has_atoms() && std::ranges::max(learner.mean().y) > kCrowdedDensity * window) {
      assumed = assuming(assumed, true);
      return;
    }
    if (rations || !is_time_to_narrow(assumed, learner.mean(), review)) continue;
    narrowing::NarrowingPolicy narrower(assumed,
                                        std::make_shared<narrowing::PracticalTuning>(assumed),
                                        RandomStream({.seed = random()}));
    WatchedLearner{shop, watch, narrower, kWatchedWhileNarrowing}.serve_until(HUGE_VAL);
    return;
  }
}

}  // namespace contractlab::detail::adaptive
