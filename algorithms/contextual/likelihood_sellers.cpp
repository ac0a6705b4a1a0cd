// Two sellers who are told the noise, and fit the valuations by its likelihood.

#include "contractlab/algorithms/contextual/contextual.hpp"

namespace contractlab::detail {
namespace {

class NoiseKnower : public OnePriceSeller {
 public:
  explicit NoiseKnower(const Parameters& keys) : noise_(Noise::read(keys.table("noise"))) {
    if (std::isinf(noise_.max_density()))
      keys.fail("noise", "needs a bounded density, since the fit follows its slope");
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
    Prior prior = {first_guess(shop), ridge_};
    std::vector<double> fit = prior.centre;
    std::vector<double> prices;
    const SaleModel model = [&](std::size_t kind, double mean) {
      return noise.at(prices[kind] - mean);
    };
    for (Count length = 1; shop.is_open(); length *= 2) {
      const Arrivals arrivals = shop.arrive(length);
      // Once every kind comes, each one's last price is close to its next.
      if (prices.size() != arrivals.buyers.size()) prices.assign(arrivals.buyers.size(), 0);
      for (std::size_t kind = 0; kind < prices.size(); ++kind) {
        prices[kind] =
            noise.best_price(predict(fit, kind_at(arrivals, kind)), shop.unit_cost(), prices[kind])
                .price;
      }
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
    std::vector<double> fit = first_guess(shop);
    const std::size_t size = fit.size();
    std::vector<double> inverse(size * size);  // of epsilon plus the gradients' outer products
    for (std::size_t i = 0; i < size; ++i) inverse[i * size + i] = 1 / epsilon_;
    std::vector<double> direction(size);
    while (shop.is_open()) {
      const std::span<const double> features = shop.features();
      const double mean = predict(fit, features);
      const double price = noise.best_price(mean, shop.unit_cost()).price;
      const Noise::At chance = noise.at(price - mean);
      const double seen = shop.post(price) == 1 ? chance.share : -chance.below;
      if (seen == 0) continue;
      const double slope = chance.density / seen;

      // Sherman and Morrison's formula.
      for (std::size_t i = 0; i < size; ++i)
        direction[i] = slope * predict({&inverse[i * size], size}, features);
      const double shrink = 1 / (1 + slope * predict(direction, features));
      for (std::size_t i = 0; i < size; ++i) {
        fit[i] += shrink * direction[i] / gamma_;
        for (std::size_t j = 0; j < size; ++j)
          inverse[i * size + j] -= shrink * (direction[i] * direction[j]);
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
