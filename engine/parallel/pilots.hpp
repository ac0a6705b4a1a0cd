#pragma once

#include <vector>

#include "contractlab/engine/study/study.hpp"

namespace contractlab::detail {

struct Costs {
  // The mean time of one trajectory of each task on one core, set-up included. A task that is too
  // slow to play has its engine's guess, corrected as those of its series' shorter horizons.
  std::vector<double> seconds;
  double bytes = 0;         // the peak on one thread
  double thread_bytes = 0;  // what each further thread adds
};

// Plays trajectories for a few seconds, since no model knows of near ties.
Costs measure_costs(const Study& study);

}  // namespace contractlab::detail
