#include <algorithm>
#include <cmath>

#include <gmock/gmock.h>

#include "contractlab/algorithms/bandits/hoo_tree.hpp"
#include "contractlab/algorithms/bandits/linear_bandit.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

double toss(double chance, RandomStream& random) { return random.uniform() < chance ? 1 : 0; }

TEST(Hoo, FindsTheHigherOfTwoPeaksWithSublinearRegret) {
  const auto height = [](std::span<const double> x) {
    return std::max(0.9 - std::hypot(x[0] - 0.71, x[1] - 0.23),
                    0.7 - std::hypot(x[0] - 0.2, x[1] - 0.8));
  };
  std::vector<double> regrets;
  for (const Count horizon : {2000, 200'000}) {
    RandomStream random({.seed = 1});
    HooTree tree({2, horizon, 1, std::sqrt(0.5), 0.5});
    double regret = 0;
    for (Count t = 0; t < horizon; ++t) {
      const double mean = height(tree.choose());
      tree.reward(toss(mean, random));
      regret += 0.9 - mean;
    }
    regrets.push_back(regret);
    EXPECT_GT(height(tree.most_visited()), 0.8);
  }
  EXPECT_LT(regrets[1], std::pow(100, 0.8) * regrets[0]);
}

TEST(LinearBandit, SolvesALinearProblemWithRootRegret) {
  std::vector<std::vector<double>> arms;
  std::vector<double> means;
  for (int i = 0; i < 12; ++i) {
    arms.push_back({std::cos(i / 2.0), std::sin(i / 2.0), 1});
    means.push_back(0.5 + 0.3 * std::cos((i - 7) / 2.0));
  }
  constexpr Count kHorizon = 50'000;
  RandomStream random({.seed = 1});
  LinearBandit bandit(arms, kHorizon, 1, 0.5);
  double regret = 0;
  for (Count t = 0; t < kHorizon; ++t) {
    const std::size_t arm = bandit.choose();
    bandit.reward(arm, toss(means[arm], random));
    regret += 0.8 - means[arm];
  }
  EXPECT_EQ(bandit.best_estimate(), 7);
  EXPECT_LT(regret, 3 * std::sqrt(kHorizon));
}

TEST(Bandits, LearnAMarketUnlessTheyTakeItToBeLinear) {
  const auto loss_per_step = [](const char* algorithm, double horizon) {
    const Study study = Scenario{.offers = 1, .algorithm = algorithm, .horizon = horizon}.study();
    return Moments(play_curves(study, 2)[0]).mean / horizon;
  };
  const char* const narrow_ucb = "kind = 'ucb', confidence = 0.5";
  EXPECT_LT(loss_per_step(narrow_ucb, 1e5), loss_per_step(narrow_ucb, 1e3) / 2);
  EXPECT_LT(loss_per_step("kind = 'hoo'", 1e5), loss_per_step("kind = 'hoo'", 1e3) / 2);
  EXPECT_GT(loss_per_step("kind = 'linear'", 1e5), loss_per_step("kind = 'linear'", 1e3) / 2);
}

TEST(Clairvoyant, HasNoRegretAtAnyHorizon) {
  const Study study =
      Scenario{.algorithm = "kind = 'clairvoyant'", .horizon = 1e15, .checkpoints = 4}.study();
  EXPECT_THAT(play_curves(study, 2), testing::Each(testing::Each(0.0)));
}

}  // namespace
}  // namespace contractlab::detail
