#include "contractlab/algorithms/type_learning/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/algorithms/type_learning/learning_plan.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "support/properties.hpp"
#include "support/studies.hpp"

namespace contractlab::detail {
namespace {

RC_GTEST_PROP(Schedule, InClosedFormEqualsTheSteppedRule, ()) {
  const double scale = any_from(0, 9) == 0 ? 0 : std::pow(10, 6 * any_share() - 3);
  const double offset = any_from(0, 1) * any_from(-40, 40) / 2.0;
  const int steps = any_from(1, 9);
  const Schedule schedule(scale, offset, steps);

  Count done = 0;
  Count into_phase = 0;
  Count exploited = 0;
  Count opening = 0;
  for (Count t = 1; t <= 3000; ++t) {
    if (into_phase == 0 && done > 0 && done >= scale * std::log(t) + offset) {
      ++exploited;
    } else {
      if (into_phase == 0) RC_ASSERT(schedule.start(done) == t);
      if (++into_phase == steps) {
        into_phase = 0;
        opening += exploited == 0 ? 1 : 0;
        ++done;
      }
    }
    const Schedule::Progress progress = schedule.progress(t);
    RC_ASSERT(std::tie(progress.phases, progress.cut_steps, progress.exploited) ==
              std::tie(done, into_phase, exploited));
  }
  RC_ASSERT(schedule.opening_phases(done) == opening);
}

RC_GTEST_PROP(Schedule, KeepsUpWithZAtTheLongestHorizons, ()) {
  const double scale = std::pow(10, 10 * any_share());
  const auto horizon = any_from<Count>(kLongestHorizon / 10, kLongestHorizon);
  const Schedule::Progress progress = Schedule(scale, 1, 5).progress(horizon);
  RC_ASSERT(std::abs(progress.phases - (scale * std::log(horizon) + 1)) <= 1);
  RC_ASSERT(5 * progress.phases + progress.cut_steps + progress.exploited == horizon);
}

RC_GTEST_PROP(Windows, StayOnTheGridAndCountEachCellOnceWithBothItsNeighbours, ()) {
  const int grid = any_from(2, 60);
  const int offers = any_from(3, 12);
  const Study study =
      Scenario{.offers = offers, .algorithm = "kind = 'tlfo', grid = " + std::to_string(grid)}
          .study();
  const std::vector<Window> windows = plan_of(study.setup({}))->windows;
  RC_ASSERT(std::ssize(windows) == (grid - 1 <= offers ? 1 : (grid + offers - 4) / (offers - 2)));
  int next = 1;
  for (const Window& window : windows) {
    const int last = window.first + window.size - 1;
    RC_ASSERT(window.size == std::min(offers, grid - 1));
    RC_ASSERT(window.first >= 1 && last < grid);
    for (int cell = window.first_counted; cell <= window.last_counted; ++cell) {
      RC_ASSERT(cell == next++);
      RC_ASSERT(window.first <= std::max(1, cell - 1) && std::min(grid - 1, cell + 1) <= last);
    }
  }
  RC_ASSERT(next == grid);
}

}  // namespace
}  // namespace contractlab::detail
