#include "contractlab/algorithms/type_learning/theory.hpp"

#include <algorithm>
#include <cmath>

namespace contractlab::detail {
namespace {

// The sum of exp(-rate * N(t)) over the steps of a run, by halving ranges of N until each is
// smooth.
class FailureSum {
 public:
  FailureSum(const Schedule& schedule, double rate, Count horizon)
      : schedule_(schedule), rate_(rate), horizon_(horizon) {}

  double total(Count phases) const { return between({0, 1}, {phases + 1, horizon_ + 1}); }

 private:
  struct Mark {
    Count phases;
    Count time;  // the first t with N(t) = phases
  };

  double between(Mark from, Mark to) const {
    const auto steps = static_cast<double>(to.time - from.time);
    const double highest = std::exp(-rate_ * static_cast<double>(from.phases));
    if (to.phases - from.phases == 1 || steps * highest < 1e-12) return steps * highest;

    const Count half = from.phases + (to.phases - from.phases) / 2;
    const Mark middle = {half, schedule_.start(half - 1) + schedule_.phase_steps() - 1};
    const double fall = rate_ * static_cast<double>(to.phases - from.phases - 1);
    const double unevenness =
        std::abs(2 * static_cast<double>(middle.time - from.time) / steps - 1);
    if (fall * (fall + unevenness) < 1e-4) return steps * highest * std::exp(-fall / 2);
    return between(from, middle) + between(middle, to);
  }

  const Schedule& schedule_;
  double rate_;
  Count horizon_;
};

}  // namespace

std::optional<TheoryExponents> theory_exponents(const LearningSettings& settings,
                                                const Shop& shop) {
  if (settings.grid || settings.exploration || settings.grid_times != 1 ||
      settings.exploration_times != 1 || settings.estimator != EstimatorKind::kPaper) {
    return {};
  }
  const double alpha = shop.buyer().holder().exponent;
  const double gamma = shop.offer_cost().scale > 0 ? shop.offer_cost().exponent : 0;
  const double whole = 4 + 2 * alpha;
  const double stated = (2 + 2 * alpha + (settings.fixed_offers ? 1 : gamma)) / whole;
  return TheoryExponents{stated, std::max(stated, (4 + alpha) / whole), 2 / whole};
}

std::optional<double> regret_bound(const LearningPlan& plan, const Shop& shop, double optimum) {
  if (plan.settings.estimator != EstimatorKind::kPaper || std::isinf(shop.max_density())) {
    return {};
  }
  const double alpha = shop.buyer().holder().exponent;
  const double k = smoothness(shop.max_density(), shop.buyer().holder());
  const double n = plan.grid;
  const int m = shop.offers();
  const Count horizon = shop.horizon();
  const Count phases = plan.schedule.progress(horizon).phases;

  const double near_misses =
      5 * m * k * std::pow(n, -alpha) * static_cast<double>(horizon - phases);
  const double phase_price = plan.settings.fixed_offers
                                 ? ((n - 1) / (m - 2) + 1) * optimum
                                 : optimum + shop.offer_cost()(plan.grid) - shop.offer_cost()(m);
  const FailureSum failures(plan.schedule, k * k / std::pow(n, 2 + 2 * alpha), horizon);
  return near_misses + static_cast<double>(phases) * phase_price + 2 * n * failures.total(phases);
}

}  // namespace contractlab::detail
