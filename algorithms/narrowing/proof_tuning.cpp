#include "contractlab/algorithms/narrowing/proof_tuning.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>
#include <vector>

namespace contractlab::detail::narrowing {
namespace {

// Even if no cell is ever dropped, the phases then take only about a tenth of the buyers.
Schedule proof_schedule(double horizon) {
  return Schedule(std::cbrt(horizon / (128 * std::log(horizon))));
}

// The span of revenues bounds the slope for every built-in buyer. A user's is measured.
double revenue_slope(const MenuSpace& space) {
  constexpr int kSteps = 1024;
  if (space.has_windows()) return 0;
  double slope = space.revenue_span();
  double below = space.buyer().revenue(kSameBoundary);
  for (int i = 1; i <= kSteps; ++i) {
    const double revenue = space.buyer().revenue(static_cast<double>(i) / kSteps);
    slope = std::max(slope, std::abs(revenue - below) * kSteps);
    below = revenue;
  }
  return slope;
}

}  // namespace

ProofTuning::ProofTuning(const Shop& shop)
    : Tuning(proof_schedule(static_cast<double>(shop.horizon()))),
      space_(shop),
      horizon_(static_cast<double>(shop.horizon())),
      max_density_(std::isfinite(shop.max_density()) ? shop.max_density() : 1),
      revenue_slope_(revenue_slope(space_)) {
  const double first = std::abs(shop.buyer().revenue(kSameBoundary));
  total_weight_ = space_.has_windows() ? first * shop.offers() : first + revenue_slope_;
}

double ProofTuning::place_shift(int phase) const {
  const double spacing = schedule().spacing(phase);
  if (space_.has_windows()) return spacing;
  const Holder holder = space_.buyer().holder();
  return holder.constant * std::pow(std::numbers::sqrt2 * spacing, holder.exponent);
}

double ProofTuning::sampling_error(int phase) const { return schedule().spacing(phase) / 4; }

double ProofTuning::rounding_loss(int phase) const {
  return revenue_slope_ * schedule().spacing(phase) +
         total_weight_ * max_density_ * place_shift(phase);
}

double ProofTuning::reading_reach(int phase) const {
  return place_shift(phase) + schedule().spacing(phase - 1) / 2 + schedule().spacing(phase);
}

double ProofTuning::curve_error(int phase) const {
  return sampling_error(phase - 1) +
         max_density_ * (reading_reach(phase) + schedule().spacing(phase - 1));
}

double ProofTuning::margin(int phase) const {
  const double new_links = (space_.positions() - 1) * revenue_slope_ * schedule().spacing(phase);
  return rounding_loss(phase) + new_links + 2 * total_weight_ * curve_error(phase);
}

// By Hoeffding's bound, all the cells of all the phases are then right but for a chance of 1/T.
Count ProofTuning::readings_needed(int phase, double /*share*/) const {
  const double all_cells = 2.0 * schedule().size(phases()) + phases();
  const double error = sampling_error(phase);
  return static_cast<Count>(std::ceil(std::log(2 * all_cells * horizon_) / (2 * error * error)));
}

bool ProofTuning::is_last(const PhaseSummary& ended) const { return ended.phase + 1 == phases(); }

double ProofTuning::steepest_pooling() const { return std::numeric_limits<double>::infinity(); }

double ProofTuning::loss_budget(int /*phase*/) const {
  return std::numeric_limits<double>::infinity();
}

// A point takes the share of the nearest cell that was read in full. Without one, it is worst.
Estimates ProofTuning::estimates(int phase, int size, const Readings& before) const {
  const Count needed = readings_needed(phase - 1, 0);
  std::vector<int> full;
  for (int cell = 0; cell <= before.size(); ++cell) {
    if (before[cell].buyers >= needed) full.push_back(cell);
  }
  const double reach = reading_reach(phase) * before.size();  // in those cells
  std::vector<double> low(size + 1, 0);
  std::vector<double> high(size + 1, 1);
  std::size_t nearest = 0;
  for (int point = 0; point <= size; ++point) {
    const double place = static_cast<double>(point) * before.size() / size;
    while (nearest + 1 < full.size() && full[nearest] + full[nearest + 1] < 2 * place) ++nearest;
    if (std::abs(full[nearest] - place) > reach) continue;
    low[point] = high[point] = before[full[nearest]].share();
  }
  return {{std::move(low), std::move(high)}, {}, margin(phase)};
}

double ProofTuning::regret_bound() const {
  const double span = space_.revenue_span();
  const auto loss = [&](int phase) {
    return phase == 0 ? span : std::min(span, 2 * margin(phase));
  };
  double bound = span + horizon_ * loss(phases());
  for (int phase = 0; phase < phases(); ++phase) {
    const auto each = static_cast<double>(readings_needed(phase, 0));
    bound += (schedule().size(phase) + 1) * each * loss(phase);
  }
  return bound;
}

}  // namespace contractlab::detail::narrowing
