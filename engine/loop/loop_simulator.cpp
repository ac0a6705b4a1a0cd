#include "contractlab/engine/loop/loop_simulator.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "contractlab/engine/pace_watch.hpp"

namespace contractlab::detail {
namespace {

struct LoopTask {
  explicit LoopTask(const TaskSetup& setup)
      : truth(setup),
        algorithm(*as_loop(*setup.algorithm)),
        loop(algorithm.prepare_loop(truth.setup.shop)),
        fresh_watch(truth.setup, algorithm.effort(setup.shop).batches, algorithm.advice_on_pace()) {
  }

  Truth truth;
  const LoopAlgorithm& algorithm;
  Loop loop;
  PaceWatch fresh_watch;
};

class ArrivalsAtOnce final : public Arrivals {
 public:
  ArrivalsAtOnce(Environment& environment, const Stop& stop, PaceWatch& watch)
      : Arrivals(environment.horizon(), stop), environment_(environment), watch_(watch) {}

  const Sales& serve(std::span<const double> contracts, Count buyers, Phase phase) override {
    environment_.put_on_offer(contracts, phase, served_);
    sales_.buyers = std::min(buyers, horizon_ - served_);
    environment_.draw_sales(sales_);
    watch_.count_batch(served_ += sales_.buyers);
    return sales_;
  }

  Count post(double price, Count buyers) override {
    buyers = std::min(buyers, horizon_ - served_);
    const Count sold = environment_.post(price, buyers, served_);
    watch_.count_batch(served_ += buyers);
    return sold;
  }

 private:
  Environment& environment_;
  PaceWatch& watch_;
  Sales sales_;
};

class ArrivalsOneByOne final : public Arrivals {
 public:
  ArrivalsOneByOne(Environment& environment, const Stop& stop, PaceWatch& watch,
                   std::function<void(Count)> visit = {})
      : Arrivals(environment.horizon(), stop),
        environment_(environment),
        watch_(watch),
        visit_(std::move(visit)) {}

  const Sales& serve(std::span<const double> contracts, Count buyers, Phase phase) override {
    if (phase != environment_.phase() || !std::ranges::equal(contracts, environment_.offered())) {
      environment_.put_on_offer(contracts, phase, served_);
    }
    sales_.counts.assign(contracts.size(), 0);
    for (sales_.buyers = 0; sales_.buyers < buyers && !have_ended(); ++sales_.buyers) {
      if (const auto position = environment_.choice_of(++served_)) ++sales_.counts[*position];
      if (visit_) visit_(served_);
      if (served_ % kBuyersBetweenPolls == 0 && poll_) poll_();
    }
    add_up_revenue(environment_.shop().buyer(), contracts, sales_);
    watch_.count_batch(served_);
    return sales_;
  }

  Count post(double price, Count buyers) override {
    return serve({&price, 1}, buyers, Phase::kExploit).counts[0];
  }

 private:
  static constexpr Count kBuyersBetweenPolls = 4096;

  Environment& environment_;
  PaceWatch& watch_;
  std::function<void(Count)> visit_;
  Sales sales_;
};

std::vector<double> last_menu(const Environment& environment) {
  return {environment.offered().begin(), environment.offered().end()};
}

template <typename ItsArrivals>
class LoopSimulator final : public Simulator {
 public:
  explicit LoopSimulator(std::shared_ptr<const LoopTask> task)
      : task_(std::move(task)), environment_({task_, &task_->truth}), watch_(task_->fresh_watch) {}

  const Record* play(TrajectoryId trajectory, const Stop& stop, Profile* /*profile*/,
                     OfferLog* log) override {
    watch_ = task_->fresh_watch;
    ItsArrivals arrivals(environment_, stop, watch_);
    LoopEnd end = task_->loop(environment_.begin(trajectory, log), arrivals);
    if (stop.requested()) return nullptr;
    if (!arrivals.have_ended()) {
      environment_.put_on_offer(last_menu(environment_), Phase::kExploit, arrivals.served());
    }
    return &environment_.finish(std::move(end.favourite), end.measures);
  }

  std::optional<double> seconds_per_buyer() const override { return watch_.seconds_per_buyer(); }
  void host(const std::function<void()>& plays) override { task_->algorithm.host(plays); }

 private:
  std::shared_ptr<const LoopTask> task_;
  Environment environment_;
  PaceWatch watch_;
};

template <typename ItsArrivals>
SimulatorFactory prepare_loop(const TaskSetup& setup) {
  return [shared = std::make_shared<const LoopTask>(setup)] {
    return std::make_unique<LoopSimulator<ItsArrivals>>(shared);
  };
}

}  // namespace

SimulatorFactory prepare_loop_in_batches(const TaskSetup& setup) {
  return prepare_loop<ArrivalsAtOnce>(setup);
}

SimulatorFactory prepare_loop_in_steps(const TaskSetup& setup) {
  return prepare_loop<ArrivalsOneByOne>(setup);
}

void trace_loop(const TaskSetup& setup, Environment& environment, RandomStream random,
                const std::function<void(Count)>& visit) {
  const LoopTask task(setup);
  const Stop never;
  PaceWatch watch = task.fresh_watch;
  ArrivalsOneByOne arrivals(environment, never, watch, visit);
  task.algorithm.host([&] { task.loop(random, arrivals); });
  arrivals.during_long_calls({});
  if (!arrivals.have_ended()) {
    arrivals.serve(last_menu(environment), setup.horizon(), Phase::kExploit);
  }
}

}  // namespace contractlab::detail
