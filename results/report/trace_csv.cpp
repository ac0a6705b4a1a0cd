#include "contractlab/results/report/trace_csv.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace contractlab::detail {
namespace {

const char* phase_name(Phase phase) { return phase == Phase::kExplore ? "explore" : "exploit"; }

}  // namespace

std::string step_as_csv(const TraceStep& step) {
  return fmt::format("{}{},{},{},{},{},{}\n",
                     step.time == 1 ? "t,phase,offered,accepted,revenue,regret\n" : "", step.time,
                     phase_name(step.phase), fmt::join(step.offered, " "), step.accepted,
                     step.revenue, step.regret);
}

std::string rows_as_csv(const std::vector<TraceRow>& rows) {
  std::string text = "t,buyers,batches,phase,contracts,regret\n";
  for (const TraceRow& row : rows) {
    text += fmt::format("{},{},{},{},{},{}\n", row.time, row.buyers, row.batches,
                        phase_name(row.phase), fmt::join(row.contracts, " "), row.regret);
  }
  return text;
}

}  // namespace contractlab::detail
