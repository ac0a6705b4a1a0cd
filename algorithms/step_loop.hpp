#pragma once

#include <span>

#include "contractlab/algorithms/policy.hpp"
#include "contractlab/algorithms/profile.hpp"

namespace contractlab::detail {

// Buyers who meet a policy one at a time. The step engine gives it an environment.
class StepLoop : public Outcome {
 public:
  // Every call takes the same policy.
  template <typename AnyPolicy>
  void step_until(AnyPolicy& policy, Count time) {
    for (Count t = time_ + 1; t <= time && !is_final_; ++t) {
      time_ = t;
      take(policy.offer(t));
      if (!is_final_) policy.observe(*this);
    }
    time_ = time;
  }

  // These describe the latest step.
  Count time() const { return time_; }
  Phase phase() const { return phase_; }
  bool is_final() const { return is_final_; }

 protected:
  ~StepLoop() = default;

  // This offer stands from the latest step on.
  virtual void change_to(const Offer& offer) = 0;

 private:
  // Only a change is passed on, which keeps both the cost and the rounding of regret low.
  void take(const Offer& offer) {
    is_final_ = offer.is_final;
    if (menu_ && MenuData::of(offer.menu) == MenuData::of(*menu_) && offer.phase == phase_ &&
        offer.pays_by_size == pays_by_size_) {
      return;
    }
    menu_ = offer.menu;
    phase_ = offer.phase;
    pays_by_size_ = offer.pays_by_size;
    change_to({*menu_, phase_, pays_by_size_});
  }

  Count time_ = 0;
  std::optional<Menu> menu_;  // held, so that no other menu can take its address
  Phase phase_ = Phase::kExploit;
  bool pays_by_size_ = false;
  bool is_final_ = false;
};

// A built-in policy whose steps are so quick that two virtual calls would double their time.
class InlinedPolicy : public Policy {
 public:
  // Calls loop.step_until() with itself as its own final class.
  virtual void step_until(StepLoop& loop, Count time, Profile* profile) = 0;
  // Its count in each cell, if it has scheduled phases.
  virtual std::span<const Count> histogram() const = 0;
};

}  // namespace contractlab::detail
