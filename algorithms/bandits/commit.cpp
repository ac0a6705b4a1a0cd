// Explore, then commit: every bundle of a grid meets the same number of buyers, and the one that
// earned most meets all the rest.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/bandits/rates.hpp"

namespace contractlab::detail {
namespace {

class CommitPolicy final : public BatchPolicy {
 public:
  CommitPolicy(const Shop& shop, int grid, Count pulls)
      : shop_(shop), grid_(grid), pulls_(pulls), menu_(shop, grid) {}

  Batch next(Count /*served*/) override {
    if (!advance(bundle_, grid_, shop_.offers())) return {shop_.menu(favourite()), shop_.horizon()};
    return {menu_.of(bundle_), pulls_, Phase::kExplore};
  }

  void observe(const Sales& sales) override {
    if (bundle_.empty() || sales.buyers < pulls_) return;
    if (!best_.empty() && !earns_more(sales.revenue, best_revenue_)) return;
    best_ = bundle_;
    best_revenue_ = sales.revenue;
  }

  std::vector<double> favourite() override { return grid_contracts(best_, grid_); }

 private:
  const Shop& shop_;
  int grid_;
  Count pulls_;
  GridMenu menu_;
  Bundle bundle_;  // on trial; empty once all have been
  Bundle best_;
  double best_revenue_ = 0;
};

class Commit final : public BatchAlgorithm {
 public:
  explicit Commit(const Parameters& keys) : grid_(read_grid(keys)) {
    if (keys.has("pulls")) pulls_ = read_power_of_horizon(keys, "pulls", 1, kLongestHorizon);
  }

  Outline outline(const Shop& shop) const override {
    return {grid_at(grid_rule(shop), shop), 1e-8};
  }

  Effort effort(const Shop& shop) const override {
    const double arms = bundle_count(outline(shop).grid, shop.offers());
    const auto affordable = static_cast<double>(shop.horizon()) / static_cast<double>(pulls(shop));
    return {std::min(arms, affordable) + 1, 5e-8 * (1 + shop.offers())};
  }

  BatchPolicyFactory prepare_batches(const Shop& shop) const override {
    return [&shop, grid = outline(shop).grid, pulls = pulls(shop)](RandomStream /*unused*/) {
      return std::make_unique<CommitPolicy>(shop, grid, pulls);
    };
  }

  // It explores for arms * pulls, and by Hoeffding's bound then errs by sqrt(ln arms / pulls).
  std::optional<TheoryExponents> proven_exponents(const Shop& shop) const override {
    const double growth = grid_rule(shop).exponent;
    const double pulls = pulls_ ? pulls_->exponent : 2 * growth;
    return with_rounding(shop, growth, std::max(growth * shop.offers() + pulls, 1 - pulls / 2),
                         0.5);
  }

 private:
  PowerOfHorizon grid_rule(const Shop& shop) const {
    if (grid_) return *grid_;
    const PowerOfHorizon balanced = {1, 1.0 / (shop.offers() + 3)};
    return balanced.at(shop.horizon()) > kLargestGrid ? PowerOfHorizon{kLargestGrid, 0} : balanced;
  }

  Count pulls(const Shop& shop) const {
    const double grid = outline(shop).grid;
    const double wanted = pulls_ ? pulls_->at(shop.horizon()) + 1e-9 : grid * grid;
    return static_cast<Count>(std::clamp(wanted, 1.0, static_cast<double>(shop.horizon())));
  }

  std::optional<PowerOfHorizon> grid_;
  std::optional<PowerOfHorizon> pulls_;
};

}  // namespace

void add_commit(Algorithms& kinds) {
  kinds.add({"commit",
             "tries every bundle of a grid, then keeps the best",
             {"grid", "pulls"},
             [](const Parameters& keys) { return std::make_shared<Commit>(keys); }});
}

}  // namespace contractlab::detail
