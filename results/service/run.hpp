#pragma once

// From a study to a result file: alone, as a shard, or on several ranks.

#include <functional>
#include <optional>
#include <string>

#include "contractlab/engine/mpi/cluster.hpp"
#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/models/settings/notes.hpp"
#include "contractlab/results/journal/identity.hpp"
#include "contractlab/results/report/report.hpp"
#include "contractlab/results/run_options.hpp"
#include "contractlab/results/service/input.hpp"

namespace contractlab::detail {

struct RunRequest {
  RunOptions options;
  std::optional<Shard> shard = {};
  std::optional<double> time_limit = {};  // in seconds; it stops simulating, but not writing
  bool profile = false;
  Notes on_warning = {};  // for what even a quiet run should say
  // Has RemoteWorkers of this job play all the blocks, in place of this process's threads. It
  // returns when there are no more, or after a stop.
  std::function<void(const std::string& job, WorkSource&, const Stop&)> play_remotely = {};
  // Has each task first search its family for its worst market, from this many.
  std::optional<Count> candidates = {};
  // False leaves a shard's blocks as they are, for one who compresses the whole file, and better.
  bool compresses = true;

  int threads() const { return options.threads > 0 ? options.threads : default_threads(); }
  const Notes& warnings() const { return on_warning ? on_warning : options.on_note; }
  const Stop& stop() const {
    static const Stop never;
    return options.stop != nullptr ? *options.stop : never;
  }
};

struct RunOutcome {
  Study study;
  bool finished = false;
  int stop_reason = 0;    // as in Stop, if it is not finished
  Count newly_saved = 0;  // trajectories
  Progress progress = {};
  std::vector<Profile> profiles = {};  // by task
  double simulation_seconds = 0;       // by the wall clock
  double writing_seconds = 0;
  std::optional<Report> summary = {};  // of a finished run that is no shard; it compares no pairs
};

// What `run --profile` prints.
std::string profile_as_text(const RunOutcome& run, int threads);

// With the request's seed and trajectories in force.
Study load_study(StudyInput input, const RunRequest& request, const Kinds& kinds);

RunOutcome run(const StudyInput& input, const RunRequest& request, const Kinds& kinds,
               Coordinator* coordinator = nullptr);
// What every rank but the first does instead. `name` is the study's, for messages.
void run_as_other_rank(Network& network, const std::string& name, const RunRequest& request,
                       const Kinds& kinds);

}  // namespace contractlab::detail
