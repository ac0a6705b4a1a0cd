#include "contractlab/models/optimum/value_terms.hpp"

#include <algorithm>
#include <cmath>

#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/optimum/sketch.hpp"

namespace contractlab::detail {

// The search for the optimum spends most of its time here, on a sketch and regions that touch.
void ValueTerms::link_each(std::span<const Contract> from, Contract to,
                           double* __restrict links) const {
  if (sketch_ == nullptr) {
    for (const Contract each : from) *links++ = link(each, to);
    return;
  }
  const auto link_at = [&](Contract each, double boundary) {
    const double below = sketch_->cdf(boundary);
    return link(each.revenue, below, to.revenue, below);
  };
  if (affine_buyer_ != nullptr) {
    const AffineBuyer buyer = *affine_buyer_;  // a copy stays in registers
    for (const Contract each : from) *links++ = link_at(each, buyer.boundary(each.x, to.x));
    return;
  }
  // In two passes, so that the sketch never waits for a formula.
  for (std::size_t i = 0; i < from.size(); ++i) links[i] = from[i].x;
  buyer_->boundaries_with(to.x, {links, from.size()});
  for (std::size_t i = 0; i < from.size(); ++i) {
    links[i] = link_at(from[i], std::min(std::max(links[i], 0.0), 1.0));
  }
}

ValueTerms::ValueTerms(const Buyer& buyer, const Sketch& types)
    : buyer_(&buyer),
      types_(&types),
      affine_buyer_(as_affine(buyer)),
      sketch_(std::isinf(buyer.reach()) ? &types : nullptr) {}

}  // namespace contractlab::detail
