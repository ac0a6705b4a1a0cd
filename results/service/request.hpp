#pragma once

#include <functional>
#include <optional>
#include <string>

#include "contractlab/engine/parallel/runner.hpp"
#include "contractlab/models/settings/notes.hpp"
#include "contractlab/results/journal/identity.hpp"
#include "contractlab/results/run_options.hpp"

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

  const Notes& warnings() const { return on_warning ? on_warning : options.on_note; }
  const Stop& stop() const {
    static const Stop never;
    return options.stop != nullptr ? *options.stop : never;
  }
};

}  // namespace contractlab::detail
