#pragma once

#include <functional>

#include "contractlab/engine/environment/environment.hpp"
#include "contractlab/engine/loop/loop_algorithm.hpp"

namespace contractlab::detail {

// For the batch engine, where the buyers of one call come at once.
SimulatorFactory prepare_loop_in_batches(const TaskSetup& setup);
// For the step engine, where they come one by one.
SimulatorFactory prepare_loop_in_steps(const TaskSetup& setup);

// Plays a trajectory that has begun, buyer by buyer, and calls `visit` with the time of each.
void trace_loop(const TaskSetup& setup, Environment& environment, RandomStream random,
                const std::function<void(Count)>& visit);

}  // namespace contractlab::detail
