#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "contractlab/models/buyer.hpp"

namespace contractlab::detail {

// The built-in buyers. Between two contracts, their borders move as far as both contracts do, so a
// table of borders on a grid has one entry for each distance.
class AffineBuyer : public Buyer {
 public:
  enum class Rule : std::uint8_t {
    kShareOfTheWay,  // from the smaller contract to the larger
    kLargerContract,
    kNearest,
  };

  explicit AffineBuyer(Rule rule, double share = 0,
                       double limit = std::numeric_limits<double>::infinity())
      : rule_(rule), share_(share), reach_(limit) {}

  double boundary(double x, double y) const final {
    if (rule_ == Rule::kShareOfTheWay) return x + share_ * (y - x);
    if (rule_ == Rule::kLargerContract) return std::min(y, ceiling_);
    return x == 0 ? 0 : (x + y) / 2;
  }
  double reach() const final { return reach_; }
  // Whether revenue has no corners.
  virtual bool is_smooth() const { return true; }

 protected:
  void cap_boundaries(double ceiling) { ceiling_ = std::min(ceiling_, ceiling); }

 private:
  Rule rule_;
  double share_;
  double reach_;
  double ceiling_ = std::numeric_limits<double>::infinity();  // only one rule can come near it
};

// Null for any other kind.
inline const AffineBuyer* as_affine(const Buyer& buyer) {
  return dynamic_cast<const AffineBuyer*>(&buyer);
}

}  // namespace contractlab::detail
