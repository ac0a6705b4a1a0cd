#include "contractlab/engine/leap/planned_task.hpp"

#include <numeric>
#include <utility>

#include "contractlab/algorithms/type_learning/type_learner.hpp"
#include "contractlab/engine/environment/measures.hpp"

namespace contractlab::detail {

std::optional<LearningPlan> plan_of(const TaskSetup& setup) {
  const auto* learner = dynamic_cast<const TypeLearner*>(setup.algorithm.get());
  if (learner == nullptr) return {};
  return learner->plan(setup.shop);
}

bool PlannedTask::applies_to(const TaskSetup& setup) {
  return dynamic_cast<const TypeLearner*>(setup.algorithm.get()) != nullptr;
}

PlannedTask::PlannedTask(TaskSetup given)
    : setup(std::move(given)),
      market(*setup.market),
      plan(plan_of(setup).value()),
      estimator(market.buyer(), plan.grid, market.offers(), plan.settings.estimator),
      values(market, plan.grid),
      sampler(market, plan),
      phases(plan.schedule.progress(setup.horizon()).phases),
      opening_phases(plan.schedule.opening_phases(phases)),
      lost_in_phase({0}),
      extra_cost(plan.settings.fixed_offers
                     ? 0
                     : market.cost()(plan.grid - 1) - market.cost()(market.offers())),
      discretisation_loss(market.optimum().value - values.best()),
      certain(setup.checkpoints, market.offers()) {
  const double optimum = market.optimum().value;
  lost_in_phase.reserve(plan.windows.size() + 1);
  Bundle offered;
  for (const Window& window : plan.windows) {
    offered.resize(window.size);
    std::iota(offered.begin(), offered.end(), window.first);
    const double value = values.value(offered);
    lost_in_phase.push_back(lost_in_phase.back() + (optimum - value));
  }
  const int steps = plan.schedule.phase_steps();
  exploited_by.reserve(setup.checkpoints);
  for (const Count time : checkpoint_times(setup.horizon(), setup.checkpoints)) {
    const Schedule::Progress by_then = time <= opening_phases * steps
                                           ? Schedule::Progress{time / steps, time % steps, 0}
                                           : plan.schedule.progress(time);
    certain.set(exploited_by.size(), certain_regret(by_then));
    exploited_by.push_back(by_then.exploited);
  }
}

RegretParts PlannedTask::certain_regret(const Schedule::Progress& progress) const {
  const auto done = static_cast<double>(progress.phases);
  return {done * lost_in_phase.back() + lost_in_phase[progress.cut_steps], done * extra_cost,
          static_cast<double>(progress.exploited) * discretisation_loss, 0};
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
                         Record& record) const {
  record.set_favourite(grid_contracts(leader, plan.grid));
  record.histogram.assign(counts.begin(), counts.end());
  take_measures({setup.horizon(), market.optimum().value, values.value(leader),
                 static_cast<std::size_t>(plan.windows.front().size)},
                record);
}

}  // namespace contractlab::detail
