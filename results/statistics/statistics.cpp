#include "contractlab/results/statistics/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <utility>

#include <boost/math/distributions/students_t.hpp>

namespace contractlab::detail {
namespace {

constexpr double kRisk = 0.05;

using StudentsT = boost::math::students_t_distribution<
    double, boost::math::policies::policy<boost::math::policies::promote_double<false>>>;

// Several running sums are both faster and more accurate than one.
template <typename Term>
double sum_of(std::size_t size, Term term) {
  std::array<double, 8> sums = {};
  std::size_t i = 0;
  for (; i + sums.size() <= size; i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += term(i + lane);
  }
  for (; i < size; ++i) sums[0] += term(i);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

// The variances of mean(a) - r mean(b) and of mean(b), and their covariance.
struct Spread {
  double of_gap;
  double of_b;
  double between;
  double degrees_of_freedom;
};

// From centred samples, of which it may overwrite the first.
Spread spread_of(std::span<double> a, std::span<const double> b, double r) {
  const auto covariance = [](std::span<const double> x, std::span<const double> y) {
    const auto size = static_cast<double>(x.size());
    return dot(x, y) / (size * (size - 1));
  };
  const double freedom = static_cast<double>(std::min(a.size(), b.size())) - 1;
  const double of_b = covariance(b, b);
  if (a.size() != b.size()) return {covariance(a, a) + r * r * of_b, of_b, -r * of_b, freedom};
  for (std::size_t i = 0; i < a.size(); ++i) a[i] -= r * b[i];
  return {covariance(a, a), of_b, covariance(a, b), freedom};
}

}  // namespace

double centre(std::span<double> values) {
  const double first = values.front();
  const double mean = first + sum_of(values.size(), [&](std::size_t i) {
                                return values[i] - first;
                              }) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  return mean;
}

double dot(std::span<const double> a, std::span<const double> b) {
  return sum_of(a.size(), [&](std::size_t i) { return a[i] * b[i]; });
}

double quantile_of_sorted(std::span<const double> sorted, double level) {
  const double position = level * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const double low = sorted[below];
  const double high = sorted[std::min(below + 1, sorted.size() - 1)];
  const double share = position - static_cast<double>(below);
  return share < 0.5 ? low + (high - low) * share : high - (high - low) * (1 - share);
}

double interval_multiplier(double degrees_of_freedom, int intervals) {
  if (!(degrees_of_freedom > 0)) return kMissing;
  // A study asks for the same few again and again, and each takes many microseconds.
  thread_local std::map<std::pair<double, int>, double> known;
  if (known.size() > 1000) known.clear();
  const auto [entry, is_new] = known.try_emplace({degrees_of_freedom, intervals});
  if (is_new) {
    entry->second = quantile(complement(StudentsT(degrees_of_freedom), kRisk / 2 / intervals));
  }
  return entry->second;
}

double band_multiplier(double degrees_of_freedom, double length, int points) {
  double low = interval_multiplier(degrees_of_freedom);
  if (degrees_of_freedom <= 0 || points <= 1) return low;
  const StudentsT student(degrees_of_freedom);
  const auto risk = [&](double c) {
    const double crossings = std::pow(1 + c * c / degrees_of_freedom, (1 - degrees_of_freedom) / 2);
    return 2 * cdf(complement(student, c)) + length / std::numbers::pi * crossings;
  };
  double high = interval_multiplier(degrees_of_freedom, points);  // Bonferroni's is never passed
  while (high - low > 1e-6 * high) {
    const double middle = (low + high) / 2;
    (risk(middle) > kRisk ? low : high) = middle;
  }
  return high;
}

Evidence weigh_evidence(double mean, std::span<const double> deviations) {
  constexpr double kRounding = 1e-11;  // bundles of equal value differ by their last bits, times T
  const double squares = dot(deviations, deviations);
  if (std::sqrt(squares / static_cast<double>(deviations.size())) <= kRounding * std::abs(mean)) {
    return Evidence::kAllAgree;
  }
  return weigh_evidence(squares, sum_of(deviations.size(), [&](std::size_t i) {
                          const double square = deviations[i] * deviations[i];
                          return square * square;
                        }));
}

Evidence weigh_evidence(double squares, double fourth_powers) {
  constexpr double kFewest = 4;  // the ratio is k where k equal deviations make all the variance
  return squares * squares < kFewest * fourth_powers ? Evidence::kFewDiffer : Evidence::kEnough;
}

std::vector<double> unit_means(std::span<const double> values, std::size_t repeats) {
  if (repeats == 1) return {values.begin(), values.end()};
  std::vector<double> units;
  std::vector<double> present;
  for (std::size_t first = 0; first < values.size(); first += repeats) {
    present.clear();
    for (const double value : values.subspan(first, repeats)) {
      if (!std::isnan(value)) present.push_back(value);
    }
    units.push_back(present.empty() ? kMissing : centre(present));
  }
  return units;
}

std::vector<double> ends_of(std::span<const Interval> intervals) {
  std::vector<double> ends;
  for (const Interval& interval : intervals) ends.insert(ends.end(), {interval.low, interval.high});
  return ends;
}

bool means_differ(std::span<const double> a, std::span<const double> b, int comparisons) {
  std::vector<double> first(a.begin(), a.end());
  std::vector<double> second(b.begin(), b.end());
  const double gap = centre(first) - centre(second);
  const Spread spread = spread_of(first, second, 1);
  return std::abs(gap) >
         interval_multiplier(spread.degrees_of_freedom, comparisons) * std::sqrt(spread.of_gap);
}

std::optional<Ratio> ratio_of_means(std::span<double> above, std::span<double> below) {
  const double top = centre(above);
  const double bottom = centre(below);
  if (bottom == 0) return {};
  const double value = top / bottom;
  const Spread spread = spread_of(above, below, value);
  if (spread.degrees_of_freedom < 1) return Ratio{value, {}};

  // Solves (top - r bottom)^2 = t^2 Var(top - r bottom) for r - value, which does not cancel.
  const double scale = std::pow(interval_multiplier(spread.degrees_of_freedom), 2);
  const double curvature = bottom * bottom - scale * spread.of_b;
  if (curvature <= 0) return Ratio{value, {}};
  const double middle = -scale * spread.between / curvature;
  const double radius = std::sqrt(middle * middle + scale * spread.of_gap / curvature);
  return Ratio{value, Interval{value + middle - radius, value + middle + radius}};
}

}  // namespace contractlab::detail
