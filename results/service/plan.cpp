#include "contractlab/results/service/plan.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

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

struct Needs {
  double seconds = 0;
  double result_bytes = 1e5;
  double journal_bytes = 0;
};

// Each instance is made once to be checked, and its draws are repeated to be stored.
void add_instances(const Family& family, const Study& study, bool is_shard, int threads,
                   Needs& needs) {
  const auto instances = static_cast<double>(study.instances());
  const Stopwatch making;
  family.make(0);
  needs.seconds += instances * making.seconds() / threads;
  if (is_shard) return;
  const Stopwatch drawing;
  const Draws draws = family.draws(0);
  const int tables = (draws.ranges.empty() ? 0 : 1) + (draws.weights.empty() ? 0 : 1);
  needs.seconds += tables * instances * drawing.seconds();
  needs.result_bytes +=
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

std::string plan_run(const Study& study, const RunRequest& request, int threads) {
  constexpr double kCompressed = 0.5;  // less for one market's learners, and more for a family
  const std::vector<Task> tasks = study.tasks();
  const Count kept = shard_ranges(study, request.shard).front().count;
  const auto trajectories = static_cast<double>(kept);
  const Count each_task =
      kept + (request.candidates ? CandidateSearch::trajectories_in_all(*request.candidates) : 0);
  std::vector<Count> to_run(tasks.size(),
                            request.candidates ? each_task : 0);  // a search reuses none
  if (!request.candidates) {
    for (const BlockRange& gap : work_to_do(study, request)) to_run[gap.task] += gap.count;
  }

  const Costs costs = measure_costs(study);
  std::vector<std::vector<std::string>> rows = {
      {"series", "engine", "horizon", "n", "phases", "to run", "a trajectory", "all, on one core"}};
  Needs needs;
  double slowest = 0;
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const TaskSetup setup = study.setup(tasks[i]);
    const int grid = setup.outline().grid;
    const auto scheduled = setup.phases();
    const double each = costs.seconds[i];
    const double all = each * static_cast<double>(to_run[i]);
    const double values = trajectories * varying_columns(study, tasks[i], scheduled);
    needs.seconds += all + kSecondsForValue * values;
    needs.journal_bytes += 8 * values + 9.0 * static_cast<double>(record_columns(study, tasks[i])) *
                                            std::min(trajectories, 3 + each * trajectories / 0.1);
    needs.result_bytes += 8 * trajectories * (5 + setup.shop.offers()) + 130.0 * study.checkpoints;
    if (to_run[i] == 0) continue;
    slowest = std::max(slowest, each);
    rows.push_back({study.series[tasks[i].series].name, study.engine(tasks[i]).name,
                    human_count(setup.horizon()), grid > 0 ? std::to_string(grid) : "-",
                    scheduled ? std::to_string(scheduled->phases) : "-", std::to_string(to_run[i]),
                    human_duration(each), human_duration(all)});
  }
  if (request.shard) needs.result_bytes = 0;
  if (!request.options.lean) needs.result_bytes += kCompressed * needs.journal_bytes;
  needs.seconds = std::max(needs.seconds / threads, slowest);
  for (const StudyMarket& market : study.markets) {
    if (market.family) {
      add_instances(*market.family, study, request.shard.has_value(), threads, needs);
    }
  }
  const auto series = static_cast<double>(request.shard ? 0 : study.series.size());
  needs.seconds += kSecondsForTask * static_cast<double>(tasks.size()) + kSecondsForSeries * series;
  needs.result_bytes += kBytesForSeries * series;
  const double busy = std::min<double>(threads, trajectories * static_cast<double>(tasks.size()));
  const double summaries = 48 * std::max(trajectories, std::min(2e6, 2 * threads * trajectories));
  const double memory = costs.bytes + 8e6 + (busy - 1) * (1e6 + costs.thread_bytes) + summaries;

  const Count left = std::accumulate(to_run.begin(), to_run.end(), Count{0});
  const Count in_all = each_task * std::ssize(tasks);
  const auto advice = advise_engine(study, costs.seconds);
  return fmt::format(
      "{}\nEstimates, for {}:\n"
      "  time    about {} on {}\n"
      "  memory  about {}\n"
      "  disk    about {} for the result, and {} more while it runs\n{}",
      text_table(rows, 2),
      left == in_all ? fmt::format("{} trajectories each", each_task)
                     : fmt::format("the {} of {} trajectories that are not reused", left, in_all),
      human_duration(needs.seconds), counted(threads, "thread"), human_bytes(memory),
      human_bytes(needs.result_bytes), human_bytes(needs.journal_bytes),
      advice ? "\n" + *advice + "\n" : "");
}

}  // namespace contractlab::detail
