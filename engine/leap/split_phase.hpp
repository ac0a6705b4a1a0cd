#pragma once

#include <vector>

#include "contractlab/engine/leap/planned_task.hpp"

namespace contractlab::detail {

// An exploration phase during which the types change, once or more. Each of its windows meets a
// buyer of its own period, and the seller counts them all when the phase ends.
class SplitPhase {
 public:
  // Draws the phase under way when this period begins, as far as the period goes. If it is then
  // complete, adds it to the counts and returns 1.
  Count enter(const PlannedTask& task, std::size_t period, const PeriodTables& before,
              const PeriodTables& now, RandomStream& random, std::vector<Count>& counts);

 private:
  void draw_steps(const LearningPlan& plan, const PeriodTables& tables, Count first, Count past,
                  RandomStream& random);

  std::vector<Count> arrivals_;
  Phases drawn_;
};

}  // namespace contractlab::detail
