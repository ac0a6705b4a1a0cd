#include "contractlab/algorithms/type_learning/learning_plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "contractlab/models/error.hpp"

namespace contractlab::detail {
namespace {

std::vector<Window> phase_windows(int grid, int offers, bool fixed_offers) {
  const int size = grid - 1;
  if (!fixed_offers || size <= offers) return {{1, size, 1, size}};
  std::vector<Window> windows;
  windows.reserve(size / (offers - 2) + 1);
  for (int passed = 0; passed < size; passed += offers - 2) {
    windows.push_back({std::min(passed + 1, grid - offers), offers, passed == 0 ? 1 : passed + 2,
                       std::min(passed + offers - 1, size)});
  }
  return windows;
}

}  // namespace

double smoothness(double max_density, Holder holder) {
  return max_density * holder.constant * std::pow(2, holder.exponent / 2);
}

LearningPlan plan_learning(const LearningSettings& settings, const Shop& shop) {
  if (settings.fixed_offers && shop.offers() < 3) {
    throw Refusal("market.offers",
                  fmt::format("tlfo needs at least 3 offers, not {}", shop.offers()));
  }
  const double alpha = shop.buyer().holder().exponent;
  // Atoms have no density at all, so the tuning is that for uniform types.
  const bool lacks_density = shop.has_atoms() && std::isinf(shop.max_density());
  const double max_density = settings.max_density.value_or(lacks_density ? 1 : shop.max_density());
  const double k = smoothness(max_density, shop.buyer().holder());
  if (std::isinf(k) && !(settings.grid && settings.exploration)) {
    throw Refusal("f_max",
                  "the density of market.types is unbounded, so the tuning needs an f_max (or "
                  "give both grid and exploration a scale)");
  }
  const auto horizon = static_cast<double>(shop.horizon());
  const double base = horizon / std::log(horizon);

  const double wanted = settings.grid
                            ? settings.grid->at(shop.horizon())
                            : std::pow(k, 1 / (2 + alpha)) * std::pow(base, 1 / (4 + 2 * alpha)) *
                                  settings.grid_times;
  const double grid = std::max(2.0, std::floor(wanted + 1e-9));
  if (grid > kLargestGrid) {
    throw Refusal("grid", fmt::format("would be {:g} at horizon {:g}, above the limit of {}", grid,
                                      horizon, kLargestGrid));
  }

  double scale = 0;
  double offset = 0;
  if (settings.exploration) {
    scale = settings.exploration->at(shop.horizon());
    offset = settings.exploration_offset;
  } else if (settings.proof_tuning) {
    scale = std::pow(grid, 2 + 2 * alpha) / (k * k);
    offset = 1;
  } else {
    scale = std::pow(k, -(2 + 6 * alpha) / (2 + alpha)) *
            std::pow(base, (2 + 2 * alpha) / (4 + 2 * alpha));
  }
  auto windows = phase_windows(static_cast<int>(grid), shop.offers(), settings.fixed_offers);
  const Schedule schedule(scale * settings.exploration_times, offset * settings.exploration_times,
                          static_cast<int>(windows.size()));
  return {settings, static_cast<int>(grid), std::move(windows), schedule};
}

}  // namespace contractlab::detail
