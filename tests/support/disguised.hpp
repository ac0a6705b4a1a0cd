// It answers as a built-in buyer does, but hides what it is, and so gets none of its fast paths.
#pragma once

#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

class DisguisedBuyer final : public Buyer {
 public:
  explicit DisguisedBuyer(const Buyer& buyer) : buyer_(buyer) {}

  double boundary(double x, double y) const override { return buyer_.boundary(x, y); }
  double reach() const override { return buyer_.reach(); }
  double revenue(double x) const override { return buyer_.revenue(x); }

 private:
  const Buyer& buyer_;
};

}  // namespace contractlab::detail
