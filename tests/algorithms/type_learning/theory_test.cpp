#include "contractlab/algorithms/type_learning/theory.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "contractlab/results/statistics/theory.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

TEST(Bound, EqualsTheTheoremSummedStepByStep) {
  constexpr Count kHorizon = 200'000;
  for (const char* algorithm : {"kind = 'tlvo'", "kind = 'tlfo'", "kind = 'tlfo', tuning = 'proof'",
                                "kind = 'tlvo', grid = 4, exploration = { scale = 900 }"}) {
    const Study study = Scenario{.algorithm = algorithm, .horizon = kHorizon}.study();
    const LearningPlan plan = *plan_of(study.setup({}));
    const double k = 2.4576 * std::sqrt(2);  // Beta(2, 5) peaks at 30 * 0.2 * 0.8^4
    const double n = plan.grid;
    const double optimum = study.market({}).optimum().value;
    double failures = 0;
    double phases = 0;
    for (Count t = 1; t <= kHorizon; ++t) {
      phases = static_cast<double>(plan.schedule.progress(t).phases);
      failures += std::exp(-k * k * phases / std::pow(n, 4));
    }
    const double price = plan.settings.fixed_offers ? n * optimum : optimum + 0.01 * (n - 3);
    const double expected = 15 * k / n * (kHorizon - phases) + phases * price + 2 * n * failures;
    EXPECT_NEAR(proven_bound(study.setup({})).value() / expected, 1, 1e-5) << algorithm;
  }
}

TEST(TheoryExponents, TakeTheLargerOfTheStatedAndTheDroppedTerm) {
  const auto rough = Scenario{varied_buyers().back()}.market();
  const auto with_cost = [](const Market& like, OfferCost cost, const LearningSettings& settings) {
    const std::shared_ptr<void> unowned;
    const Market market(3, {unowned, &like.buyer()}, {unowned, &like.types()}, cost);
    return theory_exponents(settings, Shop({unowned, &market}, 10));
  };
  const auto smooth = Scenario().market();
  EXPECT_DOUBLE_EQ(with_cost(*smooth, {0, 3}, {})->stated, 4.0 / 6);
  EXPECT_DOUBLE_EQ(with_cost(*smooth, {0, 3}, {})->theory, 5.0 / 6);
  EXPECT_DOUBLE_EQ(with_cost(*smooth, {1, 2}, {})->theory, 1);
  EXPECT_DOUBLE_EQ(with_cost(*smooth, {1, 2}, {.fixed_offers = true})->theory, 5.0 / 6);
  EXPECT_DOUBLE_EQ(with_cost(*rough, {}, {.fixed_offers = true})->stated, 0.8);
  EXPECT_DOUBLE_EQ(with_cost(*rough, {}, {.fixed_offers = true})->theory, 0.9);
  EXPECT_FALSE(with_cost(*smooth, {}, {.estimator = EstimatorKind::kInterpolated}));
}

}  // namespace
}  // namespace contractlab::detail
