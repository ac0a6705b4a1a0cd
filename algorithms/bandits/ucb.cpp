// UCB1 with every bundle of a grid as an arm.

#include <cmath>
#include <optional>
#include <utility>

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/bandits/ucb1.hpp"

namespace contractlab::detail {
namespace {

class UcbPolicy final : public Policy {
 public:
  UcbPolicy(const Shop& shop, int grid, std::shared_ptr<const std::vector<Bundle>> bundles,
            double confidence)
      : shop_(shop),
        range_(shop.buyer().revenue_range()),
        grid_(grid),
        bundles_(std::move(bundles)),
        bandit_(bundles_->size(), confidence) {}

  Offer offer(Count /*t*/) override {
    arm_ = bandit_.choose();
    if (arm_ < menus_.size()) return {menus_[arm_]};
    menus_.push_back(shop_.menu(grid_contracts((*bundles_)[arm_], grid_)));
    return {menus_.back(), Phase::kExplore};
  }
  void observe(const Outcome& outcome) override {
    bandit_.reward(arm_, unit_reward(outcome, range_));
  }
  std::vector<double> favourite() override {
    return grid_contracts((*bundles_)[bandit_.most_pulled()], grid_);
  }

 private:
  const Shop& shop_;
  Interval range_;
  int grid_;
  std::shared_ptr<const std::vector<Bundle>> bundles_;
  Ucb1 bandit_;
  std::vector<Menu> menus_;
  std::size_t arm_ = 0;
};

class Ucb final : public Algorithm {
 public:
  explicit Ucb(const Parameters& keys)
      : confidence_(read_confidence(keys)), grid_(read_grid(keys)) {}

  Outline outline(const Shop& shop) const override {
    const int grid = grid_ ? grid_at(*grid_, shop) : balanced_grid(shop);
    check_arms("ucb", grid, shop);
    return {grid, 3e-8 + 1e-8 * std::log2(bundle_count(grid, shop.offers()))};
  }

  PolicyFactory prepare(const Shop& shop) const override {
    const int grid = outline(shop).grid;
    auto bundles = std::make_shared<std::vector<Bundle>>();
    for (Bundle bundle; advance(bundle, grid, shop.offers());) bundles->push_back(bundle);
    return [&shop, grid, bundles, confidence = confidence_](RandomStream /*unused*/) {
      return std::make_unique<UcbPolicy>(shop, grid, bundles, confidence);
    };
  }

 private:
  double confidence_;
  std::optional<PowerOfHorizon> grid_;
};

}  // namespace

void add_ucb(Algorithms& kinds) {
  kinds.add({"ucb",
             "UCB1 over the bundles of a grid",
             {"grid", "confidence"},
             [](const Parameters& keys) { return std::make_shared<Ucb>(keys); }});
}

}  // namespace contractlab::detail
