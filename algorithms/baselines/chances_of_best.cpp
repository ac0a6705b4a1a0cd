#include "contractlab/algorithms/baselines/chances_of_best.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "contractlab/models/distributions/normal.hpp"

namespace contractlab::detail::baselines {
namespace {

// Incomplete Beta functions go wrong or slow at large counts. Barndorff-Nielsen's r* is within a
// few percent in both tails, even for a flat posterior.
double log_share_below(const Arm& arm, double revenue) {
  constexpr double kFarthest = 9.5;  // deviations, beyond which no horizon has a buyer
  constexpr double kNever = -50;
  if (revenue >= arm.revenue.high) return 0;
  if (revenue <= arm.revenue.low) return kNever;
  const double count = static_cast<double>(arm.pulls) + 2;
  const double mean = (arm.successes + 1) / count;
  const double share = arm.share_at(revenue);
  const double spread = std::sqrt(mean * (1 - mean) / count);
  const double plain = (share - mean) / spread;
  double z = plain + (1 - 2 * mean) / (3 * count * spread);
  if (std::abs(plain) > 0.01) {
    const double root =
        std::copysign(std::sqrt(2 * count * bernoulli_divergence(mean, share)), plain);
    if (!(std::abs(root) < kFarthest)) return plain > 0 ? 0 : kNever;
    z = root + std::log(plain / root) / root;
  }
  if (z < 0) return std::max(kNever, std::log(normal_cdf(z)));
  const double above = normal_cdf(-z);
  return above < 1e-4 ? -above : std::log1p(-above);
}

// The logarithms of the arms' CDFs at one revenue, and of the CDF of their largest draw.
struct Level {
  std::vector<double> by_arm;
  double of_all = 0;
};

}  // namespace

double revenue_at_deviations(const Arm& arm, double deviations) {
  const double count = static_cast<double>(arm.pulls) + 2;
  const double mean = (arm.successes + 1) / count;
  return arm.revenue_at(mean + deviations * std::sqrt(mean * (1 - mean) / (count + 1)));
}

// The largest draw falls between two levels with a known chance, which the arms share as the
// logarithms of their CDFs rise there. Levels are added until no gap holds much of that chance.
std::vector<double> chances_of_best(std::span<const Arm> arms) {
  constexpr std::size_t kMostLevels = 64;
  std::map<double, Level> levels;
  const auto add_level = [&](double revenue) {
    Level level;
    level.by_arm.reserve(arms.size());
    for (const Arm& arm : arms) {
      level.of_all += level.by_arm.emplace_back(log_share_below(arm, revenue));
    }
    return levels.emplace(revenue, std::move(level));
  };
  const auto chance_between = [](const Level& low, const Level& high) {
    return -std::exp(high.of_all) * std::expm1(low.of_all - high.of_all);
  };
  const Arm& surest = *std::ranges::max_element(
      arms, {}, [](const Arm& arm) { return revenue_at_deviations(arm, -4); });
  for (const double deviations : {-9, -5, -2, 0, 2, 5}) {
    add_level(revenue_at_deviations(surest, deviations));
  }
  add_level(
      std::ranges::max(arms, {}, [](const Arm& arm) { return arm.revenue.high; }).revenue.high);
  add_level(std::ranges::min(arms, {}, [](const Arm& arm) { return arm.revenue.low; }).revenue.low -
            1);
  for (auto low = levels.begin(); std::next(low) != levels.end() && levels.size() < kMostLevels;) {
    const auto high = std::next(low);
    const double rise = high->second.of_all - low->second.of_all;
    const bool is_coarse = chance_between(low->second, high->second) * std::min(rise, 5.0) > 0.08;
    if (!is_coarse || !add_level((low->first + high->first) / 2).second) ++low;
  }

  std::vector<double> chances(arms.size());
  for (auto low = levels.begin(), high = std::next(low); high != levels.end(); low = high++) {
    const double rise = high->second.of_all - low->second.of_all;
    if (!(rise > 0)) continue;
    const double each = chance_between(low->second, high->second) / rise;
    for (std::size_t i = 0; i < arms.size(); ++i) {
      chances[i] += each * std::max(0.0, high->second.by_arm[i] - low->second.by_arm[i]);
    }
  }
  return chances;
}

}  // namespace contractlab::detail::baselines
