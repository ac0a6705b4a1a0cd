#include "contractlab/results/service/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <exception>

#include "contractlab/engine/mpi/job.hpp"
#include "contractlab/engine/parallel/ticker.hpp"
#include "contractlab/results/service/rank_check.hpp"

namespace contractlab::detail {

bool Simulation::play(const Store& store, const std::function<void(const Dispatcher&)>& before) {
  const Study& study = store.study();
  Dispatcher dispatcher(
      study, store.lacking(), trajectories_in(store.wanted()),
      [&](Block block) { store.add(std::move(block)); }, request.play_remotely != nullptr);
  if (before) before(dispatcher);
  const Count resumed = dispatcher.progress().done;
  outcome.stop_reason = play_blocks(study, dispatcher);
  outcome.newly_saved += dispatcher.progress().done - resumed;
  outcome.progress = overall(dispatcher.progress());
  outcome.profiles = dispatcher.profiles();
  behind += dispatcher.progress().total;
  return store.lacking().empty();
}

// The blocks have a Stop of their own, so that the caller's can still be heard after the time
// limit.
int Simulation::play_blocks(const Study& study, Dispatcher& dispatcher) const {
  const Stop& callers = request.stop();
  const std::string job =
      coordinator != nullptr ? encode_job(study, describe_for_ranks(study, callers)) : "";
  Stop stop;
  const auto listen = [&] {
    if (callers.requested()) stop.request(callers.reason());
  };
  listen();
  std::exception_ptr callback_failure;
  {
    const Ticker clock(0.02, [&] {
      listen();
      if (since_start.seconds() >= request.time_limit.value_or(HUGE_VAL)) {
        stop.request(Stop::kTimeLimit);
      }
    });
    const Ticker reporter(0.2, [&] {
      if (!request.options.on_progress || callback_failure) return;
      try {
        request.options.on_progress(overall(dispatcher.progress()));
      } catch (...) {
        callback_failure = std::current_exception();
        stop.request(Stop::kFailure);
      }
    });
    const auto own_work = [&] {
      simulate_blocks(study, dispatcher, request.threads(), request.profile, stop);
    };
    if (request.play_remotely) {
      request.play_remotely(encode_job(study, ""), dispatcher, stop);
    } else if (coordinator == nullptr) {
      own_work();
    } else {
      coordinator->distribute(job, dispatcher, stop, own_work);
    }
  }
  if (callback_failure) std::rethrow_exception(callback_failure);
  return callers.requested() ? callers.reason() : stop.reason();
}

Progress Simulation::overall(Progress stage) const {
  if (expected == 0) return stage;
  const auto in_stage = static_cast<double>(stage.total);
  const auto later = static_cast<double>(std::max<Count>(0, expected - behind - stage.total));
  Progress all = {behind + stage.done, expected, 0, since_start.seconds(), {}};
  all.share = (static_cast<double>(behind) + stage.share * in_stage) /
              (static_cast<double>(behind) + in_stage + later);
  // Resumed trajectories took no time, so the pace is that of this stage.
  if (stage.seconds_left) {
    all.seconds_left =
        *stage.seconds_left + (stage.seconds + *stage.seconds_left) * later / in_stage;
  }
  return all;
}

}  // namespace contractlab::detail
