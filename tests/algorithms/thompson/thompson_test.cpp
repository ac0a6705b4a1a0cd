#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "contractlab/algorithms/thompson/demand.hpp"
#include "support/studies.hpp"

namespace contractlab::detail::thompson {
namespace {

const std::string kThompson = "kind = 'thompson'";
const std::string kJagged =
    "{ kind = 'histogram', weights = [7, 2, 2, 7, 7, 0, 8, 12, 3, 15, 1, 10, 18, 7, 10, 6] }";
const std::string kPricePoints =
    "{ kind = 'mixture', parts = [{ kind = 'beta', alpha = 2, beta = 4, weight = 2 }, "
    "{ kind = 'uniform', low = 0.099, high = 0.0991, weight = 3 }, "
    "{ kind = 'uniform', low = 0.499, high = 0.4991, weight = 1 }] }";

std::vector<std::string> every_buyer() {
  std::vector<std::string> buyers = varied_buyers();
  buyers.emplace_back("{ kind = 'posted-price' }");
  return buyers;
}

// Given the true curve, a few searches in a row find the market's own optimum.
TEST(ThompsonSearch, FindsTheOptimumOfAJaggedMarket) {
  for (const std::string& buyer : every_buyer()) {
    const auto market = Scenario{.buyer = buyer, .types = kJagged, .offers = 2}.market();
    const Shop shop(market, 10);
    const double reach = market->buyer().reach();
    const auto cdf = [&](double x) { return market->types().cdf(std::clamp(x, 0.0, 1.0)); };
    std::vector<double> corners;
    for (int i = 0; i <= 16; ++i) {
      corners.push_back(i / 16.0 - (std::isinf(reach) ? 0 : reach));
      if (!std::isinf(reach)) corners.push_back(i / 16.0 + reach);
    }
    std::ranges::sort(corners);
    Polyline curve;
    for (const double x : corners) {
      curve.add(x, std::isinf(reach) ? cdf(x) : cdf(x + reach) - cdf(x - reach));
    }

    const auto demand = demand_in(shop);
    RandomStream random({.seed = 1});
    Contracts menu = {0.5};
    for (int i = 0; i < 40; ++i) menu = demand->best(curve, {menu}, 1e-12, random);
    EXPECT_NEAR(demand->value(curve, menu), market->value(menu), 1e-12) << buyer;
    EXPECT_NEAR(market->value(menu), market->optimum().value, 1e-8) << buyer;
  }
}

class Thompson : public testing::TestWithParam<int> {};

// A seller who settles 1e-5 short of the best loses 1e10 by then, and sqrt(T) is 3e7.
TEST_P(Thompson, StaysNearTheRootOfTheLongestHorizon) {
  const std::vector<std::string> types = {Scenario().types, kJagged, kPricePoints};
  const Scenario scenario = {every_buyer()[GetParam() % 8], types[GetParam() % 3], 2, kThompson,
                             1e15};
  const double regret = play_curves(scenario.study(), 1)[0][0];
  EXPECT_GT(regret, 1e6);
  EXPECT_LT(regret, 1e10) << scenario.buyer << scenario.types;
}

INSTANTIATE_TEST_SUITE_P(InVariedMarkets, Thompson, testing::Range(0, 24));

TEST(ThompsonSeller, LosesNothingWhereItsItemsCanReachEveryone) {
  const Scenario covered = {varied_buyers()[4], kJagged, 3, kThompson, 1e15};
  EXPECT_NEAR(play_curves(covered.study(), 1)[0][0] / 1e15, 0, 1e-15);
}

TEST(ThompsonSeller, FindsAFewBuyersAtTheVeryEnd) {
  const Scenario outlier = {
      "{ kind = 'recommendation', epsilon = 0.05 }",
      "{ kind = 'mixture', parts = [{ kind = 'uniform', high = 0.05, weight = 999 }, "
      "{ kind = 'uniform', low = 0.9999, weight = 1 }] }",
      2, kThompson, 1e12};
  const auto regrets = play_curves(outlier.study(), 4)[0];
  EXPECT_LT(std::ranges::max(regrets), 1e8);  // missing them costs 1e9
}

// Missing an atom, or the cost, loses at least 1e10 by then.
TEST(ThompsonSeller, StaysNearTheRootOnAtomsAndWithACost) {
  const std::string atoms =
      "{ kind = 'discrete', values = [0.1, 0.23, 0.5, 0.71, 1], weights = [4, 3, 2, 1, 2.5] }";
  for (const char* buyer : {"{ kind = 'posted-price' }", "{ kind = 'data-plan', a = 3, b = 1 }",
                            "{ kind = 'recommendation', epsilon = 0.07 }"}) {
    for (const auto& [types, cost] :
         {std::pair(atoms, "0"), std::pair(atoms, "0.6"), std::pair(Scenario().types, "0.4")}) {
      const Scenario scenario = {.buyer = buyer,
                                 .types = types,
                                 .algorithm = kThompson,
                                 .horizon = 1e12,
                                 .pricing = std::string("unit_cost = ") + cost};
      EXPECT_LT(std::ranges::max(play_curves(scenario.study(), 3)[0]), 3e8)
          << buyer << types << cost;
    }
  }
}

// Three items can reach everyone, and each has a plateau that ends in two jumps.
TEST(ThompsonSeller, KeepsItsItemsOffTheEdgesOfAtoms) {
  const Scenario plateaus = {"{ kind = 'recommendation', epsilon = 0.07 }",
                             "{ kind = 'discrete', values = [0.05, 0.4, 0.502, 0.505, 1], weights "
                             "= [100, 40, 46, 27, 1] }",
                             3, kThompson, 1e15};
  std::vector<double> regrets = play_curves(plateaus.study(), 3)[0];
  std::ranges::sort(regrets);
  EXPECT_LT(regrets[1], 1e10);
}

TEST(ThompsonSeller, KnowsNothingButWhatItsBuyersDo) {
  RandomStream random({.seed = 1});
  std::vector<double> types(2000);
  for (double& type : types) type = random.uniform();
  const auto offers = [&](const std::string& supposed, double horizon) {
    TaskSetup setup =
        Scenario{.types = supposed, .algorithm = kThompson, .horizon = horizon}.study().setup({});
    setup.streams = {2, "any market", 1};
    setup.buyers = std::ssize(types);
    std::vector<double> all;
    for (const PlayedBuyer& buyer : play_buyers(setup, 0, types)) {
      all.insert(all.end(), buyer.offered.begin(), buyer.offered.end());
    }
    return all;
  };
  EXPECT_EQ(offers(Scenario().types, 2000), offers(kJagged, 1e15));
}

}  // namespace
}  // namespace contractlab::detail::thompson
