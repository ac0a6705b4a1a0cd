#include <fmt/format.h>

#include "contractlab/results/service/trace.hpp"
#include "contractlab/tools/cli/commands.hpp"

namespace contractlab::detail {

void add_trace(CommandLine& line, const Kinds& kinds) {
  struct Arguments {
    std::filesystem::path study;
    TraceRequest request = {.on_note = print_note, .on_warning = print_note};
    bool scored = false;
  };
  const auto given = std::make_shared<Arguments>();
  TraceRequest& request = given->request;
  const Command command =
      line.add("trace", "Print one of the trajectories that run scores, as CSV",
               "Example: contractlab trace study.toml --algorithm tlfo --horizon 1000");
  command.value("study", "FILE", "A study or result file", given->study);
  command.value("--algorithm", "NAME", "The series' name (needed if there are several)",
                request.series);
  command.count("--horizon", "The number of buyers (default: the study's shortest horizon)",
                kShortestHorizon, kLongestHorizon, request.horizon);
  command.value("--types", "FILE", "One type in [0, 1] a line, in place of random buyers",
                request.types);
  add_seed(command, request.seed);
  command.count("--trajectory", "Which trajectory, from 0; in a family, it picks the instance too",
                0, kMostTrajectories - 1, request.trajectory);
  command.flag("--scored", "A row for each batch, even on the step engine", given->scored);
  command.allow_one_of({"--scored", "--types"});
  command.runs([given, &kinds] {
    const TraceRequest& asked = given->request;
    const TracedTask traced = choose_to_trace(open_study(given->study), asked, kinds);
    const bool is_stepped = traced.study.engine(traced.task).name == "step";
    if (!asked.types.empty() || (is_stepped && !given->scored)) {
      trace_buyers(traced, asked,
                   [](const TraceStep& step) { fmt::print("{}", step_as_csv(step)); });
    } else {
      fmt::print("{}", rows_as_csv(trace_scored(traced, asked, Stop()).rows));
    }
    return kSuccess;
  });
}

}  // namespace contractlab::detail
