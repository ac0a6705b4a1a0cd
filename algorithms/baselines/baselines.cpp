// Plays a rule's arms, buyer by buyer or in batches.

#include "contractlab/algorithms/baselines/baselines.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "contractlab/algorithms/baselines/arm_menus.hpp"
#include "contractlab/algorithms/baselines/arm_rule.hpp"
#include "contractlab/algorithms/batch_policy.hpp"

namespace contractlab::detail {
namespace baselines {
namespace {

struct Kind {
  const char* name;
  const char* summary;
  std::unique_ptr<ArmRule> (*start)(const RuleSetup&);
  bool tries_each_arm_first;
  // Guesses at what each arm adds to the seconds of a choice, with fixed and with growing batches.
  double seconds_per_arm;
  double growing_seconds_per_arm;
};

constexpr std::array<Kind, 3> kKinds = {{
    {"beta-thompson", "Thompson sampling with a Beta posterior for each price or bundle",
     beta_thompson, false, 4e-8, 4e-8},
    {"kl-ucb", "KL-UCB over prices or bundles", kl_ucb, true, 1e-10, 1e-8},
    {"exp3", "Exp3 over prices or bundles", exp3, false, 0, 1e-8},
}};

// What the trajectories of one task share.
struct Plan {
  Plan(const Kind& its_kind, const ArmMenus& menus, BatchSize its_batch, const Shop& its_shop)
      : kind(its_kind), shop(its_shop), batch(its_batch), contracts(menus.contracts(shop)) {
    for (const std::vector<double>& menu : contracts) {
      std::vector<double> revenues(menu.size());
      std::ranges::transform(menu, revenues.begin(),
                             [&](double x) { return shop.buyer().revenue(x); });
      revenues.push_back(0);
      const auto [low, high] = std::ranges::minmax(revenues);
      arms.push_back({.revenue = {low, high}});
      for (double& revenue : revenues) revenue = high > low ? (revenue - low) / (high - low) : 0;
      successes.push_back(std::move(revenues));
    }
  }

  const Kind& kind;
  const Shop& shop;
  BatchSize batch;
  std::vector<std::vector<double>> contracts;
  std::vector<Arm> arms;                       // before any buyer
  std::vector<std::vector<double>> successes;  // of each contract's sale, and last of a refusal
};

// A rule and its arms in one trajectory.
class Player {
 public:
  Player(std::shared_ptr<const Plan> plan, RandomStream random)
      : plan_(std::move(plan)),
        arms_(plan_->arms),
        rule_(plan_->kind.start({arms_, plan_->batch, plan_->shop.horizon(),
                                 plan_->shop.buyer().revenue_range(), random})) {
    menus_.reserve(arms_.size());
    for (const auto& contracts : plan_->contracts) menus_.push_back(plan_->shop.menu(contracts));
  }

  void choose(Count served) { chosen_ = rule_->choose(served); }

  // These five are of the chosen arm.
  const Menu& menu() const { return menus_[chosen_]; }
  Count buyers() const { return plan_->batch.of(arms_[chosen_]); }
  Phase phase() const {
    const bool is_forced = plan_->kind.tries_each_arm_first && arms_[chosen_].pulls == 0;
    return is_forced ? Phase::kExplore : Phase::kExploit;
  }
  std::span<const double> successes() const { return plan_->successes[chosen_]; }
  void record(Count pulls, double successes) {
    arms_[chosen_].pulls += pulls;
    arms_[chosen_].successes += successes;
    rule_->learn(chosen_, successes / static_cast<double>(pulls));
  }

  std::vector<double> most_pulled() const {
    return plan_->contracts[std::ranges::max_element(arms_, {}, &Arm::pulls) - arms_.begin()];
  }

 private:
  std::shared_ptr<const Plan> plan_;
  std::vector<Arm> arms_;
  std::unique_ptr<ArmRule> rule_;
  std::vector<Menu> menus_;  // its own, since threads would contend for shared ones' counters
  std::size_t chosen_ = 0;
};

class PerBuyerPolicy final : public Policy {
 public:
  PerBuyerPolicy(std::shared_ptr<const Plan> plan, RandomStream random)
      : player_(std::move(plan), random) {}

  Offer offer(Count t) override {
    player_.choose(t - 1);
    return {player_.menu(), player_.phase()};
  }
  void observe(const Outcome& outcome) override {
    const std::span<const double> successes = player_.successes();
    player_.record(1, successes[outcome.accepted().value_or(successes.size() - 1)]);
  }
  std::vector<double> favourite() override { return player_.most_pulled(); }

 private:
  Player player_;
};

class PerBatchPolicy final : public BatchPolicy {
 public:
  PerBatchPolicy(std::shared_ptr<const Plan> plan, RandomStream random)
      : player_(std::move(plan), random) {}

  Batch next(Count served) override {
    player_.choose(served);
    return {player_.menu(), player_.buyers(), player_.phase()};
  }
  void observe(const Sales& sales) override {
    const std::span<const double> successes = player_.successes();
    Count refusals = sales.buyers;
    double sum = 0;
    for (std::size_t i = 0; i < sales.counts.size(); ++i) {
      refusals -= sales.counts[i];
      sum += static_cast<double>(sales.counts[i]) * successes[i];
    }
    player_.record(sales.buyers, sum + static_cast<double>(refusals) * successes.back());
  }
  std::vector<double> favourite() override { return player_.most_pulled(); }

 private:
  Player player_;
};

class PerBuyer final : public Algorithm {
 public:
  PerBuyer(const Kind& kind, ArmMenus menus) : kind_(kind), menus_(std::move(menus)) {}

  Outline outline(const Shop& shop) const override {
    return menus_.outline(shop, 5e-8 + kind_.seconds_per_arm * menus_.count(shop));
  }
  PolicyFactory prepare(const Shop& shop) const override {
    const auto plan = std::make_shared<const Plan>(kind_, menus_, BatchSize(), shop);
    return [plan](RandomStream random) { return std::make_unique<PerBuyerPolicy>(plan, random); };
  }

 private:
  const Kind& kind_;
  ArmMenus menus_;
};

class PerBatch final : public BatchAlgorithm {
 public:
  PerBatch(const Kind& kind, ArmMenus menus, BatchSize batch)
      : kind_(kind), menus_(std::move(menus)), batch_(batch) {}

  Outline outline(const Shop& shop) const override { return menus_.outline(shop, 1e-8); }
  Effort effort(const Shop& shop) const override {
    const double arms = menus_.count(shop);
    const auto horizon = static_cast<double>(shop.horizon());
    if (batch_.growth == 0) {
      return {horizon / static_cast<double>(batch_.fixed), 1e-7 + kind_.seconds_per_arm * arms};
    }
    const double each = 1 + std::log1p(batch_.growth * horizon / arms) / std::log1p(batch_.growth);
    return {arms * each, 1e-7 + kind_.growing_seconds_per_arm * arms};
  }
  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    const auto plan = std::make_shared<const Plan>(kind_, menus_, batch_, shop);
    return [plan](RandomStream random) { return std::make_unique<PerBatchPolicy>(plan, random); };
  }

 private:
  const Kind& kind_;
  ArmMenus menus_;
  BatchSize batch_;
};

std::shared_ptr<const Algorithm> read_baseline(const Kind& kind, const Parameters& keys) {
  ArmMenus menus(kind.name, keys);
  const BatchSize batch = read_batch(keys);
  if (batch.fixed == 1 && batch.growth == 0) {
    return std::make_shared<PerBuyer>(kind, std::move(menus));
  }
  return std::make_shared<PerBatch>(kind, std::move(menus), batch);
}

}  // namespace
}  // namespace baselines

void add_baselines(Algorithms& kinds) {
  for (const baselines::Kind& kind : baselines::kKinds) {
    kinds.add(
        {kind.name, kind.summary, {"prices", "grid", "batch"}, [&kind](const Parameters& keys) {
           return baselines::read_baseline(kind, keys);
         }});
  }
}

}  // namespace contractlab::detail
