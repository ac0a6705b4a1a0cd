#include <algorithm>
#include <utility>

#include "contractlab/algorithms/adaptive/demands.hpp"

namespace contractlab::detail::adaptive {
namespace {

using thompson::Contracts;

// Trials shrink with the buyers left, so that later ones can make up for what each has sold.
constexpr double kShareOfRest = 0.5;
constexpr int kMostSteps = 30;

struct ShadowedBuyer final : Buyer {
  explicit ShadowedBuyer(const Buyer& buyer) : plain(buyer) {}

  double boundary(double x, double y) const override { return plain.boundary(x, y); }
  double revenue(double x) const override { return plain.revenue(x) - shadow_price; }

  const Buyer& plain;
  double shadow_price = 0;
};

class RationedDemand final : public thompson::AlteredDemand {
 public:
  RationedDemand(LiveShop& shop, std::unique_ptr<ShadowedBuyer> buyer)
      : AlteredDemand(thompson::cdf_demand(*buyer, shop.offers())),
        shop_(shop),
        buyer_(std::move(buyer)) {}

  double shadow_price() const override { return buyer_->shadow_price; }
  double buyers_to_plan_for() const override { return kShareOfRest * buyers_left(); }

  // Taking the nearer menu moves what is wanted towards the middle, so the mix comes out right.
  Contracts best_allowed(const Polyline& cdf, const thompson::Starts& starts, double tolerance,
                         RandomStream& random) override {
    const auto [freer, tighter] = best_mix(cdf, starts, tolerance, random);
    return freer.share - wanted_share() < wanted_share() - tighter.share ? freer.menu
                                                                         : tighter.menu;
  }

  // A menu with a small part in the mix would seldom be read otherwise.
  Contracts best(const Polyline& cdf, const thompson::Starts& starts, double tolerance,
                 RandomStream& random) override {
    const auto [freer, tighter] = best_mix(cdf, starts, tolerance, random);
    return random.uniform() < 0.5 ? freer.menu : tighter.menu;
  }

 private:
  struct Choice {
    Contracts menu;
    double share = 0;
    double revenue = 0;
  };

  // The best plan mixes a menu that sells too much with one that sells too little. The slope
  // between two such is a shadow price, and the best menu at that price replaces one of them.
  std::pair<Choice, Choice> best_mix(const Polyline& cdf, const thompson::Starts& starts,
                                     double tolerance, RandomStream& random) {
    const auto best_at = [&](double shadow_price, const thompson::Starts& from) {
      buyer_->shadow_price = shadow_price;
      Contracts menu = AlteredDemand::best(cdf, from, tolerance, random);
      const double share = 1 - cdf(place(menu, 0));
      const double revenue = value(cdf, menu) + shadow_price * share;
      return Choice{std::move(menu), share, revenue};
    };
    const double wanted = wanted_share();
    Choice freer = best_at(0, starts);
    if (freer.share <= wanted) return {freer, freer};

    Choice tighter;
    for (int step = 0; step < kMostSteps && freer.share > tighter.share; ++step) {
      const double slope = (freer.revenue - tighter.revenue) / (freer.share - tighter.share);
      Choice found =
          best_at(slope, {tighter.menu.empty() ? Contracts{1} : tighter.menu, freer.menu});
      if (found.revenue - freer.revenue - slope * (found.share - freer.share) <= tolerance) break;
      (found.share > wanted ? freer : tighter) = std::move(found);
    }
    return {freer, tighter.menu.empty() ? freer : tighter};
  }

  double wanted_share() const { return static_cast<double>(shop_.stock()) / buyers_left(); }
  double buyers_left() const {
    return static_cast<double>(std::max<Count>(1, shop_.horizon() - shop_.served()));
  }

  LiveShop& shop_;
  std::unique_ptr<ShadowedBuyer> buyer_;
};

}  // namespace

std::unique_ptr<thompson::Demand> rationed_demand(LiveShop& shop) {
  return std::make_unique<RationedDemand>(shop, std::make_unique<ShadowedBuyer>(shop.buyer()));
}

}  // namespace contractlab::detail::adaptive
