#pragma once

#include <array>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "contractlab/models/distribution.hpp"

namespace contractlab::detail {

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
inline constexpr std::array kQuantileLevels = {0.05, 0.25, 0.5, 0.75, 0.95};

// Subtracts the mean from the values and returns it. Equal values all become exactly 0.
double centre(std::span<double> values);
// Summed in an order that depends on the length alone.
double dot(std::span<const double> a, std::span<const double> b);

// NumPy's default (linear) definition.
double quantile_of_sorted(std::span<const double> sorted, double level);

// The standard errors on either side of a mean that make a 95% interval, or that make several
// intervals hold at once, by Bonferroni's rule.
double interval_multiplier(double degrees_of_freedom, int intervals = 1);
// The same for a band that holds a whole curve, by Hotelling's tube formula. `length` is the sum of
// arccos(correlation) between neighbours among the curve's `points` that vary.
double band_multiplier(double degrees_of_freedom, double length, int points);

// What the standard error of a mean rests on. Regret is often a constant plus a rare, large loss,
// and the interval is then too narrow until several trajectories have met that loss.
enum class Evidence { kAllAgree, kFewDiffer, kEnough };
Evidence weigh_evidence(double mean, std::span<const double> deviations);
// The same from the sums of their squares and fourth powers, where they do not all agree.
Evidence weigh_evidence(double squares, double fourth_powers);

// The mean of each run of `repeats` trajectories, over those that have a value, or kMissing.
std::vector<double> unit_means(std::span<const double> values, std::size_t repeats);

// The low and the high end of each, in a row.
std::vector<double> ends_of(std::span<const Interval> intervals);

// In these two, samples of one size are paired, and those of different sizes independent.

// Whether they have different means, in one of this many comparisons that hold at once.
bool means_differ(std::span<const double> a, std::span<const double> b, int comparisons);

struct Ratio {
  double value;
  std::optional<Interval> interval;  // none where the denominator could be 0
  bool doubtful = false;
};

// mean(above) / mean(below), with Fieller's 95% interval. Overwrites both.
std::optional<Ratio> ratio_of_means(std::span<double> above, std::span<double> below);

}  // namespace contractlab::detail
