#pragma once

// How far a run has come, for RunOptions::on_progress.

#include <optional>

#include "contractlab/models/limits.hpp"

namespace contractlab {

struct Progress {
  Count done = 0;  // trajectories, over all series and horizons
  Count total = 0;
  double share = 0;  // of the work, which is far from even among trajectories
  double seconds = 0;
  std::optional<double> seconds_left;
};

}  // namespace contractlab
