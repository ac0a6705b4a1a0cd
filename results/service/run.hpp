#pragma once

// From a study to a result file: alone, as a shard, or on several ranks.

#include <optional>

#include "contractlab/engine/mpi/cluster.hpp"
#include "contractlab/results/journal/identity.hpp"
#include "contractlab/results/report/profile_text.hpp"
#include "contractlab/results/report/report.hpp"
#include "contractlab/results/run_options.hpp"
#include "contractlab/results/service/input.hpp"
#include "contractlab/results/service/request.hpp"

namespace contractlab::detail {

struct RunOutcome {
  Study study;
  bool finished = false;
  int stop_reason = 0;    // as in Stop, if it is not finished
  Count newly_saved = 0;  // trajectories
  Progress progress = {};
  RunProfile profile = {};
  std::optional<Report> summary = {};  // of a finished run that is no shard; it compares no pairs
};

// With the request's seed and trajectories in force.
Study load_study(StudyInput input, const RunRequest& request, const Kinds& kinds);

RunOutcome run(const StudyInput& input, const RunRequest& request, const Kinds& kinds,
               Coordinator* coordinator = nullptr);
// What every rank but the first does instead. `name` is the study's, for messages.
void run_as_other_rank(Network& network, const std::string& name, const RunRequest& request,
                       const Kinds& kinds);

}  // namespace contractlab::detail
