// The lemmas of docs/methods/narrowing-proof.md, along whole trajectories and against the true
// market.

#include <algorithm>
#include <cmath>
#include <utility>

#include <gtest/gtest.h>

#include "contractlab/algorithms/narrowing/narrowing_policy.hpp"
#include "contractlab/algorithms/narrowing/practical_tuning.hpp"
#include "contractlab/algorithms/narrowing/proof_tuning.hpp"
#include "support/studies.hpp"

namespace contractlab::detail::narrowing {
namespace {

const std::string kHidden =
    "{ kind = 'needle', base = { kind = 'uniform' }, at = 0.61, width = 0.1 }";

// One trajectory, whose phases and batches a test can watch.
class WatchedTrajectory {
 public:
  template <typename AnyTuning>
  WatchedTrajectory(const std::shared_ptr<const Truth>& truth, std::shared_ptr<AnyTuning> tuning,
                    Count trajectory)
      : market_(*truth->setup.market),
        setup_(truth->setup),
        trajectory_(trajectory),
        policy_(setup_.shop, std::move(tuning),
                setup_.streams.open(trajectory, TaskStreams::Purpose::kPolicy)) {}

  const Phases& phases() const { return policy_.phases(); }

  template <typename OnPhase, typename OnBatch>
  void play(OnPhase on_phase, OnBatch on_batch) {
    play_loop(setup_, trajectory_, [&](LiveShop& shop, RandomStream /*unused*/) {
      for (int phase = 0; shop.is_open();) {
        Batch batch = policy_.next(shop.served());
        batch.buyers = std::min(batch.buyers, shop.horizon() - shop.served());
        if (std::exchange(phase, phases().phase()) != phases().phase()) on_phase(phase);
        on_batch(batch, phase);
        policy_.observe(shop.serve(batch.menu, batch.buyers, batch.phase));
      }
    });
  }

  double curve(double place) const {
    const auto cdf = [&](double x) { return market_.types().cdf(std::clamp(x, 0.0, 1.0)); };
    const double reach = market_.buyer().reach();
    return std::isinf(reach) ? 1 - cdf(place) : cdf(place + reach) - cdf(place - reach);
  }

  // The best menu's coordinates, in steps of the present lattice.
  std::vector<double> best_steps() const {
    const MenuSpace& space = phases().survivors().space;
    std::vector<double> steps = market_.optimum().contracts;
    steps.resize(market_.offers(), steps.back());
    for (int k = 0; k < market_.offers(); ++k) {
      const double first = space.has_windows() ? space.contract_at(k, 0).x : 0;
      steps[k] = (steps[k] - first) / (space.contract_at(k, 1).x - first) *
                 phases().survivors().points.size;
    }
    return steps;
  }

  bool is_alive(int position, int index) const {
    return std::ranges::binary_search(phases().survivors().points.layers[position], index, {},
                                      &Lattice::Point::index);
  }

 private:
  const Market& market_;
  const TaskSetup& setup_;
  Count trajectory_;
  NarrowingPolicy policy_;
};

std::shared_ptr<const Truth> truth_of(Scenario scenario) {
  scenario.algorithm = "kind = 'narrowing'";
  return std::make_shared<const Truth>(scenario.study().setup({}));
}

// In each, the proof's wide margin comes to drop some points by this horizon.
Scenario proven_scenario(int number) {
  const std::string posted = "{ kind = 'posted-price' }";
  const std::vector<Scenario> all = {
      {.horizon = 1e12},
      {.buyer = posted, .offers = 1, .horizon = 1e14},
      {.buyer = posted, .offers = 2, .horizon = 1e12, .pricing = "unit_cost = 0.2"},
      {.buyer = varied_buyers()[1], .types = varied_types()[3], .horizon = 1e12},
      {.buyer = varied_buyers()[2], .types = kHidden, .offers = 2, .horizon = 1e12},
      {.buyer = varied_buyers()[3], .types = varied_types()[4], .offers = 2, .horizon = 1e13},
      {.buyer = "{ kind = 'recommendation', epsilon = 0.1 }", .offers = 2, .horizon = 1e12}};
  return all.at(number);
}

class NarrowingLemmas : public testing::TestWithParam<int> {};

TEST_P(NarrowingLemmas, HoldInEveryPhase) {
  const auto truth = truth_of(proven_scenario(GetParam()));
  const Market& market = *truth->setup.market;
  const auto tuning = std::make_shared<const ProofTuning>(truth->setup.shop);
  WatchedTrajectory watched(truth, tuning, 0);
  double regret = 0;

  const auto check_phase = [&](int phase) {
    const Survivors& survivors = watched.phases().survivors();
    const int size = survivors.points.size;
    Contracts rounded;
    for (int k = 0; const double steps : watched.best_steps()) {
      const int index = std::max(1, static_cast<int>(std::ceil(steps - 1e-9)));
      EXPECT_TRUE(watched.is_alive(k, index)) << "lemma 4, in phase " << phase;
      rounded.push_back(survivors.space.contract_at(k++, 1.0 * index / size).x);
    }
    rounded.erase(std::unique(rounded.begin(), rounded.end()), rounded.end());
    EXPECT_LE(truth->setup.market->optimum().value - market.value(rounded),
              tuning->rounding_loss(phase))
        << "lemma 1";
    for (const Link link : survivors.space.links(rounded)) {
      EXPECT_TRUE(std::ranges::binary_search(survivors.cells, cell_at(link.place, size)))
          << "lemma 4, in phase " << phase;
    }
    for (int i = 0; i <= 3 * size; ++i) {
      const double place = i / (3.0 * size);
      for (const double weight : {-1.0, 1.0}) {
        ASSERT_LE(survivors.estimates.cautious.value({weight, place}),
                  weight * watched.curve(place) + tuning->curve_error(phase))
            << "lemma 3, at " << place;
      }
    }
  };
  watched.play(check_phase, [&](const Batch& batch, int phase) {
    const double loss = truth->setup.market->optimum().value - market.value(batch.menu.contracts());
    regret += loss * static_cast<double>(batch.buyers);
    if (phase == 0) return;
    const Survivors& survivors = watched.phases().survivors();
    const double value =
        survivors.estimates.cautious.value(survivors.space.links(batch.menu.contracts()));
    ASSERT_GE(value, survivors.floor - 1e-12) << "only survivors are offered";
    ASSERT_LE(loss, 2 * tuning->margin(phase)) << "lemma 5";
  });

  EXPECT_LT(regret, tuning->regret_bound());
  // The run was long enough for the lemmas to say something.
  const Survivors& last = watched.phases().survivors();
  EXPECT_EQ(watched.phases().phase(), tuning->phases());
  EXPECT_LT(std::ssize(last.points.layers.back()), 0.9 * last.points.size);
}

INSTANTIATE_TEST_SUITE_P(InVariedMarkets, NarrowingLemmas, testing::Range(0, 7));

// Lemma 2. With one price, all the readings of a cell are at its centre.
TEST(NarrowingReadings, AreWithinTheSamplingError) {
  const auto truth = truth_of({.buyer = "{ kind = 'posted-price' }", .offers = 1, .horizon = 1e9});
  const ProofTuning tuning(truth->setup.shop);
  TaskSetup endless = truth->setup;  // the last phase may outlast the horizon
  endless.buyers = kLongestHorizon;
  double largest = 0;
  const auto read_cells = [&](LiveShop& shop, RandomStream /*unused*/) {
    Phases phases(shop, tuning);
    while (const auto batch = phases.next()) {
      phases.observe(shop.serve(batch->menu, batch->buyers, Phase::kExploit));
      const double price = batch->menu.contracts()[0];
      const Reading& reading = phases.readings()[cell_at(price, phases.readings().size())];
      const double error = reading.share() - (1 - truth->setup.market->types().cdf(price));
      largest = std::max(largest, std::abs(error) / tuning.sampling_error(phases.phase()));
    }
  };
  for (Count trajectory = 0; trajectory < 50; ++trajectory) {
    play_loop(endless, trajectory, read_cells);
  }
  EXPECT_LT(largest, 1);
  EXPECT_GT(largest, 0.25);  // so it takes few more readings than it must
}

// Nothing is proven of this tuning, but its margins are meant to keep the best menu.
TEST(PracticalNarrowing, KeepsAPointBesideTheBestMenu) {
  for (const std::string& types : {varied_types()[0], varied_types()[4], kHidden}) {
    const auto truth = truth_of({.types = types, .offers = 2, .horizon = 1e9});
    const auto tuning = std::make_shared<const PracticalTuning>(truth->setup.shop);
    for (Count trajectory = 0; trajectory < 4; ++trajectory) {
      WatchedTrajectory watched(truth, tuning, trajectory);
      const auto check_phase = [&](int phase) {
        for (int k = 0; const double steps : watched.best_steps()) {
          const auto below = static_cast<int>(steps);
          EXPECT_TRUE(watched.is_alive(k, below) || watched.is_alive(k, below + 1))
              << types << " in phase " << phase;
          ++k;
        }
      };
      watched.play(check_phase, [](const Batch& /*batch*/, int /*phase*/) {});
    }
  }
}

}  // namespace
}  // namespace contractlab::detail::narrowing
