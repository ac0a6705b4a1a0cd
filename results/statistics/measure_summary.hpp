#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "contractlab/models/limits.hpp"
#include "contractlab/results/statistics/statistics.hpp"

namespace contractlab::detail {

// By name and then by trajectory, with kMissing where a trajectory lacks the measure.
using MeasureValues = std::map<std::string, std::vector<double>>;

// One measure at one horizon, over the trajectories that have it.
struct MeasureSummary {
  double mean = kMissing;
  Interval interval = {kMissing, kMissing};
  bool doubtful = false;
  Count trajectories = 0;
};

// Each run of `repeats` trajectories is one unit. Units that all agree may have missed something
// rare, and are trusted only if the regret is.
MeasureSummary summarise_measure(std::span<const double> values, std::size_t repeats,
                                 bool regret_is_doubtful);

// By name and checkpoint, the measures that a seller recorded before the horizon.
using MeasureCurves = std::map<std::string, std::vector<MeasureSummary>>;
MeasureCurves measure_curves(const MeasureValues& measures, std::size_t checkpoints,
                             std::size_t repeats);

// Whether any trajectory offered more contracts than this. Nothing if those that say did not, but
// others do not say.
std::optional<bool> exceeds_offers(const MeasureValues& measures, int offers);

}  // namespace contractlab::detail
