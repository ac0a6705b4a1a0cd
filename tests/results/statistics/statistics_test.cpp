#include "contractlab/results/statistics/statistics.hpp"

#include <cmath>

#include <boost/random/normal_distribution.hpp>
#include <gtest/gtest.h>

#include "contractlab/models/random.hpp"
#include "contractlab/results/statistics/summary.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

constexpr int kRepeats = 2000;
constexpr double kCoverageError = 0.02;  // four standard errors of a share of 95%

using Curves = std::vector<std::vector<double>>;  // by checkpoint and trajectory

Summary summarise_in_blocks(const Curves& curves, Count block_size) {
  const auto trajectories = std::ssize(curves[0]);
  const auto checkpoints = static_cast<int>(curves.size());
  std::vector<BlockReader> readers;
  for (Count first = 0; first < trajectories; first += block_size) {
    const Count count = std::min(block_size, trajectories - first);
    BlockPacker packer;
    packer.begin({0, first, count});
    Record record(checkpoints, 1);
    for (Count i = first; i < first + count; ++i) {
      for (int k = 0; k < checkpoints; ++k) record.at(k, kEstimation) = curves[k][i];
      packer.add(record.columns(), {}, {});
    }
    const std::string bytes = packer.finish().bytes;
    readers.emplace_back(
        [bytes](std::size_t offset, std::span<std::byte> into) {
          std::ranges::copy(std::as_bytes(std::span(bytes)).subspan(offset, into.size()),
                            into.begin());
        },
        bytes.size(), count, record.columns().size());
  }
  return summarise(readers, {checkpoints, 1}, "summary.partial");
}

// Their mean at checkpoint k is k + 1.
Curves random_walks(int checkpoints, int trajectories, RandomStream& random) {
  boost::random::normal_distribution<> step(1, 3);
  Curves curves(checkpoints, std::vector<double>(trajectories));
  for (int i = 0; i < trajectories; ++i) {
    double position = 0;
    for (std::vector<double>& curve : curves) curve[i] = position += step(random);
  }
  return curves;
}

TEST(Coverage, OfTheIntervalAndOfTheBandIsAbout95Percent) {
  RandomStream random({.seed = 1});
  double pointwise = 0;
  double whole = 0;
  double whole_by_intervals = 0;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    const Summary summary = summarise_in_blocks(random_walks(16, 30, random), 30);
    double worst = 0;
    double miss = 0;
    for (std::size_t k = 0; k < summary.mean.size(); ++k) {
      miss = std::abs(summary.mean[k] - static_cast<double>(k + 1)) / summary.standard_error[k];
      worst = std::max(worst, miss);
    }
    pointwise += static_cast<double>(miss <= summary.interval_multiplier) / kRepeats;
    whole += static_cast<double>(worst <= summary.band_multiplier) / kRepeats;
    whole_by_intervals += static_cast<double>(worst <= summary.interval_multiplier) / kRepeats;
  }
  EXPECT_NEAR(pointwise, 0.95, kCoverageError);
  // The tube formula is an upper bound on the risk, and is loosest on curves as rough as these.
  EXPECT_GT(whole, 0.95 - kCoverageError);
  EXPECT_LT(whole, 0.98);
  EXPECT_LT(whole_by_intervals, 0.85);
}

TEST(Coverage, OfASimulatedRegretWithAKnownMeanIsAbout95Percent) {
  constexpr double kExactMean = 152.95792258939858;  // of the second reference run, by enumeration
  constexpr Count kEach = 200;
  const Study study = Scenario{"{ kind = 'recommendation', epsilon = 0.15 }",
                               "{ kind = 'beta', alpha = 2, beta = 3 }", 2,
                               "kind = 'tlvo', grid = 5, exploration = { scale = 1 }", 1000}
                          .study();
  const std::vector<double> regrets = play_curves(study, kRepeats * kEach)[0];
  double covered = 0;
  for (auto first = regrets.begin(); first != regrets.end(); first += kEach) {
    const Summary summary = summarise_in_blocks({{first, first + kEach}}, kEach);
    const double radius = summary.interval_multiplier * summary.standard_error[0];
    covered += static_cast<double>(std::abs(summary.mean[0] - kExactMean) <= radius) / kRepeats;
  }
  EXPECT_NEAR(covered, 0.95, kCoverageError);
}

TEST(Coverage, OfTheRatioOfPairedMeansIsAbout95Percent) {
  RandomStream random({.seed = 1});
  boost::random::normal_distribution<> noise;
  double covered = 0;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    std::vector<double> above;
    std::vector<double> below;
    for (int i = 0; i < 20; ++i) {
      const double shared = noise(random);
      above.push_back(10 + 3 * shared + 0.3 * noise(random));
      below.push_back(5 + shared);
    }
    const Interval interval = ratio_of_means(above, below).value().interval.value();
    covered += static_cast<double>(interval.low <= 2 && 2 <= interval.high) / kRepeats;
  }
  EXPECT_NEAR(covered, 0.95, kCoverageError);
}

TEST(Summary, DoesNotDependOnWhereBlocksAreCut) {
  RandomStream random({.seed = 1});
  Curves curves = random_walks(5, 101, random);
  std::fill_n(curves[2].begin() + 10, 60, 0.1);  // a column that is constant in some blocks
  const Summary whole = summarise_in_blocks(curves, 101);
  for (const Count size : {1, 7, 50}) {
    const Summary cut = summarise_in_blocks(curves, size);
    EXPECT_EQ(cut.mean, whole.mean);
    EXPECT_EQ(cut.standard_error, whole.standard_error);
    EXPECT_EQ(cut.parts, whole.parts);
    EXPECT_EQ(cut.quantiles, whole.quantiles);
    EXPECT_EQ(cut.band_multiplier, whole.band_multiplier);
  }
}

}  // namespace
}  // namespace contractlab::detail
