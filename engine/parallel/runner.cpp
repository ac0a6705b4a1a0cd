#include "contractlab/engine/parallel/runner.hpp"

#include <optional>
#include <utility>

#include <tbb/enumerable_thread_specific.h>
#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include "contractlab/engine/parallel/worker.hpp"

namespace contractlab::detail {

void with_threads(int threads, const std::function<void()>& work) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(work);
}

void simulate_blocks(const Study& study, WorkSource& source, int threads, bool profiled,
                     Stop& stop) {
  using Ranges = std::vector<BlockRange>;
  PreparedTasks tasks(study);
  FirstPlays first_plays;
  tbb::enumerable_thread_specific<Worker> workers(
      [&] { return Worker(study, tasks, profiled, stop, &first_plays); });
  const auto take = [&](tbb::flow_control& flow) {
    Ranges ranges = stop.requested() ? Ranges() : source.take();
    if (ranges.empty()) flow.stop();
    return ranges;
  };
  const auto simulate = [&](const Ranges& ranges) {
    try {
      workers.local().simulate(ranges, source);
    } catch (...) {
      stop.request(Stop::kFailure);  // or the others would first finish their trajectories
      throw;
    }
  };
  with_threads(threads, [&] {
    tbb::parallel_pipeline(
        threads, tbb::make_filter<void, Ranges>(tbb::filter_mode::serial_in_order, take) &
                     tbb::make_filter<Ranges, void>(tbb::filter_mode::parallel, simulate));
  });

  workers.clear();
  Worker(study, tasks, false, stop, &first_plays).play_first_again();
}

struct Replayer::State {
  State(const Study& study, const Stop& stop)
      : tasks(study), worker(study, tasks, false, stop, nullptr) {}

  PreparedTasks tasks;
  Worker worker;
};

Replayer::Replayer(const Study& study, const Stop& stop)
    : state_(std::make_unique<State>(study, stop)) {}
Replayer::~Replayer() = default;

Block Replayer::play(std::size_t task, Count trajectory) {
  LatestBlock latest;
  state_->worker.simulate({{task, trajectory, 1}}, latest);
  if (!latest.block) throw Interrupted();
  return std::move(*latest.block);
}

}  // namespace contractlab::detail
