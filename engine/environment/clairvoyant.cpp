#include "contractlab/engine/environment/clairvoyant.hpp"

#include <algorithm>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {
namespace {

void offer_the_best(const std::vector<Period>& periods, LiveShop& shop) {
  for (const auto& [until, market] : periods) {
    if (!shop.is_open()) return;
    if (const LinearTypes* linear = as_linear(*market)) {
      shop.post_each(linear->best_prices(shop.arrive(until - shop.served()).features));
    } else {
      shop.put_on_offer({shop.menu(market->optimum().contracts)});
      shop.let_come(until - shop.served());
    }
  }
}

// It solves again for the stock and the buyers that are left, whenever a small share of those has
// come. Solving for every buyer would gain almost nothing more.
void keep_solving(const Stock& stock, Environment& shop, RandomStream& random) {
  constexpr double kShareAtOnce = 0.02;
  while (shop.is_open()) {
    const Count served = shop.earlier_buyers() + shop.served();
    const std::size_t period = period_at(stock.periods(), served + 1);
    const auto [freer, tighter, share_of_freer] = stock.mix_for(served, shop.stock());
    const Count buyers = std::clamp<Count>(
        static_cast<Count>(kShareAtOnce * static_cast<double>(stock.horizon() - served)), 1,
        stock.periods()[period].until - served);
    const auto with_freer = std::min(
        buyers,
        static_cast<Count>(share_of_freer * static_cast<double>(buyers) + random.uniform()));
    for (const auto& [plan, count] :
         {std::pair(tighter, buyers - with_freer), std::pair(freer, with_freer)}) {
      const std::vector<double>& menu = plan->by_period[period].menu;
      if (count > 0) {
        menu.empty() ? shop.skip(count) : void(shop.serve(shop.menu(menu), count, Phase::kExploit));
      }
    }
  }
}

}  // namespace

Loop clairvoyant(const std::vector<Period>& periods, const Stock* stock) {
  return [&periods, stock](LiveShop& shop, RandomStream random) {
    stock != nullptr && stock->units() < stock->horizon()
        ? keep_solving(*stock, dynamic_cast<Environment&>(shop), random)
        : offer_the_best(periods, shop);
  };
}

}  // namespace contractlab::detail
