#include "contractlab/engine/leap/leader_change.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/algorithms/oracle/oracle.hpp"
#include "contractlab/engine/leap/planned_task.hpp"
#include "contractlab/engine/leap/standing.hpp"

namespace contractlab::detail {
namespace {

// A bundle is no contender if it loses even with each cell's count this far in its favour.
constexpr double kDeviations = 6;
constexpr std::size_t kMostContenders = 4096;

// Chernoff's bound, which holds for all the phases from `phases` on at once.
double chance_of_catching_up(std::span<const double> leader, std::span<const double> contender,
                             std::span<const double> chances, double phases) {
  double lead = 0;
  double square = 0;
  for (std::size_t cell = 0; cell < chances.size(); ++cell) {
    const double edge = leader[cell] - contender[cell];
    lead += chances[cell] * edge;
    square += chances[cell] * edge * edge;
  }
  if (square == 0) return 0;  // they tie for ever, and the oracle prefers the leader
  if (lead <= 0) return 1;
  double rate = 0;
  for (std::size_t cell = 0; cell < chances.size(); ++cell) {
    if (chances[cell] > 0) {
      rate += chances[cell] * std::expm1((contender[cell] - leader[cell]) * lead / square);
    }
  }
  return std::exp(phases * std::min(rate, 0.0));
}

}  // namespace

double chance_of_other_leader(const TaskSetup& setup) {
  if (!PlannedTask::applies_to(setup) || setup.has_changes()) return 1;
  const PlannedTask task(setup);
  if (!task.estimator->separable) return 1;
  const PeriodTables& tables = *task.periods.front().kept_tables;
  const auto phases = static_cast<double>(task.opening_phases);
  std::vector<Count> expected;
  std::vector<Count> fewest;
  std::vector<Count> leeway;
  for (const double chance : tables.on_grid->chances) {
    const double mean = phases * chance;
    const double reach = chance > 0 ? kDeviations * (std::sqrt(mean) + 1) : 0;
    expected.push_back(std::llround(mean));
    fewest.push_back(std::llround(std::max(0.0, mean - reach)));
    leeway.push_back(std::llround(mean + reach) - fewest.back());
  }

  Oracle oracle(task.estimator);
  const Bundle leader = oracle.best(expected);
  std::vector<double> leader_weights;
  task.estimator->weigh(leader, leader_weights);
  BundleList contenders;
  if (!oracle.list_contenders(fewest, leeway, leader, leader_weights, kMostContenders,
                              contenders)) {
    return oracle.contenders_earn_alike(leader, tables.values, kSameLoss) ? 0 : 1;
  }
  double chance = 0;
  std::vector<double> weights;
  for (const Bundle& contender : contenders.bundles()) {
    if (std::abs(tables.loss_of(contender) - tables.loss_of(leader)) <= kSameLoss) continue;
    task.estimator->weigh(contender, weights);
    chance += chance_of_catching_up(leader_weights, weights, tables.on_grid->chances, phases);
  }
  return std::min(chance, 1.0);
}

}  // namespace contractlab::detail
