#include "contractlab/models/optimum/round_peak.hpp"

#include <array>
#include <cmath>

namespace contractlab::detail {

bool has_one_round_peak(const Market& market) {
  constexpr int kPoints = 2048;
  constexpr double kNear = 1.0 / kPoints;
  if (market.offers() > 1) return false;
  const double peak = market.optimum().contracts.front();
  if (peak <= 2 * kNear || peak >= 1 - 2 * kNear) return false;
  const auto curvature_to = [&](double x) {
    return (market.optimum().value - market.value(std::array{x})) / ((x - peak) * (x - peak));
  };

  // At a corner this doubles as the distance halves, and on a flat top it vanishes.
  const double curvature = curvature_to(peak + kNear);
  if (curvature < 1e-2) return false;
  for (const double distance : {-2 * kNear, -kNear, 2 * kNear}) {
    if (std::abs(curvature_to(peak + distance) / curvature - 1) > 0.1) return false;
  }
  for (int i = 1; i <= kPoints; ++i) {
    const double x = i * kNear;
    if (std::abs(x - peak) > kNear && curvature_to(x) < 1e-3 * curvature) return false;
  }
  return true;
}

}  // namespace contractlab::detail
