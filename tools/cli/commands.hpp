#pragma once

// Each command declares its options, calls the service layer and shows what that returns.

#include <cstdint>
#include <limits>
#include <optional>

#include "contractlab/results/report/report_formats.hpp"
#include "contractlab/results/run_options.hpp"
#include "contractlab/tools/cli/arguments.hpp"
#include "contractlab/tools/cli/console.hpp"

namespace contractlab::detail {

int run_command(const Arguments& given, const Kinds& kinds);
int worst_command(const Arguments& given, const Kinds& kinds);
int report_command(const Arguments& given, const Kinds& kinds);
int plot_command(const Arguments& given, const Kinds& kinds);
int solve_command(const Arguments& given, const Kinds& kinds);
int advise_command(const Arguments& given, const Kinds& kinds);
int trace_command(const Arguments& given, const Kinds& kinds);
int merge_command(const Arguments& given, const Kinds& kinds);
int info_command(const Arguments& given, const Kinds& kinds);

// Options that several commands have.

inline void add_seed(const Arguments& given, std::optional<std::uint64_t>& seed) {
  given.count("--seed", "Replaces the study's seed", 0, std::numeric_limits<Count>::max(), seed);
}

inline void add_details(const Arguments& given, bool& details) {
  given.flag("--details", "Print every horizon and ratio, in place of the summary", details);
}

inline void add_output_options(const Arguments& given, RunOptions& options) {
  constexpr Count kMostThreads = 1024;
  given.value("-o,--output", "FILE.h5", "The result file to write", options.output);
  given.count("--threads", "Threads in each process (default: all that it may use)", 1,
              kMostThreads, options.threads);
  given.flag("--force", "Replace an existing result, once the new one is complete", options.force);
  given.flag("--lean", "Keep only statistics, and no trajectories for --reuse", options.lean);
  given.flag("--ignore-fingerprint",
             "Pool work done with different maths libraries or random streams",
             options.ignore_fingerprint);
}

}  // namespace contractlab::detail
