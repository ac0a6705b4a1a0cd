#include <algorithm>
#include <memory>
#include <utility>

#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/loop/loop_simulator.hpp"
#include "contractlab/engine/step/play.hpp"

namespace contractlab::detail {
namespace {

// Few enough that even a slow policy notices a stop within a fraction of a second.
constexpr Count kStepsBetweenStopChecks = 64;

struct StepTask {
  explicit StepTask(const TaskSetup& setup) : truth(setup), start(truth.prepare_policies()) {}

  Truth truth;
  PolicyFactory start;
};

class StepSimulator final : public Simulator {
 public:
  explicit StepSimulator(std::shared_ptr<const StepTask> task)
      : task_(std::move(task)), environment_({task_, &task_->truth}) {}

  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                     OfferLog* log) override {
    const std::unique_ptr<Policy> policy = task_->start(environment_.begin(trajectory, log));
    auto* const inlined = dynamic_cast<InlinedPolicy*>(policy.get());
    const Count horizon = environment_.horizon();
    for (Play play(environment_); play.time() < horizon;) {
      if (stop.requested()) return nullptr;
      const Count until = std::min(horizon, play.decided() + kStepsBetweenStopChecks);
      inlined != nullptr ? inlined->step_until(play, until, profile)
                         : play.step_until(*policy, until);
    }
    std::vector<double> favourite = policy->favourite();
    Record& record = environment_.finish(std::move(favourite), policy->own_measures());
    if (inlined != nullptr) {
      record.histogram.assign(inlined->histogram().begin(), inlined->histogram().end());
    }
    return &record;
  }

 private:
  std::shared_ptr<const StepTask> task_;
  Environment environment_;
};

SimulatorFactory prepare(const TaskSetup& setup) {
  if (as_loop(*setup.algorithm) != nullptr) return prepare_loop_in_steps(setup);
  return [shared = std::make_shared<const StepTask>(setup)] {
    return std::make_unique<StepSimulator>(shared);
  };
}

double guess_seconds(const TaskSetup& setup) {
  const auto scheduled = setup.phases();
  return guess_recording_seconds(setup.checkpoints) +
         setup.outline().seconds_per_step * static_cast<double>(setup.horizon()) +
         (scheduled ? scheduled->learning_seconds : 0);
}

}  // namespace

Engine step_engine() {
  return {"step", true, [](const TaskSetup& /*setup*/) { return true; }, guess_seconds, prepare};
}

}  // namespace contractlab::detail
