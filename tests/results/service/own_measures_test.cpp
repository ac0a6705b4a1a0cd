
#include <gmock/gmock.h>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/results/report/report_formats.hpp"
#include "contractlab/results/service/merge.hpp"
#include "contractlab/results/service/run.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

// Only some of its trajectories have the second measure.
struct Measuring final : BatchPolicy {
  Measuring(const Shop& its_shop, RandomStream random) : shop(its_shop), luck(random.uniform()) {}

  Batch next(Count /*served*/) override { return {shop.menu({0.5}), shop.horizon()}; }
  void observe(const Sales& /*sales*/) override {}
  std::vector<NamedMeasure> own_measures() override {
    if (luck > 0.25) return {{"mean", luck}};
    return {{"mean", luck}, {"if_rare", luck}};
  }

  const Shop& shop;
  double luck;
};

TEST(OwnMeasures, ReachTheReportThroughShardsAndReuse) {
  Kinds kinds = builtin_kinds();
  kinds.algorithms.add(
      {"measuring", "", {}, [](const Parameters& /*keys*/) { return algorithm_of<Measuring>(); }});
  const StudyInput input = study_from_text({R"(
      trajectories = 2000
      horizons = [100]
      algorithm = [{ kind = "measuring" }]
      market = { offers = 1, buyer = { kind = "posted-price" }, types = { kind = "uniform" } })"},
                                           "study");
  const std::filesystem::path folder = scratch_folder();
  run(input, {{folder / "whole.h5"}}, kinds);
  const Report whole = read_report(folder / "whole.h5");
  const SeriesReport& series = whole.series[0];
  ASSERT_THAT(series.measure_names,
              testing::ElementsAre("if_rare", "mean", "menu_changes", "most_offers",
                                   "share_of_best", "simple_regret"));
  const MeasureSummary& rare = series.rows[0].measures[0];
  EXPECT_NEAR(rare.mean, 0.125, 2 * (rare.interval.high - rare.mean));
  EXPECT_NEAR(static_cast<double>(rare.trajectories), 500, 80);
  EXPECT_EQ(series.rows[0].measures[1].trajectories, 2000);
  EXPECT_THAT(report_as_csv(whole), testing::HasSubstr(",if_rare_high,measure_mean,"));

  std::vector<std::filesystem::path> shards;
  for (Count index = 0; index < 3; ++index) {
    shards.push_back(folder / ("shard" + std::to_string(index)));
    run(input, {{shards.back()}, Shard{index, 3}}, kinds);
  }
  merge(shards, {folder / "merged.h5"}, kinds);
  run(input, {{.output = folder / "reused.h5", .reuse = {shards[1]}}}, kinds);
  for (const char* name : {"merged.h5", "reused.h5"}) {
    const Report other = read_report(folder / name);
    EXPECT_EQ(report_as_text(other), report_as_text(whole));
    EXPECT_EQ(other.series[0].rows[0].measures[0].mean, rare.mean);
  }
}

}  // namespace
}  // namespace contractlab::detail
