// The oracle and the histogram on every SIMD target, and the multinomial draw.

#include <algorithm>
#include <memory>
#include <vector>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "cases.hpp"
#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/algorithms/oracle/simd.hpp"
#include "contractlab/engine/engine.hpp"
#include "contractlab/engine/leap/phase_sampler.hpp"
#include "contractlab/engine/leap/planned_task.hpp"

namespace contractlab::bench {
namespace {

using namespace detail;

constexpr Count kFewBuyers = 100'000;
constexpr Count kManyBuyers = 1'000'000'000;  // too many for scores of 32 bits

// TLVO's tables on one grid.
struct Tables {
  Tables(Count grid, Count offers, const char* estimator_name = "paper")
      : study(Case{.offers = static_cast<int>(offers)}.study(
            "tlvo", "auto", fmt::format("grid = {}\nestimator = '{}'", grid, estimator_name))),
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
  const UsingTarget in_force(target);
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
  const UsingTarget in_force(target);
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
  const Tables tables(state.range(0), 3);
  RandomStream random({});
  Phases batch;
  while (state.KeepRunning()) {
    tables.sampler.draw(state.range(1), random, batch);
    benchmark::DoNotOptimize(batch.arrivals.data());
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
  return true;
}();

}  // namespace
}  // namespace contractlab::bench
