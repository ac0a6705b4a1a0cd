#pragma once

#include "contractlab/engine/engine.hpp"

namespace contractlab::detail {

// About the most that the chance can be of a trajectory ever exploiting a bundle whose value is not
// that of the expected leader. Where it is tiny, trajectories that all agree have missed nothing.
// It is 1 for a seller that cannot leap, and in a market that changes.
double chance_of_other_leader(const TaskSetup& setup);

}  // namespace contractlab::detail
