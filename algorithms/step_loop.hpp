#pragma once

#include <algorithm>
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
    for (Count t = decided() + 1; t <= time; ++t) {
      time_ = t;
      const Offer offer = policy.offer(t);
      take(offer);
      if (offer.is_final) {
        t = final_until_ = end_of_final_offer();
      } else {
        policy.observe(*this);
      }
    }
    time_ = time;
  }

  // These describe the latest step.
  Count time() const { return time_; }
  Phase phase() const { return phase_; }
  // The buyers whose menu is known. A final offer takes it beyond the time.
  Count decided() const { return std::max(time_, final_until_); }

 protected:
  ~StepLoop() = default;

  // This offer stands from the latest step on.
  virtual void change_to(const Offer& offer) = 0;
  virtual Count end_of_final_offer() const = 0;

 private:
  // Only a change is passed on, which keeps both the cost and the rounding of regret low.
  void take(const Offer& offer) {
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
  Count final_until_ = 0;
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
