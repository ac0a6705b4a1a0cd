#pragma once

#include <optional>
#include <span>
#include <vector>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/phase_sampler.hpp"
#include "contractlab/models/optimum/grid_values.hpp"

namespace contractlab::detail {

// None unless the seller is TLVO or TLFO, for whom alone the leap and the probe are made.
std::optional<LearningPlan> plan_of(const TaskSetup& setup);

// What all the trajectories of a seller with a learning plan share. Its schedule is certain and
// exploitation teaches it nothing, so of the four parts of regret only estimation is random.
struct PlannedTask {
  explicit PlannedTask(TaskSetup given);

  static bool applies_to(const TaskSetup& setup);
  // What one step of exploiting this bundle adds to the estimation part.
  double loss_of(const Bundle& bundle) const { return values.best() - values.value(bundle); }
  // Completes a record whose regret is in it.
  void finish(const Bundle& leader, std::span<const Count> counts, Record& record) const;

  TaskSetup setup;
  const Market& market;
  LearningPlan plan;
  Estimator estimator;
  GridValues values;
  PhaseSampler sampler;
  Count phases;
  Count opening_phases;
  Record certain;                   // the three parts that every trajectory shares
  std::vector<Count> exploited_by;  // each checkpoint
};

}  // namespace contractlab::detail
