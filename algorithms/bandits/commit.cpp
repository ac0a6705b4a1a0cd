// Explore, then commit: every bundle of a grid meets the same number of buyers, and the one that
// earned most meets all the rest.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/bandits/trial_policy.hpp"

namespace contractlab::detail {
namespace {

class CommitPolicy final : public TrialPolicy {
 public:
  CommitPolicy(const Shop& shop, const Arms& none, Count pulls)
      : TrialPolicy(shop, none), pulls_(pulls), on_trial_(none) {}

  std::vector<double> favourite() override { return best_; }

 private:
  // There may be far too many bundles to list them all.
  Trials plan_trials(Count served) override {
    constexpr Count kMostListed = 1024;
    const Count wanted = std::min(kMostListed, (shop().horizon() - served) / pulls_ + 1);
    on_trial_.keep_first(0);
    while (!next_.empty() && std::cmp_less(on_trial_.size(), wanted)) {
      on_trial_.push_back(next_);
      advance(next_, on_trial_.grid(), shop().offers());
    }
    return {&on_trial_, 0, on_trial_.size(), pulls_};
  }

  void learn(std::size_t first_arm, std::span<const double> revenues) override {
    std::optional<std::size_t> winner;
    for (std::size_t i = 0; i < revenues.size(); ++i) {
      if (best_revenue_ && !earns_more(revenues[i], *best_revenue_)) continue;
      winner = first_arm + i;
      best_revenue_ = revenues[i];
    }
    if (winner) best_ = on_trial_.contracts(*winner);
  }

  Count pulls_;
  Arms on_trial_;
  Bundle next_ = {1};  // empty once all have been listed
  std::vector<double> best_;
  std::optional<double> best_revenue_;
};

class Commit final : public BatchAlgorithm {
 public:
  explicit Commit(const Parameters& keys) : grid_("commit", keys) {
    if (keys.has("pulls")) pulls_ = read_power_of_horizon(keys, "pulls", 1, kLongestHorizon);
  }

  Outline outline(const Shop& shop) const override {
    return grid_.is_listed() ? grid_.outline(shop, 1e-8) : Outline{grid(shop), 1e-8};
  }

  Effort effort(const Shop& shop) const override {
    const double arms = bundle_count(grid(shop), shop.offers());
    const auto affordable = static_cast<double>(shop.horizon()) / static_cast<double>(pulls(shop));
    return {std::min(arms, affordable) + 1, 4e-8 * (1 + shop.offers())};
  }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    return [&shop, none = Arms(grid(shop), shop.offers(), outline(shop).prices),
            pulls = pulls(shop)](RandomStream /*unused*/) {
      return std::make_unique<CommitPolicy>(shop, none, pulls);
    };
  }

  // It explores for arms * pulls, and by Hoeffding's bound then errs by sqrt(ln arms / pulls).
  std::optional<TheoryExponents> proven_exponents(const Shop& shop) const override {
    if (grid_.is_listed()) return {};
    const double growth = grid_rule(shop).exponent;
    const double pulls = pulls_ ? pulls_->exponent : 2 * growth;
    return with_rounding(shop, growth, std::max(growth * shop.offers() + pulls, 1 - pulls / 2),
                         0.5);
  }

 private:
  // It keeps nothing for each arm, so it has no limit on them.
  int grid(const Shop& shop) const {
    return grid_.is_listed() ? grid_.at(shop) : grid_at(grid_rule(shop), shop);
  }

  PowerOfHorizon grid_rule(const Shop& shop) const {
    if (grid_.rule()) return *grid_.rule();
    const PowerOfHorizon balanced = {1, 1.0 / (shop.offers() + 3)};
    return balanced.at(shop.horizon()) > kLargestGrid ? PowerOfHorizon{kLargestGrid, 0} : balanced;
  }

  Count pulls(const Shop& shop) const {
    const double steps = grid(shop);
    const double wanted = pulls_ ? pulls_->at(shop.horizon()) + 1e-9 : steps * steps;
    return static_cast<Count>(std::clamp(wanted, 1.0, static_cast<double>(shop.horizon())));
  }

  ArmGrid grid_;
  std::optional<PowerOfHorizon> pulls_;
};

}  // namespace

void add_commit(Algorithms& kinds) {
  kinds.add(kind_of_seller<Commit>("commit", "tries every bundle of a grid, then keeps the best",
                                   {"prices", "grid", "pulls"}));
}

}  // namespace contractlab::detail
