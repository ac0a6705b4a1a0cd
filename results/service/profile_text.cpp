#include <fmt/format.h>

#include "contractlab/models/settings/human.hpp"
#include "contractlab/results/service/run.hpp"

namespace contractlab::detail {

std::string profile_as_text(const RunOutcome& run, int threads) {
  const Study& study = run.study;
  std::vector<std::vector<std::string>> rows = {
      {"series", "horizon", "a trajectory", "oracle calls", "mean leap", "oracle", "sampling",
       "contests", "optimum", "tables", "aggregation", "other"}};
  const std::vector<Task> tasks = study.tasks();
  Count played = 0;
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    const Profile& seen = run.profiles[i];
    played += seen.trajectories;
    if (seen.trajectories == 0) continue;  // all of it was resumed or reused
    const auto per = [](auto amount, Count count) {
      return static_cast<double>(amount) / static_cast<double>(count);
    };
    const auto share = [&](double seconds) {
      return fmt::format("{:.1f}%",
                         100 * seconds / (seen.simulation_seconds + seen.aggregation_seconds));
    };
    const double other = seen.simulation_seconds - seen.oracle_seconds - seen.sampling_seconds -
                         seen.contest_seconds - seen.optimum_seconds - seen.tables_seconds;
    const Series& series = study.series[tasks[i].series];
    rows.push_back({series.name, human_count(study.horizon(tasks[i])),
                    human_duration(per(seen.simulation_seconds, seen.trajectories)),
                    human_decimal(per(seen.oracle_calls, seen.trajectories), 1),
                    seen.leaps > 0 ? human_decimal(per(seen.phases_leapt, seen.leaps), 1) : "-",
                    share(seen.oracle_seconds),
                    seen.sampling_seconds > 0 ? share(seen.sampling_seconds) : "-",
                    share(seen.contest_seconds), share(seen.optimum_seconds),
                    share(seen.tables_seconds), share(seen.aggregation_seconds), share(other)});
  }
  const double whole = run.simulation_seconds + run.writing_seconds;
  return fmt::format(
      "\nProfile: oracle calls per trajectory, phases per leap, and shares of the time\n{}"
      "  The run played {} trajectories. It took {} on {}, and {:.1f}% of that went to the final "
      "aggregation and writing.\n",
      text_table(rows, 1), played, human_duration(whole), counted(threads, "thread"),
      100 * run.writing_seconds / whole);
}

}  // namespace contractlab::detail
