// Many trajectories: how they scale over threads, and what it costs to aggregate and write them.

#include <filesystem>

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <unistd.h>

#include "cases.hpp"
#include "contractlab/engine/parallel/cores.hpp"
#include "contractlab/engine/parallel/dispatcher.hpp"
#include "contractlab/results/service/aggregate.hpp"

namespace contractlab::bench {
namespace {

using namespace detail;
namespace fs = std::filesystem;

void simulate(const Study& study, int threads, const Dispatcher::Sink& sink) {
  Dispatcher dispatcher(study, {{0, 0, study.trajectories}}, study.trajectories, sink);
  Stop never;
  simulate_blocks(study, dispatcher, threads, false, never);
}

void threads(benchmark::State& state) {
  Study study = Case().study("tlvo");
  study.trajectories = 10'000;
  study.market({}).optimum();
  while (state.KeepRunning()) simulate(study, state.range(0), [](const Block& /*dropped*/) {});
  state.SetItemsProcessed(state.iterations() * study.trajectories);
}

void aggregate_and_write(benchmark::State& state) {
  Study study = Case{1e6}.study("tlvo");
  study.trajectories = state.range(0);
  study.checkpoints = 64;
  const fs::path path = fs::temp_directory_path() / fmt::format("contractlab-bench-{}", getpid());
  Journal journal(path);
  journal.remove();
  simulate(study, default_threads(), [&](const Block& block) { journal.append(block); });
  while (state.KeepRunning()) {
    h5::File file = h5::File::create(path);
    aggregate(file, study, journal, 1, Stop());
    file.close();
    fs::remove(path);
  }
  state.SetItemsProcessed(state.iterations() * study.trajectories);
}

BENCHMARK(threads)
    ->RangeMultiplier(2)
    ->Range(1, std::max(2, default_threads()))
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK(aggregate_and_write)
    ->ArgName("trajectories")
    ->Arg(1000)
    ->Arg(100'000)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace contractlab::bench
