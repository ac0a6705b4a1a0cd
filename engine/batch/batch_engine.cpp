// The buyers of a batch are independent and meet one menu, so their choices are one multinomial
// draw, and regret grows linearly while they come.

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "contractlab/algorithms/batch_policy.hpp"
#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {
namespace {

// Warns of a policy that has made far more batches than it should, and is nowhere near its end.
class PaceWatch {
 public:
  explicit PaceWatch(const TaskSetup& setup)
      : setup_(setup),
        next_look_(
            std::max(kFirstLook, 4 * setup.algorithm->in_batches()->effort(setup.shop).batches)) {}

  void count_batch(Count served) {
    if (++batches_ < next_look_) return;
    const double size = static_cast<double>(served - served_by_look_) / (batches_ - last_look_);
    const double to_come = static_cast<double>(setup_.horizon() - served) / size;
    if (to_come > kTooMany) {
      tell(setup_.warn.of_pace,
           fmt::format(
               "its batches average {:.3g} buyers, so a trajectory to {:g} needs {:.2g} more "
               "of them; let them grow with time, or set a max_horizon",
               size, static_cast<double>(setup_.horizon()), to_come));
    }
    served_by_look_ = served;
    last_look_ = batches_;
    next_look_ = 2 * batches_;
  }

 private:
  static constexpr double kFirstLook = 5e4;
  static constexpr double kTooMany = 1e8;

  const TaskSetup& setup_;
  double batches_ = 0;
  double next_look_;
  double last_look_ = 0;
  Count served_by_look_ = 0;
};

struct BatchTask {
  explicit BatchTask(const TaskSetup& setup)
      : truth(setup),
        start(setup.algorithm->in_batches()->prepare_batches(truth.setup.shop)),
        fresh_watch(truth.setup) {}

  Truth truth;
  BatchPolicyFactory start;
  PaceWatch fresh_watch;
};

class BatchSimulator final : public Simulator {
 public:
  explicit BatchSimulator(std::shared_ptr<const BatchTask> task)
      : task_(std::move(task)), environment_({task_, &task_->truth}) {}

  const Record* play(Count trajectory, const Stop& stop, Profile* profile) override {
    const Shop& shop = environment_.shop();
    const std::unique_ptr<BatchPolicy> policy = task_->start(environment_.begin(trajectory));
    PaceWatch watch = task_->fresh_watch;
    for (Count served = 0; served < shop.horizon(); watch.count_batch(served)) {
      if (stop.requested()) return nullptr;
      const Batch batch = next_batch(*policy, shop, served);
      environment_.put_on_offer({batch.menu, batch.phase}, served);
      served += batch.buyers;
      sales_.buyers = batch.buyers;
      timed(profile, &Profile::sampling_seconds, [&] { environment_.draw_sales(sales_); });
      policy->observe(sales_);
    }
    std::vector<double> favourite = policy->favourite();
    return &environment_.finish(std::move(favourite), policy->own_measures());
  }

  void host(const std::function<void()>& plays) override {
    task_->truth.setup.algorithm->in_batches()->host(plays);
  }

 private:
  std::shared_ptr<const BatchTask> task_;
  Environment environment_;
  Sales sales_;
};

bool can_run(const TaskSetup& setup) { return setup.algorithm->in_batches() != nullptr; }

double guess_seconds(const TaskSetup& setup) {
  const BatchAlgorithm::Effort effort = setup.algorithm->in_batches()->effort(setup.shop);
  return guess_recording_seconds(setup.checkpoints) +
         std::min(effort.batches, static_cast<double>(setup.horizon())) * effort.seconds_per_batch;
}

SimulatorFactory prepare(const TaskSetup& setup) {
  return [shared = std::make_shared<const BatchTask>(setup)] {
    return std::make_unique<BatchSimulator>(shared);
  };
}

}  // namespace

Engine batch_engine() { return {"batch", true, can_run, guess_seconds, prepare}; }

}  // namespace contractlab::detail
