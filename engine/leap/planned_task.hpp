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
  // The three parts of regret that every trajectory shares, once it has come so far.
  RegretParts certain_regret(const Schedule::Progress& progress) const;
  // Logs the buyers up to the last of so many exploitation steps, who have lost `estimation` by
  // then. The very last are logged with the exploration that may follow them.
  void log_exploitation(OfferLog& log, const Bundle& leader, Count steps, double estimation) const;
  // Logs the buyers before the first exploitation step.
  void log_opening(OfferLog& log) const;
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
  std::vector<double> lost_in_phase;  // by steps taken
  double extra_cost;                  // of a phase's offers
  double discretisation_loss;         // of an exploitation step
  Record certain;                     // those three parts
  std::vector<Count> exploited_by;    // each checkpoint
};

}  // namespace contractlab::detail
