#include <algorithm>
#include <cmath>

#include <boost/math/distributions/normal.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "contractlab/models/random.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

std::shared_ptr<const Market> market_of(const std::string& types) {
  return Scenario{.types = types, .algorithm = "kind = 'clairvoyant'"}.market();
}

// Both sides of every seam between pieces, points ever nearer the ends, and some in between.
std::vector<double> awkward_points() {
  std::vector<double> points = {0, 1};
  for (int i = 1; i < 256; ++i) {
    const double seam = i / 256.0;
    points.insert(points.end(), {std::nextafter(seam, 0), seam, seam + 1e-9, seam + 0.0027});
  }
  for (double near = 1e-15; near < 0.01; near *= 7) points.insert(points.end(), {near, 1 - near});
  std::ranges::sort(points);
  return points;
}

// An error of 1e-15 a buyer is one unit of regret at the longest horizon.
template <typename Exact>
void expect_close_and_monotone(const std::string& table, Exact exact, double tolerance) {
  SCOPED_TRACE(table);
  const auto market = market_of(table);
  const Distribution& types = market->types();
  for (const double x : awkward_points()) {
    ASSERT_NEAR(types.cdf(x), static_cast<double>(exact(x)), tolerance) << x;
  }
  constexpr double kCells = 4096;  // several to each cell of the finest grid
  for (int i = 0; i < kCells; ++i) {
    ASSERT_LE(types.cdf(i / kCells), types.cdf((i + 1) / kCells)) << i;
  }
  EXPECT_EQ(types.cdf(0), 0);
  EXPECT_EQ(types.cdf(1), 1);
}

TEST(TabulatedCdf, OfABetaIsBoostsInLongDouble) {
  for (const double alpha : {1e-6, 0.03, 0.5, 1.0, 1.5, 2.0, 3.7, 20.0, 80.0, 200.0, 900.0}) {
    for (const double beta : {0.01, 0.7, 1.0, 2.0, 7.3, 45.0, 199.0}) {
      const auto exact = [&](long double x) {
        return boost::math::ibeta(static_cast<long double>(alpha), static_cast<long double>(beta),
                                  x);
      };
      expect_close_and_monotone(
          fmt::format("{{ kind = 'beta', alpha = {}, beta = {} }}", alpha, beta), exact,
          std::max(alpha, beta) <= 20 ? 1e-15 : 1e-13);
    }
  }
}

TEST(TabulatedCdf, OfANormalIsBoostsInLongDouble) {
  for (const double mean : {-0.05, 0.0, 0.31, 0.5, 0.97}) {
    for (const double sd : {0.015, 0.018, 0.025, 0.04, 0.071, 0.3, 2.0}) {
      const boost::math::normal_distribution<long double> normal(mean, sd);
      const auto exact = [&](long double x) {
        return (cdf(normal, x) - cdf(normal, 0)) / (cdf(normal, 1) - cdf(normal, 0));
      };
      expect_close_and_monotone(fmt::format("{{ kind = 'normal', mean = {}, sd = {} }}", mean, sd),
                                exact, sd < 0.018 ? 1e-13 : 2e-15);  // a narrower one has no table
    }
  }
}

// Outside the table, a Beta's series rounds either way, as Boost's does.
TEST(TabulatedCdf, NeverFallsFromOneNumberToTheNextWithinTheTable) {
  RandomStream random({.seed = 1});
  for (const char* table : {"{ kind = 'beta', alpha = 2.3, beta = 5.1 }",
                            "{ kind = 'normal', mean = 0.3, sd = 0.04 }"}) {
    const auto market = market_of(table);
    for (int i = 16; i <= 240; ++i) {
      const double seam = i / 256.0;
      ASSERT_LE(market->types().cdf(std::nextafter(seam, 0)), market->types().cdf(seam)) << seam;
    }
    for (int i = 0; i < 100'000; ++i) {
      const double x = (1 + 14 * random.uniform()) / 16;
      ASSERT_LE(market->types().cdf(x), market->types().cdf(std::nextafter(x, 1))) << x;
    }
  }
}

}  // namespace

}  // namespace contractlab::detail
