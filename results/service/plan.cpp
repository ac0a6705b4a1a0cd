#include "contractlab/results/service/plan.hpp"

#include <algorithm>
#include <functional>

#include <fmt/format.h>

#include "contractlab/engine/parallel/block.hpp"
#include "contractlab/engine/parallel/pilots.hpp"
#include "contractlab/engine/search/candidate_search.hpp"
#include "contractlab/engine/study/family.hpp"
#include "contractlab/models/settings/human.hpp"
#include "contractlab/results/service/recover.hpp"

namespace contractlab::detail {
namespace {

// Of one trajectory's record. With scheduled phases only one part is random, and only after the
// opening.
double varying_columns(const Study& study, Task task,
                       const std::optional<ScheduledPhases>& scheduled) {
  const int offers = study.market(task).offers();
  if (study.is_family(task)) return offers + kInstanceFacts + 3.0 * study.checkpoints;
  if (!scheduled) return offers + study.checkpoints;
  const auto times = study.setup(task).checkpoint_times();
  const auto first_random = std::ranges::lower_bound(times, scheduled->first_exploitation);
  return offers + static_cast<double>(times.end() - first_random);
}

// What storing a result costs, beside playing its trajectories. HDF5 takes only one thread.
constexpr double kSecondsForSeries = 3e-3;
constexpr double kSecondsForTask = 2e-4;
constexpr double kSecondsForValue = 7e-8;
constexpr double kBytesForSeries = 3e4;

// Each instance is made once to be checked, and its draws are repeated to be stored.
void add_instances(const Family& family, const Study& study, bool is_shard, RunPlan& plan) {
  const auto instances = static_cast<double>(study.instances());
  const Stopwatch making;
  family.make(0);
  plan.seconds += instances * making.seconds() / plan.threads;
  if (is_shard) return;
  const Stopwatch drawing;
  const Draws draws = family.draws(0);
  const int tables = (draws.ranges.empty() ? 0 : 1) + (draws.weights.empty() ? 0 : 1);
  plan.seconds += tables * instances * drawing.seconds();
  plan.result_bytes +=
      8 * instances * static_cast<double>(draws.ranges.size() + draws.weights.size());
}

}  // namespace

std::optional<std::string> advise_engine(const Study& study, std::span<const double> seconds_each) {
  constexpr double kMuchFaster = 4;
  constexpr double kSecondsWorthSaving = 5;
  const std::vector<Task> tasks = study.tasks();
  for (const Engine& engine : engines()) {
    if (engine.is_exact) continue;  // "auto" has taken it where it can
    double now = 0;
    double then = 0;
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const TaskSetup setup = study.setup(tasks[i]);
      const double each = seconds_each.empty() ? study.guess_seconds(tasks[i]) : seconds_each[i];
      now += each;
      then += study.engine(tasks[i]).is_exact && engine.can_run(setup) ? engine.guess_seconds(setup)
                                                                       : each;
    }
    if (now < kMuchFaster * then ||
        now * static_cast<double>(study.trajectories) < kSecondsWorthSaving) {
      continue;
    }
    return fmt::format(
        R"(engine = "{}" would be about {} times as fast, with unbiased means and slightly wider spreads)",
        engine.name, human_number(now / then, 1));
  }
  return {};
}

RunPlan plan_run(const Study& study, const RunRequest& request, int threads) {
  constexpr double kCompressed = 0.5;  // less for one market's learners, and more for a family
  const Shard shard = request.shard.value_or(Shard());
  std::vector<Count> to_run(study.tasks().size());
  if (!request.candidates) {
    for (const BlockRange& gap : work_to_do(study, request)) to_run[gap.task] += gap.count;
  }
  RunPlan plan = {.trajectories = shard.past(study.trajectories) - shard.first(study.trajectories),
                  .threads = threads,
                  .result_bytes = 1e5};
  const auto trajectories = static_cast<double>(plan.trajectories);
  if (request.candidates) {  // as if no file gave anything
    plan.trajectories += CandidateSearch::trajectories_in_all(*request.candidates);
    std::ranges::fill(to_run, plan.trajectories);
  }
  double slowest = 0;

  const Costs costs = measure_costs(study);
  plan.advice = advise_engine(study, costs.seconds);
  for (const Task task : study.tasks()) {
    const TaskSetup setup = study.setup(task);
    const int grid = setup.outline().grid;
    const auto scheduled = setup.phases();
    const double each = costs.seconds[plan.rows.size()];
    const Count count = to_run[plan.rows.size()];
    plan.rows.push_back({study.series[task.series].name,
                         study.engine(task).name,
                         setup.horizon(),
                         grid,
                         {},
                         each,
                         count});
    if (scheduled) plan.rows.back().phases = scheduled->phases;
    plan.seconds += each * static_cast<double>(count);
    if (count > 0) slowest = std::max(slowest, each);

    const double values = trajectories * varying_columns(study, task, scheduled);
    plan.seconds += kSecondsForValue * values;
    plan.journal_bytes += 8 * values + 9.0 * static_cast<double>(record_columns(study, task)) *
                                           std::min(trajectories, 3 + each * trajectories / 0.1);
    plan.result_bytes += 8 * trajectories * (5 + setup.shop.offers()) + 130.0 * study.checkpoints;
  }
  if (request.shard) plan.result_bytes = 0;
  if (!request.options.lean) plan.result_bytes += kCompressed * plan.journal_bytes;
  plan.seconds = std::max(plan.seconds / threads, slowest);
  for (const StudyMarket& market : study.markets) {
    if (market.family) add_instances(*market.family, study, request.shard.has_value(), plan);
  }
  plan.seconds += kSecondsForTask * static_cast<double>(plan.rows.size());
  if (!request.shard) {
    const auto series = static_cast<double>(study.series.size());
    plan.seconds += kSecondsForSeries * series;
    plan.result_bytes += kBytesForSeries * series;
  }

  const double busy =
      std::min<double>(threads, trajectories * static_cast<double>(plan.rows.size()));
  const double summaries = 48 * std::max(trajectories, std::min(2e6, 2 * threads * trajectories));
  plan.memory_bytes = costs.bytes + 8e6 + (busy - 1) * (1e6 + costs.thread_bytes) + summaries;
  return plan;
}

}  // namespace contractlab::detail
