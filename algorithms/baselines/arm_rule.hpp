#pragma once

// What the baselines share: a rule picks one of some menus, from what each has earned.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>

#include "contractlab/models/distribution.hpp"
#include "contractlab/models/limits.hpp"
#include "contractlab/models/parameters.hpp"
#include "contractlab/models/random.hpp"

namespace contractlab::detail::baselines {

// One menu's record. A buyer is a success as far as her revenue reaches from the least that this
// menu can earn to the most. So with one price above the cost, a success is a sale.
struct Arm {
  Interval revenue;
  Count pulls = 0;
  double successes = 0;

  double revenue_at(double share) const {
    return revenue.low + share * (revenue.high - revenue.low);
  }
  double mean_share() const { return pulls > 0 ? successes / static_cast<double>(pulls) : 0; }
  double failures() const { return std::max(0.0, static_cast<double>(pulls) - successes); }
};

// The `batch` key: how many buyers an arm gets at once.
struct BatchSize {
  Count fixed = 1;
  double growth = 0;  // as a share of its pulls so far

  Count of(const Arm& arm) const {
    return std::max(fixed, static_cast<Count>(std::ceil(growth * static_cast<double>(arm.pulls))));
  }
};

inline BatchSize read_batch(const Parameters& keys) {
  if (!keys.has_table("batch")) return {.fixed = keys.integer("batch", 1, kLongestHorizon, 1)};
  const Parameters rule = keys.table("batch");
  rule.allow_only({"growth"});
  return {.growth = rule.number("growth", {1e-6, 100})};
}

class ArmRule {
 public:
  virtual ~ArmRule() = default;

  virtual std::size_t choose(Count served) = 0;
  // The chosen arm's record has taken in a batch with this share of successes.
  virtual void learn(std::size_t arm, double share) = 0;
};

// The arms outlive the rule, and their owner keeps them up to date.
struct RuleSetup {
  std::span<const Arm> arms;
  BatchSize batch;
  Count horizon;
  Interval revenue_range;  // the market's
  RandomStream random;
};

std::unique_ptr<ArmRule> beta_thompson(const RuleSetup& setup);
std::unique_ptr<ArmRule> kl_ucb(const RuleSetup& setup);
std::unique_ptr<ArmRule> exp3(const RuleSetup& setup);

}  // namespace contractlab::detail::baselines
