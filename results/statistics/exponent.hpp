#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "contractlab/engine/record.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/results/statistics/statistics.hpp"

namespace contractlab::detail {

// The mean regret at the end of one horizon.
struct FinalRegret {
  Count horizon;
  double mean;
  double standard_error;
  RegretParts parts = {};
};

// The final regrets of a family. They are read a few instances at a time.
struct InstanceRegrets {
  std::size_t instances;
  // The means of these instances, by horizon and then by instance.
  std::function<std::vector<double>(std::size_t first, std::size_t count)> read;
};

// Slopes of ln mean regret on ln T. Whatever does not apply is kMissing.
struct Exponent {
  double value = kMissing;
  double low = kMissing;  // 95%: over the instances of a family, or else covering the sawtooth
  double high = kMissing;
  double intercept = kMissing;
  double least_squares_error = kMissing;
  double monte_carlo_error = kMissing;
  double without_log_factor = kMissing;
  RegretParts parts = {kMissing, kMissing, kMissing, kMissing, kMissing, kMissing};
  std::vector<double> local = {};  // one for each horizon
  std::vector<Interval> local_interval = {};
  bool doubtful = false;  // a few instances of a family decide its interval
  bool range_too_short = false;
  std::string note = {};  // why there is no exponent, or why to doubt it
};

// The local slope at T is fitted to the horizons within this many decades of it.
inline constexpr double kLocalDecades = 1.5;

// The horizons increase. `log_factor` is the theory's power of ln T.
Exponent fit_exponent(std::span<const FinalRegret> regrets, double log_factor = kMissing,
                      const InstanceRegrets* family = nullptr);

}  // namespace contractlab::detail
