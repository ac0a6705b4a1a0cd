// Thompson sampling with a uniform prior on each arm's share of successes.

#include <cmath>
#include <vector>

#include "contractlab/algorithms/baselines/arm_rule.hpp"
#include "contractlab/algorithms/baselines/beta_posterior.hpp"

namespace contractlab::detail::baselines {
namespace {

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
    posteriors_[arm] = BetaPosterior(arms_[arm].successes, arms_[arm].failures());
  }

 private:
  double draw(std::size_t arm) { return arms_[arm].revenue_at(posteriors_[arm].draw(random_)); }

  std::span<const Arm> arms_;
  RandomStream random_;
  std::vector<BetaPosterior> posteriors_;
  std::size_t winner_ = 0;
};

}  // namespace

std::unique_ptr<ArmRule> beta_thompson(const RuleSetup& setup) {
  return std::make_unique<BetaThompson>(setup);
}

}  // namespace contractlab::detail::baselines
