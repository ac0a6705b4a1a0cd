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

// A choice may look at every arm, so the default grid stops growing here.
inline constexpr double kMostDefaultArms = 256;

// One menu's record. A buyer is a success as far as her revenue reaches from the least that this
// menu can earn to the most. So with one price above the cost, a success is a sale.
struct Arm {
  Interval revenue;
  Count pulls = 0;
  double successes = 0;

  double revenue_at(double share) const {
    return revenue.low + share * (revenue.high - revenue.low);
  }
  double share_at(double amount) const {
    return revenue.high > revenue.low ? (amount - revenue.low) / (revenue.high - revenue.low) : 0;
  }
  double mean_share() const { return pulls > 0 ? successes / static_cast<double>(pulls) : 0; }
  double failures() const { return std::max(0.0, static_cast<double>(pulls) - successes); }
};

// Between two coins, where q is strictly between 0 and 1. This form keeps its digits where they are
// close.
inline double bernoulli_divergence(double p, double q) {
  const double of_successes = p > 0 ? p * std::log1p((q - p) / p) : 0;
  const double of_failures = p < 1 ? (1 - p) * std::log1p((p - q) / (1 - p)) : 0;
  return -of_successes - of_failures;
}

// The `batch` key: how many buyers an arm gets at once.
struct BatchSize {
  Count fixed = 1;
  double growth = 0;  // as a share of its pulls so far

  bool is_single() const { return fixed == 1 && growth == 0; }
  Count of(const Arm& arm) const {
    return std::max(fixed, static_cast<Count>(growth * static_cast<double>(arm.pulls)));
  }
};

inline BatchSize read_batch(const Parameters& keys) {
  if (!keys.has_table("batch")) return {.fixed = keys.integer("batch", 1, kLongestHorizon, 1)};
  const Parameters rule = keys.table("batch");
  rule.allow_only({"growth"});
  return {.growth = rule.number("growth", {1e-6, 100})};
}

// A rule is a class with these members, which an ArmPlayer calls:
//
//   explicit Rule(const RuleSetup&);
//   std::size_t choose(Count served);
//   void learn(std::size_t arm, Count pulls, double successes);  // the arm has them already
//
// A rule that draws its arm also has `chances(served)`, by which a growing batch is shared.
// One that has `post_to_all` may serve a whole PriceRun by itself.

// The arms outlive the rule, and their owner keeps them up to date.
struct RuleSetup {
  std::span<const Arm> arms;
  BatchSize batch;
  Count horizon;
  Interval revenue_range;  // the market's
  double confidence;
  RandomStream& random;
};

}  // namespace contractlab::detail::baselines
