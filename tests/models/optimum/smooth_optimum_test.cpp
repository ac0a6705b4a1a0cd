#include <fmt/format.h>
#include <gtest/gtest.h>

#include "contractlab/models/distributions/smooth.hpp"
#include "contractlab/models/optimum/optimum.hpp"
#include "contractlab/models/random.hpp"
#include "support/disguised.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

TEST(Optimum, OfASmoothMarketIsThatOfTheFullSearch) {
  RandomStream random({.seed = 1});
  const auto between = [&](double low, double high) {
    return std::lerp(low, high, random.uniform());
  };
  for (int i = 0; i < 60; ++i) {
    std::string parts =
        fmt::format("{{ kind = 'beta', alpha = {}, beta = 3, weight = 0.2 }}", between(1, 9));
    for (int part = 0; part < i % 5; ++part) {
      const double mean = between(0.05, 0.95);
      parts += fmt::format(", {{ kind = 'normal', mean = {}, sd = {}, weight = 1 }}", mean,
                           between(0.025, 0.08));
    }
    const auto market =
        Scenario{fmt::format("{{ kind = 'data-plan', a = {}, b = 1 }}", between(0.5, 6)),
                 fmt::format("{{ kind = 'mixture', parts = [{}] }}", parts), 1 + i % 7}
            .market();
    ASSERT_TRUE(is_smooth(market->types()));
    const DisguisedBuyer buyer(market->buyer());
    const Market disguised = market_for(buyer, {market, &market->types()}, market->offers());
    EXPECT_NEAR(market->optimum().value, disguised.optimum().value, 1e-13) << parts;
  }
}

TEST(Optimum, FindsAUseForSpareOffersJustBelowTheTop) {
  const auto market = Scenario{"{ kind = 'data-plan', a = 2.451, b = 1 }",
                               "{ kind = 'mixture', parts = ["
                               "{ kind = 'beta', alpha = 5.486, beta = 4.762, weight = 0.0325 }, "
                               "{ kind = 'normal', mean = 0.5595, sd = 0.0515, weight = 0.1555 }, "
                               "{ kind = 'normal', mean = 0.968, sd = 0.0505, weight = 0.3235 }] }",
                               4}
                          .market();
  double best = 0;
  for (int low = 6320; low <= 6340; ++low) {
    for (int i = 9970; i <= 10000; ++i) {
      for (int j = i + 1; j <= 10000; ++j) {
        for (int k = j + 1; k <= 10000; ++k) {
          best = std::max(best, market->value(std::vector{low / 1e4, i / 1e4, j / 1e4, k / 1e4}));
        }
      }
    }
  }
  EXPECT_GE(market->optimum().value, best - 1e-15);
  EXPECT_NEAR(market->optimum().value, best, 1e-7);
  EXPECT_EQ(market->optimum().contracts.size(), 4);
}

}  // namespace
}  // namespace contractlab::detail
