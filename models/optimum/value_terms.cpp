#include "contractlab/models/optimum/value_terms.hpp"

#include <cmath>

#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/optimum/sketch.hpp"

namespace contractlab::detail {

// The search for the optimum spends most of its time here, on a sketch and a built-in buyer.
void ValueTerms::link_each(std::span<const Contract> from, Contract to,
                           double* __restrict links) const {
  if (plain_buyer_ == nullptr || sketch_ == nullptr) {
    for (const Contract each : from) *links++ = link(each, to);
    return;
  }
  for (const Contract each : from) {
    const double below = sketch_->cdf(plain_buyer_->boundary(each.x, to.x));
    *links++ = link(each.revenue, below, to.revenue, below);
  }
}

ValueTerms::ValueTerms(const Buyer& buyer, const Sketch& types)
    : buyer_(&buyer),
      types_(&types),
      plain_buyer_(std::isinf(buyer.reach()) ? as_affine(buyer) : nullptr),
      sketch_(&types) {}

}  // namespace contractlab::detail
