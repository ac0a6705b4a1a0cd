#pragma once

#include "contractlab/algorithms/step_loop.hpp"
#include "contractlab/engine/environment/environment.hpp"

namespace contractlab::detail {

// One policy in an environment, buyer by buyer, for the step engine and for traces.
class Play final : public StepLoop {
 public:
  explicit Play(Environment& environment) : environment_(environment) {}

  void step(Policy& policy) { step_until(policy, time() + 1); }

  // These describe the latest step.
  std::span<const double> offered() const { return environment_.offered(); }
  std::optional<std::size_t> accepted() const override { return environment_.choice_of(time()); }
  double revenue() const override { return environment_.revenue_from(time()); }
  RegretParts regret() const { return environment_.regret(time()); }

 private:
  void change_to(const Offer& offer) override { environment_.put_on_offer(offer, time() - 1); }
  Count end_of_final_offer() const override { return environment_.end_of_final_offer(time()); }

  Environment& environment_;
};

}  // namespace contractlab::detail
