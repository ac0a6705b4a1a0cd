#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/period_tables.hpp"

namespace contractlab::detail {

// None unless the seller is TLVO or TLFO, for whom alone the leap and the probe are made.
std::optional<LearningPlan> plan_of(const TaskSetup& setup);

// The part of a plan that falls in one period of the market.
struct PlannedPeriod {
  // For a time in this period. `extra_cost` is that of a phase's offers.
  RegretParts certain_regret(const Schedule::Progress& progress, double extra_cost) const;

  Period period;
  Schedule::Progress begin;
  Schedule::Progress end;
  RegretParts certain_before;                       // by its beginning
  std::vector<double> lost_in_phase;                // by steps taken
  double discretisation_loss;                       // of an exploitation step
  std::shared_ptr<const PeriodTables> kept_tables;  // unless there are too many
};

// What all the trajectories of a seller with a learning plan share. Its schedule is certain and
// exploitation teaches it nothing, so of the four parts of regret only estimation is random.
struct PlannedTask {
  explicit PlannedTask(TaskSetup given);

  static bool applies_to(const TaskSetup& setup);

  std::shared_ptr<const PeriodTables> tables(std::size_t period) const;

  // Logs the buyers up to the last of so many exploitation steps, who have lost `estimation` by
  // then. The very last are logged with the exploration that may follow them.
  void log_exploitation(OfferLog& log, const Bundle& leader, Count steps, double estimation) const;
  // Logs the buyers before the first exploitation step.
  void log_opening(OfferLog& log) const;

  // Completes a record whose regret is in it.
  void finish(const Bundle& leader, std::span<const Count> counts, const PeriodTables& last,
              Record& record) const;

  TaskSetup setup;
  LearningPlan plan;
  std::shared_ptr<const Estimator> estimator;
  Count phases;
  Count opening_phases;
  double extra_cost;  // of a phase's offers
  std::vector<PlannedPeriod> periods;
  Record certain;                   // the three parts of regret that every trajectory shares
  std::vector<Count> exploited_by;  // each checkpoint

 private:
  void add_period(const Period& period, bool keeps_tables);
  std::shared_ptr<const PeriodTables> make_tables(const Period& period) const;
  Schedule::Progress progress_at(Count time) const;
  // Those three parts, once the plan has come so far.
  RegretParts certain_regret(const Schedule::Progress& progress) const;

  double best_revenue_;
};

}  // namespace contractlab::detail
