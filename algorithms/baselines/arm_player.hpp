#pragma once

// Plays a rule's arms: buyer by buyer, in batches for one arm, or in batches that all arms share.

#include <algorithm>
#include <memory>
#include <vector>

#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/baselines/arm_rule.hpp"
#include "contractlab/algorithms/price_run.hpp"

namespace contractlab::detail::baselines {

// What the trajectories of one task share.
struct ArmPlan {
  Arms menus;
  BatchSize batch;
  double confidence;
  bool counts_revenue;  // a success is a share of the market's most, and not of the menu's
  bool tries_each_arm_first;
  std::vector<Arm> arms = {};  // before any buyer
  // Of each contract's sale, and last of a refusal.
  std::vector<std::vector<double>> successes = {};
  std::vector<double> prices = {};  // if a PriceRun can post them
};

template <typename Rule>
class ArmPlayer {
 public:
  ArmPlayer(const ArmPlan& plan, LiveShop& shop, RandomStream& random)
      : plan_(plan),
        shop_(shop),
        random_(random),
        arms_(plan.arms),
        menu_(shop, plan.menus),
        rule_({arms_, plan.batch, shop.horizon(), shop.buyer().revenue_range(), plan.confidence,
               random}) {}

  void play() {
    for (std::size_t arm = 0; plan_.tries_each_arm_first && arm < arms_.size() && shop_.is_open();
         ++arm) {
      pull(arm, plan_.batch.fixed, Phase::kExplore);
    }
    while (shop_.is_open()) {
      if (!share_a_batch() && !post_to_a_run()) {
        const std::size_t arm = rule_.choose(shop_.served());
        pull(arm, kDraws ? plan_.batch.fixed : plan_.batch.of(arms_[arm]), Phase::kExploit);
      }
    }
    shop_.favour(
        plan_.menus.contracts(std::ranges::max_element(arms_, {}, &Arm::pulls) - arms_.begin()));
  }

 private:
  static constexpr bool kDraws = requires(Rule rule) { rule.chances(0); };

  void record(std::size_t arm, Count pulls, double successes) {
    arms_[arm].pulls += pulls;
    arms_[arm].successes += successes;
    rule_.learn(arm, pulls, successes);
  }

  void pull(std::size_t arm, Count buyers, Phase phase) {
    const Menu& menu = menu_.of(plan_.menus[arm]);
    const Sales& sales = shop_.serve(menu, buyers, phase);
    if (sales.buyers == 0) return;
    const std::vector<double>& successes = plan_.successes[arm];
    Count refusals = sales.buyers;
    double sum = 0;
    for (std::size_t i = 0; i < sales.counts.size(); ++i) {
      refusals -= sales.counts[i];
      sum += static_cast<double>(sales.counts[i]) * successes[i];
    }
    sum += static_cast<double>(refusals) * successes.back();
    // A sale may earn more or less than its mean, which only a buyer who comes alone shows.
    if (plan_.counts_revenue && plan_.batch.is_single()) {
      sum = arms_[arm].share_at(shop_.latest().revenue());
    }
    record(arm, sales.buyers, sum);
  }

  bool post_to_a_run() {
    PriceRun* const run = plan_.prices.empty() ? nullptr : shop_.begin_run(plan_.prices);
    if (run == nullptr) return false;
    if constexpr (requires { &Rule::post_to_all; }) {
      rule_.post_to_all(*run, shop_.served(), plan_, arms_);
    }
    for (Count served = shop_.served(); run->is_open(); ++served) {
      const std::size_t arm = rule_.choose(served);
      record(arm, 1, plan_.successes[arm][run->post(arm) ? 0 : 1]);
    }
    shop_.end_run(plan_.prices);
    return true;
  }

  // Each arm gets its share of the batch, rounded up or down at random.
  bool share_a_batch() {
    if constexpr (kDraws) {
      constexpr double kFewestBuyers = 16;  // fewer are quicker to draw for one by one
      const double buyers =
          std::min(std::floor(plan_.batch.growth * static_cast<double>(shop_.served())),
                   static_cast<double>(shop_.horizon() - shop_.served()));
      if (buyers < kFewestBuyers && !is_sharing_) return false;
      is_sharing_ = true;
      const std::span<const double> chances = rule_.chances(shop_.served());
      double owed = random_.uniform();
      for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
        const double whole = std::floor(owed += buyers * chances[arm]);
        owed -= whole;
        if (whole > 0) pull(arm, static_cast<Count>(whole), Phase::kExploit);
      }
    }
    return kDraws;
  }

  const ArmPlan& plan_;
  LiveShop& shop_;
  RandomStream& random_;
  std::vector<Arm> arms_;
  GridMenu menu_;
  Rule rule_;
  bool is_sharing_ = false;
};

using ArmLoop = void(const ArmPlan&, LiveShop&, RandomStream&);
ArmLoop play_ucb, play_kl_ucb, play_beta_thompson, play_exp3;

}  // namespace contractlab::detail::baselines
