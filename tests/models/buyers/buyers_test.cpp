#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include <fmt/format.h>

#include "support/properties.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

// Of contract x to a buyer of some type; x = 0 is buying nothing.
using Payoff = std::function<double(double x, double type)>;

void check_regions(const std::string& buyer, const Payoff& payoff) {
  std::set<double> distinct;
  for (int i = any_from(1, 6); i > 0; --i) distinct.insert(any_share());
  const std::vector<double> contracts(distinct.begin(), distinct.end());
  const auto regions = Scenario{.buyer = buyer}.market()->buyer().regions(contracts);
  distinct.insert(0);
  for (int i = 0; i < 500; ++i) {
    const double type = (i + 1 / M_PI) / 500;
    const double chosen = std::ranges::max(distinct, {}, [&](double x) { return payoff(x, type); });
    for (std::size_t k = 0; k < contracts.size(); ++k) {
      const bool inside = regions[k].low < type && type <= regions[k].high;
      RC_ASSERT(inside == (contracts[k] == chosen));
    }
  }
}

double excess(double value) { return std::max(0.0, value); }

RC_GTEST_PROP(Regions, MaximiseTheDataPlanBuyersPayoff, ()) {
  const double a = 0.1 + 5 * any_share();
  const double b = 0.1 + 5 * any_share();
  check_regions(
      fmt::format("{{ kind = 'data-plan', a = {}, b = {} }}", a, b),
      [&](double x, double type) { return -a * excess(x - type) - b * excess(type - x); });
}

RC_GTEST_PROP(Regions, MaximiseTheSpectrumBuyersPayoff, ()) {
  const double a = 1.01 + 5 * any_share();
  // She pays x, so the boundary is where a (type - x) = y - x.
  check_regions(fmt::format("{{ kind = 'spectrum', a = {} }}", a),
                [&](double x, double type) { return -a * excess(type - x) - x; });
}

RC_GTEST_PROP(Regions, MaximiseTheRecommendationBuyersPayoff, ()) {
  const double epsilon = any_share() / 2;
  check_regions(fmt::format("{{ kind = 'recommendation', epsilon = {} }}", epsilon),
                [&](double x, double type) { return x == 0 ? 0 : epsilon - std::abs(x - type); });
}

TEST(VaryingBandwidth, EarnsTheClosedFormOnAverage) {
  const auto market =
      Scenario{"{ kind = 'spectrum', a = 2, penalty = 3, bandwidth = { kind = 'uniform' } }"}
          .market();
  for (const double x : {0.1, 0.5, 1.0}) {
    EXPECT_NEAR(market->buyer().revenue(x), x - 3 * x * x / 2, 1e-14);
    double mean = 0;
    for (int i = 0; i < 1000; ++i) {
      mean += market->buyer().realised_revenue(x, (i + 0.5) / 1000) / 1000;
    }
    EXPECT_NEAR(mean, x - 3 * x * x / 2, 1e-9);
  }
}

TEST(Boundaries, AreTheSameByTheRow) {
  for (const char* buyer :
       {"{ kind = 'data-plan', a = 3, b = 1 }",
        "{ kind = 'formula', boundary = '0.25*x + 0.75*y', holder_constant = 1, "
        "holder_exponent = 1 }"}) {
    std::vector<double> row = {0, 0.25, 0.5};
    Scenario{buyer}.market()->buyer().boundaries_with(0.75, row);
    EXPECT_EQ(row, (std::vector{0.5625, 0.625, 0.6875})) << buyer;
  }
}

TEST(Formula, CanRestateABuiltInBuyer) {
  const Scenario restated = {
      "{ kind = 'formula', boundary = '0.25*x + 0.75*y', holder_constant = 1, holder_exponent = 1 "
      "}"};
  EXPECT_NEAR(restated.market()->optimum().value, Scenario().market()->optimum().value, 1e-12);
}

}  // namespace
}  // namespace contractlab::detail
