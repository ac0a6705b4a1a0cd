#include <cmath>
#include <map>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "support/brute_force.hpp"
#include "support/falling_buyer.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

// Every column of the records, by trajectory. A missing contract counts as 0.
std::vector<std::vector<double>> play_columns(TaskSetup setup, const std::string& engine,
                                              Count trajectories, int probes = 5) {
  setup.probes = probes;
  const Engine& chosen = choose_engine(engine, setup);
  EXPECT_EQ(chosen.name, engine);
  const auto simulator = chosen.prepare(setup)();
  std::vector<std::vector<double>> columns;
  for (Count trajectory = 0; trajectory < trajectories; ++trajectory) {
    const auto row = simulator->play(trajectory, Stop(), nullptr)->columns();
    columns.resize(row.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      columns[i].push_back(std::isnan(row[i]) ? 0 : row[i]);
    }
  }
  return columns;
}

TEST(Probe, HasTheMeanOfAnExactEnumeration) {
  constexpr int kGrid = 4;
  constexpr Count kHorizon = 60;
  const Study study = Scenario{.types = "{ kind = 'uniform' }",
                               .offers = 1,
                               .algorithm = "kind = 'tlvo', grid = 4, exploration = { scale = 2 }",
                               .horizon = kHorizon,
                               .checkpoints = 7}
                          .study();
  const Market& market = study.market({});
  const BruteForce slow(market.buyer(), kGrid, 1, EstimatorKind::kPaper);
  const auto value = [&](int index) { return index / 4.0 * (1 - 0.75 * index / 4); };
  const std::array<double, 3> chances = {0.25, 0.25, 0.3125};  // and 0.1875 buy nothing

  // Step by step, with the probability of every histogram.
  std::map<std::vector<Count>, double> histograms = {{{0, 0, 0}, 1}};
  std::vector<double> lost_by = {0};
  for (int t = 1, phases = 0; t <= kHorizon; ++t) {
    lost_by.push_back(lost_by.back());
    if (phases > 0 && phases >= 2 * std::log(t)) {
      for (const auto& [counts, chance] : histograms) {
        lost_by.back() += chance * (value(3) - value(slow.best(counts).front()));
      }
      continue;
    }
    ++phases;
    std::map<std::vector<Count>, double> next;
    for (const auto& [counts, chance] : histograms) {
      next[counts] += chance * 0.1875;
      for (std::size_t cell = 0; cell < chances.size(); ++cell) {
        std::vector<Count> more = counts;
        ++more[cell];
        next[more] += chance * chances[cell];
      }
    }
    histograms = std::move(next);
  }

  const std::vector<Count> times = checkpoint_times(kHorizon, study.checkpoints);
  for (const int probes : {1, 3, 100}) {
    const auto columns = play_columns(study.setup({}), "probe", 20'000, probes);
    for (std::size_t i = 0; i < times.size(); ++i) {
      const Moments seen(columns[kParts * i + kEstimation]);
      EXPECT_NEAR(seen.mean, lost_by[times[i]], 4.5 * seen.standard_error + 1e-12)
          << probes << " probes, at " << times[i];
    }
  }
}

class Probes : public testing::TestWithParam<int> {};

// Uniform and narrow types make ties, and the last two cases have a falling boundary.
TEST_P(Probes, AgreeWithTheLeapInEachPartAlongTheCurveAndInTheFinalBundle) {
  constexpr Count kTrajectories = 1500;
  const int index = GetParam();
  const bool falls = index >= 10;
  const Study study =
      Scenario{
          falls ? kFallingBuyer : varied_buyers()[index % 7],
          varied_types()[index % 3],
          3 + index / 8,
          fmt::format("kind = '{}', estimator = '{}', grid = {}, exploration = {{ scale = {} }}",
                      index % 2 == 0 ? "tlvo" : "tlfo", index % 4 < 2 ? "paper" : "interpolated",
                      8 + index, falls ? 10 : 40),
          falls ? 1e5 : 1e9,
          "auto",
          12}
          .study();
  const auto probed = play_columns(study.setup({}), "probe", kTrajectories);
  const auto leapt = play_columns(study.setup({}), "leap", kTrajectories);
  for (std::size_t column = 0; column < leapt.size(); ++column) {
    const Moments probe(probed[column]);
    const Moments leap(leapt[column]);
    EXPECT_NEAR(probe.mean, leap.mean,
                4.5 * std::hypot(probe.standard_error, leap.standard_error) + 1e-5)
        << "column " << column;
  }
}

INSTANTIATE_TEST_SUITE_P(InVariedMarkets, Probes, testing::Range(0, 12));

TEST(Probe, TakesHorizonsThatEndInsideExploration) {
  // Before the first phase ends, before the first exploitation, and in and between later phases.
  int inside_a_later_phase = 0;
  for (int horizon = 10; horizon < 200; horizon += horizon < 140 ? 65 : 7) {
    const Study study =
        Scenario{.algorithm = "kind = 'tlfo', grid = 13, exploration = { scale = 2.18 }",
                 .horizon = static_cast<double>(horizon),
                 .checkpoints = 3}
            .study();
    const Schedule::Progress end = plan_of(study.setup({}))->schedule.progress(horizon);
    inside_a_later_phase += end.cut_steps > 0 && end.exploited > 0 ? 1 : 0;
    const auto probed = play_columns(study.setup({}), "probe", 500);
    const auto stepped = play_columns(study.setup({}), "step", 500);
    for (std::size_t column = 0; column < stepped.size(); ++column) {
      const Moments probe(probed[column]);
      const Moments step(stepped[column]);
      EXPECT_NEAR(probe.mean, step.mean,
                  4.5 * std::hypot(probe.standard_error, step.standard_error) + 1e-9)
          << "horizon " << horizon << ", column " << column;
    }
  }
  EXPECT_GT(inside_a_later_phase, 0);
}

TEST(Probe, CostsTheSameInAnyMarket) {
  for (const std::string& buyer :
       {varied_buyers()[2], varied_buyers()[5], std::string(kFallingBuyer)}) {
    const Study study = Scenario{buyer, "{ kind = 'uniform' }",
                                 3,     "kind = 'tlvo', estimator = 'interpolated'",
                                 1e13,  "probe"}
                            .study();
    Profile profile;
    study.prepare({})()->play(0, Stop(), &profile);
    EXPECT_EQ(profile.oracle_calls, study.setup({}).probes + 1) << buyer;
  }
}

TEST(Probe, GivesTheSameBitsOnEveryTargetAndInAnyOrder) {
  for (const char* algorithm : {"kind = 'tlvo'", "kind = 'tlfo', estimator = 'interpolated'"}) {
    const Study study = Scenario{.types = "{ kind = 'uniform' }",
                                 .algorithm = algorithm,
                                 .horizon = 1e8,
                                 .engine = "probe"}
                            .study();
    const std::vector<double> expected = play_curves(study, 20).back();
    for (const std::string& target : simd_targets()) {
      choose_simd_target(target);
      EXPECT_EQ(play_curves(study, 20).back(), expected) << target;
    }
    const auto alone = study.prepare({})();
    const auto parts = alone->play(19, Stop(), nullptr)->columns();
    EXPECT_EQ(total_of({parts[0], parts[1], parts[2], parts[3]}), expected[19]);
  }
  choose_simd_target("auto");
}

}  // namespace
}  // namespace contractlab::detail
