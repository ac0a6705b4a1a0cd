// A seller who takes revenue to be linear in the bundle.

#include "contractlab/algorithms/bandits/bandits.hpp"
#include "contractlab/algorithms/bandits/linear_bandit.hpp"

namespace contractlab::detail {
namespace {

struct LinearSettings {
  double lowest;
  double ridge;
  double confidence;
};

// The optimistic reward is convex, so over lowest <= x1 <= ... <= xm <= 1 it peaks at a corner.
std::vector<std::vector<double>> corners(int offers, double lowest) {
  std::vector<std::vector<double>> all;
  for (int low = 0; low <= offers; ++low) {
    all.emplace_back(low, lowest).resize(offers, 1.0);
  }
  return all;
}

std::vector<std::vector<double>> with_intercept(std::vector<std::vector<double>> features) {
  for (std::vector<double>& row : features) row.push_back(1);
  return features;
}

class LinearPolicy final : public Policy {
 public:
  LinearPolicy(const Shop& shop, RandomStream /*unused*/, const LinearSettings& settings)
      : range_(shop.buyer().revenue_range()),
        bundles_(corners(shop.offers(), settings.lowest)),
        bandit_(with_intercept(bundles_), shop.horizon(), settings.ridge, settings.confidence) {
    for (const auto& bundle : bundles_) menus_.push_back(shop.menu(bundle));
  }

  Offer offer(Count /*t*/) override { return {menus_[arm_ = bandit_.choose()]}; }
  void observe(const Outcome& outcome) override {
    bandit_.reward(arm_, unit_reward(outcome, range_));
  }
  std::vector<double> favourite() override { return bundles_[bandit_.best_estimate()]; }

 private:
  Interval range_;
  std::vector<std::vector<double>> bundles_;
  LinearBandit bandit_;
  std::vector<Menu> menus_;
  std::size_t arm_ = 0;
};

}  // namespace

void add_linear(Algorithms& kinds) {
  kinds.add({"linear",
             "an optimistic linear bandit",
             {"lowest", "ridge", "confidence"},
             [](const Parameters& keys) {
               return algorithm_of<LinearPolicy>(
                   LinearSettings{keys.number("lowest", Range::above(0, 0.999), 0.1),
                                  keys.number("ridge", {1e-6, 1e6}, 1),
                                  keys.number("confidence", Range::above(0, 100), 0.5)});
             }});
}

}  // namespace contractlab::detail
