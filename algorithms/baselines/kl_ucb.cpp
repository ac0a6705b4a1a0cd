// KL-UCB of Garivier and Cappé (2011), with c = 0. After one pull each, it takes the first arm with
// the largest revenue at the highest share q for which pulls * KL(mean share, q) <= ln t.

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "contractlab/algorithms/baselines/arm_rule.hpp"

namespace contractlab::detail::baselines {
namespace {

// For p < q < 1. This form keeps its digits where they are close.
double bernoulli_divergence(double p, double q) {
  const double of_successes = p > 0 ? p * std::log1p((q - p) / p) : 0;
  return -of_successes - (1 - p) * std::log1p((p - q) / (1 - p));
}

// The divergence is convex in q, so Newton's steps fall to the root from any start above it.
double highest_share(double p, double divergence) {
  if (p >= 1 || divergence <= 0) return p;
  if (p <= 0) return -std::expm1(-divergence);
  const double near_p = p + divergence + std::sqrt(divergence * (divergence + 2 * p));
  const double near_one = 1 - (1 - p) * std::exp((p * std::log(p) - divergence) / (1 - p));
  double q = std::min(near_p, near_one);
  while (q < 1) {
    const double step = (bernoulli_divergence(p, q) - divergence) * q * (1 - q) / (q - p);
    if (!(step > 1e-15 * q)) break;
    q -= step;
  }
  return q;
}

double index_of(const Arm& arm, double log_time) {
  return arm.revenue_at(highest_share(arm.mean_share(), log_time / static_cast<double>(arm.pulls)));
}

bool index_exceeds(const Arm& arm, double log_time, double revenue) {
  if (revenue >= arm.revenue.high) return false;
  const double mean = arm.mean_share();
  if (revenue < arm.revenue_at(mean)) return true;
  const double share = (revenue - arm.revenue.low) / (arm.revenue.high - arm.revenue.low);
  return static_cast<double>(arm.pulls) * bernoulli_divergence(mean, share) < log_time;
}

// The index of an arm that rests rises only with ln t. So a ceiling on it holds for a long span of
// time, and most choices need only one divergence, to show that the leader is above all ceilings.
class KlUcb final : public ArmRule {
 public:
  explicit KlUcb(const RuleSetup& setup) : arms_(setup.arms), ceilings_(arms_.size()) {}

  std::size_t choose(Count served) override {
    if (tried_ < arms_.size()) return tried_++;
    if (served > span_end_) begin_span(served);
    if (!index_exceeds(arms_[leader_], log_times_.low, highest_other_ceiling_)) {
      compare_indices(std::log(static_cast<double>(served)));
    }
    return leader_;
  }

  void learn(std::size_t /*arm*/, double /*share*/) override {}

 private:
  static constexpr Count kSpansToDouble = 16;

  void begin_span(Count served) {
    span_end_ = served + served / kSpansToDouble;
    log_times_ = {std::log(static_cast<double>(served)), std::log(static_cast<double>(span_end_))};
    for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
      ceilings_[arm] = index_of(arms_[arm], log_times_.high);
    }
    find_highest_other_ceiling();
  }

  void compare_indices(double log_time) {
    const std::size_t last = leader_;
    double highest = index_of(arms_[last], log_time);
    for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
      if (ceilings_[arm] < highest || arm == last) continue;
      const double index = index_of(arms_[arm], log_time);
      if (index < highest || (index == highest && arm > leader_)) continue;
      highest = index;
      leader_ = arm;
    }
    if (leader_ == last) return;
    ceilings_[last] = index_of(arms_[last], log_times_.high);
    find_highest_other_ceiling();
  }

  void find_highest_other_ceiling() {
    ceilings_[leader_] = -std::numeric_limits<double>::infinity();
    highest_other_ceiling_ = std::ranges::max(ceilings_);
  }

  std::span<const Arm> arms_;
  std::size_t tried_ = 0;
  std::size_t leader_ = 0;
  Count span_end_ = 0;
  Interval log_times_;
  std::vector<double> ceilings_;  // each index at the span's end, but for the leader's
  double highest_other_ceiling_ = 0;
};

}  // namespace

std::unique_ptr<ArmRule> kl_ucb(const RuleSetup& setup) { return std::make_unique<KlUcb>(setup); }

}  // namespace contractlab::detail::baselines
