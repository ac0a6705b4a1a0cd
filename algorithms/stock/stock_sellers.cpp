// Sellers who post one price, and plan for a limited stock.

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>

#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/baselines/arm_rule.hpp"
#include "contractlab/algorithms/baselines/beta_posterior.hpp"
#include "contractlab/algorithms/one_price.hpp"

namespace contractlab::detail {
namespace {

using baselines::Arm;

// The share of the buyers left that the stock can serve.
double affordable_share(LiveShop& shop) {
  return static_cast<double>(shop.stock()) / static_cast<double>(shop.horizon() - shop.served());
}

void post_to_arm(LiveShop& shop, double price, Count buyers, Arm& arm) {
  arm.successes += static_cast<double>(shop.post(price, buyers));
  arm.pulls += buyers;
}

// Besbes and Zeevi (2009).
class LearnThenEarn final : public OnePriceSeller {
 public:
  explicit LearnThenEarn(const Parameters& keys)
      : menus_("learn-then-earn", keys),
        exploration_(keys.number("exploration", Range::above(0, 1e6), 1)) {}

  Outline outline(const Shop& shop) const override {
    const Outline plain = OnePriceSeller::outline(shop);
    return menus_.is_given() ? menus_.outline(shop, 1e-8) : plain;
  }
  Effort effort(const Shop& shop) const override { return {std::pow(shop.horizon(), 0.25), 3e-7}; }

 private:
  std::vector<double> prices_in(const Shop& shop) const {
    if (menus_.is_given()) return menus_.prices(shop);
    std::vector<double> prices(std::llround(std::pow(shop.horizon(), 0.25)));
    for (std::size_t i = 0; i < prices.size(); ++i) {
      prices[i] = (static_cast<double>(i) + 0.5) / static_cast<double>(prices.size());
    }
    return prices;
  }

  void play(LiveShop& shop, RandomStream& /*random*/) const override {
    const std::vector<double> prices = prices_in(shop);
    const double wanted = affordable_share(shop);
    const double explored = std::min(exploration_ * std::pow(shop.horizon(), 0.75),
                                     static_cast<double>(shop.horizon()));
    const Count each = std::max<Count>(1, static_cast<Count>(explored) / std::ssize(prices));
    std::pair<double, double> richest = {-HUGE_VAL, 1};  // a score, and its price
    std::pair<double, double> clearing = {HUGE_VAL, 1};
    for (const double price : prices) {
      const double share =
          static_cast<double>(shop.serve(shop.menu({price}), each, Phase::kExplore).counts[0]) /
          static_cast<double>(each);
      richest = std::max(richest, {(price - shop.unit_cost()) * share, price});
      clearing = std::min(clearing, {std::abs(share - wanted), price});
    }
    shop.post(std::max(richest.second, clearing.second), shop.horizon());
  }

  ArmGrid menus_;
  double exploration_;
};

// The keys `prices`, `grid` and `batch`.
class StockBandit : public OnePriceSeller {
 public:
  StockBandit(const char* kind, const Parameters& keys)
      : menus_(kind, keys, baselines::kMostDefaultArms), batch_(baselines::read_batch(keys)) {}

  Outline outline(const Shop& shop) const override {
    OnePriceSeller::outline(shop);
    return menus_.outline(shop, 1e-7);
  }

  Effort effort(const Shop& shop) const override {
    const auto horizon = static_cast<double>(shop.horizon());
    const double arms = menus_.count(shop);
    return {batch_.growth > 0 ? arms * std::log(horizon) / batch_.growth
                              : horizon / static_cast<double>(batch_.fixed),
            1e-7 + 4e-8 * arms};
  }

 protected:
  ArmGrid menus_;
  baselines::BatchSize batch_;
};

// Babaioff, Dughmi, Kleinberg and Slivkins (2015).
class CappedUcb final : public StockBandit {
 public:
  explicit CappedUcb(const Parameters& keys)
      : StockBandit("capped-ucb", keys),
        confidence_(keys.number("confidence", Range::above(0, 100), 1)) {}

  Outline outline(const Shop& shop) const override {
    return menus_.is_given()
               ? StockBandit::outline(shop)
               : OnePriceSeller::outline(shop);  // NOLINT(bugprone-parent-virtual-call)
  }

 private:
  void play(LiveShop& shop, RandomStream& /*random*/) const override {
    const double log_horizon = std::log(shop.horizon());
    const double cap = std::min(1.0, affordable_share(shop));
    std::vector<double> prices;
    if (menus_.is_given()) prices = menus_.prices(shop);
    const double step = std::min(
        0.25, std::cbrt(log_horizon * log_horizon / (cap * static_cast<double>(shop.horizon()))));
    for (double price = step; !menus_.is_given() && price <= 1; price *= 1 + step) {
      prices.push_back(price);
    }

    std::vector<Arm> arms(prices.size());
    const auto index_of = [&](std::size_t i) {
      const double share = arms[i].pulls > 0 ? arms[i].mean_share() : 1;
      const double doubt = confidence_ * log_horizon / static_cast<double>(arms[i].pulls + 1);
      return std::pair(
          (prices[i] - shop.unit_cost()) * std::min(cap, share + doubt + std::sqrt(doubt * share)),
          i);
    };
    // An index changes only when its own price is posted.
    std::priority_queue<std::pair<double, std::size_t>> indices;
    for (std::size_t i = 0; i < prices.size(); ++i) indices.push(index_of(i));
    while (shop.is_open()) {
      const std::size_t chosen = indices.top().second;
      indices.pop();
      post_to_arm(shop, prices[chosen], batch_.of(arms[chosen]), arms[chosen]);
      indices.push(index_of(chosen));
    }
  }

  double confidence_;
};

// Ferreira, Simchi-Levi and Wang (2018).
class StockThompson final : public StockBandit {
 public:
  explicit StockThompson(const Parameters& keys)
      : StockBandit("stock-thompson", keys), updates_(keys.flag("update", true)) {}

 private:
  // A price, or no offer.
  struct Option {
    double share;
    double margin;
    std::optional<std::size_t> arm;
  };

  // The linear program's solution lies on the upper hull of the options, so it mixes two at most.
  // Returns the one that sells more, the other, and the weight of the first.
  static std::tuple<Option, Option, double> best_mix(const std::vector<Option>& options,
                                                     double cap) {
    Option freer = *std::ranges::max_element(options, {}, &Option::margin);
    while (freer.share > cap) {
      const auto cost_of_a_unit = [&](const Option& other) {
        return other.share < freer.share
                   ? (freer.margin - other.margin) / (freer.share - other.share)
                   : HUGE_VAL;
      };
      const Option tighter = *std::ranges::min_element(options, {}, cost_of_a_unit);
      if (tighter.share <= cap) {
        return {freer, tighter, (cap - tighter.share) / (freer.share - tighter.share)};
      }
      freer = tighter;
    }
    return {freer, freer, 1};
  }

  void play(LiveShop& shop, RandomStream& random) const override {
    const std::vector<double> prices = menus_.prices(shop);
    std::vector<Arm> arms(prices.size());
    std::vector<baselines::BetaPosterior> beliefs(prices.size());
    std::vector<Option> options(prices.size() + 1);
    for (double cap = affordable_share(shop); shop.is_open();) {
      if (updates_) cap = affordable_share(shop);
      for (std::size_t i = 0; i < prices.size(); ++i) {
        const double share = beliefs[i].draw(random);
        options[i] = {share, share * (prices[i] - shop.unit_cost()), i};
      }
      const auto [freer, tighter, weight] = best_mix(options, cap);
      // A growing batch is a small share both of what its prices have had, and of the buyers left.
      Arm limit = {.revenue = {}, .pulls = shop.horizon() - shop.served()};
      for (const auto arm : {freer.arm, tighter.arm}) {
        limit.pulls = std::min(limit.pulls, arm ? arms[*arm].pulls : limit.pulls);
      }
      const Count buyers = batch_.of(limit);
      const auto with_freer = std::min(
          buyers, static_cast<Count>(weight * static_cast<double>(buyers) + random.uniform()));
      for (const auto& [arm, count] :
           {std::pair(tighter.arm, buyers - with_freer), std::pair(freer.arm, with_freer)}) {
        if (count == 0) continue;
        arm ? post_to_arm(shop, prices[*arm], count, arms[*arm]) : shop.skip(count);
        if (arm) {
          beliefs[*arm] = baselines::BetaPosterior(arms[*arm].successes, arms[*arm].failures());
        }
      }
    }
  }

  bool updates_;
};

}  // namespace

void add_stock_sellers(Algorithms& kinds) {
  kinds.add(kind_of_seller<LearnThenEarn>(
      "learn-then-earn", "tries some prices, and keeps the best that the stock can bear",
      {"prices", "grid", "exploration"}));
  kinds.add(kind_of_seller<CappedUcb>("capped-ucb",
                                      "UCB over prices, with sales capped by the stock",
                                      {"prices", "grid", "batch", "confidence"}));
  kinds.add(kind_of_seller<StockThompson>("stock-thompson",
                                          "Thompson sampling with a linear program for the stock",
                                          {"prices", "grid", "batch", "update"}));
}

}  // namespace contractlab::detail
