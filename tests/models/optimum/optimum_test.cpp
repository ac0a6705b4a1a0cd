#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "contractlab/models/optimum/grid_values.hpp"
#include "support/brute_force.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

double uniform_optimum(const std::string& buyer, int offers) {
  return Scenario{buyer, "{ kind = 'uniform' }", offers}.market()->optimum().value;
}

TEST(Optimum, MatchesTheClosedFormsForUniformTypes) {
  for (const int m : {1, 2, 5, 16}) {
    for (const double w : {0.2, 0.5, 0.51, 0.9}) {
      EXPECT_NEAR(uniform_optimum(fmt::format("{{ kind = 'spectrum', a = {} }}", 1 / w), m),
                  w >= 0.5 ? m / (2 * (m + 2 * w - 1)) : 1 - w, 1e-9)
          << "m = " << m << ", w = " << w;
    }
    for (const double epsilon : {0.013, 0.1}) {
      EXPECT_NEAR(
          uniform_optimum(fmt::format("{{ kind = 'recommendation', epsilon = {} }}", epsilon), m),
          std::min(1.0, 2 * m * epsilon), 1e-9);
    }
  }
}

// A sixth of these types lie within one rounding of the end.
TEST(Optimum, CoversAnEndWhereTheDensityIsUnbounded) {
  for (const char* types :
       {"{ kind = 'beta', alpha = 1, beta = 0.05 }", "{ kind = 'beta', alpha = 0.05, beta = 1 }"}) {
    for (const double epsilon : {1e-4, 1.0 / 14, 1.0 / 12, 0.1, 1.0 / 6}) {
      for (const int m : {1, 3, 5, 6, 7}) {
        const Scenario scenario = {
            fmt::format("{{ kind = 'recommendation', epsilon = {} }}", epsilon), types, m,
            "kind = 'tlvo', f_max = 2"};
        EXPECT_NEAR(scenario.market()->optimum().value,
                    std::pow(std::min(1.0, 2 * m * epsilon), 0.05), 1e-9)
            << types << ", epsilon = " << epsilon << ", m = " << m;
      }
    }
  }
}

TEST(GridValues, MatchASumOverRegionsAndNeverBeatTheOptimum) {
  constexpr int kGrid = 24;
  for (std::size_t i = 0; i < 2 * varied_buyers().size(); ++i) {
    const Scenario scenario = {varied_buyers()[i % varied_buyers().size()],
                               varied_types()[i % varied_types().size()]};
    SCOPED_TRACE(scenario.buyer + scenario.types);
    const auto market = scenario.market();
    const GridValues values(*market, kGrid);
    double best = -1;
    for (const Bundle& bundle : all_bundles(kGrid, 3)) {
      const std::vector<double> contracts = grid_contracts(bundle, kGrid);
      const std::vector<Interval> regions = market->buyer().regions(contracts);
      double sum = 0;
      for (std::size_t k = 0; k < regions.size(); ++k) {
        sum += market->buyer().revenue(contracts[k]) *
               (market->types().cdf(regions[k].high) - market->types().cdf(regions[k].low));
      }
      ASSERT_NEAR(values.value(bundle), sum, 1e-14);
      best = std::max(best, sum);
    }
    EXPECT_NEAR(values.best(), best, 1e-14);
    EXPECT_LE(GridValues(*market, 701).best(), market->optimum().value + 1e-12);
    EXPECT_EQ(market->value(market->optimum().contracts), market->optimum().value);
  }
}

}  // namespace
}  // namespace contractlab::detail
