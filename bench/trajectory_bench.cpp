// One trajectory on each engine, beside the baseline's.

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>
#include <vector>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "cases.hpp"
#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/engine/leap/planned_task.hpp"

namespace contractlab::bench {
namespace {

using namespace detail;

constexpr std::array<Case, 5> kLeapCases = {
    {{1e6}, {1e9}, {1e12}, {.offers = 6}, {.alpha = 1, .beta = 1}}};
constexpr Case kStepCase = {1e6};

void ours(benchmark::State& state, const Case& chosen, const char* engine, const char* kind) {
  const Study study = chosen.study(kind, engine);
  const std::unique_ptr<Simulator> simulator = study.prepare({})();
  const Stop never;
  for (Count trajectory = 0; state.KeepRunning(); ++trajectory) {
    benchmark::DoNotOptimize(simulator->play(trajectory, never, nullptr));
  }
}

// The least that a probe trajectory could cost: one multinomial and one oracle call a probe.
void probe_floor(benchmark::State& state, const Case& chosen, const char* kind) {
  const Study study = chosen.study(kind, "probe");
  const auto task = std::make_shared<const PlannedTask>(study.setup({}));
  Oracle oracle(task->estimator);
  const PhaseSampler& sampler = task->periods.front().kept_tables->sampler;
  RandomStream random({});
  std::vector<Count> counts(task->estimator->size);
  Phases batch;
  const Count steps = task->exploited_by.back();
  const int probes = task->setup.probes;
  std::vector<Count> phases = {0};
  for (int i = 0; i < probes; ++i) {
    const Count middle = steps / (Count{2} * probes) * (2 * i + 1);
    phases.push_back(task->plan.schedule.phases_at_exploitation(middle, task->phases));
  }
  phases.push_back(task->phases);
  while (state.KeepRunning()) {
    std::ranges::fill(counts, 0);
    for (std::size_t i = 1; i < phases.size(); ++i) {
      sampler.draw(phases[i] - phases[i - 1], random, batch);
      std::ranges::transform(counts, batch.arrivals, counts.begin(), std::plus());
      benchmark::DoNotOptimize(oracle.best(counts));
    }
  }
}

// A process of its own keeps its -march=native code out of ours. It times itself.
void baseline(benchmark::State& state, const Case& chosen, const char* engine) {
  const auto trajectories = static_cast<std::int64_t>(state.max_iterations);
  const std::string command =
      fmt::format("'{}' {} {} {} {} {} {}", CONTRACTLAB_BASELINE, engine, chosen.horizon,
                  trajectories, chosen.offers, chosen.alpha, chosen.beta);
  while (state.KeepRunningBatch(trajectories)) {
    const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "r"), pclose);
    double seconds = 0;
    if (!output || std::fscanf(output.get(), "%*f %lf", &seconds) != 1) {
      return state.SkipWithError("the baseline did not run");
    }
    state.SetIterationTime(seconds * static_cast<double>(trajectories));
  }
}

void add(const Case& chosen, const char* engine) {
  const auto name = [&](const char* who) {
    return fmt::format("trajectory/{}/{}/{}", engine, chosen.name(), who);
  };
  benchmark::RegisterBenchmark(name("baseline").c_str(), baseline, chosen, engine)
      ->UseManualTime()
      ->Unit(benchmark::kMicrosecond);
  for (const char* kind : {"tlvo", "tlfo"}) {
    benchmark::RegisterBenchmark(name(kind).c_str(), ours, chosen, engine, kind)
        ->Unit(benchmark::kMicrosecond);
  }
}

const bool kRegistered = [] {
  for (const Case& chosen : kLeapCases) add(chosen, "leap");
  add(kStepCase, "step");
  for (const double horizon : {1e6, 1e10, 1e14}) {
    const Case chosen = {horizon};
    for (const char* kind : {"tlvo", "tlfo"}) {
      const std::string name = fmt::format("trajectory/probe/{}/{}", chosen.name(), kind);
      benchmark::RegisterBenchmark(name.c_str(), ours, chosen, "probe", kind)
          ->Unit(benchmark::kMicrosecond);
      benchmark::RegisterBenchmark((name + "/floor").c_str(), probe_floor, chosen, kind)
          ->Unit(benchmark::kMicrosecond);
    }
  }
  return true;
}();

}  // namespace
}  // namespace contractlab::bench
