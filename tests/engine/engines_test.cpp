#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "support/distance.hpp"
#include "support/falling_buyer.hpp"
#include "support/properties.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

class Engines : public testing::TestWithParam<int> {};

TEST_P(Engines, AgreeInDistributionAlongTheWholeCurve) {
  constexpr Count kTrajectories = 3000;
  const int index = GetParam();
  Scenario scenario = {
      .buyer = varied_buyers()[index % varied_buyers().size()],
      .types = varied_types()[index % varied_types().size()],
      .offers = 3 + index / 8,
      .algorithm =
          fmt::format("kind = '{}', estimator = '{}', grid = {}, exploration = {{ scale = {} }}",
                      index % 2 == 0 ? "tlvo" : "tlfo", index % 4 < 2 ? "paper" : "interpolated",
                      6 + index % 5, index % 3 == 0 ? 4 : 30),
      .horizon = 4001,
      .checkpoints = 24};
  if (index >= 14) scenario.buyer = kFallingBuyer;
  // The last two cases cover the leap that goes phase by phase.
  ASSERT_EQ(PlannedTask(scenario.study().setup({})).estimator->separable, index < 14);
  const auto leapt = play_curves(scenario.study(), kTrajectories);
  scenario.engine = "step";
  const auto stepped = play_curves(scenario.study(), kTrajectories);
  for (int checkpoint = 0; checkpoint < scenario.checkpoints; ++checkpoint) {
    SCOPED_TRACE(checkpoint);
    const Moments leap(leapt[checkpoint]);
    const Moments step(stepped[checkpoint]);
    EXPECT_NEAR(leap.mean, step.mean,
                4.5 * std::hypot(leap.standard_error, step.standard_error) + 1e-9);
    // Chance alone exceeds this once in 100,000 times.
    EXPECT_LT(distance_between(leapt[checkpoint], stepped[checkpoint]),
              2.47 * std::sqrt(2.0 / kTrajectories));
  }
}

INSTANTIATE_TEST_SUITE_P(InVariedMarkets, Engines, testing::Range(0, 16));

TEST(Regret, IsItsFourPartsAndEachStepsLoss) {
  const std::vector<std::string> kinds = {"tlvo", "tlfo", "ucb", "hoo", "linear", "clairvoyant"};
  for (std::size_t i = 0; i < 12; ++i) {
    const Scenario scenario = {varied_buyers()[i % 7],
                               varied_types()[i / 2],
                               3,
                               fmt::format("kind = '{}'", kinds[i % 6]) +
                                   (i % 6 < 2 ? ", grid = 8, exploration = { scale = 5 }" : ""),
                               500,
                               "step"};
    SCOPED_TRACE(scenario.algorithm + scenario.buyer);
    const Study study = scenario.study();
    const Market& market = study.market({});
    double regret = 0;
    double exploring = 0;
    const std::vector<PlayedBuyer> buyers = play_buyers(study.setup({}), 0);
    ASSERT_EQ(buyers.size(), 500);
    for (const PlayedBuyer& buyer : buyers) {
      const double lost = market.optimum().value - market.value(buyer.offered);
      const bool explores = buyer.phase == Phase::kExplore;
      regret += lost + (explores && kinds[i % 6] == "tlvo" ? 0.01 * (7 - 3) : 0);
      exploring += explores ? lost : 0;
      ASSERT_NEAR(total_of(buyer.regret), regret, 1e-10);
      ASSERT_NEAR(buyer.regret[kExploration], exploring, 1e-10);
      ASSERT_GE(buyer.regret[kDiscretisation], -1e-10);
      ASSERT_GE(buyer.regret[kEstimation], -1e-10);
    }
  }
}

RC_GTEST_PROP(Regret, HasTheSameCertainPartsOnBothEngines, ()) {
  static const Study base = Scenario().study();  // so that the optimum is found once
  Scenario scenario = {
      .algorithm = fmt::format("kind = '{}', grid = {}, exploration = {{ scale = {} }}",
                               any_of({"tlvo", "tlfo"}), any_from(2, 20), any_from(0, 40)),
      .horizon = static_cast<double>(any_from(10, 3000)),
      .checkpoints = any_from(1, 12)};
  Study study = scenario.study();
  study.markets = base.markets;
  const auto leap = choose_engine("leap", study.setup({})).prepare(study.setup({}))();
  const auto step = choose_engine("step", study.setup({})).prepare(study.setup({}))();
  const auto leapt = leap->play(0, Stop(), nullptr)->columns();
  const auto stepped = step->play(0, Stop(), nullptr)->columns();
  for (std::size_t i = 0; i < kParts * scenario.checkpoints; ++i) {
    if (i % kParts != kEstimation) RC_ASSERT(std::abs(leapt[i] - stepped[i]) < 1e-10);
  }
}

TEST(Regret, OfTlvoCanBeNegative) {
  const Scenario always_exploring = {
      .offers = 1, .algorithm = "kind = 'tlvo', grid = 5, exploration = { scale = 1e6 }"};
  const Study study = always_exploring.study();
  const Market& market = study.market({});
  const double each = market.optimum().value - market.value(std::vector{0.2, 0.4, 0.6, 0.8}) + 0.03;
  EXPECT_LT(each, 0);
  EXPECT_NEAR(play_curves(study, 1)[0][0], 1e4 * each, 1e-9);
}

TEST(Leap, FinishesTheLongestHorizon) {
  const Study study = Scenario{.horizon = 1e15}.study();
  const auto simulator = study.prepare({})();
  const Record& record = *simulator->play(0, Stop(), nullptr);
  const std::vector<double>& best = study.market({}).optimum().contracts;
  for (std::size_t i = 0; i < 3; ++i) EXPECT_NEAR(record.columns()[kParts + i], best[i], 0.03);
  EXPECT_LT(record.columns()[kEstimation], 1e-3 * 1e15);
}

}  // namespace
}  // namespace contractlab::detail
