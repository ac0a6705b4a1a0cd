// Intervals on real regrets. A pool of trajectories is the population, so its mean is the truth.

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "contractlab/engine/leap/leader_change.hpp"
#include "contractlab/engine/leap/standing.hpp"
#include "contractlab/results/statistics/exponent.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

using Pool = std::vector<std::vector<double>>;  // by horizon, then by instance

Exponent fit_family(const std::vector<Count>& horizons, const Pool& pool) {
  std::vector<FinalRegret> means;
  std::vector<double> all;
  for (std::size_t row = 0; row < pool.size(); ++row) {
    const Moments moments(pool[row]);
    means.push_back({horizons[row], moments.mean, moments.standard_error});
    all.insert(all.end(), pool[row].begin(), pool[row].end());
  }
  const InstanceRegrets regrets = {
      pool[0].size(), [&](std::size_t /*first*/, std::size_t /*count*/) { return all; }};
  return fit_exponent(means, kMissing, &regrets);
}

TEST(Coverage, OfAFamilysExponentAndLocalSlopesIsAbout95Percent) {
  constexpr Count kPool = 400;
  constexpr int kSamples = 2000;
  constexpr int kInstancesInSample = 200;
  const std::vector<Count> horizons = {10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  const Study study =
      Scenario{.types =
                   "{ kind = 'beta', alpha = { between = [1.5, 4] }, beta = { between = [3, 8] } }"}
          .study();
  Pool pool(horizons.size());
  for (Count number = 0; number < kPool; ++number) {
    const Instance instance = study.markets[0].instance(number);
    for (std::size_t row = 0; row < horizons.size(); ++row) {
      const auto simulator =
          study.engine({}).prepare(study.setup(study.series[0], horizons[row], instance))();
      const auto parts = simulator->play(number, Stop(), nullptr)->columns();
      pool[row].push_back(total_of({parts[0], parts[1], parts[2], parts[3]}));
    }
  }

  const Exponent truth = fit_family(horizons, pool);
  RandomStream random({.seed = 1});
  double covered = 0;
  double covered_locally = 0;
  for (int i = 0; i < kSamples; ++i) {
    Pool sample(horizons.size());
    for (int j = 0; j < kInstancesInSample; ++j) {
      const std::size_t drawn = random() % kPool;
      for (std::size_t row = 0; row < pool.size(); ++row) sample[row].push_back(pool[row][drawn]);
    }
    const Exponent fit = fit_family(horizons, sample);
    covered += fit.low <= truth.value && truth.value <= fit.high ? 1 : 0;
    const Interval local = fit.local_interval[2];
    covered_locally += local.low <= truth.local[2] && truth.local[2] <= local.high ? 1 : 0;
  }
  EXPECT_NEAR(covered / kSamples, 0.95, 0.02);
  EXPECT_NEAR(covered_locally / kSamples, 0.95, 0.02);
}

TEST(Coverage, OfMeansThatAreNotDoubtfulIsAtLeast92Percent) {
  constexpr std::size_t kPool = 4000;
  constexpr std::size_t kSample = 200;
  RandomStream random({.seed = 1});
  const double multiplier = interval_multiplier(kSample - 1);
  double intervals = 0;
  double trusted = 0;
  double covered = 0;
  for (std::size_t i = 0; i < 21; ++i) {
    const Scenario scenario = {varied_buyers()[i % 5], varied_types()[i % 2 * 3], 3,
                               i % 3 == 0 ? "kind = 'tlfo'" : "kind = 'tlvo'",
                               std::round(std::pow(10, 4 + 0.1 * i))};
    const std::vector<double> pool = play_curves(scenario.study(), kPool).back();
    const double truth = Moments(pool).mean;
    for (int repeat = 0; repeat < 100; ++repeat, ++intervals) {
      std::vector<double> sample(kSample);
      for (double& regret : sample) regret = pool[random() % kPool];
      const Moments moments(sample);
      const double mean = centre(sample);
      if (weigh_evidence(mean, sample) != Evidence::kEnough) continue;
      ++trusted;
      covered += std::abs(mean - truth) <= multiplier * moments.standard_error ? 1 : 0;
    }
  }
  EXPECT_GE(covered / trusted, 0.92);
  EXPECT_GT(trusted / intervals, 0.5);
}

TEST(ChanceOfOtherLeader, IsNeverBelowTheShareOfTrajectoriesThatDiffer) {
  constexpr Count kTrajectories = 300;
  int negligible = 0;
  int telling = 0;
  for (std::size_t i = 0; i < 60; ++i) {
    const Study study = Scenario{varied_buyers()[i % 7], varied_types()[i % 6], 3,
                                 std::string(i % 2 == 0 ? "kind = 'tlvo'" : "kind = 'tlfo'") +
                                     (i % 5 == 0 ? ", estimator = 'interpolated'" : ""),
                                 std::round(std::pow(10, 5 + i / 15.0))}
                            .study();
    const double bound = chance_of_other_leader(study.setup({}));
    if (bound > 0.5) continue;
    std::vector<double> regrets = play_curves(study, kTrajectories).back();
    std::ranges::sort(regrets);
    const double usual = regrets[kTrajectories / 2];
    const double rounding = kSameLoss * static_cast<double>(study.horizon({}));
    const auto differing = std::ranges::count_if(
        regrets, [&](double regret) { return std::abs(regret - usual) > rounding; });
    EXPECT_LE(differing, bound * kTrajectories + 4 * std::sqrt(bound * kTrajectories)) << i;
    negligible += bound < 1e-6 ? 1 : 0;
    telling += differing > 0 ? 1 : 0;
  }
  EXPECT_GT(negligible, 3);
  EXPECT_GT(telling, 3);
}

}  // namespace
}  // namespace contractlab::detail
