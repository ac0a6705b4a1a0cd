#include "contractlab/engine/draws/binomial.hpp"

#include <array>
#include <cmath>
#include <numbers>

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

}  // namespace

double binomial_log_ratio(double trials, double chance, double mode, double k) {
  const double away = k - mode;
  const double tails = trials - k + 1;
  return away * std::log(chance * tails / ((1 - chance) * (k + 1))) -
         (mode + 0.5) * std::log1p(away / (mode + 1)) +
         (trials - mode + 0.5) * std::log1p(away / tails) + stirling_remainder(mode) -
         stirling_remainder(k) + stirling_remainder(trials - mode) - stirling_remainder(trials - k);
}

}  // namespace contractlab::detail
