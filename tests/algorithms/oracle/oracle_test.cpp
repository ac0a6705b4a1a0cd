#include "contractlab/algorithms/oracle/oracle.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/models/optimum/grid_values.hpp"
#include "support/brute_force.hpp"
#include "support/properties.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

struct Problem {
  Problem(int smallest_grid, int largest_grid, int most_offers)
      : market(Scenario{.buyer = any_of(varied_buyers())}.market()),
        grid(any_from(smallest_grid, largest_grid)),
        offers(any_from(1, most_offers)),
        kind(any_from(0, 1) == 0 ? EstimatorKind::kPaper : EstimatorKind::kInterpolated),
        estimator(std::make_shared<Estimator>(market->buyer(), grid, offers, kind)) {}

  // Tiny counts make ties. Whole scores pass 2^31 and 2^53, where the oracle changes its type.
  std::vector<Count> any_counts() const {
    const Count most = std::array<Count, 5>{
        1, 3, 1000, 1'000'000'000, 10'000'000'000'000}[any_from(0, estimator->whole ? 4 : 2)];
    const Count floor = estimator->whole && any_from(0, 2) == 0 ? 7 * most : 0;
    std::vector<Count> counts(grid - 1);
    const Count spread = floor > 0 ? 1 : most;
    std::ranges::generate(counts, [&] { return floor + any_from<Count>(0, spread); });
    return counts;
  }

  std::shared_ptr<const Market> market;
  int grid;
  int offers;
  EstimatorKind kind;
  std::shared_ptr<const Estimator> estimator;
};

void check_against_brute_force(const Problem& problem) {
  const BruteForce slow(problem.market->buyer(), problem.grid, problem.offers, problem.kind);
  Oracle oracle(problem.estimator);
  BundleList found;
  for (int round = 0; round < 4; ++round) {
    const std::vector<Count> counts = problem.any_counts();
    const std::vector<Count> arrivals = problem.any_counts();
    const Bundle& leader = slow.best(counts);
    const std::vector<Bundle> contenders = slow.contenders(counts, arrivals, leader);
    std::vector<double> weights;
    problem.estimator->weigh(leader, weights);
    for (const std::string& target : simd_targets()) {
      RC_LOG() << target << '\n';
      choose_simd_target(target);
      RC_ASSERT(oracle.best(counts) == leader);
      const std::size_t all = contenders.size();
      RC_ASSERT(!oracle.list_contenders(counts, arrivals, leader, weights, all - 1, found));
      RC_ASSERT(oracle.list_contenders(counts, arrivals, leader, weights, all, found));
      RC_ASSERT(std::vector(found.bundles().begin(), found.bundles().end()) == contenders);
    }
  }
}

RC_GTEST_PROP(Oracle, EqualsBruteForceWithManyOffers, ()) {
  check_against_brute_force(Problem(2, 12, 12));
}

RC_GTEST_PROP(Oracle, EqualsBruteForceAcrossSeveralVectors, ()) {
  check_against_brute_force(Problem(13, 37, 3));
}

RC_GTEST_PROP(Oracle, GivesOneAnswerOnEveryTargetOnLargeGrids, ()) {
  const Problem problem(38, 150, 16);
  const std::vector<Count> counts = problem.any_counts();
  const std::vector<Count> arrivals = problem.any_counts();
  Oracle oracle(problem.estimator);
  choose_simd_target("scalar");
  const Bundle leader = oracle.best(counts);
  std::vector<double> weights;
  problem.estimator->weigh(leader, weights);
  BundleList expected;
  const bool listed = oracle.list_contenders(counts, arrivals, leader, weights, 300, expected);
  for (const std::string& target : simd_targets()) {
    choose_simd_target(target);
    RC_ASSERT(oracle.best(counts) == leader);
    BundleList found;
    RC_ASSERT(oracle.list_contenders(counts, arrivals, leader, weights, 300, found) == listed);
    RC_ASSERT(std::ranges::equal(found.bundles(), expected.bundles()));
  }
}

RC_GTEST_PROP(Oracle, SaysThatContendersEarnAlikeOnlyWhereTheyDo, ()) {
  const auto market =
      Scenario{any_of(varied_buyers()), "{ kind = 'uniform' }", any_from(1, 4)}.market();
  const int grid = any_from(3, 16);
  const auto estimator =
      std::make_shared<Estimator>(market->buyer(), grid, market->offers(), EstimatorKind::kPaper);
  const BruteForce slow(market->buyer(), grid, market->offers(), EstimatorKind::kPaper);
  const GridValues values(*market, grid);
  std::vector<Count> counts(grid - 1);
  std::ranges::generate(counts, [] { return any_from<Count>(1000, 1003); });
  const std::vector<Count> arrivals(grid - 1, any_from(0, 30));
  const Bundle& leader = slow.best(counts);
  std::vector<double> weights;
  estimator->weigh(leader, weights);
  Oracle oracle(estimator);
  BundleList found;
  oracle.list_contenders(counts, arrivals, leader, weights, 1, found);
  const bool alike = oracle.contenders_earn_alike(leader, values, 1e-14);
  for (const Bundle& bundle : slow.contenders(counts, arrivals, leader)) {
    RC_ASSERT(!alike || std::abs(values.value(bundle) - values.value(leader)) < 1e-13);
  }
}

TEST(Oracle, TakesTheSmallestBundleWhereAllTie) {
  Oracle oracle(
      std::make_shared<Estimator>(Scenario().market()->buyer(), 20, 3, EstimatorKind::kPaper));
  EXPECT_EQ(oracle.best(std::vector<Count>(19, 0)), Bundle{1});
}

}  // namespace
}  // namespace contractlab::detail
