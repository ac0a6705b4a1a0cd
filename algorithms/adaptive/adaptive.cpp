#include <cmath>
#include <memory>

#include "contractlab/algorithms/adaptive/season.hpp"
#include "contractlab/algorithms/builtin_sellers.hpp"
#include "contractlab/algorithms/covering_policy.hpp"
#include "contractlab/algorithms/thompson/demand.hpp"

namespace contractlab::detail {
namespace {

void play_seasons(LiveShop& shop, RandomStream random) {
  // What the shop tells of the types is put aside. Allowing for atoms costs little, except that a
  // narrow window's readings could then never be smoothed. So there it waits until it sees a crowd.
  Shop assumed = assuming(shop, shop.buyer().reach() >= thompson::kNarrowReach);
  if (CoveringPolicy::suits(shop)) {
    shop.serve(CoveringPolicy(shop).next(0).menu, shop.horizon(), Phase::kExploit);
  }
  int seasons = 0;
  for (; shop.is_open(); ++seasons) adaptive::play_season(shop, assumed, random);
  shop.record("fresh_starts", std::max(0, seasons - 1));
}

class Adaptive final : public Algorithm {
 public:
  Outline outline(const Shop& shop) const override {
    thompson::require_demand_curve(shop);
    return {.seconds_per_step = 1e-8};
  }

  bool serves_batches() const override { return true; }
  Effort effort(const Shop& shop) const override {
    return {5000 + 12 * std::cbrt(static_cast<double>(shop.horizon())), 2e-7 * shop.offers()};
  }

  Loop prepare_loop(const Shop& /*shop*/) const override { return play_seasons; }
};

}  // namespace

void add_adaptive(Algorithms& kinds) {
  kinds.add({"adaptive",
             "needs no tuning, notices change and spreads a stock; it has no proof",
             {},
             [](const Parameters& /*keys*/) { return std::make_shared<Adaptive>(); }});
}

}  // namespace contractlab::detail
