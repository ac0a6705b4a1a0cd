#pragma once

#include <optional>
#include <span>
#include <string>

#include "contractlab/results/service/run.hpp"

namespace contractlab::detail {

// What `run --dry-run` prints: what a run would do, and estimates of what it would take. It plays a
// few trajectories to time them, and writes nothing.
std::string plan_run(const Study& study, const RunRequest& request, int threads);

// A line that names a much faster engine, if there is one. `seconds_each` are those of one
// trajectory of each task; without them, the engines' guesses stand in.
std::optional<std::string> advise_engine(const Study& study,
                                         std::span<const double> seconds_each = {});

}  // namespace contractlab::detail
