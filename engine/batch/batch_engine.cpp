// The buyers of a batch are independent and meet one menu, so their choices are one multinomial
// draw, and regret grows linearly while they come.

#include <algorithm>
#include <utility>

#include "contractlab/algorithms/bandits/trial_policy.hpp"
#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/engine/environment/environment.hpp"
#include "contractlab/engine/loop/loop_simulator.hpp"
#include "contractlab/engine/pace_watch.hpp"

namespace contractlab::detail {
namespace {

struct BatchTask {
  explicit BatchTask(const TaskSetup& setup)
      : truth(setup),
        start(setup.algorithm->in_batches()->prepare_batches(truth.setup.shop)),
        fresh_watch(truth.setup, setup.algorithm->in_batches()->effort(setup.shop).batches) {}

  Truth truth;
  BatchPolicyFactory start;
  PaceWatch fresh_watch;
};

class BatchSimulator final : public Simulator {
 public:
  explicit BatchSimulator(std::shared_ptr<const BatchTask> task)
      : task_(std::move(task)), environment_({task_, &task_->truth}), watch_(task_->fresh_watch) {}

  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* profile,
                     OfferLog* log) override {
    const Shop& shop = environment_.shop();
    const std::unique_ptr<BatchPolicy> policy = task_->start(environment_.begin(trajectory, log));
    watch_ = task_->fresh_watch;
    auto* const trial_policy = dynamic_cast<TrialPolicy*>(policy.get());
    for (Count served = 0; served < environment_.horizon(); watch_.count_batch(served)) {
      if (stop.requested()) return nullptr;
      if (trial_policy != nullptr) served += play_trials(*trial_policy, served, profile);
      const Batch batch = next_batch(*policy, shop, served);
      environment_.put_on_offer({batch.menu, batch.phase}, served);
      if (batch.buyers > environment_.horizon() - served) break;  // it stands to the epoch's end
      served += batch.buyers;
      sales_.buyers = batch.buyers;
      timed(profile, &Profile::sampling_seconds, [&] { environment_.draw_sales(sales_); });
      policy->observe(sales_);
    }
    std::vector<double> favourite = policy->favourite();
    return &environment_.finish(std::move(favourite), policy->own_measures());
  }

  std::optional<double> seconds_per_buyer() const override { return watch_.seconds_per_buyer(); }
  void host(const std::function<void()>& plays) override {
    task_->truth.setup.algorithm->in_batches()->host(plays);
  }

 private:
  // Returns how many buyers they served.
  Count play_trials(TrialPolicy& policy, Count served, Profile* profile) {
    Trials trials = policy.ahead();
    trials.count = std::min<std::size_t>(trials.count, watch_.batches_before_look() + 1);
    const auto played = static_cast<Count>(environment_.put_on_trial(trials, served));
    if (played == 0) return 0;
    std::span<const double> revenues;
    timed(profile, &Profile::sampling_seconds,
          [&] { revenues = environment_.draw_trial_revenues(); });
    policy.observe_trials(revenues);
    watch_.count_batches(played);
    return played * trials.buyers_each;
  }

  std::shared_ptr<const BatchTask> task_;
  Environment environment_;
  PaceWatch watch_;
  Sales sales_;
};

bool can_run(const TaskSetup& setup) {
  return setup.algorithm->in_batches() != nullptr || as_loop(*setup.algorithm) != nullptr;
}

double guess_seconds(const TaskSetup& setup) {
  const LoopAlgorithm* loop = as_loop(*setup.algorithm);
  const BatchAlgorithm::Effort effort = loop != nullptr
                                            ? loop->effort(setup.shop)
                                            : setup.algorithm->in_batches()->effort(setup.shop);
  return guess_recording_seconds(setup.checkpoints) +
         std::min(effort.batches, static_cast<double>(setup.horizon())) * effort.seconds_per_batch;
}

SimulatorFactory prepare(const TaskSetup& setup) {
  if (as_loop(*setup.algorithm) != nullptr) return prepare_loop_in_batches(setup);
  return [shared = std::make_shared<const BatchTask>(setup)] {
    return std::make_unique<BatchSimulator>(shared);
  };
}

}  // namespace

Engine batch_engine() { return {"batch", true, can_run, guess_seconds, prepare}; }

}  // namespace contractlab::detail
