#include <fmt/format.h>

#include "contractlab/results/service/trace.hpp"
#include "contractlab/tools/cli/commands.hpp"

namespace contractlab::detail {

int trace_command(const Arguments& given, const Kinds& kinds) {
  std::filesystem::path study;
  TraceRequest request = {.on_note = print_note, .on_warning = print_note};
  bool scored = false;
  given.value("study", "FILE", "A study or result file", study);
  given.value("--algorithm", "NAME", "The series' name (needed if there are several)",
              request.series);
  given.count("--horizon", "The number of buyers (default: the study's shortest horizon)",
              kShortestHorizon, kLongestHorizon, request.horizon);
  given.value("--types", "FILE", "One type in [0, 1] a line, in place of random buyers",
              request.types);
  add_seed(given, request.seed);
  given.count("--trajectory", "Which trajectory, from 0; in a family, it picks the instance too", 0,
              kMostTrajectories - 1, request.trajectory);
  given.flag("--scored", "A row for each batch, even on the step engine", scored);
  given.allow_one_of({"--scored", "--types"});
  given.parse("Example: contractlab trace study.toml --algorithm tlfo --horizon 1000");

  const TracedTask traced = choose_to_trace(open_study(study), request, kinds);
  if (!request.types.empty() || (traced.study.engine(traced.task).name == "step" && !scored)) {
    trace_buyers(traced, request, [](const std::string& line) { fmt::print("{}", line); });
  } else {
    fmt::print("{}", rows_as_csv(trace_scored(traced, request, Stop()).rows));
  }
  return kSuccess;
}

}  // namespace contractlab::detail
