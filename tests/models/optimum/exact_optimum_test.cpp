// The optimum of jagged markets, against methods that are exact for them.

#include <algorithm>
#include <array>
#include <cmath>

#include <gtest/gtest.h>

#include "contractlab/models/distributions/distributions.hpp"
#include "contractlab/models/distributions/histogram.hpp"
#include "contractlab/models/distributions/rows.hpp"
#include "contractlab/models/optimum/grid_values.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/random.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

// At a weight of 1, she takes the dearest contract below her type.
struct Linear final : Buyer {
  explicit Linear(double share) : weight(share) {}
  double boundary(double x, double y) const override { return x + weight * (y - x); }
  double weight;
};

struct Nearest final : Buyer {
  Nearest(double within, bool pays_price) : epsilon(within), pays(pays_price) {}
  double boundary(double x, double y) const override { return x == 0 ? 0 : (x + y) / 2; }
  double reach() const override { return epsilon; }
  double revenue(double x) const override { return pays ? x : 1; }
  double epsilon;
  bool pays;
};

int any_up_to(int most, RandomStream& random) {
  return 1 + static_cast<int>(random.uniform() * most);
}

// Noisy counts in every bin, or price points in a few.
std::vector<double> any_weights(int bins, bool points, RandomStream& random) {
  std::vector<double> weights(bins, 0.0);
  for (double& weight : weights) weight = points ? 0 : 10 + any_up_to(20, random);
  for (int i = 0; points && i < 20; ++i) {
    weights[any_up_to(any_up_to(bins, random), random) - 1] = any_up_to(100, random);
  }
  return weights;
}

// Where both the bins and the regions are whole numbers of cells, the best regions are too.
double best_cover_of_cells(const std::vector<double>& weights, std::size_t cells_in_bin,
                           std::size_t cells_in_region, int offers) {
  std::vector<double> below = {0};
  for (std::size_t cell = 0; cell < weights.size() * cells_in_bin; ++cell) {
    below.push_back(below.back() + weights[cell / cells_in_bin]);
  }
  std::vector<double> best(below.size(), 0.0);
  for (int offer = 0; offer < offers; ++offer) {
    const std::vector<double> fewer = best;
    for (std::size_t end = 1; end < below.size(); ++end) {
      const std::size_t begin = end - std::min(end, cells_in_region);
      best[end] = std::max(best[end - 1], fewer[begin] + below[end] - below[begin]);
    }
  }
  return best.back() / below.back();
}

TEST(ExactOptimum, ANarrowReachFindsTheHeaviestBins) {
  constexpr int kCellsInBin = 7;
  RandomStream random({});
  for (int i = 0; i < 150; ++i) {
    const int bins = any_up_to(i % 3 == 0 ? 3000 : 300, random);
    const int cells = any_up_to(i % 2 == 0 ? 20 : 200, random);
    const int offers = any_up_to(8, random);
    const std::vector<double> weights = any_weights(bins, i % 5 == 0, random);
    const Nearest buyer(0.5 * cells / (bins * kCellsInBin), false);
    EXPECT_NEAR(market_for(buyer, make_histogram(weights), offers).optimum().value,
                best_cover_of_cells(weights, kCellsInBin, cells, offers), 1e-12)
        << "market " << i;
  }
}

TEST(ExactOptimum, ANarrowReachFindsASmallSpike) {
  const Scenario spiked = {"{ kind = 'recommendation', epsilon = 1e-5 }",
                           "{ kind = 'mixture', parts = [{ kind = 'uniform', weight = 0.999 }, "
                           "{ kind = 'normal', mean = 0.61234, sd = 1e-5, weight = 0.001 }] }",
                           2};
  EXPECT_NEAR(spiked.market()->optimum().value, 0.999 * 4e-5 + 0.001 * std::erf(std::sqrt(2)),
              1e-12);
}

TEST(ExactOptimum, CoversASinglePeakAsTheSearchOfAnyShapeDoes) {
  for (const std::string shape :
       {"'normal', mean = 0.4, sd = 0.03", "'normal', mean = 0.05, sd = 0.2",
        "'normal', mean = -0.3, sd = 0.4", "'normal', mean = 1, sd = 0.3",
        "'normal', mean = 0.5, sd = 50", "'beta', alpha = 2, beta = 5",
        "'beta', alpha = 1, beta = 3", "'beta', alpha = 4, beta = 1", "'beta', alpha = 1, beta = 1",
        "'beta', alpha = 1.01, beta = 9", "'beta', alpha = 3, beta = 1.001"}) {
    for (const std::string epsilon : {"1e-4", "0.03", "0.16"}) {
      const std::string buyer = "{ kind = 'recommendation', epsilon = " + epsilon + " }";
      // A mixture does not know of its peaks.
      const std::string mixed =
          "{ kind = 'mixture', parts = [{ weight = 1, kind = " + shape + " }] }";
      EXPECT_NEAR((Scenario{buyer, "{ kind = " + shape + " }", 3}.market()->optimum().value),
                  (Scenario{buyer, mixed, 3}.market()->optimum().value), 1e-12)
          << shape << ", " << epsilon;
    }
  }
}

TEST(ExactOptimum, NoGridBeatsItForAPayingBuyerWithAReach) {
  RandomStream random({});
  for (const double epsilon : {0.004, 0.07}) {
    const Nearest buyer(epsilon, true);
    const Market market = market_for(buyer, make_histogram(any_weights(250, false, random)), 3);
    EXPECT_GE(market.optimum().value, GridValues(market, 1000).best() - 1e-12);
  }
}

// While both boundaries stay in their bins, the value of (x, y) is a quadratic. Its maximum lies
// where two of these lines cross: the sides of that region, and where the slope along each is zero.
double best_of_two(const Market& market, int bins, double w) {
  using Line = std::array<double, 3>;  // a x + b y = c
  const Distribution& types = market.types();
  double best = 0;
  for (int i = 0; i < bins; ++i) {
    for (int j = i; j < bins; ++j) {
      const double s = static_cast<double>(i) / bins;
      const double t = static_cast<double>(j) / bins;
      // 1 - F is p - f * type in the first bin, and q - g * type in the second.
      const double f = types.density(s + 0.5 / bins);
      const double g = types.density(t + 0.5 / bins);
      const double p = 1 - types.cdf(s) + f * s;
      const double q = 1 - types.cdf(t) + g * t;
      const Line in_x = {2 * f * w - 2 * g * (1 - w), g * (1 - 2 * w), p - q};
      const Line in_y = {g * (1 - 2 * w), 2 * g * w, q};
      Line along_second = {};
      for (std::size_t k = 0; k < 3; ++k) along_second[k] = w * in_x[k] - (1 - w) * in_y[k];
      const std::array<Line, 8> lines = {{{w, 0, s},
                                          {w, 0, s + 1.0 / bins},
                                          {1 - w, w, t},
                                          {1 - w, w, t + 1.0 / bins},
                                          {0, 1, 1},
                                          in_x,
                                          in_y,
                                          along_second}};
      for (std::size_t one = 0; one < lines.size(); ++one) {
        for (std::size_t other = 0; other < one; ++other) {
          const auto [a, b, c] = lines[one];
          const auto [d, e, h] = lines[other];
          const double x = (c * e - b * h) / (a * e - b * d);
          const double y = std::min(1.0, (a * h - c * d) / (a * e - b * d));
          if (x > 0 && x <= y) best = std::max(best, market.value(std::array{x, y}));
        }
      }
    }
  }
  return best;
}

TEST(ExactOptimum, TwoPricesOnJaggedBinsAndPricePoints) {
  RandomStream random({});
  for (int i = 0; i < 24; ++i) {
    const int bins = i < 2 ? 1000 : 4 + any_up_to(150, random);
    const Linear buyer(i % 3 == 0 ? 1 : 0.4 + 0.6 * random.uniform());
    const Market market =
        market_for(buyer, make_histogram(any_weights(bins, i % 2 == 0, random)), 2);
    EXPECT_NEAR(market.optimum().value, best_of_two(market, bins, buyer.weight), 1e-12)
        << "market " << i;
  }
}

// With the rows above each boundary fixed, the value is linear. So in the best bundle all
// boundaries lie just below a value, or the last contract is 1 and all but one of them do.
double best_of_three(const Market& market, const std::vector<double>& values, double w) {
  double best = 0;
  const auto offer = [&](double x, double y, double z) {
    std::array bundle = {x, y, z};
    for (double& contract : bundle) contract = std::clamp(contract, 1e-15, 1.0);
    if (std::ranges::is_sorted(bundle)) best = std::max(best, market.value(bundle));
  };
  const auto after = [w](double x, double value) { return x + (value * (1 - 1e-9) - x) / w; };
  const auto before = [w](double y, double value) {
    return (value * (1 - 1e-9) - w * y) / (1 - w);
  };
  for (const double u : values) {
    for (const double v : values) {
      const double x = after(0, u);
      offer(x, after(x, v), 1);
      offer(x, before(1, v), 1);
      offer(before(before(1, v), u), before(1, v), 1);
      for (const double top : values) offer(x, after(x, v), after(after(x, v), top));
    }
  }
  return best;
}

TEST(ExactOptimum, ThreePricesOnUnbinnedRowsWithOutliers) {
  RandomStream random({});
  for (int i = 0; i < 30; ++i) {
    const double typical = std::pow(10.0, -(i % 5));
    std::vector<double> values = {1};
    for (int row = 0; row < 3000; ++row) {
      values.push_back(typical * (any_up_to(any_up_to(40, random), random) - 1) / 40);
    }
    const auto rows = std::make_shared<Rows>(values, Ties::kCheaper);
    const Linear buyer(0.55 + 0.44 * random.uniform());
    const Market market = market_for(buyer, rows, 3);
    EXPECT_NEAR(market.optimum().value / best_of_three(market, rows->values(), buyer.weight), 1,
                1e-7)
        << "market " << i;
  }
}

TEST(ExactOptimum, PostedPricesForUniformTypesAreEvenlySpaced) {
  const Linear buyer(1);
  for (const int m : {1, 3, 20}) {
    EXPECT_NEAR(market_for(buyer, make_histogram({1}), m).optimum().value, m / (2.0 * (m + 1)),
                1e-13);
  }
}

// The lowest price is the lowest type, and the others share the width evenly.
TEST(ExactOptimum, ManyPostedPricesFitIntoANarrowRange) {
  const Linear buyer(1);
  for (const int m : {2, 7, 12}) {
    for (const double width : {0.03, 1e-3, 1e-5}) {
      const auto types = std::make_shared<Histogram>(std::vector{0.0, 0.605, 0.605 + width, 1.0},
                                                     std::vector{0.0, 1.0, 0.0});
      EXPECT_NEAR(market_for(buyer, types, m).optimum().value, 0.605 + width * (m - 1) / (2 * m),
                  1e-12)
          << m << " offers in " << width;
    }
  }
}

// Each cluster takes its lowest type as a price, and k prices earn mass * width * (k - 1) / 2k
// more.
TEST(ExactOptimum, PostedPricesAreSharedOutAmongNarrowClusters) {
  constexpr int kOffers = 8;
  const Linear buyer(1);
  RandomStream random({});
  for (int i = 0; i < 20; ++i) {
    const double low_width = std::pow(10.0, -2 - 3 * random.uniform());
    const double high_width = std::pow(10.0, -2 - 3 * random.uniform());
    const double mass = 0.2 + 0.6 * random.uniform();
    double best = 0;
    for (int k = 1; k < kOffers; ++k) {
      best = std::max(best, mass * (0.2 + low_width * (1 - 1.0 / k) / 2) +
                                (1 - mass) * (0.6 + high_width * (1 - 1.0 / (kOffers - k)) / 2));
    }
    const auto types = std::make_shared<Histogram>(
        std::vector{0.0, 0.2, 0.2 + low_width, 0.6, 0.6 + high_width, 1.0},
        std::vector{0.0, mass, 0.0, 1 - mass, 0.0});
    EXPECT_NEAR(market_for(buyer, types, kOffers).optimum().value, best, 1e-11) << "market " << i;
  }
}

}  // namespace
}  // namespace contractlab::detail
