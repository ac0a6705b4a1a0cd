#include "contractlab/engine/leap/planned_task.hpp"

#include <numeric>
#include <utility>

#include "contractlab/algorithms/type_learning/type_learner.hpp"
#include "contractlab/engine/environment/measures.hpp"
#include "contractlab/models/features/linear_types.hpp"

namespace contractlab::detail {

std::optional<LearningPlan> plan_of(const TaskSetup& setup) {
  const auto* learner = dynamic_cast<const TypeLearner*>(setup.algorithm.get());
  if (learner == nullptr) return {};
  return learner->plan(setup.shop);
}

RegretParts PlannedPeriod::certain_regret(const Schedule::Progress& progress,
                                          double extra_cost) const {
  const auto done = static_cast<double>(progress.phases - begin.phases);
  const auto exploited = static_cast<double>(progress.exploited - begin.exploited);
  const double exploration = done * lost_in_phase.back() + lost_in_phase[progress.cut_steps] -
                             lost_in_phase[begin.cut_steps];
  return {certain_before[kExploration] + exploration,
          static_cast<double>(progress.phases) * extra_cost,
          certain_before[kDiscretisation] + exploited * discretisation_loss, 0};
}

bool PlannedTask::applies_to(const TaskSetup& setup) {
  return setup.has_interchangeable_buyers() &&
         dynamic_cast<const TypeLearner*>(setup.algorithm.get()) != nullptr;
}

PlannedTask::PlannedTask(TaskSetup given)
    : setup(std::move(given)),
      plan(plan_of(setup).value()),
      estimator(setup.latest_tables ? setup.latest_tables->estimator(setup.shop, plan)
                                    : LatestTables().estimator(setup.shop, plan)),
      phases(plan.schedule.progress(setup.horizon()).phases),
      opening_phases(plan.schedule.opening_phases(phases)),
      extra_cost(plan.settings.fixed_offers ? 0
                                            : setup.shop.offer_cost()(plan.grid - 1) -
                                                  setup.shop.offer_cost()(setup.shop.offers())),
      certain(setup.checkpoints, setup.shop.offers()) {
  constexpr double kMostBytesKept = 64e6;
  const std::vector<Period> all = setup.all_periods();
  const double bytes_each = plan.grid * (4.0 * plan.grid + 200);
  for (const Period& period : all) {
    add_period(period, bytes_each * static_cast<double>(periods.size()) < kMostBytesKept);
  }
  best_revenue_ = best_revenue(all);

  exploited_by.reserve(setup.checkpoints);
  const PlannedPeriod* now = periods.data();
  for (const Count time : setup.checkpoint_times()) {
    while (now->period.until < time) ++now;
    const Schedule::Progress by_then = progress_at(time);
    certain.set(exploited_by.size(), now->certain_regret(by_then, extra_cost));
    exploited_by.push_back(by_then.exploited);
  }
}

void PlannedTask::add_period(const Period& period, bool keeps_tables) {
  auto own_tables = make_tables(period);
  const double optimum = best_value(*period.market);
  std::vector<double> lost_in_phase = {0};
  lost_in_phase.reserve(plan.windows.size() + 1);
  Bundle offered;
  for (const Window& window : plan.windows) {
    offered.resize(window.size);
    std::iota(offered.begin(), offered.end(), window.first);
    lost_in_phase.push_back(lost_in_phase.back() + (optimum - own_tables->values.value(offered)));
  }
  const Schedule::Progress begin = periods.empty() ? Schedule::Progress() : periods.back().end;
  const RegretParts before = periods.empty() ? RegretParts() : certain_regret(begin);
  const double discretisation_loss = optimum - own_tables->values.best();
  periods.push_back({period, begin, progress_at(period.until), before, std::move(lost_in_phase),
                     discretisation_loss, keeps_tables ? std::move(own_tables) : nullptr});
}

std::shared_ptr<const PeriodTables> PlannedTask::tables(std::size_t period) const {
  const PlannedPeriod& planned = periods[period];
  return planned.kept_tables ? planned.kept_tables : make_tables(planned.period);
}

std::shared_ptr<const PeriodTables> PlannedTask::make_tables(const Period& period) const {
  return std::make_shared<const PeriodTables>(
      setup.latest_tables ? setup.latest_tables->on_grid(period.market, plan.grid)
                          : std::make_shared<const GridTables>(period.market, plan.grid),
      plan);
}

Schedule::Progress PlannedTask::progress_at(Count time) const {
  const int steps = plan.schedule.phase_steps();
  if (time <= opening_phases * steps) return {time / steps, time % steps, 0};
  return plan.schedule.progress(time);
}

RegretParts PlannedTask::certain_regret(const Schedule::Progress& progress) const {
  const Count time =
      progress.phases * plan.schedule.phase_steps() + progress.cut_steps + progress.exploited;
  const auto end = [](const PlannedPeriod& one) { return one.period.until; };
  return std::ranges::lower_bound(periods, time, {}, end)->certain_regret(progress, extra_cost);
}

void PlannedTask::log_opening(OfferLog& log) const {
  if (exploited_by.back() == 0) {
    return log.add({{}, Phase::kExplore, setup.horizon(), total_of(certain.final_parts())});
  }
  log.add({{},
           Phase::kExplore,
           opening_phases * plan.schedule.phase_steps(),
           total_of(certain_regret({opening_phases, 0, 0}))});
}

void PlannedTask::log_exploitation(OfferLog& log, const Bundle& leader, Count steps,
                                   double estimation) const {
  Count until = setup.horizon();
  RegretParts regret = certain.final_parts();
  if (steps < exploited_by.back()) {
    const Count done = plan.schedule.phases_at_exploitation(steps, phases);
    until = steps + done * plan.schedule.phase_steps();
    regret = certain_regret({done, 0, steps});
  }
  if (!log.wants(until)) return;
  regret[kEstimation] = estimation;
  log.add({grid_contracts(leader, plan.grid), Phase::kExploit, until, total_of(regret)});
}

// The first buyer meets a window. All windows have one size, and no bundle that is exploited has
// more.
void PlannedTask::finish(const Bundle& leader, std::span<const Count> counts,
                         const PeriodTables& last, Record& record) const {
  record.set_favourite(grid_contracts(leader, plan.grid));
  record.histogram.assign(counts.begin(), counts.end());
  take_measures({best_revenue_, periods.back().period.until,
                 best_value(*periods.back().period.market) - last.values.value(leader),
                 static_cast<std::size_t>(plan.windows.front().size)},
                record);
}

}  // namespace contractlab::detail
