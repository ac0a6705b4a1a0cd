// Turns the leader's changes into a regret curve.

#include <algorithm>
#include <cmath>
#include <utility>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/environment/regret_sum.hpp"
#include "contractlab/engine/leap/leaper.hpp"
#include "contractlab/engine/leap/planned_task.hpp"

namespace contractlab::detail {
namespace {

class LeapSimulator final : public Simulator {
 public:
  explicit LeapSimulator(std::shared_ptr<const PlannedTask> task)
      : task_(std::move(task)),
        leaper_(task_, [this](const Standing& standing) { change_loss(standing); }),
        record_(task_->certain),
        regret_(task_->exploited_by, record_) {}

  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                     OfferLog* log) override {
    const PlannedTask& task = *task_;
    leaper_.begin(task.setup.streams.open(trajectory, TaskStreams::Purpose::kLeaps), profile);
    regret_ = {task.exploited_by, record_};
    log_ = log;
    if (log_ != nullptr) task.log_opening(*log_);
    for (const PlannedPeriod& period : task.periods) {
      if (&period != &task.periods.front()) leaper_.enter_next_period();
      loss_ = leaper_.standing().loss;
      if (log_ != nullptr) logged_leader_ = leaper_.leader();
      while (leaper_.has_phases_left() && !stop.requested()) leaper_.leap(stop);
      if (stop.requested()) return nullptr;
      exploit_until(period.end.exploited);
    }
    task.finish(leaper_.leader(), leaper_.counts(), leaper_.tables(), record_);
    return &record_;
  }

  std::optional<Plan> plan() const override { return Plan{task_->plan.grid, task_->phases}; }

 private:
  void change_loss(const Standing& standing) {
    exploit_until(task_->plan.schedule.exploited_before(standing.phases - 1));
    loss_ = standing.loss;
    if (log_ != nullptr) logged_leader_ = *standing.new_leader;
  }

  void exploit_until(Count steps) {
    const bool is_logged = log_ != nullptr && steps > regret_.buyers();
    regret_.add_until(steps, {loss_});
    if (is_logged) task_->log_exploitation(*log_, logged_leader_, steps, regret_.sum()[0]);
  }

  std::shared_ptr<const PlannedTask> task_;
  Leaper leaper_;
  Record record_;
  EstimationSum regret_;
  double loss_ = 0;  // of the leader, in one step
  OfferLog* log_ = nullptr;
  Bundle logged_leader_;  // the first that had this loss
};

// A coarser grid is quick to tabulate, and all but always shows where a boundary falls.
bool goes_phase_by_phase(const TaskSetup& setup, const LearningPlan& plan) {
  constexpr int kFinestGrid = 256;
  const EstimatorKind kind = plan.settings.estimator;
  return kind == EstimatorKind::kInterpolated &&
         !Estimator(setup.shop.buyer(), std::min(plan.grid, kFinestGrid), setup.shop.offers(), kind)
              .separable;
}

// It cannot know how close the best bundles are, which moves the time tenfold either way.
double guess_seconds(const TaskSetup& setup) {
  const auto plan = plan_of(setup);
  const int offers = setup.shop.offers();
  const auto phases = static_cast<double>(plan->schedule.contested_phases(setup.horizon()));
  const double call = guess_oracle_seconds(plan->grid, offers);
  const double recording = guess_recording_seconds(setup.checkpoints);
  if (goes_phase_by_phase(setup, *plan)) return recording + phases * (2 * call + 5e-9 * plan->grid);
  // Fitted to Beta markets with 3 to 10 offers, at horizons from 1e5 to 1e15.
  const double stretches = std::min(1 + phases / 3, 2 + offers * plan->grid / 16.0);
  return recording + stretches * (3 * call + 1e-7 * plan->grid);
}

SimulatorFactory prepare(const TaskSetup& setup) {
  return [shared = std::make_shared<const PlannedTask>(setup)] {
    return std::make_unique<LeapSimulator>(shared);
  };
}

}  // namespace

Engine leap_engine() { return {"leap", true, PlannedTask::applies_to, guess_seconds, prepare}; }

}  // namespace contractlab::detail
