// The two engines that play a seller's loop. They differ only in how its buyers arrive.

#include <algorithm>

#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {
namespace {

template <Arrival kArrival>
SimulatorFactory prepare_environments(const TaskSetup& setup) {
  return [truth = std::make_shared<const Truth>(setup)] {
    return std::make_unique<Environment>(truth, kArrival);
  };
}

// A seller with phases looks at no other buyers, unless the shop must count their purchases.
double guess_seconds_in_steps(const TaskSetup& setup) {
  const auto scheduled = setup.phases();
  const double buyers = scheduled && !setup.stock ? 0 : static_cast<double>(setup.horizon());
  return guess_recording_seconds(setup.checkpoints) + setup.outline().seconds_per_step * buyers +
         (scheduled ? scheduled->learning_seconds : 0);
}

double guess_seconds_in_batches(const TaskSetup& setup) {
  if (const auto scheduled = setup.phases()) {
    return guess_recording_seconds(setup.checkpoints) + scheduled->learning_seconds;
  }
  const auto [batches, seconds_per_batch] = setup.algorithm->effort(setup.shop);
  return guess_recording_seconds(setup.checkpoints) +
         std::min(batches, static_cast<double>(setup.horizon())) * seconds_per_batch;
}

}  // namespace

Engine step_engine() {
  return {"step", true, [](const TaskSetup& /*setup*/) { return true; }, guess_seconds_in_steps,
          prepare_environments<Arrival::kOneByOne>};
}

Engine batch_engine() {
  return {"batch", true,
          [](const TaskSetup& setup) {
            return setup.algorithm->serves_batches() || (setup.stock && setup.phases()) ||
                   ((setup.stock || setup.shop.dimension() > 0) && setup.outline().is_clairvoyant);
          },
          guess_seconds_in_batches, prepare_environments<Arrival::kAtOnce>};
}

}  // namespace contractlab::detail
