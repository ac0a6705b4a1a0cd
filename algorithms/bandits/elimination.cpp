// Batched successive elimination of Gao, Han, Ren and Zhou (2019), on their minimax grid of times,
// with every bundle of a grid as an arm. Their batch is a round here, since it has many menus.

#include <algorithm>
#include <cmath>
#include <optional>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/bandits/trial_policy.hpp"

namespace contractlab::detail {
namespace {

constexpr Count kMostRounds = 64;

// The power of T at which the first of so many rounds ends.
double first_round_exponent(int rounds) { return 1 / (2 - std::exp2(1 - rounds)); }

class EliminationPolicy final : public TrialPolicy {
 public:
  EliminationPolicy(const Shop& shop, const Arms& arms, int rounds, double confidence)
      : TrialPolicy(shop, arms),
        revenue_range_(shop.buyer().revenue_range()),
        rounds_(rounds),
        confidence_(confidence),
        log_chances_(
            std::log(static_cast<double>(shop.horizon()) * static_cast<double>(arms.size()))),
        active_(arms),
        totals_(arms.size()) {}

  std::vector<double> favourite() override { return active_.contracts(leader_); }

 private:
  Trials plan_trials(Count served) override {
    if (++round_ == rounds_ || active_.size() == 1) return {};
    share_ = std::max<Count>(1, (round_end() - served) / static_cast<Count>(active_.size()));
    return {&active_, 0, active_.size(), share_};
  }

  void learn(std::size_t first_arm, std::span<const double> revenues) override {
    for (std::size_t i = 0; i < revenues.size(); ++i) {
      totals_[first_arm + i] += total_unit_reward(revenues[i], share_, revenue_range_);
    }
    if (first_arm + revenues.size() < active_.size()) return;
    pulls_ += static_cast<double>(share_);
    eliminate();
  }

  Count round_end() const {
    const double exponent = first_round_exponent(rounds_) / first_round_exponent(round_);
    return static_cast<Count>(std::pow(static_cast<double>(shop().horizon()), exponent) + 1e-9);
  }

  void eliminate() {
    std::size_t best = 0;
    for (std::size_t arm = 1; arm < active_.size(); ++arm) {
      if (earns_more(totals_[arm], totals_[best])) best = arm;
    }
    const double most = totals_[best];
    const double width = confidence_ * std::sqrt(log_chances_ / pulls_);
    std::size_t kept = 0;
    for (std::size_t arm = 0; arm < active_.size(); ++arm) {
      if (arm == best) {
        leader_ = kept;
      } else if ((most - totals_[arm]) / pulls_ >= width) {
        continue;
      }
      active_.copy(arm, kept);
      totals_[kept++] = totals_[arm];
    }
    active_.keep_first(kept);
  }

  Interval revenue_range_;
  int rounds_;
  double confidence_;
  double log_chances_;
  Arms active_;
  std::vector<double> totals_;  // by active arm
  std::size_t leader_ = 0;      // among those
  int round_ = 0;
  Count share_ = 0;   // of each in this round
  double pulls_ = 0;  // of each in the finished rounds
};

class Elimination final : public BatchAlgorithm {
 public:
  explicit Elimination(const Parameters& keys)
      : grid_("elimination", keys),
        confidence_(keys.number("confidence", Range::above(0, 100), 1)) {
    if (keys.has("batches")) rounds_ = static_cast<int>(keys.integer("batches", 2, kMostRounds));
  }

  Outline outline(const Shop& shop) const override { return grid_.outline(shop, 1e-8); }

  Effort effort(const Shop& shop) const override {
    return {grid_.count(shop) * (rounds(shop) - 1), 4e-8 * (1 + shop.offers())};
  }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    return [&shop, arms = std::make_shared<const Arms>(grid_.arms(shop)), rounds = rounds(shop),
            confidence = confidence_](RandomStream /*unused*/) {
      return std::make_unique<EliminationPolicy>(shop, *arms, rounds, confidence);
    };
  }

  // Their bound is ln(arms) sqrt(arms ln(arms T)) times the end of the first round. For rewards in
  // [0, 1], Hoeffding's bound gives the events that it needs from a confidence of 1.
  std::optional<TheoryExponents> proven_exponents(const Shop& shop) const override {
    if (confidence_ < 1 || grid_.is_listed()) return {};
    const double growth = grid_.growth(shop);
    const double first_round = rounds_ ? first_round_exponent(*rounds_) : 0.5;
    return with_rounding(shop, growth, growth * shop.offers() / 2 + first_round, 1.5);
  }

 private:
  // The default ends the first round within a constant factor of sqrt(T).
  int rounds(const Shop& shop) const {
    const double enough = std::log2(std::log2(static_cast<double>(shop.horizon())));
    return rounds_.value_or(static_cast<int>(std::ceil(enough)));
  }

  ArmGrid grid_;
  double confidence_;
  std::optional<int> rounds_;
};

}  // namespace

void add_elimination(Algorithms& kinds) {
  kinds.add(kind_of_seller<Elimination>("elimination",
                                        "batched successive elimination over the bundles of a grid",
                                        {"prices", "grid", "batches", "confidence"}));
}

}  // namespace contractlab::detail
