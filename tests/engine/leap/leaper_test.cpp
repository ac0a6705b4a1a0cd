#include "contractlab/engine/leap/leaper.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "support/brute_force.hpp"
#include "support/falling_buyer.hpp"
#include "support/properties.hpp"
#include "support/remembered_markets.hpp"

namespace contractlab::detail {
namespace {

RC_GTEST_PROP(Leap, KeepsTheWinnerAndItsLoss, ()) {
  const std::string buyer = any_from(0, 7) == 0 ? kFallingBuyer : any_of(varied_buyers());
  const std::string& types = varied_types()[std::array{0, 1, 4}[any_from(0, 2)]];
  const Study study = study_in_remembered_market(
      {buyer, types, any_from(3, 5),
       fmt::format("kind = '{}', estimator = '{}', grid = {}, exploration = {{ scale = {} }}",
                   any_of({"tlvo", "tlfo"}), any_of({"paper", "interpolated"}), any_from(2, 11),
                   any_from(1, 300)),
       1e7});
  const auto task = std::make_shared<const PlannedTask>(study.setup({}));
  const Market& market = *task->setup.market;
  const int grid = task->plan.grid;
  const BruteForce slow(market.buyer(), grid, market.offers(), task->plan.settings.estimator);
  const auto loses = [&](const Bundle& bundle, double loss) {
    return std::abs(task->tables(0)->values.best() - market.value(grid_contracts(bundle, grid)) -
                    loss) < 1e-13;
  };
  Count last_change = 0;
  Leaper leaper(task, [&](const Standing& standing) {
    RC_ASSERT(standing.phases > std::exchange(last_change, standing.phases));
  });
  Profile profile;
  leaper.begin(RandomStream({.seed = any_from<std::uint64_t>(0, 1000)}), &profile);
  while (leaper.standing().phases < task->phases) {
    const Standing before = leaper.standing();
    const std::vector<Count> counts = leaper.counts();
    const Bundle leader = leaper.leader();
    profile = {};
    leaper.leap(Stop());
    RC_ASSERT(leaper.leader() == slow.best(leaper.counts()));
    RC_ASSERT(loses(leaper.leader(), leaper.standing().loss));
    if (leaper.standing().phases == before.phases + 1 || profile.contest_seconds > 0) continue;
    // It passed the stretch whole, so not even the worst order may change the loss.
    std::vector<Count> arrivals = leaper.counts();
    std::ranges::transform(arrivals, counts, arrivals.begin(), std::minus());
    for (const Bundle& bundle : slow.contenders(counts, arrivals, leader)) {
      RC_ASSERT(loses(bundle, before.loss));
    }
  }
  RC_ASSERT(leaper.standing().phases == task->phases);
}

// Sellers who learn slowly enough to change their minds, within reach of a phase-by-phase count.
class LongLeaps : public testing::TestWithParam<int> {};

TEST_P(LongLeaps, LoseAndChangeAsOftenAsSinglePhases) {
  constexpr Count kTrajectories = 400;
  const int index = GetParam();
  const Study study =
      Scenario{
          varied_buyers()[index % 7], varied_types()[index / 2 % 2], 3 + index % 3,
          fmt::format("kind = '{}', estimator = '{}', grid = {}, exploration = {{ scale = 60 }}",
                      index % 2 == 0 ? "tlvo" : "tlfo", index < 4 ? "paper" : "interpolated",
                      14 + index),
          1e12}
          .study();
  const auto task = std::make_shared<const PlannedTask>(study.setup({}));
  // The loss summed over the phases, and the number of its changes.
  using Totals = std::array<std::vector<double>, 2>;
  const auto charge = [&](Totals& totals, Count phases, double old_loss, double new_loss) {
    totals[0].back() += (new_loss - old_loss) * static_cast<double>(task->phases - phases);
    totals[1].back() += std::abs(new_loss - old_loss) > 1e-13 ? 1 : 0;
  };

  Totals leapt;
  Totals counted;
  double loss = 0;
  const auto note = [&](const Standing& now) {
    charge(leapt, now.phases, std::exchange(loss, now.loss), now.loss);
  };
  Leaper leaper(task, note);
  Oracle oracle(task->estimator);
  for (std::uint64_t trajectory = 0; trajectory < kTrajectories; ++trajectory) {
    for (Totals* totals : {&leapt, &counted}) {
      for (std::vector<double>& values : *totals) values.push_back(0);
    }
    loss = 0;
    leaper.begin(RandomStream({.seed = 1, .trajectory = trajectory}), nullptr);
    note(leaper.standing());
    while (leaper.standing().phases < task->phases) leaper.leap(Stop());

    loss = 0;
    RandomStream random({.seed = 2, .trajectory = trajectory});
    std::vector<Count> counts(task->estimator->size);
    Phases stretch;
    for (Count phases = task->opening_phases; phases <= task->phases; ++phases) {
      task->tables(0)->sampler.draw(phases == task->opening_phases ? phases : 1, random, stretch);
      std::ranges::transform(counts, stretch.arrivals, counts.begin(), std::plus());
      const double now = task->tables(0)->loss_of(oracle.best(counts));
      charge(counted, phases, std::exchange(loss, now), now);
    }
  }
  for (std::size_t i = 0; i < leapt.size(); ++i) {
    const Moments leap(leapt[i]);
    const Moments count(counted[i]);
    EXPECT_NEAR(leap.mean, count.mean,
                4.5 * std::hypot(leap.standard_error, count.standard_error) + 1e-9);
  }
}

INSTANTIATE_TEST_SUITE_P(InVariedMarkets, LongLeaps, testing::Range(0, 8));

TEST(Leap, PassesContendersOfTheSameTrueValue) {
  // Three bundles tie in the first market, and tens of thousands in the second.
  for (const Scenario& scenario : {Scenario{.types = "{ kind = 'uniform' }", .horizon = 1e13},
                                   Scenario{"{ kind = 'recommendation', epsilon = 0.05 }",
                                            "{ kind = 'uniform' }", 4, "kind = 'tlvo'", 1e13}}) {
    const Study study = scenario.study();
    Profile profile;
    study.prepare({})()->play(0, Stop(), &profile);
    EXPECT_GT(profile.phases_leapt, 100'000 * profile.oracle_calls) << scenario.buyer;
  }
}

TEST(Leap, GivesTheSameBitsOnEveryTargetAndWithAnyCheckpoints) {
  for (std::size_t i = 0; i < varied_buyers().size(); ++i) {
    Scenario scenario = {
        varied_buyers()[i], varied_types()[i % 2], 4,
        fmt::format("kind = '{}', estimator = '{}', grid = 41, "
                    "exploration = {{ scale = 2000 }}",
                    i % 2 == 0 ? "tlfo" : "tlvo", i % 3 == 0 ? "paper" : "interpolated"),
        1e10};
    const std::vector<double> expected = play_curves(scenario.study(), 3).back();
    scenario.checkpoints = 37;
    const Study study = scenario.study();
    for (const std::string& target : simd_targets()) {
      choose_simd_target(target);
      EXPECT_EQ(play_curves(study, 3).back(), expected) << target << scenario.buyer;
    }
  }
  choose_simd_target("auto");
}

TEST(Leap, ExpectsToGoPhaseByPhaseWhereABoundaryFalls) {
  Scenario scenario = {.buyer = kFallingBuyer,
                       .algorithm = "kind = 'tlvo', estimator = 'interpolated'",
                       .horizon = 1e8};
  const auto guess = [&] {
    const Study study = scenario.study();
    return choose_engine("leap", study.setup({})).guess_seconds(study.setup({}));
  };
  const Study study = scenario.study();
  Profile profile;
  study.prepare({})()->play(0, Stop(), &profile);
  EXPECT_GT(profile.leaps, 1000);
  EXPECT_EQ(profile.phases_leapt, profile.leaps);

  const double by_phase = guess();
  EXPECT_GT(by_phase, static_cast<double>(profile.leaps) *
                          guess_oracle_seconds(plan_of(study.setup({}))->grid, 3));
  scenario.algorithm = "kind = 'tlvo'";
  EXPECT_LT(guess(), by_phase / 20);
}

TEST(Leap, IsNotHeldUpByTiesThatLastForEver) {
  const std::string recommendation = "{ kind = 'recommendation', epsilon = 0.2 }";
  const std::string narrow = "{ kind = 'uniform', low = 0.3, high = 0.35 }";
  for (Scenario scenario : {Scenario{recommendation}, Scenario{recommendation, narrow},
                            Scenario{.types = narrow, .offers = 6}}) {
    for (const char* algorithm :
         {"kind = 'tlvo'", "kind = 'tlfo'", "kind = 'tlfo', estimator = 'interpolated'"}) {
      scenario.algorithm = std::string(algorithm) + ", f_max = 2.5";
      scenario.horizon = 1e9;
      const Study study = scenario.study();
      const auto simulator = study.prepare({})();
      Profile profile;
      for (Count i = 0; i < 20; ++i) simulator->play(i, Stop(), &profile);
      EXPECT_GT(profile.phases_leapt, 100 * profile.oracle_calls)
          << scenario.buyer << scenario.types << algorithm;
    }
  }
}

}  // namespace
}  // namespace contractlab::detail
