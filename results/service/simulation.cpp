#include "contractlab/results/service/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <exception>

#include "contractlab/engine/mpi/job.hpp"
#include "contractlab/engine/parallel/ticker.hpp"
#include "contractlab/results/service/publish.hpp"
#include "contractlab/results/service/rank_check.hpp"

namespace contractlab::detail {

int Simulation::play(const Store& store, const std::function<void(const Dispatcher&)>& before) {
  const Study& study = store.study();
  Dispatcher dispatcher(
      study, store.lacking(), trajectories_in(store.wanted()),
      [&](Block block) { store.add(std::move(block)); }, request_.play_remotely != nullptr);
  if (before) before(dispatcher);
  const Count resumed = dispatcher.progress().done;
  const int stop_reason = play_blocks(study, dispatcher);
  played_ += dispatcher.progress().done - resumed;
  progress_ = overall(dispatcher.progress());
  behind_ += dispatcher.progress().total;
  profiles_ = dispatcher.profiles();
  return stop_reason;
}

// The blocks have a Stop of their own, so that the caller's can still be heard after the time
// limit.
int Simulation::play_blocks(const Study& study, Dispatcher& dispatcher) {
  const Stop& callers = request_.stop();
  const std::string job =
      coordinator_ != nullptr ? encode_job(study, describe_for_ranks(study, callers)) : "";
  Stop stop;
  const auto listen = [&] {
    if (callers.requested()) stop.request(callers.reason());
  };
  listen();
  std::exception_ptr callback_failure;
  {
    const Ticker clock(0.02, [&] {
      listen();
      if (since_start_.seconds() >= request_.time_limit.value_or(HUGE_VAL)) {
        stop.request(Stop::kTimeLimit);
      }
    });
    const Ticker reporter(0.2, [&] {
      if (!request_.options.on_progress || callback_failure) return;
      try {
        request_.options.on_progress(overall(dispatcher.progress()));
      } catch (...) {
        callback_failure = std::current_exception();
        stop.request(Stop::kFailure);
      }
    });
    const auto own_work = [&] {
      simulate_blocks(study, dispatcher, threads_for(request_.options), request_.profile, stop);
    };
    if (request_.play_remotely) {
      request_.play_remotely(encode_job(study, ""), dispatcher, stop);
    } else if (coordinator_ == nullptr) {
      own_work();
    } else {
      coordinator_->distribute(job, dispatcher, stop, own_work);
    }
  }
  if (callback_failure) std::rethrow_exception(callback_failure);
  return callers.requested() ? callers.reason() : stop.reason();
}

Progress Simulation::overall(Progress stage) const {
  if (expected_ == 0) return stage;
  const auto in_stage = static_cast<double>(stage.total);
  const auto later = static_cast<double>(std::max<Count>(0, expected_ - behind_ - stage.total));
  Progress all = {behind_ + stage.done, expected_, 0, since_start_.seconds(), {}};
  all.share = (static_cast<double>(behind_) + stage.share * in_stage) /
              (static_cast<double>(behind_) + in_stage + later);
  // Resumed trajectories took no time, so the pace is that of this stage.
  if (stage.seconds_left) {
    all.seconds_left =
        *stage.seconds_left + (stage.seconds + *stage.seconds_left) * later / in_stage;
  }
  return all;
}

}  // namespace contractlab::detail
