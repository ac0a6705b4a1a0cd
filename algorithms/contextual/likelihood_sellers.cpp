// Two sellers who are told the noise, and fit the valuations by its likelihood.

#include "contractlab/algorithms/contextual/contextual.hpp"

namespace contractlab::detail {
namespace {

// The best price for each mean valuation. Under one smooth noise it is nearly a line between close
// means, so those are worked out once.
class BestPrices {
 public:
  BestPrices(const Noise& noise, double cost) : noise_(noise), cost_(cost) {
    if (noise.parts().size() > 1 || !noise.parts()[0].is_smooth()) return;
    per_step_ = 512 / noise.parts()[0].scale;
    prices_.resize(1U << 15U);
  }

  double operator()(double mean) {
    const double place = (mean - 0.5) * per_step_ + middle();
    if (place >= 0 && place < 2 * middle() - 1) {
      const auto below = static_cast<std::size_t>(place);
      const double low = at(below);
      const double high = at(below + 1);
      if (high < 1) return low + (high - low) * (place - static_cast<double>(below));
    }
    return noise_.best_price(mean, cost_).price;
  }

 private:
  double middle() const { return static_cast<double>(prices_.size()) / 2; }
  double at(std::size_t place) {
    if (prices_[place] > 0) return prices_[place];
    return prices_[place] =
               noise_.best_price(0.5 + (static_cast<double>(place) - middle()) / per_step_, cost_)
                   .price;
  }

  const Noise& noise_;
  double cost_;
  double per_step_ = 0;
  std::vector<double> prices_;
};

class NoiseKnower : public OnePriceSeller {
 public:
  explicit NoiseKnower(const Parameters& keys) : noise_(Noise::read(keys.table("noise"))) {
    if (std::isinf(noise_.max_density())) {
      keys.fail("noise", "needs a bounded density, since the fit follows its slope");
    }
  }

 protected:
  Noise noise_in(const Shop& shop) const { return noise_.divided_by(shop.max_price().value_or(1)); }

 private:
  Noise noise_;  // in the market's units
};

// Javanmard and Nazerzadeh (2019). Epoch k has the buyers from 2^(k-1) to 2^k - 1.
class Rmlp final : public NoiseKnower {
 public:
  explicit Rmlp(const Parameters& keys)
      : NoiseKnower(keys),
        penalty_(keys.number("penalty", {0, 1e6}, 0)),
        ridge_(keys.number("ridge", {1e-6, 1e6}, 1)) {}

  Effort effort(const Shop& shop) const override {
    return {std::log2(shop.horizon()) + 1, guess_seconds_for_pool(shop)};
  }

 private:
  void play(LiveShop& shop, RandomStream& /*random*/) const override {
    const Noise noise = noise_in(shop);
    BestPrices best_price(noise, shop.unit_cost());
    Prior prior = {first_guess(shop), ridge_};
    std::vector<double> fit = prior.centre;
    std::vector<double> prices;
    const SaleModel model = [&](std::size_t kind, double mean) {
      return noise.at(prices[kind] - mean);
    };
    for (Count length = 1; shop.is_open(); length *= 2) {
      const Arrivals arrivals = shop.arrive(length);
      prices.resize(arrivals.buyers.size());
      for (std::size_t kind = 0; kind < prices.size(); ++kind) {
        prices[kind] = predict(fit, kind_at(shop, arrivals, kind));
      }
      for (double& price : prices) price = best_price(price);
      const std::span<const Count> sold = shop.post_each(prices);
      if (!shop.is_open()) return;
      prior.penalty = penalty_ * std::sqrt(static_cast<double>(length) * std::log(fit.size()));
      fit = fit_likelihood({arrivals.features, arrivals.buyers, sold}, model, prior, fit);
    }
  }

  double penalty_;
  double ridge_;
};

// Xu and Wang (2021).
class Onsp final : public NoiseKnower {
 public:
  explicit Onsp(const Parameters& keys)
      : NoiseKnower(keys),
        gamma_(keys.number("gamma", {1e-6, 1e6}, 0.5)),
        epsilon_(keys.number("epsilon", {1e-6, 1e12}, 1)) {}

  Effort effort(const Shop& shop) const override {
    return {static_cast<double>(shop.horizon()), 2e-7 + 1e-9 * shop.dimension() * shop.dimension()};
  }

 private:
  void play(LiveShop& shop, RandomStream& /*random*/) const override {
    const Noise noise = noise_in(shop);
    BestPrices best_price(noise, shop.unit_cost());
    std::vector<double> fit = first_guess(shop);
    const std::size_t size = fit.size();
    std::vector<double> inverse(size * size);  // of epsilon plus the gradients' outer products
    for (std::size_t i = 0; i < size; ++i) inverse[i * size + i] = 1 / epsilon_;
    std::vector<double> direction(size);
    while (shop.is_open()) {
      const std::span<const double> features = shop.features();
      const double mean = predict(fit, features);
      const double price = best_price(mean);
      const Noise::At chance = noise.at(price - mean);
      const double seen = shop.post(price) == 1 ? chance.share : -chance.below;
      if (seen == 0) continue;
      const double slope = chance.density / seen;

      // Sherman and Morrison's formula.
      for (std::size_t i = 0; i < size; ++i) {
        direction[i] = slope * predict({&inverse[i * size], size}, features);
      }
      const double shrink = 1 / (1 + slope * predict(direction, features));
      for (std::size_t i = 0; i < size; ++i) {
        fit[i] += shrink * direction[i] / gamma_;
        for (std::size_t j = 0; j < size; ++j) {
          inverse[i * size + j] -= shrink * (direction[i] * direction[j]);
        }
      }
    }
  }

  double gamma_;
  double epsilon_;
};

}  // namespace

void add_likelihood_sellers(Algorithms& kinds) {
  kinds.add(kind_of_seller<Rmlp>("rmlp", "fits features by maximum likelihood, in doubling epochs",
                                 {"noise", "penalty", "ridge"}));
  kinds.add(kind_of_seller<Onsp>("onsp", "an online Newton step on features after each buyer",
                                 {"noise", "gamma", "epsilon"}));
}

}  // namespace contractlab::detail
