// Each seller meets its buyers one by one, beside its source's pseudocode written out plainly.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/results/statistics/theory.hpp"
#include "support/brute_force.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

const std::string kPostedPrice = "{ kind = 'posted-price' }";

std::vector<Bundle> in_dictionary_order(int grid, int offers) {
  std::vector<Bundle> bundles = all_bundles(grid, offers);
  std::ranges::sort(bundles);
  return bundles;
}

// Pulls arms for the pseudocode, and checks that the seller pulls the same.
class Replay {
 public:
  Replay(const std::string& algorithm, int grid, Count horizon, Count trajectory)
      : arms(in_dictionary_order(grid, 2)),
        pulls(arms.size()),
        earned(arms.size()),
        grid_(grid),
        buyers_(play_buyers(Scenario{.offers = 2,
                                     .algorithm = fmt::format("{}, grid = {}", algorithm, grid),
                                     .horizon = static_cast<double>(horizon)}
                                .study()
                                .setup({}),
                            trajectory)) {}

  Count time() const { return time_; }
  bool is_over() const { return time() == std::ssize(buyers_) || testing::Test::HasFailure(); }
  double mean(std::size_t arm) const {
    return static_cast<double>(earned[arm]) / grid_ / static_cast<double>(pulls[arm]);
  }
  void pull(std::size_t arm, Count times) {
    for (; times > 0 && !is_over(); --times) {
      const PlayedBuyer& buyer = buyers_[time_++];
      EXPECT_THAT(buyer.offered, testing::ElementsAreArray(grid_contracts(arms[arm], grid_)))
          << "at buyer " << time();
      ++pulls[arm];
      earned[arm] += std::llround(buyer.revenue * grid_);
    }
  }

  std::vector<Bundle> arms;
  std::vector<Count> pulls;
  std::vector<Count> earned;  // in steps of the grid, so that ties are exact

 private:
  int grid_;
  std::vector<PlayedBuyer> buyers_;
  Count time_ = 0;
};

TEST(GridArms, ComeInDictionaryOrder) {
  for (const int grid : {2, 3, 7}) {
    for (const int offers : {1, 3, 9}) {
      std::vector<Bundle> listed;
      for (Bundle bundle; advance(bundle, grid, offers);) listed.push_back(bundle);
      EXPECT_EQ(listed, in_dictionary_order(grid, offers));
      EXPECT_EQ(listed.size(), bundle_count(grid, offers));
    }
  }
}

TEST(Commit, KeepsTheFirstOfTheBestEarners) {
  for (Count trajectory = 0; trajectory < 12; ++trajectory) {
    const Count pulls = 2 + trajectory % 3;  // so few that ties are common
    Replay replay(fmt::format("kind = 'commit', pulls = {}", pulls), 10, 300, trajectory);
    for (std::size_t arm = 0; arm < replay.arms.size(); ++arm) replay.pull(arm, pulls);
    replay.pull(std::ranges::max_element(replay.earned) - replay.earned.begin(), 300);
    EXPECT_EQ(replay.time(), 300);
  }
}

TEST(Ucb2, PlaysTheEpochsOfItsSource) {
  for (const double alpha : {0.5, 0.02}) {
    const double confidence = alpha < 0.1 ? 0.4 : 1;
    Replay replay(fmt::format("kind = 'ucb2', alpha = {}, confidence = {}", alpha, confidence), 8,
                  20'000, 0);
    const auto tau = [&](int epoch) { return std::ceil(std::pow(1 + alpha, epoch)); };
    std::vector<int> epochs(replay.arms.size());
    for (std::size_t arm = 0; arm < epochs.size(); ++arm) replay.pull(arm, 1);
    while (!replay.is_over()) {
      std::vector<double> indices;
      for (std::size_t arm = 0; arm < epochs.size(); ++arm) {
        const double pulls = tau(epochs[arm]);
        const double log = std::log(std::numbers::e * static_cast<double>(replay.time()) / pulls);
        indices.push_back(replay.mean(arm) +
                          confidence * std::sqrt((1 + alpha) * log / (2 * pulls)));
      }
      const auto arm = std::ranges::max_element(indices) - indices.begin();
      replay.pull(arm, static_cast<Count>(tau(epochs[arm] + 1) - tau(epochs[arm])));
      ++epochs[arm];
    }
  }
}

TEST(Elimination, PlaysTheRoundsOfItsSource) {
  constexpr Count kHorizon = 30'000;
  for (const int rounds : {2, 3, 5}) {
    Replay replay(fmt::format("kind = 'elimination', batches = {}, confidence = 0.3", rounds), 6,
                  kHorizon, rounds);
    std::vector<std::size_t> active(replay.arms.size());
    std::iota(active.begin(), active.end(), 0);
    const auto leader = [&] {
      return *std::ranges::max_element(active, {},
                                       [&](std::size_t arm) { return replay.earned[arm]; });
    };
    const double first = std::pow(kHorizon, 1 / (2 - std::pow(2, 1 - rounds)));
    double end = first;
    for (int round = 1; round < rounds; ++round, end = first * std::sqrt(end)) {
      const Count share = (static_cast<Count>(end) - replay.time()) / std::ssize(active);
      for (const std::size_t arm : active) replay.pull(arm, share);
      const double best = replay.mean(leader());
      const double width = 0.3 * std::sqrt(std::log(kHorizon * replay.arms.size()) /
                                           static_cast<double>(replay.pulls[leader()]));
      std::erase_if(active, [&](std::size_t arm) { return best - replay.mean(arm) >= width; });
    }
    EXPECT_LT(active.size(), replay.arms.size());
    replay.pull(leader(), kHorizon);
    EXPECT_EQ(replay.time(), kHorizon);
  }
}

TEST(BatchBandits, SizeTheirGridsForAnyHorizon) {
  const auto grid = [](const std::string& algorithm, int offers, double horizon) {
    return Scenario{.offers = offers, .algorithm = algorithm, .horizon = horizon}
        .study()
        .setup({})
        .outline()
        .grid;
  };
  EXPECT_EQ(grid("kind = 'commit'", 3, 1e12), 100);
  EXPECT_EQ(grid("kind = 'commit'", 3, 10), 2);
  EXPECT_EQ(grid("kind = 'commit'", 1, 1e15), kLargestGrid);
  EXPECT_EQ(grid("kind = 'ucb', grid = { scale = 2, exponent = 0.25 }", 1, 1e8), 200);
  for (const std::string kind : {"kind = 'ucb2'", "kind = 'elimination'"}) {
    EXPECT_EQ(grid(kind, 3, 1e8), grid("kind = 'ucb'", 3, 1e8));
    EXPECT_EQ(grid(kind, 3, 1e15), 107);  // the finest with at most 200,000 bundles
    EXPECT_THROW(grid(kind + ", grid = 108", 3, 1e15), InputError);
    EXPECT_THROW(grid(kind + ", grid = { scale = 1, exponent = 1 }", 1, 1e15), InputError);
  }
}

TEST(BatchBandits, ClaimOnlyWhatIsProven) {
  const auto theory = [](const std::string& algorithm, int offers = 1,
                         const std::string& types = Scenario().types) {
    const TaskSetup setup = Scenario{kPostedPrice, types, offers, algorithm, 1e6}.study().setup({});
    return proven_exponents(setup).value_or(TheoryExponents{}).theory;
  };
  const std::string quarter = "kind = 'ucb2', grid = { scale = 1, exponent = 0.25 }";
  EXPECT_DOUBLE_EQ(theory("kind = 'commit'"), 0.75);
  EXPECT_DOUBLE_EQ(theory("kind = 'commit'", 3), 5.0 / 6);
  EXPECT_DOUBLE_EQ(theory(quarter), 0.5);
  EXPECT_DOUBLE_EQ(theory("kind = 'ucb2'", 3), 0.8);
  EXPECT_DOUBLE_EQ(theory("kind = 'elimination'"), 2.0 / 3);
  EXPECT_DOUBLE_EQ(theory("kind = 'elimination', batches = 2"), 1.0 / 6 + 2.0 / 3);
  // The peak is a corner, and then one of two that are level.
  EXPECT_DOUBLE_EQ(theory(quarter, 1, "{ kind = 'uniform', low = 0.7 }"), 0.75);
  EXPECT_DOUBLE_EQ(theory(quarter, 1, "{ kind = 'histogram', weights = [9.898979586, 0, 0, 1] }"),
                   0.75);
  for (const std::string& unproven :
       {quarter + ", confidence = 0.5", quarter + ", alpha = 1",
        std::string("kind = 'ucb2', grid = 30"), std::string("kind = 'commit', pulls = 100"),
        std::string("kind = 'elimination', confidence = 0.5"), std::string("kind = 'thompson'")}) {
    EXPECT_EQ(theory(unproven), 0) << unproven;
  }
  EXPECT_EQ(theory("kind = 'commit'", 1, "{ kind = 'beta', alpha = 0.5, beta = 2 }"), 0);
}

}  // namespace
}  // namespace contractlab::detail
