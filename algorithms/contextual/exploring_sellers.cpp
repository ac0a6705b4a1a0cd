// Two sellers who know nothing of the noise. Their epochs double, and each opens with prices drawn
// uniformly, under which the chance of a sale is the buyer's mean valuation.

#include <optional>

#include "contractlab/algorithms/contextual/contextual.hpp"

namespace contractlab::detail {
namespace {

// Calls see(features, price, buyers, sold) for each kind of buyer in each of a few batches. A batch
// has one stratum of the prices, and each kind gets a price of its own within that.
template <typename See>
void post_uniform_prices(LiveShop& shop, Count buyers, RandomStream& random, std::size_t& kinds,
                         See see) {
  const double needed = 4 * std::pow(buyers, 0.2) / std::cbrt(kinds);
  const Count strata = std::min(buyers, std::max<Count>(8, std::llround(needed)));
  std::vector<double> prices;
  for (Count stratum = 0; stratum < strata && shop.is_open(); ++stratum) {
    const Arrivals arrivals = shop.arrive(buyers / strata);
    prices.resize(kinds = arrivals.buyers.size());
    for (double& price : prices) {
      price = (static_cast<double>(stratum + 1) - random.uniform()) / static_cast<double>(strata);
    }
    const std::span<const Count> sold = shop.post_each(prices, Phase::kExplore);
    for (std::size_t kind = 0; kind < kinds; ++kind) {
      see(kind_at(shop, arrivals, kind), prices[kind], static_cast<double>(arrivals.buyers[kind]),
          static_cast<double>(sold[kind]));
    }
  }
}

class Explorer : public OnePriceSeller {
 public:
  explicit Explorer(const Parameters& keys)
      : first_epoch_(keys.integer("first_epoch", 2, kLongestHorizon, 256)),
        exploration_(keys.number("exploration", Range::above(0, 1e6), 1)) {}

 protected:
  Count explored(double wanted, Count length) const {
    return static_cast<Count>(
        std::min(std::ceil(exploration_ * wanted), static_cast<double>(length)));
  }

  static std::vector<double> fit_means(LiveShop& shop, Count buyers, RandomStream& random,
                                       std::size_t& kinds) {
    NormalEquations equations(shop.dimension());
    equations.add_prior(first_guess(shop), 1e-3);
    post_uniform_prices(shop, buyers, random, kinds,
                        [&](auto features, double, double came, double sold) {
                          equations.add(features, came, sold);
                        });
    return equations.solve();
  }

  Count first_epoch_;

 private:
  double exploration_;
};

// The share who buy at each offset from their fitted mean, on an even grid from -1 to 1.
struct OffsetGrid {
  explicit OffsetGrid(double cells)
      : buyers(static_cast<std::size_t>(std::ceil(cells))),
        sold(buyers.size()),
        shares(buyers.size()) {}

  double offset(std::size_t cell) const {
    return (2 * static_cast<double>(cell) + 1) / static_cast<double>(buyers.size()) - 1;
  }
  double place_of(double offset) const {
    return (offset + 1) / 2 * static_cast<double>(buyers.size());
  }

  // The price in (0, 1] that earns most by `shares`, and its cell. Without any, it is 1.
  std::pair<double, std::optional<std::size_t>> best(double mean, double cost) const {
    std::pair<double, std::optional<std::size_t>> found = {1, {}};
    double most = 0;
    for (std::size_t cell = 0; cell < shares.size(); ++cell) {
      const double price = mean + offset(cell);
      if (price > 1 || (price - cost) * shares[cell] <= most) continue;
      most = (price - cost) * shares[cell];
      found = {price, cell};
    }
    return found;
  }

  std::vector<double> buyers;
  std::vector<double> sold;
  std::vector<double> shares;
};

// Fan, Guo and Yu (2024), for noise with two derivatives.
class KernelCommit final : public Explorer {
 public:
  explicit KernelCommit(const Parameters& keys)
      : Explorer(keys), bandwidth_(keys.number("bandwidth", {1e-3, 10}, 0.5)) {}

  Effort effort(const Shop& shop) const override {
    return {20 * std::log2(shop.horizon()), guess_seconds_for_pool(shop) / 4};
  }

 private:
  static constexpr int kCellsInBandwidth = 4;

  // Nadaraya and Watson's regression, with Epanechnikov's kernel.
  static void smooth(OffsetGrid& grid) {
    const auto cells = std::ssize(grid.shares);
    for (Count cell = 0; cell < cells; ++cell) {
      double buyers = 0;
      double sold = 0;
      for (Count other = std::max<Count>(0, cell - kCellsInBandwidth);
           other < std::min(cells, cell + kCellsInBandwidth); ++other) {
        const double weight =
            1 - std::pow(static_cast<double>(other - cell) / kCellsInBandwidth, 2);
        buyers += weight * grid.buyers[other];
        sold += weight * grid.sold[other];
      }
      grid.shares[cell] = buyers > 0 ? sold / buyers : 0;
    }
  }

  void play(LiveShop& shop, RandomStream& random) const override {
    std::size_t kinds = 1;
    for (Count length = first_epoch_; shop.is_open(); length *= 2) {
      const Count end = shop.served() + length;
      const double size = static_cast<double>(length) * (shop.dimension() + 1);
      const Count half = std::max<Count>(1, explored(std::pow(size, 5.0 / 7), length) / 2);
      const std::vector<double> fit = fit_means(shop, half, random, kinds);

      OffsetGrid grid(2 * kCellsInBandwidth * std::pow(half, 0.2) / bandwidth_);
      post_uniform_prices(shop, half, random, kinds,
                          [&](auto features, double price, double came, double sold) {
                            const double offset = price - predict(fit, features);
                            if (!(std::abs(offset) < 1 - 1e-9)) return;
                            grid.buyers[static_cast<std::size_t>(grid.place_of(offset))] += came;
                            grid.sold[static_cast<std::size_t>(grid.place_of(offset))] += sold;
                          });
      smooth(grid);
      if (shop.served() >= end || !shop.is_open()) continue;

      const Arrivals arrivals = shop.arrive(end - shop.served());
      std::vector<double> prices(arrivals.buyers.size());
      for (std::size_t kind = 0; kind < prices.size(); ++kind) {
        prices[kind] =
            grid.best(predict(fit, kind_at(shop, arrivals, kind)), shop.unit_cost()).first;
      }
      shop.post_each(prices);
    }
  }

  double bandwidth_;
};

// Luo, Sun and Liu (2022).
class Exucb final : public Explorer {
 public:
  explicit Exucb(const Parameters& keys)
      : Explorer(keys),
        cells_(keys.number("cells", {1, 1e4}, 20)),
        confidence_(keys.number("confidence", Range::above(0, 100), 0.5)) {}

  Effort effort(const Shop& shop) const override {
    return {static_cast<double>(shop.horizon()), 3e-7};
  }

 private:
  void play(LiveShop& shop, RandomStream& random) const override {
    std::size_t kinds = 1;
    for (Count length = first_epoch_; shop.is_open(); length *= 2) {
      const Count end = shop.served() + length;
      const std::vector<double> fit =
          fit_means(shop, explored(std::pow(length, 2.0 / 3), length), random, kinds);
      const double doubt = confidence_ * std::log(length);
      OffsetGrid grid(cells_ * std::pow(length, 1.0 / 6));
      std::ranges::fill(grid.shares, 1);
      while (shop.served() < end && shop.is_open()) {
        const auto [price, cell] = grid.best(predict(fit, shop.features()), shop.unit_cost());
        const auto sold = static_cast<double>(shop.post(price));
        if (!cell) continue;
        const double buyers = ++grid.buyers[*cell];
        grid.shares[*cell] =
            std::min(1.0, (grid.sold[*cell] += sold) / buyers + std::sqrt(doubt / buyers));
      }
    }
  }

  double cells_;
  double confidence_;
};

}  // namespace

void add_exploring_sellers(Algorithms& kinds) {
  kinds.add(kind_of_seller<KernelCommit>(
      "kernel-commit", "learns slopes and noise from uniform prices, and commits for each epoch",
      {"first_epoch", "exploration", "bandwidth"}));
  kinds.add(kind_of_seller<Exucb>(
      "exucb", "learns slopes from uniform prices, and then plays UCB over offsets",
      {"first_epoch", "exploration", "cells", "confidence"}));
}

}  // namespace contractlab::detail
