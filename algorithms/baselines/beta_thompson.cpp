// Thompson sampling with a uniform prior on each arm's share of successes.

#include <cmath>
#include <vector>

#include <boost/random/normal_distribution.hpp>

#include "contractlab/algorithms/baselines/arm_rule.hpp"

namespace contractlab::detail::baselines {
namespace {

// Marsaglia and Tsang's method, for a shape of at least 1. Boost's is several times slower, and
// its test loses all its digits by a shape of 1e15.
class GammaSampler {
 public:
  explicit GammaSampler(double shape = 1) : d_(shape - 1.0 / 3), c_(1 / std::sqrt(9 * d_)) {}

  double operator()(RandomStream& random) const {
    for (;;) {
      const double z = boost::random::normal_distribution<double>()(random);
      const double w = c_ * z;
      if (w <= -1) continue;
      const double u = random.uniform();
      if (u < 1 - 0.0331 * (z * z) * (z * z) ||
          std::log(u) < z * z / 2 + d_ * (3 * (std::log1p(w) - w) - w * w * (3 + w))) {
        return d_ * (1 + w) * (1 + w) * (1 + w);
      }
    }
  }

 private:
  double d_;
  double c_;
};

class BetaThompson final : public ArmRule {
 public:
  explicit BetaThompson(const RuleSetup& setup)
      : arms_(setup.arms), random_(setup.random), posteriors_(arms_.size()) {}

  // The last winner's draw comes first, since no arm that is too cheap to beat it needs one.
  std::size_t choose(Count /*served*/) override {
    const std::size_t last = winner_;
    double highest = draw(last);
    for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
      if (arm == last || arms_[arm].revenue.high <= highest) continue;
      const double revenue = draw(arm);
      if (revenue <= highest) continue;
      highest = revenue;
      winner_ = arm;
    }
    return winner_;
  }

  void learn(std::size_t arm, double /*share*/) override {
    posteriors_[arm] = {GammaSampler(1 + arms_[arm].successes),
                        GammaSampler(1 + arms_[arm].failures())};
  }

 private:
  struct Posterior {
    GammaSampler successes;
    GammaSampler failures;
  };

  double draw(std::size_t arm) {
    const double successes = posteriors_[arm].successes(random_);
    const double failures = posteriors_[arm].failures(random_);
    return arms_[arm].revenue_at(successes / (successes + failures));
  }

  std::span<const Arm> arms_;
  RandomStream random_;
  std::vector<Posterior> posteriors_;
  std::size_t winner_ = 0;
};

}  // namespace

std::unique_ptr<ArmRule> beta_thompson(const RuleSetup& setup) {
  return std::make_unique<BetaThompson>(setup);
}

}  // namespace contractlab::detail::baselines
