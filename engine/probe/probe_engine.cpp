// Mean regret needs the winner's expected loss at each time, and not the path between times. So the
// exploitation steps are cut into strata, and one random step of each stands for all of it.

#include <algorithm>
#include <cmath>
#include <utility>

#include <boost/random/uniform_int_distribution.hpp>

#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/engine/environment/regret_sum.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "contractlab/engine/leap/split_phase.hpp"

namespace contractlab::detail {
namespace {

// The exploitation steps by the end of each stratum: equal ones, cut again at the checkpoints and
// the changes.
std::vector<Count> stratum_ends(const PlannedTask& task) {
  std::vector<Count> ends = task.exploited_by;
  const Count all = ends.back();
  const Count probes = task.setup.probes;
  for (Count i = 1; i < probes; ++i) ends.push_back(all / probes * i + all % probes * i / probes);
  for (const PlannedPeriod& period : task.periods) ends.push_back(period.end.exploited);
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  std::erase(ends, 0);
  return ends;
}

class ProbeSimulator final : public Simulator {
 public:
  explicit ProbeSimulator(std::shared_ptr<const PlannedTask> task)
      : task_(std::move(task)),
        ends_(stratum_ends(*task_)),
        oracle_(task_->estimator),
        record_(task_->certain) {}

  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                     OfferLog* log) override {
    const PlannedTask& task = *task_;
    RandomStream random = task.setup.streams.open(trajectory, TaskStreams::Purpose::kProbes);
    counts_.assign(task.estimator->size, 0);
    phases_ = 0;
    winner_ = nullptr;
    tables_ = task.tables(period_ = 0);

    if (log != nullptr) task.log_opening(*log);
    EstimationSum regret(task.exploited_by, record_);
    for (const Count end : ends_) {
      if (stop.requested()) return nullptr;
      while (end > task.periods[period_].end.exploited) enter_next_period(random, profile);
      const Count step =
          boost::random::uniform_int_distribution<Count>(regret.buyers() + 1, end)(random);
      const Bundle& winner = winner_after(
          task.plan.schedule.phases_at_exploitation(step, task.phases), random, profile);
      regret.add_until(end, {tables_->loss_of(winner)});
      if (log != nullptr) task.log_exploitation(*log, winner, end, regret.sum()[0]);
    }
    while (period_ + 1 < task.periods.size()) enter_next_period(random, profile);
    const Bundle& last_winner = winner_after(task.phases, random, profile);
    task.finish(last_winner, counts_, *tables_, record_);
    return &record_;
  }

  std::optional<Plan> plan() const override { return Plan{task_->plan.grid, task_->phases}; }

 private:
  void draw_until(Count phases, RandomStream& random, Profile* profile) {
    timed(profile, &Profile::sampling_seconds,
          [&] { tables_->sampler.draw(phases - phases_, random, stretch_); });
    phases_ = phases;
    std::ranges::transform(counts_, stretch_.arrivals, counts_.begin(), std::plus());
  }

  void enter_next_period(RandomStream& random, Profile* profile) {
    draw_until(task_->periods[period_].end.phases, random, profile);
    const auto before = std::exchange(tables_, task_->tables(++period_));
    phases_ += split_.enter(*task_, period_, *before, *tables_, random, counts_);
    winner_ = nullptr;
  }

  const Bundle& winner_after(Count phases, RandomStream& random, Profile* profile) {
    if (winner_ != nullptr && phases == phases_) return *winner_;
    draw_until(phases, random, profile);
    winner_ = &timed_oracle(profile, [&]() -> const Bundle& { return oracle_.best(counts_); });
    return *winner_;
  }

  std::shared_ptr<const PlannedTask> task_;
  std::vector<Count> ends_;
  Oracle oracle_;
  Record record_;
  std::size_t period_ = 0;
  std::shared_ptr<const PeriodTables> tables_;
  SplitPhase split_;
  Phases stretch_;
  std::vector<Count> counts_;
  Count phases_ = 0;
  const Bundle* winner_ = nullptr;  // after those phases
};

double guess_seconds(const TaskSetup& setup) {
  const auto plan = plan_of(setup);
  const Schedule& schedule = plan->schedule;
  const Count contested = schedule.contested_phases(setup.horizon());
  // Checkpoints are even in ln t, and only those after the opening phases cut a stratum.
  const Count opened = schedule.start(schedule.progress(setup.horizon()).phases - contested);
  const double cutting = std::max(0.0, 1 - std::log(opened) / std::log(setup.horizon()));
  const double probes =
      1 + std::min(static_cast<double>(contested), setup.probes + cutting * setup.checkpoints);
  const double slowdown = plan->settings.estimator == EstimatorKind::kInterpolated ? 2.5 : 1.7;
  return guess_recording_seconds(setup.checkpoints) +
         probes *
             (slowdown * guess_oracle_seconds(plan->grid, setup.shop.offers()) + 6e-8 * plan->grid);
}

SimulatorFactory prepare(const TaskSetup& setup) {
  return [shared = std::make_shared<const PlannedTask>(setup)] {
    return std::make_unique<ProbeSimulator>(shared);
  };
}

}  // namespace

Engine probe_engine() { return {"probe", false, PlannedTask::applies_to, guess_seconds, prepare}; }

}  // namespace contractlab::detail
