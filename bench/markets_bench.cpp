// What each new market costs before its first trajectory: in a family, that is every trajectory.

#include <array>
#include <utility>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "cases.hpp"
#include "contractlab/engine/engine.hpp"

namespace contractlab::bench {
namespace {

using namespace detail;

constexpr std::array<std::pair<const char*, const char*>, 4> kTypes = {
    {{"beta", "{ kind = 'beta', alpha = 2.3, beta = 5.1 }"},
     {"normal", "{ kind = 'normal', mean = 0.4, sd = 0.2 }"},
     {"histogram", "{ kind = 'histogram', weights = [1, 3, 2, 4, 1] }"},
     {"demand", "{ kind = 'demand', share = '1 / (1 + exp(10 * (p - 0.4)))' }"}}};

void cdf(benchmark::State& state, const char* types) {
  constexpr int kPoints = 1021;
  const Study study = Case{.types = types}.study("tlvo");
  const Distribution& distribution = study.market({}).types();
  for (int point = 0; state.KeepRunning(); point = (point + 389) % kPoints) {
    benchmark::DoNotOptimize(distribution.cdf((point + 0.5) / kPoints));
  }
}

void optimum(benchmark::State& state, const char* types) {
  const Case chosen = {.offers = static_cast<int>(state.range(0)), .types = types};
  while (state.KeepRunning()) {
    state.PauseTiming();
    const Study study = chosen.study("tlvo");  // a market remembers its optimum
    state.ResumeTiming();
    benchmark::DoNotOptimize(study.market({}).optimum().value);
  }
}

// Reading the market as well, which for a demand curve means tabulating it.
void instance(benchmark::State& state, const char* types) {
  const Study study = Case{.types = types}.study("tlvo");
  for (Count number = 1; state.KeepRunning(); ++number) {
    benchmark::DoNotOptimize(study.markets[0].instance(number).truth->optimum().value);
  }
}

void tables(benchmark::State& state, const char* types, const char* estimator) {
  const Study study = Case{.horizon = 1e14, .types = types}.study(
      "tlfo", "auto", fmt::format("grid = {}\nestimator = '{}'", state.range(0), estimator));
  study.market({}).optimum();
  while (state.KeepRunning()) benchmark::DoNotOptimize(study.prepare({})());
}

constexpr std::array<std::pair<const char*, const char*>, 3> kFamilies = {
    {{"beta", "{ kind = 'beta', alpha = { between = [1.5, 4] }, beta = { between = [3, 8] } }"},
     {"logit",
      "{ kind = 'demand', share = '1 / (1 + exp(k * (p - 0.4)))', with.k.between = [5, 20] }"},
     {"linear", "{ kind = 'demand', share = 'max(0, 1 - p / k)', with.k.between = [0.5, 0.9] }"}}};

const bool kRegistered = [] {
  for (const auto& [name, types] : kFamilies) {
    benchmark::RegisterBenchmark(fmt::format("instance/{}", name).c_str(), instance, types)
        ->Unit(benchmark::kMicrosecond);
  }
  for (const auto& [name, types] : kTypes) {
    benchmark::RegisterBenchmark(fmt::format("cdf/{}", name).c_str(), cdf, types);
    benchmark::RegisterBenchmark(fmt::format("optimum/{}", name).c_str(), optimum, types)
        ->ArgName("m")
        ->Arg(3)
        ->Arg(6)
        ->Unit(benchmark::kMicrosecond);
    for (const char* estimator : {"paper", "interpolated"}) {
      benchmark::RegisterBenchmark(fmt::format("tables/{}/{}", name, estimator).c_str(), tables,
                                   types, estimator)
          ->ArgName("n")
          ->Arg(32)
          ->Arg(128)
          ->Unit(benchmark::kMicrosecond);
    }
  }
  return true;
}();

}  // namespace
}  // namespace contractlab::bench
