#pragma once

// Compiled code answers single prices itself, from what the shop foresees of its buyers, and the
// shop serves them a few hundred at a time. A policy then never waits for a buyer to be drawn and
// charged. The shop gets the same calls in the same order, so the bits are the same.

#include <array>

#include "contractlab/algorithms/coming_buyer.hpp"
#include "contractlab/algorithms/live_shop.hpp"

namespace contractlab::python {

class PostQueue {
 public:
  Count waiting() const { return next_ - passed_; }

  // Passes on what the compiled side has answered.
  void catch_up(LiveShop& shop) {
    if (next_ > passed_) shop.post_foreseen(passed_, waiting());
    passed_ = next_;
    if (next_ < end_ && next_->is_seen) shop.features();
  }

  // For a single buyer whom the shop has served itself. Only a policy that has just met many such
  // is likely to use a new queue up.
  void pass_one(LiveShop& shop) {
    constexpr Count kLeastStreak = 32;
    if (next_ < end_) {
      passed_ = ++next_;
    } else if (++streak_ >= kLeastStreak) {
      passed_ = next_ = buyers_.data();
      end_ = next_ + shop.foresee(next_, std::ssize(buyers_));
      if (end_ == next_) streak_ = 0;
    }
  }

  void clear() {
    end_ = passed_ = next_;
    streak_ = 0;
  }

 private:
  // contractlab/policies/_numba/shop.py knows the places of these three, and a buyer's layout.
  detail::ComingBuyer* next_ = nullptr;  // the first that the policy has not met
  detail::ComingBuyer* end_ = nullptr;
  // The next, when it last asked about a stop.
  [[maybe_unused]] detail::ComingBuyer* checked_ = nullptr;
  detail::ComingBuyer* passed_ = nullptr;  // the first that the shop has not served
  Count streak_ = 0;
  std::array<detail::ComingBuyer, 256> buyers_;
};

}  // namespace contractlab::python
