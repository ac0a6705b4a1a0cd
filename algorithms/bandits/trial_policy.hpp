#pragma once

#include <cstddef>
#include <span>

#include "contractlab/algorithms/bandits/grid_arms.hpp"
#include "contractlab/algorithms/batch_policy.hpp"

namespace contractlab::detail {

// A trial is a batch that explores one arm. These are the trials of some distinct arms in turn.
struct Trials {
  const Arms* arms = nullptr;
  std::size_t first = 0;
  std::size_t count = 0;
  Count buyers_each = 0;
};

// Plans many trials at a time, and in the end commits to its favourite. Since it needs no answer
// between the trials of one plan, an engine may play them together.
class TrialPolicy : public BatchPolicy {
 public:
  TrialPolicy(const Shop& shop, const Arms& arms) : shop_(shop), menu_(shop, arms) {}

  Batch next(Count served) final {
    if (ahead_.count == 0) ahead_ = plan_trials(served);
    if (ahead_.count == 0) return {shop_.menu(favourite()), shop_.horizon()};
    return {menu_.of((*ahead_.arms)[ahead_.first]), ahead_.buyers_each, Phase::kExplore};
  }

  void observe(const Sales& sales) final {
    if (ahead_.count > 0 && sales.buyers == ahead_.buyers_each) observe_trials({&sales.revenue, 1});
  }

  void run_ahead(LiveShop& shop) final {
    const std::span<const double> revenues = shop.serve_trials(ahead_);
    if (!revenues.empty()) observe_trials(revenues);
  }

 protected:
  const Shop& shop() const { return shop_; }

 private:
  // It commits once there are none.
  virtual Trials plan_trials(Count served) = 0;
  virtual void learn(std::size_t first_arm, std::span<const double> revenues) = 0;

  void observe_trials(std::span<const double> revenues) {
    learn(ahead_.first, revenues);
    ahead_.first += revenues.size();
    ahead_.count -= revenues.size();
  }

  const Shop& shop_;
  GridMenu menu_;
  Trials ahead_;  // planned, and not yet observed
};

}  // namespace contractlab::detail
