// The oracle and the histogram on every SIMD target, the multinomial draw, and one trajectory on
// each engine. ratios.py times whole runs.

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/phase_sampler.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "contractlab/engine/study/study_file.hpp"

namespace contractlab::bench {
namespace {

using namespace detail;

constexpr Count kFewBuyers = 100'000;
constexpr Count kManyBuyers = 1'000'000'000;  // too many for scores of 32 bits

// `keys` go into the seller's table.
Study study_of(const std::string& keys, Count offers, double horizon = 1e9,
               const char* engine = "auto") {
  const std::string text = fmt::format(R"(
      horizons = [{}]
      checkpoints = 1
      engine = "{}"
      market.offers = {}
      market.buyer = {{ kind = "data-plan", a = 3, b = 1 }}
      market.types = {{ kind = "beta", alpha = 2, beta = 5 }}
      algorithm = [{{ {} }}])",
                                       horizon, engine, offers, keys);
  return read_study(study_from_text({text}, "bench"), builtin_kinds());
}

// TLVO's tables on one grid.
struct Tables {
  Tables(Count grid, Count offers, const char* estimator_name = "paper")
      : study(study_of(
            fmt::format("kind = 'tlvo', grid = {}, estimator = '{}'", grid, estimator_name),
            offers)),
        plan(*plan_of(study.setup({}))),
        sampler(cell_chances(study.market({}), plan.grid), plan),
        estimator(std::make_shared<Estimator>(study.market({}).buyer(), plan.grid, offers,
                                              plan.settings.estimator)) {}

  Study study;
  LearningPlan plan;
  PhaseSampler sampler;
  std::shared_ptr<const Estimator> estimator;
};

void oracle(benchmark::State& state, const std::string& target, const char* estimator,
            Count buyers) {
  choose_simd_target(target);
  const Tables tables(state.range(0), state.range(1), estimator);
  RandomStream random({});
  std::vector<Phases> histograms(16);
  for (Phases& histogram : histograms) tables.sampler.draw(buyers, random, histogram);
  Oracle solver(tables.estimator);
  std::size_t turn = 0;
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(solver.best(histograms[turn++ % histograms.size()].arrivals));
  }
}

void histogram(benchmark::State& state, const std::string& target) {
  constexpr std::size_t kBatch = 128;
  choose_simd_target(target);
  RandomStream random({});
  std::vector<double> edges(state.range(0) - 1);
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = (i + 1.0) / edges.size();
  std::vector<double> values(512 * kBatch);  // too many for the branch predictor to learn
  std::ranges::generate(values, [&] { return random.uniform(); });
  std::vector<Count> counts(edges.size());
  const Bins bins(edges);
  for (std::size_t first = 0; state.KeepRunning(); first = (first + kBatch) % values.size()) {
    bins.count(std::span(values).subspan(first, kBatch), counts);
    benchmark::DoNotOptimize(counts.data());
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * kBatch));
}

void multinomial(benchmark::State& state) {
  choose_simd_target("auto");
  const Tables tables(state.range(0), 3);
  RandomStream random({});
  Phases batch;
  while (state.KeepRunning()) {
    tables.sampler.draw(state.range(1), random, batch);
    benchmark::DoNotOptimize(batch.arrivals.data());
  }
}

void trajectory(benchmark::State& state, const char* engine, const char* kind) {
  choose_simd_target("auto");
  const Study study =
      study_of(fmt::format("kind = '{}'", kind), 3, static_cast<double>(state.range(0)), engine);
  const std::unique_ptr<Simulator> simulator = study.prepare({})();
  const Stop never;
  for (Count number = 0; state.KeepRunning(); ++number) {
    benchmark::DoNotOptimize(simulator->play(number, never, nullptr));
  }
}

const bool kRegistered = [] {
  for (const std::string& target : simd_targets()) {
    benchmark::RegisterBenchmark(("oracle/" + target).c_str(), oracle, target, "paper", kFewBuyers)
        ->ArgNames({"n", "m"})
        ->ArgsProduct({benchmark::CreateRange(8, 1024, 2), {2, 3, 4, 8, 16}});
    benchmark::RegisterBenchmark(("oracle-wide/" + target).c_str(), oracle, target, "paper",
                                 kManyBuyers)
        ->ArgNames({"n", "m"})
        ->ArgsProduct({{32, 128, 512}, {3, 8}});
    benchmark::RegisterBenchmark(("oracle-interpolated/" + target).c_str(), oracle, target,
                                 "interpolated", kFewBuyers)
        ->ArgNames({"n", "m"})
        ->ArgsProduct({{32, 128, 512}, {3, 8}});
    benchmark::RegisterBenchmark(("histogram/" + target).c_str(), histogram, target)
        ->ArgName("n")
        ->RangeMultiplier(2)
        ->Range(8, 64);
  }
  benchmark::RegisterBenchmark("multinomial", multinomial)
      ->ArgNames({"n", "buyers"})
      ->ArgsProduct({{8, 32, 128}, {1, 30, 1000, 1'000'000, 1'000'000'000}});
  for (const char* kind : {"tlvo", "tlfo"}) {
    for (const char* engine : {"step", "leap", "probe"}) {
      auto* timed = benchmark::RegisterBenchmark(
          fmt::format("trajectory/{}/{}", engine, kind).c_str(), trajectory, engine, kind);
      timed->ArgName("T")->Unit(benchmark::kMicrosecond)->Arg(1e6);
      if (engine != std::string("step")) timed->Arg(1e9)->Arg(1e12);
    }
  }
  return true;
}();

}  // namespace
}  // namespace contractlab::bench
