// Exp3 of Auer, Cesa-Bianchi, Freund and Schapire (2002). Of K arms, it takes arm i with the chance
//   p_i = (1 - gamma) w_i / sum(w) + gamma / K,
// and ln w_i is gamma / K times an estimate of what the arm would have earned in all rounds so far.

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include "contractlab/algorithms/baselines/arm_rule.hpp"

namespace contractlab::detail::baselines {
namespace {

// The choice of their Corollary 3.2, for rewards in [0, 1].
double exploration_share(std::size_t arms, double rounds) {
  const auto count = static_cast<double>(arms);
  return std::min(1.0, std::sqrt(count * std::log(count) / ((std::numbers::e - 1) * rounds)));
}

double unit_reward(const Arm& arm, double share, Interval range) {
  return (arm.revenue_at(share) - range.low) / (range.high - range.low);
}

// Weights that start at 1, where a change and a draw each take O(log size).
class WeightTree {
 public:
  explicit WeightTree(std::size_t size) : first_leaf_(std::bit_ceil(size)), sums_(2 * first_leaf_) {
    for (std::size_t i = 0; i < size; ++i) set(i, 1);
  }

  double total() const { return sums_[1]; }
  double operator[](std::size_t i) const { return sums_[first_leaf_ + i]; }

  void set(std::size_t i, double weight) {
    std::size_t node = first_leaf_ + i;
    for (sums_[node] = weight; node > 1; node /= 2) {
      sums_[node / 2] = sums_[node] + sums_[node ^ 1U];
    }
  }

  std::size_t at_quantile(double quantile) const {
    double rest = quantile * total();
    std::size_t node = 1;
    while (node < first_leaf_) {
      node *= 2;
      const bool is_past = rest >= sums_[node] && sums_[node + 1] > 0;
      rest -= is_past ? sums_[node] : 0;
      node += is_past ? 1 : 0;
    }
    return node - first_leaf_;
  }

 private:
  std::size_t first_leaf_;
  std::vector<double> sums_;  // node i is the sum of 2i and 2i + 1
};

// A batch is one round, whose reward is the mean of its buyers'.
class Exp3 final : public ArmRule {
 public:
  explicit Exp3(const RuleSetup& setup)
      : setup_(setup),
        arms_(static_cast<double>(setup.arms.size())),
        gamma_(exploration_share(setup.arms.size(),
                                 std::ceil(static_cast<double>(setup.horizon) /
                                           static_cast<double>(setup.batch.fixed)))),
        log_weights_(setup.arms.size()),
        weights_(setup.arms.size()) {}

  std::size_t choose(Count /*served*/) override {
    const double u = setup_.random.uniform();
    if (u >= gamma_) return weights_.at_quantile((u - gamma_) / (1 - gamma_));
    return std::min(static_cast<std::size_t>(u / gamma_ * arms_), log_weights_.size() - 1);
  }

  void learn(std::size_t arm, double share) override {
    const double reward = unit_reward(setup_.arms[arm], share, setup_.revenue_range);
    if (reward == 0) return;
    const double chance = (1 - gamma_) * weights_[arm] / weights_.total() + gamma_ / arms_;
    log_weights_[arm] += gamma_ * reward / (chance * arms_);
    weights_.set(arm, std::exp(log_weights_[arm]));
    if (log_weights_[arm] < kLargestLogWeight) return;
    for (std::size_t each = 0; each < log_weights_.size(); ++each) {
      log_weights_[each] -= kLargestLogWeight;
      weights_.set(each, std::exp(log_weights_[each]));
    }
  }

 private:
  static constexpr double kLargestLogWeight = 32;

  RuleSetup setup_;
  double arms_;
  double gamma_;
  std::vector<double> log_weights_;  // a weight that has underflowed can still come back
  WeightTree weights_;
};

// Where batches grow, one of them divided by its chance would swamp all the other weights. So the
// estimate is the arm's mean reward times all the buyers so far. An arm is drawn less often the
// larger its batch is, which keeps p_i as its share of the buyers.
class GrowingExp3 final : public ArmRule {
 public:
  explicit GrowingExp3(const RuleSetup& setup)
      : setup_(setup),
        gamma_(exploration_share(setup.arms.size(), static_cast<double>(setup.horizon))),
        means_(setup.arms.size()),
        per_batch_(setup.arms.size(), 1),
        weights_(setup.arms.size()) {}

  std::size_t choose(Count served) override {
    const double floor = gamma_ / static_cast<double>(means_.size());
    const double rate = floor * static_cast<double>(served);
    const double best = std::ranges::max(means_);
    std::ranges::transform(means_, weights_.begin(),
                           [&](double mean) { return std::exp(rate * (mean - best)); });
    const double per_weight = (1 - gamma_) / std::accumulate(weights_.begin(), weights_.end(), 0.0);
    double sum = 0;
    for (std::size_t arm = 0; arm < weights_.size(); ++arm) {
      sum += (per_weight * weights_[arm] + floor) * per_batch_[arm];
      weights_[arm] = sum;
    }
    const double drawn = sum * setup_.random.uniform();
    return std::upper_bound(weights_.begin(), weights_.end() - 1, drawn) - weights_.begin();
  }

  void learn(std::size_t arm, double /*share*/) override {
    const Arm& record = setup_.arms[arm];
    means_[arm] = unit_reward(record, record.mean_share(), setup_.revenue_range);
    per_batch_[arm] = 1 / static_cast<double>(setup_.batch.of(record));
  }

 private:
  RuleSetup setup_;
  double gamma_;
  std::vector<double> means_;
  std::vector<double> per_batch_;  // one over the size of each arm's next batch
  std::vector<double> weights_;
};

}  // namespace

std::unique_ptr<ArmRule> exp3(const RuleSetup& setup) {
  if (setup.batch.growth > 0) return std::make_unique<GrowingExp3>(setup);
  return std::make_unique<Exp3>(setup);
}

}  // namespace contractlab::detail::baselines
