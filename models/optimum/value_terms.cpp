#include "contractlab/models/optimum/value_terms.hpp"

#include <cmath>

#include "contractlab/models/buyers/affine_buyer.hpp"
#include "contractlab/models/optimum/sketch.hpp"

namespace contractlab::detail {

// The search for the optimum spends most of its time here, on a sketch and a built-in buyer.
void ValueTerms::link_each(std::span<const Contract> from, Contract to, double* links) const {
  if (plain_buyer_ == nullptr || sketch_ == nullptr) {
    for (const Contract each : from) *links++ = link(each, to);
    return;
  }
  // The first and last loops call nothing, and so are vectorised.
  for (std::size_t i = 0; i < from.size(); ++i) links[i] = plain_buyer_->boundary(from[i].x, to.x);
  for (std::size_t i = 0; i < from.size(); ++i) links[i] = sketch_->cdf(links[i]);
  for (std::size_t i = 0; i < from.size(); ++i) {
    links[i] = link(from[i].revenue, links[i], to.revenue, links[i]);
  }
}

ValueTerms::ValueTerms(const Buyer& buyer, const Sketch& types)
    : buyer_(&buyer),
      types_(&types),
      plain_buyer_(std::isinf(buyer.reach()) ? as_affine(buyer) : nullptr),
      sketch_(&types) {}

}  // namespace contractlab::detail
