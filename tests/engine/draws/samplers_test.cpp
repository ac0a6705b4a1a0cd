#include "contractlab/engine/draws/samplers.hpp"

#include <cmath>
#include <functional>
#include <set>

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/hypergeometric.hpp>
#include <boost/version.hpp>
#include <gtest/gtest.h>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/draws/binomial.hpp"
#include "contractlab/engine/draws/burst.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/phase_sampler.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

constexpr int kDraws = 200'000;
constexpr double kSigmas = 4.5;

using Draw = std::function<Count(RandomStream&)>;

// For the variance's own error, the excess kurtosis of these counts is at most 1 / variance.
void expect_moments(const Draw& draw, double mean, double variance, int draws = kDraws) {
  RandomStream random({.seed = 1});
  std::vector<double> values(draws);
  for (double& value : values) value = static_cast<double>(draw(random));
  const Moments seen(values);
  EXPECT_NEAR(seen.mean, mean, kSigmas * std::sqrt(variance / draws));
  EXPECT_NEAR(seen.variance / variance, 1, kSigmas * std::sqrt((2 + 1 / variance) / draws));
}

// Pearson's test, on runs of values that are each expected at least 50 times.
template <typename Law>
void expect_law(const Draw& draw, const Law& law) {
  RandomStream random({.seed = 1});
  const auto [lowest, highest] = support(law);
  std::vector<double> seen(static_cast<std::size_t>(highest) + 1);
  for (int i = 0; i < kDraws; ++i) ++seen.at(draw(random));
  double statistic = 0;
  int runs = 0;
  double surplus = 0;
  double expected = 0;
  for (auto k = static_cast<unsigned>(lowest); k <= highest; ++k) {
    expected += kDraws * pdf(law, k);
    surplus += seen[k] - kDraws * pdf(law, k);
    if (k < highest && (expected < 50 || kDraws * cdf(complement(law, k)) < 50)) continue;
    statistic += surplus * surplus / expected;
    ++runs;
    surplus = expected = 0;
  }
  EXPECT_LT(statistic, quantile(complement(boost::math::chi_squared(runs - 1), 1e-5)));
}

TEST(Coin, HasTheBinomialsMomentsUpToTheLongestHorizon) {
  for (const double trials : {1e3, 4e9, 5e9, 1e12, 1e15}) {
    for (const double mean :
         {0.01, 3.0, 10.9, 11.1, 200.0, trials / 1000, trials / 2, trials * 0.9}) {
      SCOPED_TRACE(testing::Message() << trials << " trials, mean " << mean);
      const Coin coin(mean / trials);
      expect_moments(
          [&](RandomStream& random) { return coin.heads(static_cast<Count>(trials), random); },
          mean, mean * (1 - mean / trials));
    }
  }
}

TEST(Coin, HasTheBinomialsShape) {
  for (const Count trials : {1, 7, 23, 60, 300, 2000}) {
    for (const double chance : {0.004, 0.1, 0.5, 0.8}) {
      SCOPED_TRACE(testing::Message() << trials << " trials at " << chance);
      const Coin coin(chance);
      expect_law([&](RandomStream& random) { return coin.heads(trials, random); },
                 boost::math::binomial(static_cast<double>(trials), chance));
      expect_law([&](RandomStream& random) { return coin.frozen_heads(trials, random); },
                 boost::math::binomial(static_cast<double>(trials), chance));
    }
  }
}

TEST(Coin, TestsACandidateByTheTrueRatioOfItsChances) {
  for (const double trials : {23.0, 400.0, 1e6, 1e15}) {
    for (const double mean : {11.0, std::min(3e5, trials / 2)}) {
      const long double chance = mean / trials;
      const double mode = std::floor((trials + 1) * (mean / trials));
      const double last = std::min(trials, mode + 6 * std::sqrt(mean));
      long double log_ratio = 0;
      for (Count k = static_cast<Count>(mode) + 1; static_cast<double>(k) <= last; ++k) {
        log_ratio +=
            std::log((trials - k + 1) / static_cast<long double>(k) * chance / (1 - chance));
        ASSERT_NEAR(binomial_log_ratio(trials, mean / trials, mode, k), log_ratio, 1e-10);
      }
    }
  }
}

TEST(Coin, SettlesByArithmeticOnlyWhatTheTrueRatioWould) {
  Burst random(1);
  int settled = 0;
  for (int i = 0; i < kDraws; ++i) {
    const double trials = std::floor(22 * std::pow(1e15 / 22, std::pow(random.uniform(), 3)));
    const double chance = 11 / trials * std::pow(trials / 22, random.uniform());
    const BinomialTry attempt(trials, chance, random);
    if (attempt.verdict() == 0) continue;
    ++settled;
    ASSERT_EQ(attempt.verdict() == BinomialTry::kTaken, attempt.is_under_ratio())
        << trials << " trials at " << chance;
  }
  EXPECT_GT(settled, 0.85 * kDraws);
}

TEST(Coin, DrawsManyAtOnceWithTheBitsOfEachOnEveryTarget) {
  RandomStream random({.seed = 1});
  for (const std::string& target : simd_targets()) {
    choose_simd_target(target);
    for (std::size_t count = 0; count < 700; count += 3) {
      std::vector<Coin> coins;
      std::vector<Count> trials;
      std::vector<std::uint64_t> seeds;
      std::vector<Count> expected;
      while (coins.size() < count) {
        coins.emplace_back(std::clamp(1.1 * random.uniform() - 0.05, 0.0, 1.0));
        trials.push_back(std::llround(std::pow(1e15, std::pow(random.uniform(), 2))) - 1);
        seeds.push_back(random());
        expected.push_back(coins.back().heads(trials.back(), seeds.back()));
      }
      std::vector<Count> heads(count);
      Coin::heads_of_each(coins, trials.data(), seeds.data(), heads.data());
      ASSERT_EQ(heads, expected) << target;
    }
  }
  choose_simd_target("auto");
}

TEST(Coin, TakesCertaintiesAndRefusesNonsense) {
  RandomStream random({});
  EXPECT_EQ(Coin(0).heads(kLongestHorizon, random), 0);
  EXPECT_EQ(Coin(1).heads(kLongestHorizon, random), kLongestHorizon);
  for (const double chance : {-0.1, 1.1, std::nan("")}) {
    EXPECT_THROW(Coin{chance}, std::domain_error);
  }
}

TEST(Hypergeometric, HasTheRightShapeAndMoments) {
  for (const auto& sizes : {std::array{5U, 9U, 4U}, {30U, 70U, 35U}, {140U, 161U, 80U}}) {
    expect_law(
        [&](RandomStream& random) {
          return hypergeometric(sizes[0], sizes[1], sizes[2], random());
        },
        boost::math::hypergeometric(sizes[0], sizes[2], sizes[1]));
  }
  constexpr Count kTotal = kLongestHorizon;
  for (const Count marked : {Count{40}, kTotal / 5}) {
    const auto items = static_cast<double>(marked);
    expect_moments(
        [&](RandomStream& random) { return hypergeometric(marked, kTotal, kTotal / 2, random()); },
        items / 2, items / 4 * (1 - items / kTotal), kDraws / 4);
  }
}

TEST(FairHeads, HaveTheBinomialsShapeAndMoments) {
  for (const Count tosses : {1, 64, 65, 256, 257, 258, 1001, 20'000}) {
    SCOPED_TRACE(tosses);
    expect_law(
        [&](RandomStream& random) {
          Burst burst(random());
          return fair_heads(tosses, burst);
        },
        boost::math::binomial(static_cast<double>(tosses), 0.5));
  }
  for (const Count tosses : {Count{1'000'000'001}, kLongestHorizon}) {
    const auto size = static_cast<double>(tosses);
    expect_moments(
        [&](RandomStream& random) {
          Burst burst(random());
          return fair_heads(tosses, burst);
        },
        size / 2, size / 4);
  }
}

TEST(Burst, IsSplitMix64) {
  Burst burst(1234567);  // the known answers of Vigna's splitmix64.c
  EXPECT_EQ(burst(), 6457827717110365317U);
  EXPECT_EQ(burst(), 3203168211198807973U);
}

TEST(Burst, PicksUniformlyWhereTheLimitDoesNotDivideItsBits) {
  // Without rejection, every third value would come twice as often as the others.
  constexpr std::uint32_t kLimit = 3U << 30U;
  Burst picks(1);
  expect_moments([&](RandomStream& /*unused*/) { return picks.below(kLimit) % 3; }, 1, 2.0 / 3);
  expect_moments([&](RandomStream& /*unused*/) { return picks.below(7); }, 3, 4);
}

TEST(Halve, GivesEachWindowsCellsTheirHypergeometricShare) {
  const std::vector<std::size_t> window_ends = {2, 3};
  for (const auto& sizes :
       {std::array{3U, 1U, 1U}, {9U, 4U, 2U}, {40U, 20U, 19U}, {161U, 70U, 40U}}) {
    SCOPED_TRACE(sizes[0]);
    const auto early_in_first_cell = [&](RandomStream& random) {
      Phases batch = {sizes[0], {sizes[1], sizes[2], 1}};
      Phases earlier;
      halve(batch, window_ends, random, earlier);
      EXPECT_LE(earlier.arrivals[0] + earlier.arrivals[1], earlier.phases);
      EXPECT_LE(batch.arrivals[0] + batch.arrivals[1], batch.phases);
      return earlier.arrivals[0];
    };
    expect_law(early_in_first_cell, boost::math::hypergeometric(sizes[1], sizes[0] / 2, sizes[0]));
  }
}

TEST(PhaseSampler, GivesABatchAndItsFirstHalfAMultinomialForEachWindow) {
  for (const char* kind : {"kind = 'tlvo', grid = 9", "kind = 'tlfo', grid = 9"}) {
    const Study study = Scenario{.offers = 4, .algorithm = kind}.study();
    const LearningPlan plan = *plan_of(study.setup({}));
    const PhaseSampler sampler(cell_chances(study.market({}), plan.grid), plan);
    const auto below = [&](int index) { return study.market({}).types().cdf((index - 0.25) / 9); };
    const double second = below(3) - below(2);
    const double fourth = below(5) - below(4);
    // TLFO counts these two cells in different windows, so one buyer does not exclude the other.
    const double variance = second * (1 - second) + fourth * (1 - fourth) -
                            (plan.settings.fixed_offers ? 0 : 2 * second * fourth);
    for (const Count phases : {Count{2}, Count{30}, Count{1000}, kLongestHorizon}) {
      for (const bool halved : {false, true}) {
        SCOPED_TRACE(testing::Message() << kind << ", " << phases << " phases, halved " << halved);
        Phases batch;
        Phases earlier;
        // The cut may fall anywhere, so the count is measured against its own number of phases.
        RandomStream random({.seed = 1});
        std::vector<double> deviations(kDraws / 20);
        for (double& deviation : deviations) {
          sampler.draw(phases, random, batch);
          if (halved) halve(batch, sampler.window_ends(), random, earlier);
          const Phases& part = halved ? earlier : batch;
          const auto size = static_cast<double>(part.phases);
          const auto count = static_cast<double>(part.arrivals[1] + part.arrivals[3]);
          deviation = (count - size * (second + fourth)) / std::sqrt(size * variance);
        }
        const Moments seen(deviations);
        const auto draws = static_cast<double>(deviations.size());
        const double kurtosis = (halved ? 2 : 1) / (variance * static_cast<double>(phases));
        EXPECT_NEAR(seen.mean, 0, kSigmas / std::sqrt(draws));
        EXPECT_NEAR(seen.variance, 1, kSigmas * std::sqrt((2 + kurtosis) / draws));
      }
    }
  }
}

TEST(Fingerprint, DependsOnTheVersionOfBoost) {
  EXPECT_EQ(maths_fingerprint(), maths_fingerprint(BOOST_VERSION));
  EXPECT_NE(maths_fingerprint(107400), maths_fingerprint(108100));
  EXPECT_NE(maths_fingerprint(108100), maths_fingerprint(108300));
}

TEST(RandomStream, IsPhiloxAndCanBeReadAnywhere) {
  RandomStream random({});
  EXPECT_EQ(random(), 0x16554d9eca36314cULL >> 11U);  // Random123's known answer for zeros
  RandomStream jumper({});
  for (int position = 1; position < 100; ++position) {
    EXPECT_EQ(random.uniform(), jumper.uniform_at(position));
    jumper.uniform_at(position * 1000);
  }
}

TEST(RandomStream, SharesNoNumberWithItsNeighbours) {
  std::set<std::uint64_t> seen;
  for (std::uint64_t name = 0; name < 243; ++name) {
    RandomStream random({name % 3, name / 3 % 3, name / 9 % 3, name / 27 % 3, name / 81});
    for (int i = 0; i < 100; ++i) ASSERT_TRUE(seen.insert(random()).second);
  }
}

}  // namespace
}  // namespace contractlab::detail
