#include "contractlab/results/statistics/exponent.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include <fmt/format.h>

#include "contractlab/results/statistics/line_fit.hpp"

namespace contractlab::detail {
namespace {

constexpr double kShortestDecades = 2;
constexpr std::size_t kValuesAtOnce = std::size_t{1} << 18U;
// More than the theory's log factor moves the slope between horizons from 1e4 up.
constexpr double kSmallestDrift = 0.025;
// Residuals this far apart in ln T have the correlation 1/e. It is about the length of a tooth on
// the coarse grids, where teeth are tallest. Estimating it would tie the interval to the spacing.
constexpr double kToothReach = 0.35 * std::numbers::ln10;

using Values = std::vector<double>;

// The logarithm of a value that is not positive is kMissing, and so is any slope through it.
template <typename Field>
Values logarithms(std::span<const FinalRegret> regrets, Field field) {
  Values logs;
  for (const FinalRegret& regret : regrets) {
    const auto value = static_cast<double>(std::invoke(field, regret));
    logs.push_back(value > 0 ? std::log(value) : kMissing);
  }
  return logs;
}

// Consecutive horizons.
struct FitWindow {
  std::size_t first;
  std::size_t past;

  std::span<const double> of(const Values& all) const { return {&all[first], past - first}; }
  LineFit fit(const Values& x, const Values& y) const { return {of(x), of(y)}; }
};

// Near either end the window slides inwards rather than shrink, as a short one would be all noise.
std::vector<FitWindow> local_windows(const Values& x) {
  constexpr double kReach = kLocalDecades * std::numbers::ln10;
  constexpr double kRounding = 1e-3;
  std::vector<FitWindow> windows;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double middle = std::max(x.front() + kReach, std::min(x[i], x.back() - kReach));
    std::size_t first = std::ranges::lower_bound(x, middle - kReach - kRounding) - x.begin();
    std::size_t past = std::ranges::upper_bound(x, middle + kReach + kRounding) - x.begin();
    first = std::min(first, std::clamp<std::size_t>(i, 1, x.size() - 2) - 1);
    past = std::max(past, std::clamp<std::size_t>(i, 1, x.size() - 2) + 2);
    windows.push_back({first, past});
  }
  return windows;
}

// Of the slope, from the errors of ln mean. Horizons have streams of their own.
double monte_carlo_error(const LineFit& fit, const Values& noise, std::size_t first) {
  double variance = 0;
  for (std::size_t i = 0; i < fit.weights.size(); ++i) {
    variance += std::pow(fit.weights[i] * noise[first + i], 2);
  }
  return std::sqrt(variance);
}

struct Slope {
  double value;
  double monte_carlo_error;
  Interval interval;
  bool doubtful = false;
};

Slope slope_in_one_market(const LineFit& fit, const Values& noise, std::size_t first) {
  if (std::isnan(fit.slope)) return {kMissing, kMissing, {kMissing, kMissing}};
  const double chance = monte_carlo_error(fit, noise, first);
  const auto [error, degrees_of_freedom] = fit.correlated_error(kToothReach);
  const double radius = std::fmax(interval_multiplier(degrees_of_freedom) * error, 1.96 * chance);
  return {fit.slope, chance, {fit.slope - radius, fit.slope + radius}};
}

// How one window's slope moves as each instance is left out.
struct SlopeShifts {
  FitWindow window;
  double middle;  // these two are of x
  double spread;
  double sum = 0;
  double squares = 0;
  double fourth_powers = 0;

  // Takes the running sums of y and of x y, for the moves y of the logarithms.
  void add(const Values& y, const Values& xy) {
    const auto within = [&](const Values& sums) { return sums[window.past] - sums[window.first]; };
    const double shift = (within(xy) - middle * within(y)) / spread;
    sum += shift;
    squares += shift * shift;
    fourth_powers += shift * shift * shift * shift;
  }
};

// Of ln mean. Where the rest have no positive mean, the tangent stands in for the logarithm.
double move_without(double regret, double mean, double instances) {
  if (!(mean > 0)) return 0;  // no slope goes through this horizon
  const double relative = (mean - regret) / (instances - 1) / mean;
  return relative > -1 ? std::log1p(relative) : relative;
}

// By the jackknife. Whole instances are left out, since an instance's horizons are correlated.
std::vector<Slope> slopes_in_family(std::span<const FinalRegret> regrets, const Values& x,
                                    const Values& y, const std::vector<FitWindow>& windows,
                                    const InstanceRegrets& family) {
  const auto instances = static_cast<double>(family.instances);
  std::vector<SlopeShifts> shifts;
  for (const FitWindow window : windows) {
    Values centred(window.of(x).begin(), window.of(x).end());
    shifts.push_back({window, centre(centred), dot(centred, centred)});
  }
  Values moves(x.size() + 1);  // running sums
  Values moments(x.size() + 1);
  const std::size_t stride = std::max<std::size_t>(1, kValuesAtOnce / x.size());
  for (std::size_t first = 0; first < family.instances; first += stride) {
    const std::size_t count = std::min(stride, family.instances - first);
    const Values values = family.read(first, count);
    for (std::size_t instance = 0; instance < count; ++instance) {
      for (std::size_t row = 0; row < x.size(); ++row) {
        const double move =
            move_without(values[row * count + instance], regrets[row].mean, instances);
        moves[row + 1] = moves[row] + move;
        moments[row + 1] = moments[row] + x[row] * move;
      }
      for (SlopeShifts& window : shifts) window.add(moves, moments);
    }
  }
  std::vector<Slope> slopes;
  for (const SlopeShifts& seen : shifts) {
    const double slope = seen.window.fit(x, y).slope;
    const double scatter = std::max(0.0, seen.squares - seen.sum * seen.sum / instances);
    const double error =
        instances < 2 ? kMissing : std::sqrt(scatter * (instances - 1) / instances);
    const double radius = interval_multiplier(instances - 1) * error;
    slopes.push_back(
        {slope,
         error,
         {slope - radius, slope + radius},
         instances < 2 || weigh_evidence(seen.squares, seen.fourth_powers) != Evidence::kEnough});
  }
  return slopes;
}

std::string doubt_about_range(const Values& x, const Values& y, const Values& noise) {
  if (x.back() - x.front() < kShortestDecades * std::numbers::ln10 - 1e-3) {
    return "the range is too short: it spans under two decades";
  }
  // Each half is judged by its own scatter, which a steady bend does not inflate.
  const auto error_of = [&](const LineFit& fit, std::size_t first) {
    return std::fmax(monte_carlo_error(fit, noise, first),
                     fit.weights.size() > 2 ? fit.plain_error() : 0);
  };
  const std::size_t middle = (x.size() - 1) / 2;
  const LineFit early = FitWindow{0, x.size() - middle}.fit(x, y);
  const LineFit late = FitWindow{middle, x.size()}.fit(x, y);
  const double doubt = 2 * std::hypot(error_of(early, 0), error_of(late, middle));
  if (std::abs(late.slope - early.slope) <= std::max(kSmallestDrift, doubt)) return "";
  return fmt::format(
      "the range is too short: the local slope is still drifting, from {:.2f} in its first half "
      "to {:.2f} in its second",
      early.slope, late.slope);
}

}  // namespace

Exponent fit_exponent(std::span<const FinalRegret> regrets, double log_factor,
                      const InstanceRegrets* family) {
  Exponent exponent = {.local = Values(regrets.size(), kMissing),
                       .local_interval = std::vector(regrets.size(), Interval{kMissing, kMissing})};
  if (regrets.size() < 3) {
    exponent.note =
        fmt::format("no exponent: a fit needs at least three horizons, and has {}", regrets.size());
    return exponent;
  }
  const Values x = logarithms(regrets, &FinalRegret::horizon);
  const Values y = logarithms(regrets, &FinalRegret::mean);
  Values noise;  // of ln mean
  for (const FinalRegret& regret : regrets) noise.push_back(regret.standard_error / regret.mean);
  std::vector<FitWindow> windows = local_windows(x);
  windows.push_back({0, x.size()});
  std::vector<Slope> slopes;
  if (family != nullptr) slopes = slopes_in_family(regrets, x, y, windows, *family);
  for (std::size_t i = slopes.size(); i < windows.size(); ++i) {
    slopes.push_back(slope_in_one_market(windows[i].fit(x, y), noise, windows[i].first));
  }
  for (std::size_t i = 0; i < regrets.size(); ++i) {
    exponent.local[i] = slopes[i].value;
    exponent.local_interval[i] = slopes[i].interval;
  }
  for (std::size_t part = 0; part < kPartsWithStock; ++part) {
    const auto of_part = [part](const FinalRegret& regret) { return regret.parts[part]; };
    exponent.parts[part] = LineFit(x, logarithms(regrets, of_part)).slope;
  }
  for (std::size_t i = regrets.size(); i-- > 0;) {
    if (regrets[i].mean > 0) continue;
    exponent.note =
        fmt::format("no exponent: the mean regret is not positive at horizon {} ({:.4g})",
                    regrets[i].horizon, regrets[i].mean);
    return exponent;
  }

  const LineFit line(x, y);
  Values log_free;
  for (std::size_t i = 0; i < regrets.size(); ++i) {
    log_free.push_back(y[i] - log_factor * std::log(x[i]));
  }
  exponent.value = line.slope;
  exponent.intercept = line.intercept;
  exponent.least_squares_error = line.plain_error();
  exponent.monte_carlo_error = slopes.back().monte_carlo_error;
  exponent.without_log_factor = LineFit(x, log_free).slope;
  exponent.low = slopes.back().interval.low;
  exponent.high = slopes.back().interval.high;
  exponent.doubtful = slopes.back().doubtful;
  exponent.note = doubt_about_range(x, y, noise);
  // A step loses a bounded amount, but for its offer cost.
  if (exponent.note.empty() && line.slope > 1 + kSmallestDrift &&
      !(exponent.parts[kOfferCost] > 1)) {
    exponent.note =
        "the range is too short: a slope above 1 cannot last, so it must still drift down";
  }
  exponent.range_too_short = !exponent.note.empty();
  return exponent;
}

}  // namespace contractlab::detail
