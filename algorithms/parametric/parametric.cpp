// Sellers who post one price, and fit a `model` of demand with two parameters.

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/baselines/arm_rule.hpp"
#include "contractlab/algorithms/fits/fits.hpp"
#include "contractlab/algorithms/one_price.hpp"

namespace contractlab::detail {
namespace {

// The share who buy is a function of a + b * price, where a fit is {a, b}.
class DemandModel {
 public:
  explicit DemandModel(const Parameters& keys)
      : name_(keys.choice("model", {"linear", "logit", "exponential"}, "linear")) {}

  bool is_linear() const { return name_ == "linear"; }

  // Half of the buyers pay half of the highest price. The sales soon outweigh that.
  Prior prior() const {
    if (is_linear()) return {{1, -1}, 1};
    return {name_ == "logit" ? std::vector{2.0, -4.0} : std::vector{0.0, -1.4}, 0.05};
  }

  SaleModel chances() const {
    // Outside (0, 1) the likelihood goes on as a steep slope, which leads the fit back.
    constexpr double kEdge = 1e-4;
    const auto bounded = [](double share, double slope) {
      share = std::clamp(share, kEdge * std::min(slope, 1.0), 1 - kEdge);
      return Noise::At{share, 1 - share, slope};
    };
    if (is_linear()) return [=](std::size_t, double x) { return bounded(x, 1); };
    if (name_ == "logit") {
      return [](std::size_t, double x) {
        return Noise::Part{Noise::Shape::kLogistic, 0, 1}.at(-x);
      };
    }
    return [=](std::size_t, double x) {
      const double share = std::exp(std::clamp(x, -600.0, 0.0));
      return bounded(share, share);
    };
  }

  double best_price(std::span<const double> fit, double cost) const {
    constexpr double kLowest = 0.01;
    if (!(fit[1] < 0)) return 1;
    const double reach = -fit[0] / fit[1];
    double price = cost - 1 / fit[1];
    if (is_linear()) price = (reach + cost) / 2;
    if (name_ == "logit") {
      price = Noise({{Noise::Shape::kLogistic, 0, -1 / fit[1]}}).best_price(reach, cost).price;
    }
    return std::min(1.0, std::max({price, cost, kLowest}));
  }

 private:
  std::string name_;
};

// The keys `model` and `prices`.
class ParametricSeller : public OnePriceSeller {
 public:
  ParametricSeller(const char* kind, const Parameters& keys) : model_(keys), tests_(kind, keys) {
    if (keys.has("prices") && keys.numbers("prices").size() < 2) {
      keys.fail("prices", "needs at least two, to show a slope");
    }
  }

  Outline outline(const Shop& shop) const override {
    test_prices(shop);  // which may refuse them
    return OnePriceSeller::outline(shop);
  }

 protected:
  std::vector<double> test_prices(const Shop& shop) const {
    return tests_.is_listed() ? tests_.prices(shop) : std::vector{0.25, 0.6};
  }

  DemandModel model_;

 private:
  ArmGrid tests_;
};

// Broder and Rusmevichientong (2012).
class MleCycle final : public ParametricSeller {
 public:
  explicit MleCycle(const Parameters& keys) : ParametricSeller("mle-cycle", keys) {}

  Effort effort(const Shop& shop) const override {
    return {3 * std::sqrt(2 * shop.horizon()), 3e-7};
  }

 private:
  void play(LiveShop& shop, RandomStream& /*random*/) const override {
    const std::vector<double> prices = test_prices(shop);
    std::vector<Menu> menus;
    menus.reserve(prices.size());
    for (const double price : prices) menus.push_back(shop.menu({price}));
    const SaleModel chances = model_.chances();
    const Prior prior = model_.prior();
    std::vector<double> fit = prior.centre;
    std::vector<Count> shown(prices.size());
    std::vector<Count> sold(prices.size());
    for (Count cycle = 1; shop.is_open(); ++cycle) {
      for (std::size_t i = 0; i < prices.size(); ++i) {
        sold[i] += shop.serve(menus[i], 1, Phase::kExplore).counts[0];
        shown[i] = cycle;
      }
      fit = fit_likelihood({prices, shown, sold}, chances, prior, std::move(fit));
      const double best = model_.best_price(fit, shop.unit_cost());
      shop.post(best, cycle);
      if (!shop.is_open()) shop.favour({best});
    }
  }
};

// Keskin and Zeevi (2014).
class Cils final : public ParametricSeller {
 public:
  explicit Cils(const Parameters& keys)
      : ParametricSeller("cils", keys),
        kappa_(keys.number("kappa", {0, 10}, 0.3)),
        batch_(baselines::read_batch(keys)) {}

  Effort effort(const Shop& shop) const override {
    const auto horizon = static_cast<double>(shop.horizon());
    return {batch_.growth > 0 ? std::log(horizon) / batch_.growth
                              : horizon / static_cast<double>(batch_.fixed),
            1e-7};
  }

 private:
  // Welford's sums, for a line through the sales.
  struct Line {
    void add(double price, double buyers, double sold) {
      const double from_mean = price - mean_price;
      count += buyers;
      mean_price += from_mean * buyers / count;
      mean_share += (sold - buyers * mean_share) / count;
      scatter += buyers * from_mean * (price - mean_price);
      covariation += from_mean * (sold - buyers * mean_share);
    }

    double count = 0;
    double mean_price = 0;
    double mean_share = 0;
    double scatter = 0;
    double covariation = 0;
  };

  // The sales at nearly equal prices, for a curve, which has no such sums.
  struct Cells {
    void add(double price, Count buyers, Count sales) {
      const auto [place, is_new] = places.try_emplace(std::lround(1024 * price), prices.size());
      if (is_new) {
        prices.push_back(price);
        shown.push_back(0);
        sold.push_back(0);
      }
      const std::size_t i = place->second;
      sold[i] += sales;
      prices[i] += (price - prices[i]) * static_cast<double>(buyers) /
                   static_cast<double>(shown[i] += buyers);
    }

    std::unordered_map<long, std::size_t> places;
    std::vector<double> prices;
    std::vector<Count> shown;
    std::vector<Count> sold;
  };

  void play(LiveShop& shop, RandomStream& /*random*/) const override {
    Line line;
    Cells cells;
    const auto post = [&](double price) {
      const Count buyers = batch_.of({.revenue = {}, .pulls = shop.served()});
      const Count sold = shop.post(price, buyers);
      line.add(price, static_cast<double>(buyers), static_cast<double>(sold));
      if (!model_.is_linear()) cells.add(price, buyers, sold);
    };
    for (const double price : test_prices(shop)) post(price);
    const Prior prior = model_.prior();
    std::vector<double> fit = prior.centre;
    double best = 1;
    for (Count next_fit = 0; shop.is_open();) {
      if (model_.is_linear()) {
        fit[1] = std::min(line.covariation / line.scatter, -kFlattest);
        fit[0] = line.mean_share - fit[1] * line.mean_price;
        best = model_.best_price(fit, shop.unit_cost());
      } else if (shop.served() >= next_fit) {
        fit = fit_likelihood({cells.prices, cells.shown, cells.sold}, model_.chances(), prior,
                             std::move(fit));
        best = model_.best_price(fit, shop.unit_cost());
        next_fit = shop.served() + shop.served() / 50;
      }
      const double gap = kappa_ / std::sqrt(std::sqrt(line.count + 1));
      const double away = line.mean_price + std::copysign(gap, best - line.mean_price);
      const double price = std::abs(best - line.mean_price) < gap ? away : best;
      post(price > 0 && price <= 1 ? price
                                   : std::clamp(2 * line.mean_price - price, kLowestPrice, 1.0));
    }
    shop.favour({best});
  }

  static constexpr double kFlattest = 0.01;  // the paper too keeps the slope below 0

  double kappa_;
  baselines::BatchSize batch_;
};

}  // namespace

void add_parametric_sellers(Algorithms& kinds) {
  kinds.add(kind_of_seller<Cils>("cils",
                                 "least squares that keeps its prices apart; `batch` and a curved "
                                 "`model` depart from its paper",
                                 {"model", "prices", "kappa", "batch"}));
  kinds.add(kind_of_seller<MleCycle>(
      "mle-cycle", "tests prices in each cycle, and posts the best under its likeliest fit",
      {"model", "prices"}));
}

}  // namespace contractlab::detail
