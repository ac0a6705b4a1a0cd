// Exp3 of Auer, Cesa-Bianchi, Freund and Schapire (2002). Of K arms, it takes arm i with the chance
//   p_i = (1 - gamma) w_i / sum(w) + gamma / K,
// and ln w_i is gamma / K times an estimate of what the arm would have earned in all rounds so far.

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include "contractlab/algorithms/baselines/arm_player.hpp"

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

// A fixed batch is one round, whose reward is the mean of its buyers'. In a growing batch each
// buyer is a round, and the chances stand until its end.
class Exp3 {
 public:
  explicit Exp3(const RuleSetup& setup)
      : setup_(setup),
        arms_(static_cast<double>(setup.arms.size())),
        gamma_(exploration_share(setup.arms.size(),
                                 std::ceil(static_cast<double>(setup.horizon) /
                                           static_cast<double>(setup.batch.fixed)))),
        log_weights_(setup.arms.size()),
        weights_(setup.arms.size()) {}

  std::size_t choose(Count /*served*/) {
    const double u = setup_.random.uniform();
    if (u >= gamma_) return weights_.at_quantile((u - gamma_) / (1 - gamma_));
    return std::min(static_cast<std::size_t>(u / gamma_ * arms_), log_weights_.size() - 1);
  }

  std::span<const double> chances(Count /*served*/) {
    const double largest = std::ranges::max(log_weights_);
    chances_.clear();
    for (double& weight : log_weights_) chances_.push_back(std::exp(weight -= largest));
    const double total = std::accumulate(chances_.begin(), chances_.end(), 0.0);
    for (double& chance : chances_) chance = (1 - gamma_) * chance / total + gamma_ / arms_;
    return chances_;
  }

  void learn(std::size_t arm, Count pulls, double successes) {
    const double reward =
        unit_reward(setup_.arms[arm], successes / static_cast<double>(pulls), setup_.revenue_range);
    if (reward == 0) return;
    if (!chances_.empty()) {
      log_weights_[arm] += gamma_ * reward * static_cast<double>(pulls) / (chances_[arm] * arms_);
      return;
    }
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
  std::vector<double> chances_;  // once batches are shared
};

}  // namespace

void play_exp3(const ArmPlan& plan, LiveShop& shop, RandomStream& random) {
  ArmPlayer<Exp3>(plan, shop, random).play();
}

}  // namespace contractlab::detail::baselines
