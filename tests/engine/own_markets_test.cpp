// Atoms, costs and utilities, on every engine.

#include <cmath>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "contractlab/algorithms/oracle/estimator.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

const std::vector<Scenario>& own_markets() {
  static const std::vector<Scenario> markets = {
      {.buyer = "{ kind = 'posted-price' }",
       .types = "{ kind = 'discrete', values = [25, 50, 70, 150], weights = [4, 3, 2, 1] }",
       .pricing = "max_price = 100, unit_cost = 30"},
      {.types = "{ kind = 'demand', share = '1 / (1 + exp(0.05 * (p - 60)))' }",
       .pricing = "max_price = 100, unit_cost = 20"},
      {.buyer = "{ kind = 'utility', payoff = 'theta * x - x^2', revenue = 'x - 0.1' }",
       .types = "{ kind = 'lognormal', mu = -0.4, sigma = 0.6 }"},
      {.buyer = "{ kind = 'utility', payoff = 'x > 0 ? theta - x : 0' }",
       .types = "{ kind = 'discrete', values = [0.25, 0.5, 1] }"},
      {.buyer = "{ kind = 'recommendation', epsilon = 10 }",
       .types = "{ kind = 'samples', values = [0, 15, 40, 41, 80, 100], bins = 'none' }",
       .pricing = "max_price = 100, unit_cost = 0.5"}};
  return markets;
}

void expect_same_means(Scenario scenario, const std::string& engine, Count trajectories) {
  SCOPED_TRACE(scenario.algorithm + " on " + engine);
  scenario.engine = engine;
  const Moments fast(play_curves(scenario.study(), trajectories).back());
  scenario.engine = "step";
  const Moments step(play_curves(scenario.study(), trajectories).back());
  EXPECT_NEAR(fast.mean, step.mean,
              4.5 * std::hypot(fast.standard_error, step.standard_error) + 1e-9);
}

class OwnMarket : public testing::TestWithParam<int> {};

TEST_P(OwnMarket, HasTheSameMeanRegretOnEveryEngine) {
  Scenario scenario = own_markets()[GetParam()];
  scenario.horizon = 1500;
  for (const char* keys : {"kind = 'tlvo'", "kind = 'tlfo', estimator = 'interpolated'"}) {
    scenario.algorithm = fmt::format("{}, grid = 8, exploration = {{ scale = 6 }}", keys);
    expect_same_means(scenario, "leap", 300);
    expect_same_means(scenario, "probe", 300);
  }
  scenario.algorithm = "kind = 'commit', grid = 5";
  expect_same_means(scenario, "batch", 300);
}

INSTANTIATE_TEST_SUITE_P(Varied, OwnMarket, testing::Range(0, 5));

// Without that, the leap would go phase by phase. With the true shares of the cells, the estimate
// of a bundle whose boundaries all lie on their edges is its value.
TEST(OwnMarkets, LetTheLeapPassOverContractsThatNobodyTakes) {
  for (const char* payoff : {"theta * x - x^2", "x > 0 ? theta - x : 0", "x * (theta - 0.5)",
                             "(2 * theta + 0.5) * x - x^2"}) {
    const auto market = Scenario{fmt::format("{{ kind = 'utility', payoff = '{}' }}", payoff),
                                 "{ kind = 'discrete', values = [0, 0.25, 0.5, 0.8, 1] }"}
                            .market();
    for (const auto& [grid, kind] :
         {std::pair(9, EstimatorKind::kPaper), std::pair(12, EstimatorKind::kInterpolated)}) {
      const Estimator estimator(market->buyer(), grid, grid, kind);
      EXPECT_TRUE(estimator.separable) << payoff;
      const Bundle whole = consecutive_bundle(1, grid - 1);
      std::vector<double> weights;
      estimator.weigh(whole, weights);
      const std::vector<Interval> cells = grid_cells(market->buyer(), grid);
      double estimate = 0;
      for (std::size_t i = 0; i < cells.size(); ++i) {
        estimate +=
            weights[i] * (market->types().cdf(cells[i].high) - market->types().cdf(cells[i].low));
      }
      EXPECT_NEAR(estimate / (estimator.whole ? grid : 1),
                  market->value(grid_contracts(whole, grid)), 1e-12)
          << payoff;
    }
  }
}

// A buyer's revenue is what a seller learns from, so it must agree with the value behind regret.
TEST(OwnMarkets, BringInWhatTheirBestMenuIsWorth) {
  constexpr Count kBuyers = 20'000;
  for (Scenario scenario : own_markets()) {
    scenario.algorithm = "kind = 'clairvoyant'";
    scenario.horizon = kBuyers;
    const Study study = scenario.study();
    std::vector<double> revenues;
    for (const PlayedBuyer& buyer : play_buyers(study.setup({}), 0)) {
      revenues.push_back(buyer.revenue);
    }
    const Moments earned(revenues);
    EXPECT_NEAR(earned.mean, study.market({}).optimum().value, 4.5 * earned.standard_error)
        << scenario.buyer;
  }
}

}  // namespace
}  // namespace contractlab::detail
