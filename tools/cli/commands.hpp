#pragma once

// Each command declares its options, calls the service layer and shows what that returns.

#include <cstdint>
#include <limits>
#include <optional>

#include "contractlab/algorithms/kinds.hpp"
#include "contractlab/results/report/report_formats.hpp"
#include "contractlab/results/run_options.hpp"
#include "contractlab/tools/cli/arguments.hpp"
#include "contractlab/tools/cli/console.hpp"

namespace contractlab::detail {

void add_run(CommandLine& line, const Kinds& kinds);
void add_worst(CommandLine& line, const Kinds& kinds);
void add_report(CommandLine& line);
void add_plot(CommandLine& line);
void add_solve(CommandLine& line, const Kinds& kinds);
void add_advise(CommandLine& line);
void add_trace(CommandLine& line, const Kinds& kinds);
void add_merge(CommandLine& line, const Kinds& kinds);
void add_info(CommandLine& line, const Kinds& kinds);

// Options that several commands have.

inline void add_seed(const Command& command, std::optional<std::uint64_t>& seed) {
  command.count("--seed", "Replaces the study's seed", 0, std::numeric_limits<Count>::max(), seed);
}

// Which results `report` and `plot` read, and which of their series and horizons.
struct ResultArguments {
  std::vector<std::string> files;
  Selection selection;

  Report read() const { return read_report({files.begin(), files.end()}, selection); }
};

inline void add_result_options(const Command& command, ResultArguments& given) {
  FitRange& range = given.selection.range;
  command.values("results", "FILE.h5", "One or more result files", given.files);
  command.values("--series", "PATTERN", "Only the series or algorithms of this name, as in 'tl*'",
                 given.selection.series);
  command.text("--from", "T", "The shortest horizon to use",
               [&range](const std::string& text) { range.from = parse_number("--from", text); });
  command.text("--to", "T", "The longest horizon to use",
               [&range](const std::string& text) { range.to = parse_number("--to", text); });
}

inline void add_details(const Command& command, bool& details) {
  command.flag("--details", "Print every horizon and ratio, in place of the summary", details);
}

inline std::string summary_or_details(const std::vector<std::filesystem::path>& results,
                                      Selection selection, bool details) {
  selection.compares = details;
  const Report report = read_report(results, selection);
  return details ? report_as_text(report) : report_as_summary(report);
}

inline void add_output_options(const Command& command, RunOptions& options) {
  constexpr Count kMostThreads = 1024;
  command.value("-o,--output", "FILE.h5", "The result file to write", options.output);
  command.count("--threads", "Threads in each process (default: all that it may use)", 1,
                kMostThreads, options.threads);
  command.flag("--force", "Replace an existing result, once the new one is complete",
               options.force);
  command.flag("--lean", "Keep only statistics, and no trajectories for --reuse", options.lean);
  command.flag("--ignore-fingerprint",
               "Pool work done with different maths libraries or random streams",
               options.ignore_fingerprint);
}

}  // namespace contractlab::detail
