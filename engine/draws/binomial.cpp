#include "contractlab/engine/draws/binomial.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>

namespace contractlab::detail {
namespace {

// ln k!, less Stirling's (k + 1/2) ln(k + 1) - (k + 1) + ln(2 pi) / 2.
double stirling_remainder(double k) {
  static const auto small = [] {
    std::array<double, 16> remainders = {};
    double log_factorial = 0;
    for (std::size_t i = 0; i < remainders.size(); ++i) {
      const auto next = static_cast<double>(i + 1);
      remainders[i] =
          log_factorial - (next - 0.5) * std::log(next) + next - std::log(2 * std::numbers::pi) / 2;
      log_factorial += std::log(next);
    }
    return remainders;
  }();
  if (k < small.size()) return small[static_cast<std::size_t>(k)];
  const double inverse = 1 / (k + 1);
  return (1.0 / 12 - (1.0 / 360 - inverse * inverse / 1260) * inverse * inverse) * inverse;
}

// Whether height <= P(k) / P(mode).
bool is_under_binomial(double height, double trials, double chance, double k) {
  const auto mode = static_cast<double>(static_cast<Count>((trials + 1) * chance));
  const double variance = trials * chance * (1 - chance);
  const double away = std::abs(k - mode);
  const double log_height = std::log(height);
  if (away < variance / 2 - 1) {  // there the logarithm is within `slack` of a parabola
    const double per_variance = 1 / variance;
    const double parabola = -away * away / 2 * per_variance;
    const double slack =
        away * per_variance * (((away * (1.0 / 3) + 0.625) * away + 1.0 / 6) * per_variance + 0.5);
    if (log_height < parabola - slack) return true;
    if (log_height > parabola + slack) return false;
  }
  return log_height <= binomial_log_ratio(trials, chance, mode, k);
}

}  // namespace

double binomial_log_ratio(double trials, double chance, double mode, double k) {
  const double away = k - mode;
  const double tails = trials - k + 1;
  return away * std::log(chance * tails / ((1 - chance) * (k + 1))) -
         (mode + 0.5) * std::log1p(away / (mode + 1)) +
         (trials - mode + 0.5) * std::log1p(away / tails) + stirling_remainder(mode) -
         stirling_remainder(k) + stirling_remainder(trials - mode) - stirling_remainder(trials - k);
}

Count BinomialByRejection::draw_outside_box(double v, RandomStream& random) const {
  for (;; v = random.uniform()) {
    double u = v * per_box_height_;
    if (u <= kBoxWidth) return in_box(u);
    // The point is above the box or beside it, and a branch could not foresee which.
    const double other = random.uniform();
    const std::array<std::pair<double, double>, 2> points = {
        {{std::copysign(0.5, u - 0.93) - (u - 0.93), other / per_box_height_}, {other - 0.5, v}}};
    std::tie(u, v) = points[static_cast<std::size_t>(u >= 1)];
    const double place = candidate(u);
    if (!(place >= 0 && place < n_ + 1)) continue;
    const auto k = static_cast<Count>(place);
    const double from_side = 0.5 - std::abs(u);
    const double square = from_side * from_side;
    const double height = v * (2.83 * b_ + 5.1) * deviation_ * square / (b_ * (a_ + b_ * square));
    if (is_under_binomial(height, n_, chance_, static_cast<double>(k))) return k;
  }
}

}  // namespace contractlab::detail
