#include "contractlab/engine/leap/split_phase.hpp"

#include <algorithm>
#include <functional>

namespace contractlab::detail {

Count SplitPhase::enter(const PlannedTask& task, std::size_t period, const PeriodTables& before,
                        const PeriodTables& now, RandomStream& random, std::vector<Count>& counts) {
  const Schedule::Progress earlier = task.periods[period - 1].begin;
  const Schedule::Progress begin = task.periods[period].begin;
  const Schedule::Progress end = task.periods[period].end;
  if (begin.cut_steps == 0) return 0;
  arrivals_.resize(counts.size());
  const bool began_in_last_period = earlier.phases < begin.phases || earlier.cut_steps == 0;
  if (began_in_last_period) draw_steps(task.plan, before, 0, begin.cut_steps, random);
  const bool ends = end.phases > begin.phases;
  draw_steps(task.plan, now, begin.cut_steps, ends ? std::ssize(task.plan.windows) : end.cut_steps,
             random);
  if (!ends) return 0;
  std::ranges::transform(counts, arrivals_, counts.begin(), std::plus());
  return 1;
}

// The windows of a phase are independent, so some of a whole phase's will do.
void SplitPhase::draw_steps(const LearningPlan& plan, const PeriodTables& tables, Count first,
                            Count past, RandomStream& random) {
  tables.sampler.draw(1, random, drawn_);
  for (Count step = first; step < past; ++step) {
    const Window& window = plan.windows[step];
    for (int index = window.first_counted; index <= window.last_counted; ++index) {
      arrivals_[index - 1] = drawn_.arrivals[index - 1];
    }
  }
}

}  // namespace contractlab::detail
