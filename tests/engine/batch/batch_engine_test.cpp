#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include <gmock/gmock.h>

#include "contractlab/algorithms/batch_policy.hpp"
#include "support/distance.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

using testing::HasSubstr;
using Script = std::function<Batch(const Shop&, Count served)>;

class Scripted final : public BatchPolicy {
 public:
  Scripted(const Shop& shop, RandomStream /*random*/, Script script, std::vector<Sales>* seen)
      : shop_(shop), script_(std::move(script)), seen_(seen) {}

  Batch next(Count served) override { return script_(shop_, served); }
  void observe(const Sales& sales) override {
    if (seen_ != nullptr) seen_->push_back(sales);
  }

 private:
  const Shop& shop_;
  Script script_;
  std::vector<Sales>* seen_;
};

Study scripted(Scenario scenario, const Script& script, std::vector<Sales>* seen = nullptr) {
  scenario.algorithm = "kind = 'thompson'";
  Study study = scenario.study();
  study.series[0].algorithm = algorithm_of<Scripted>(script, seen);
  return study;
}

class BothEngines : public testing::TestWithParam<std::string> {};

TEST_P(BothEngines, ChargeEachBuyerHerMenusLossAndCutTheLastBatch) {
  const std::vector<double> wide = {0.1, 0.2, 0.4, 0.8};
  const std::vector<double> narrow = {0.3};
  std::vector<Sales> seen;
  const Study study = scripted(
      {.horizon = 1000, .engine = GetParam(), .checkpoints = 4},
      [&](const Shop& shop, Count served) {
        return served == 0 ? Batch{shop.menu(wide), 30, Phase::kExplore}
                           : Batch{shop.menu(narrow), std::numeric_limits<Count>::max()};
      },
      &seen);
  ASSERT_EQ(study.engine({}).name, GetParam());
  const auto simulator = study.prepare({})();
  const auto columns = simulator->play(0, Stop(), nullptr)->columns();

  const Market& market = study.market({});
  const double* parts = columns.data();
  for (const double time : {1, 10, 100, 1000}) {
    const double early = std::min(time, 30.0);
    EXPECT_NEAR(parts[kExploration], early * (market.optimum().value - market.value(wide)), 1e-12);
    EXPECT_NEAR(parts[kOfferCost], early * 0.01, 1e-12);
    EXPECT_NEAR(parts[kEstimation],
                (time - early) * (market.optimum().value - market.value(narrow)), 1e-10);
    parts += kParts;
  }
  EXPECT_EQ(*parts, 0.3);
  ASSERT_EQ(seen.size(), 2);
  EXPECT_EQ(seen[1].buyers, 970);
}

TEST_P(BothEngines, PayTheExpectedRevenueWhereBandwidthVaries) {
  std::vector<Sales> seen;
  play_curves(scripted(
                  {.buyer = varied_buyers()[3], .horizon = 500, .engine = GetParam()},
                  [](const Shop& shop, Count) {
                    return Batch{shop.menu({0.4, 0.2}), 500};
                  },
                  &seen),
              1);
  // x - 3 x^2 / 2
  EXPECT_NEAR(seen[0].revenue, 0.14 * seen[0].counts[0] + 0.16 * seen[0].counts[1], 1e-10);
  EXPECT_GT(seen[0].revenue, 0);
}

TEST_P(BothEngines, GiveTheCauseOfAMistake) {
  const auto cause = [&](const Script& script) -> std::string {
    try {
      play_curves(scripted({.engine = GetParam()}, script), 1);
    } catch (const std::exception& error) {
      return error.what();
    }
    return "none";
  };
  EXPECT_THAT(cause([](const Shop& shop, Count served) {
                return Batch{shop.menu({0.5}), 7 - served};
              }),
              HasSubstr("at least 1 buyer, but the one after 7 buyers has 0"));
  EXPECT_THAT(cause([](const Shop& shop, Count) {
                return Batch{shop.menu({0.5}), -3};
              }),
              HasSubstr("has -3"));
  EXPECT_THAT(cause([](const Shop& shop, Count) {
                return Batch{shop.menu({0.5, NAN}), 1};
              }),
              HasSubstr("contracts in (0, 1], not [0.5, nan]"));
  const Shop other(Scenario().market(), 10);
  EXPECT_THAT(cause([&](const Shop&, Count) {
                return Batch{other.menu({0.5}), 1};
              }),
              HasSubstr("another market's shop"));
  EXPECT_EQ(cause([](const Shop&, Count) -> Batch { throw std::runtime_error("mine"); }), "mine");
}

INSTANTIATE_TEST_SUITE_P(BatchPolicies, BothEngines, testing::Values("batch", "step"));

TEST(BatchEngine, DrawsAMultinomialOfAnySize) {
  constexpr double kBuyers = 2e11;
  constexpr double kBatches = 5000;
  std::vector<Sales> seen;
  // These have gaps between their regions, and buyers above the last.
  play_curves(scripted(
                  {.buyer = "{ kind = 'recommendation', epsilon = 0.1 }",
                   .types = "{ kind = 'histogram', weights = [1, 3] }",
                   .horizon = kBuyers * kBatches},
                  [](const Shop& shop, Count) {
                    return Batch{shop.menu({0.2, 0.65, 0.75}), static_cast<Count>(kBuyers)};
                  },
                  &seen),
              1);
  const auto expect_binomial = [&](double chance, const std::vector<std::size_t>& positions) {
    std::vector<double> counts;
    for (const Sales& sales : seen) {
      counts.push_back(0);
      for (const std::size_t i : positions) counts.back() += static_cast<double>(sales.counts[i]);
    }
    const Moments found(counts);
    EXPECT_NEAR(found.mean, kBuyers * chance, 4 * found.standard_error);
    EXPECT_NEAR(found.variance / (kBuyers * chance * (1 - chance)), 1, 4 * std::sqrt(2 / kBatches));
  };
  expect_binomial(0.1, {0});
  expect_binomial(0.225, {1});
  expect_binomial(0.225, {2});
  expect_binomial(0.55, {0, 1, 2});
}

TEST(BatchEngine, WarnsOfTinyBatchesAndCanStillBeStopped) {
  Stop stop;
  std::optional<Menu> menu;
  const Script one_by_one = [&](const Shop& shop, Count served) {
    if (served == 0) menu = shop.menu({0.5});
    if (served == 150'000) stop.request(Stop::kTimeLimit);
    return Batch{*menu, 1};
  };
  std::vector<std::string> warnings;
  const auto finishes = [&](double horizon) {
    Study study = scripted({.horizon = horizon}, one_by_one);
    study.series[0].warn.of_pace =
        Notes([&](const std::string& text) { warnings.push_back(text); });
    return study.prepare({})()->play(0, stop, nullptr) != nullptr;
  };
  EXPECT_TRUE(finishes(1e5));
  EXPECT_TRUE(warnings.empty());
  EXPECT_FALSE(finishes(1e12));
  ASSERT_FALSE(warnings.empty());
  EXPECT_THAT(warnings[0], HasSubstr("needs 1e+12 more batches, which would take about"));
}

class BatchSellers : public testing::TestWithParam<int> {};

TEST_P(BatchSellers, HaveOneDistributionOnBothEnginesAlongTheWholeCurve) {
  const std::vector<std::string> sellers = {
      "kind = 'commit', grid = 5, pulls = 20", "kind = 'ucb2', grid = 4, confidence = 0.3",
      "kind = 'elimination', grid = 4, confidence = 0.2", "kind = 'thompson'"};
  const int index = GetParam();
  const bool is_slow = index % 4 == 3;
  const Count trajectories = is_slow ? 400 : 2000;
  Scenario scenario = {.buyer = varied_buyers()[(index + 2) % 7],
                       .types = varied_types()[index % 6],
                       .offers = 2,
                       .algorithm = sellers[index % 4],
                       .horizon = is_slow ? 150.0 : 601.0,
                       .checkpoints = 16};
  ASSERT_EQ(scenario.study().engine({}).name, "batch");
  const auto batched = play_curves(scenario.study(), trajectories);
  scenario.engine = "step";
  const auto stepped = play_curves(scenario.study(), trajectories);
  for (int checkpoint = 0; checkpoint < scenario.checkpoints; ++checkpoint) {
    SCOPED_TRACE(checkpoint);
    const Moments batch(batched[checkpoint]);
    const Moments step(stepped[checkpoint]);
    EXPECT_NEAR(batch.mean, step.mean,
                4.5 * std::hypot(batch.standard_error, step.standard_error) + 1e-9);
    // Chance alone exceeds this once in 100,000 times.
    EXPECT_LT(distance_between(batched[checkpoint], stepped[checkpoint]),
              2.47 * std::sqrt(2.0 / trajectories));
  }
  EXPECT_GT(Moments(batched.back()).variance, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(InVariedMarkets, BatchSellers, testing::Range(0, 8));

}  // namespace
}  // namespace contractlab::detail
