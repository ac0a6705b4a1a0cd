#include "contractlab/engine/leap/contest.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "support/brute_force.hpp"
#include "support/properties.hpp"
#include "support/remembered_markets.hpp"

namespace contractlab::detail {
namespace {

// Where every phase is alike, a stretch has only one order, and so each change has one right time.
RC_GTEST_PROP(Contest, FindsEveryChangeAtItsPhase, ()) {
  const Study study = study_in_remembered_market(
      {any_of(varied_buyers()), varied_types()[0], any_from(3, 4),
       fmt::format("kind = '{}', estimator = '{}', grid = {}", any_of({"tlvo", "tlfo"}),
                   any_of({"paper", "interpolated"}), any_from(3, 8))});
  const PlannedTask task(study.setup({}));
  const int grid = task.plan.grid;
  const int offers = task.setup.shop.offers();
  const BruteForce slow(task.setup.shop.buyer(), grid, offers, task.plan.settings.estimator);
  std::vector<Count> counts(grid - 1);
  std::ranges::generate(counts, [] { return any_from<Count>(0, 200); });
  Phases stretch = {any_from<Count>(2, 400), std::vector<Count>(grid - 1)};
  std::size_t first = 0;
  for (const std::size_t end : task.tables(0)->sampler.window_ends()) {
    if (first == 0 || any_from(0, 1) == 0) {
      stretch.arrivals[any_from(first, end - 1)] = stretch.phases;
    }
    first = end;
  }

  const std::vector<Bundle> bundles = all_bundles(grid, offers);
  const Bundle& leader = slow.best(counts);
  std::vector<double> losses(stretch.phases + 1, task.tables(0)->loss_of(leader));
  Standing standing = {0, losses[0], [&](const Standing& now) {
                         std::fill(losses.begin() + now.phases, losses.end(), now.loss);
                       }};
  RandomStream random({.seed = any_from<std::uint64_t>(0, 1000)});
  const std::size_t last =
      Contest(*task.estimator, standing, random)
          .play(*task.tables(0), bundles, std::ranges::find(bundles, leader) - bundles.begin(),
                counts, stretch, Stop());

  RC_ASSERT(standing.phases == stretch.phases);
  for (Count phase = 1; phase <= stretch.phases; ++phase) {
    for (int cell = 0; cell < grid - 1; ++cell) {
      counts[cell] += stretch.arrivals[cell] / stretch.phases;
    }
    RC_ASSERT(std::abs(losses[phase] - task.tables(0)->loss_of(slow.best(counts))) < 1e-13);
  }
  RC_ASSERT(bundles[last] == slow.best(counts));
}

}  // namespace
}  // namespace contractlab::detail
